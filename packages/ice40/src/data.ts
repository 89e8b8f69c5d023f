/** The `data` folder lies beside this file's folder, in the source tree and in the bundle alike. */
export function dataFile(name: string): URL {
  return new URL(`../data/${name}`, import.meta.url);
}
