import path from 'node:path';
import { fileKind, realPath } from '@weft/pipeline';
import type { JsonPath } from './document.ts';
import type { ConfigReader } from './reader.ts';

const isWithin = (folder: string, file: string): boolean =>
  path.relative(folder, file).split(path.sep)[0] !== '..';

/** With the links resolved in as much of it as exists. */
function canonical(file: string): string {
  const parent = path.dirname(file);
  return realPath(file) ?? (parent === file ? file : path.join(canonical(parent), path.basename(file)));
}

/** The files that a config writes. */
export class Outputs {
  private readonly claimed: { readonly file: string; readonly where: JsonPath }[] = [];
  private readonly common: string;

  /** `folder` takes the place of the deepest one that holds them all. */
  constructor(
    private readonly reader: ConfigReader,
    private readonly folder?: string,
  ) {
    const { bitstream, record, checkpoints, reports } = reader.config;
    const all = [bitstream, record, ...Object.values(checkpoints), ...reports.map(({ file }) => file)]
      .filter((file) => file !== undefined)
      .map((file) => reader.resolve(file));
    let common = path.dirname(all[0] ?? reader.resolve('none'));
    while (common !== path.dirname(common) && !all.every((file) => isWithin(common, file)))
      common = path.dirname(common);
    this.common = common;
  }

  get files(): string[] {
    return this.claimed.map(({ file }) => file);
  }

  pathOf(written: string): string {
    const file = this.reader.resolve(written);
    return this.folder === undefined ? file : path.resolve(this.folder, path.relative(this.common, file));
  }

  claim(file: string, where: JsonPath): string {
    this.claimed.push({ file, where });
    return file;
  }

  check(inputs: readonly string[]): void {
    const taken = new Set(inputs.map(canonical));
    for (const { file, where } of this.claimed) {
      if (fileKind(file) === 'folder')
        this.reader.refuse(`'${file}' is a folder, not a file to write.`, where);
      if (taken.has(canonical(file)))
        this.reader.refuse(`Writing '${file}' would replace another file of this config.`, where);
      taken.add(canonical(file));
    }
  }
}
