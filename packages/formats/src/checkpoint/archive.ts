// The ZIP archive that both Weft's checkpoints and Vivado's are.

import { WeftError } from '@weft/ir';
import { fileKind, readBytes } from '@weft/pipeline';
import { unzipSync, zipSync, type UnzipFileInfo } from 'fflate';
import { damaged, notACheckpoint } from './errors.ts';

/** Of what is unpacked from one file. */
const MAX_BYTES = 2 ** 30;
const MAX_ENTRIES = 10_000;

export function readArchiveBytes(file: string): Uint8Array {
  const kind = fileKind(file);
  if (kind !== 'file') throw notACheckpoint(file, kind ? 'it is a folder' : 'there is no such file');
  return readBytes(file);
}

/** Equal entries give equal bytes, whenever they are written. */
export function packArchive(entries: Readonly<Record<string, Uint8Array>>): Uint8Array {
  return zipSync(entries, { level: 1, mtime: new Date(2000, 0, 1) });
}

export class Archive {
  readonly names: readonly string[];
  private unpacked = 0;

  constructor(
    private readonly bytes: Uint8Array,
    readonly file: string,
  ) {
    if (bytes.length === 0) throw notACheckpoint(file, 'it is empty');
    if (!'PK\x03\x04'.startsWith(String.fromCharCode(...bytes.subarray(0, 4))))
      throw notACheckpoint(file, 'it is not a ZIP archive, as a checkpoint is');
    const names: string[] = [];
    this.unzip(({ name }) => {
      if (names.push(name) > MAX_ENTRIES) throw notACheckpoint(file, `it has over ${MAX_ENTRIES} entries`);
      return false;
    });
    this.names = names;
  }

  read(name: string): Buffer {
    const { [name]: data } = this.unzip((entry) => {
      if (entry.name !== name) return false;
      this.unpacked += entry.originalSize >>> 0;
      if (this.unpacked <= MAX_BYTES) return true;
      throw notACheckpoint(this.file, 'it unpacks to more than the limit of 1 GiB');
    });
    if (!(data instanceof Uint8Array)) throw damaged(this.file, `It lacks its entry ${name}.`);
    return Buffer.from(data.buffer, data.byteOffset, data.length);
  }

  private unzip(filter: (entry: UnzipFileInfo) => boolean): Record<string, Uint8Array> {
    try {
      return unzipSync(this.bytes, { filter });
    } catch (error) {
      if (error instanceof WeftError) throw error;
      throw damaged(this.file, 'It is cut short, or its archive is corrupt.');
    }
  }
}
