import fs from 'node:fs';
import path from 'node:path';
import { WeftError } from '@weft/ir';
import type { Log } from '@weft/pipeline';
import type { RecordFile } from './command-line.ts';

const RETRY_MS = 2;
/** As many as Vivado keeps. */
const BACKUPS = 5;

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

/** The older copies of a log or a journal, newest first: `NAME.backup.EXT`, `NAME_2.backup.EXT` and so on. */
export function backupsOf(file: string): string[] {
  const { dir, name, ext } = path.parse(file);
  return Array.from({ length: BACKUPS }, (_, i) =>
    path.join(dir, `${name}${i > 0 ? `_${i + 1}` : ''}.backup${ext}`),
  );
}

function rotate(file: string): void {
  const isFile = (name: string): boolean => fs.lstatSync(name, { throwIfNoEntry: false })?.isFile() === true;
  if (!isFile(file)) return;
  const chain = [file, ...backupsOf(file)];
  for (let i = BACKUPS - 1; i >= 0; i--) {
    try {
      if (isFile(chain[i])) fs.renameSync(chain[i], chain[i + 1]);
    } catch (error) {
      // Another run in the same folder has moved it first.
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    }
  }
}

/** Opens a log or a journal. The previous ones stay beside it. */
export function openRecord({ path: file, append }: RecordFile): Sink {
  try {
    if (!append) rotate(file);
    return new Sink(fs.openSync(file, append ? 'a' : 'w'));
  } catch (error) {
    throw new WeftError('Common 1-21', `Cannot write '${file}': ${(error as Error).message.split(',')[0]}.`);
  }
}

/** Opens one and writes its heading. One that the user did not name may fail with only a warning. */
export function startRecord(
  log: Log,
  file: RecordFile | undefined,
  version: string,
  words: readonly string[],
): Sink | undefined {
  if (!file) return undefined;
  try {
    const sink = openRecord(file);
    // A journal is a script, so nothing may break out of this comment.
    const command = words.map((word) => (/^[\w./=+-]+$/.test(word) ? word : JSON.stringify(word))).join(' ');
    sink.write(`# Weft v${version}, ${new Date().toISOString()}\n# weft ${command}\n`);
    return sink;
  } catch (error) {
    if (file.required || !(error instanceof WeftError)) throw error;
    log.warning(error.id, error.message);
    return undefined;
  }
}
