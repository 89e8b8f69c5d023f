/** Project X-Ray's files, by their paths in its repository, such as `artix7/xc7a50t/tilegrid.json`. */
export interface Database {
  /** Names files that are about to be read, so that they can be fetched together. Some may not exist. */
  expect(paths: readonly string[]): void;
  /** `undefined` if the database has no such file. */
  read(path: string): Buffer | undefined;
}
