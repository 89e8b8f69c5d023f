/** A file that grows by doubling, so that many small writes take linear time. */
export class MemoryFile {
  size: number;

  constructor(private bytes: Uint8Array = new Uint8Array(0)) {
    this.size = bytes.length;
  }

  get contents(): Uint8Array {
    return this.bytes.subarray(0, this.size);
  }

  write(position: number, data: Uint8Array): void {
    const end = position + data.length;
    if (end > this.bytes.length) {
      const grown = new Uint8Array(Math.max(end, 2 * this.bytes.length));
      grown.set(this.contents);
      this.bytes = grown;
    }
    this.bytes.set(data, position);
    this.size = Math.max(this.size, end);
  }
}

export const FOLDER = 'folder';
export type Entry = MemoryFile | typeof FOLDER;

const TAR_BLOCK = 512;

/** The entries of a plain tar archive, by their paths under `root`. */
export function* untar(archive: Buffer, root: string): Iterable<[string, Entry]> {
  const field = (start: number, length: number): string =>
    archive.toString('utf8', start, start + length).split('\0')[0];
  yield [root, FOLDER];
  for (let at = 0; at < archive.length && archive[at] !== 0;) {
    const size = parseInt(field(at + 124, 12), 8);
    const data = archive.subarray(at + TAR_BLOCK, at + TAR_BLOCK + size);
    const name = field(at, 100).replace(/\/$/, '');
    yield [`${root}/${name}`, field(at + 156, 1) === '5' ? FOLDER : new MemoryFile(data)];
    at += TAR_BLOCK * (1 + Math.ceil(size / TAR_BLOCK));
  }
}
