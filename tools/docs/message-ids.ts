import { readdirSync, readFileSync } from 'node:fs';

const PACKAGES = new URL('../../packages/', import.meta.url);

/** The source of every package, but for the tables that name Vivado's ids. */
export function productSource(): string {
  const files = readdirSync(PACKAGES).flatMap((name) => {
    const folder = new URL(`${name}/src/`, PACKAGES);
    return readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.ts') && !/^messages.(ids|issued)\.ts$/.test(file))
      .map((file) => new URL(file, folder));
  });
  return files.map((file) => readFileSync(file, 'utf8')).join('\n');
}

/** The module that lists the id of each message in the source. */
export function issuedModule(): string {
  const series = new Map<string, Set<number>>();
  for (const [, name, number] of productSource().matchAll(/'(\w+ \d+)-(\d+)'/g))
    series.set(name, (series.get(name) ?? new Set<number>()).add(Number(number)));
  const rows = [...series.keys()]
    .sort()
    .map((name) => `'${name}': [${[...series.get(name)!].sort((a, b) => a - b)}],`);
  return `// Generated from the source by \`npm run docs\`.

/** The numbers of Weft's messages, by series. */
export const ISSUED: Readonly<Record<string, readonly number[]>> = {
${rows.join('\n')}
};`;
}
