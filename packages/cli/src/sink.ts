import fs from 'node:fs';
import path from 'node:path';
import { WeftError } from '@weft/ir';
import type { RecordFile } from './command-line.ts';

const RETRY_MS = 2;

/**
 * Synchronous output to a file descriptor. A flow never returns to the event loop, so Node's streams
 * would hold back whatever a pipe cannot take at once.
 */
export class Sink {
  /** Why writing stopped. The run goes on, since its product is files. */
  failure?: NodeJS.ErrnoException;

  constructor(readonly fd: number) {}

  write(text: string): void {
    const bytes = Buffer.from(text);
    for (let done = 0; done < bytes.length && !this.failure;) {
      try {
        done += fs.writeSync(this.fd, bytes, done);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') this.failure = error as NodeJS.ErrnoException;
        else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
      }
    }
  }
}

/** Opens a log or a journal. The previous one stays beside it, as `NAME.backup.EXT`. */
export function openRecord({ path: file, append }: RecordFile): Sink {
  try {
    if (!append && fs.lstatSync(file, { throwIfNoEntry: false })?.isFile()) {
      const { dir, name, ext } = path.parse(file);
      fs.renameSync(file, path.join(dir, `${name}.backup${ext}`));
    }
    return new Sink(fs.openSync(file, append ? 'a' : 'w'));
  } catch (error) {
    throw new WeftError('Common 1-21', `Cannot write '${file}': ${(error as Error).message.split(',')[0]}.`);
  }
}
