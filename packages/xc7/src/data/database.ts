/** Project X-Ray's files, by their paths in its repository, such as `artix7/xc7a50t/tilegrid.json`. */
export interface Database {
  /** Names files that are about to be read, so that they can be fetched together. Some may not exist. */
  expect(paths: readonly string[]): void;
  /** `undefined` if the database has no such file. */
  read(path: string): Buffer | undefined;
}

/** Where a database comes from. */
export interface Source {
  /** Names its folder in the cache. */
  readonly key: string;
  readonly description: string;
  open(): Database;
  /** Changes when any of these files does. */
  fingerprint(paths: readonly string[]): string;
}
