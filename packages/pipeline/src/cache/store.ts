// A folder of entries, each a file named by its key: a line with the format and a checksum, then the
// payload. Files appear by rename and never change, so runs side by side need no lock.

import fs from 'node:fs';
import path from 'node:path';
import { removeAbandoned, writeAtomically } from '../files.ts';
import { sha256 } from './digest.ts';

/** Raise it with any change to the layout of an entry. */
export const FORMAT = 'passes-1';
/** A file takes a whole block of the disk, however little it holds. */
const BLOCK_BYTES = 4096;
/** Each run that stores anything lists the folder, which must stay quick. */
const MAX_ENTRIES = 10_000;
/** Eviction leaves this part of the limits in use, so that it is rare. */
const AFTER_EVICTION = 0.8;

export interface StoredFile {
  readonly file: string;
  readonly bytes: number;
  readonly usedAt: number;
}

const onDisk = (bytes: number): number => Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;

/** The key is under the checksum, so that an entry under another's name is damaged. */
const headOf = (key: string, pieces: readonly Uint8Array[]): Buffer =>
  Buffer.from(`${FORMAT} ${sha256(key, ...pieces)}\n`);

export class Store {
  /** What the folder held when it was last listed, and what this run has added since. */
  private known?: { bytes: number; entries: number; added: number };

  constructor(
    readonly folder: string,
    readonly limit: number,
  ) {}

  read(key: string): Buffer | 'absent' | 'damaged' {
    const file = path.join(this.folder, key);
    let bytes: Buffer;
    try {
      bytes = fs.readFileSync(file);
    } catch {
      return 'absent';
    }
    const payload = bytes.subarray(bytes.indexOf('\n') + 1);
    if (!headOf(key, [payload]).equals(bytes.subarray(0, bytes.length - payload.length))) return 'damaged';
    try {
      fs.utimesSync(file, new Date(), new Date());
    } catch {
      // A read-only cache still serves.
    }
    return payload;
  }

  /** It throws if the folder cannot be written. */
  write(key: string, pieces: readonly Uint8Array[]): void {
    const entry = Buffer.concat([headOf(key, pieces), ...pieces]);
    const bytes = onDisk(entry.length);
    // It would push out all the rest.
    if (bytes > this.limit / 2) return;
    fs.mkdirSync(this.folder, { recursive: true });
    this.makeRoom(bytes);
    writeAtomically(path.join(this.folder, key), entry);
  }

  list(): StoredFile[] {
    const names = fs.existsSync(this.folder) ? fs.readdirSync(this.folder) : [];
    return names.flatMap((name) => {
      const file = path.join(this.folder, name);
      const stats = /^[0-9a-f]{64}$/.test(name) ? fs.statSync(file, { throwIfNoEntry: false }) : undefined;
      return stats?.isFile() ? { file, bytes: onDisk(stats.size), usedAt: stats.mtimeMs } : [];
    });
  }

  clear(): void {
    for (const { file } of this.list()) fs.rmSync(file, { force: true });
    removeAbandoned(this.folder);
    this.known = undefined;
  }

  private makeRoom(bytes: number): void {
    const fits = (held: { bytes: number; entries: number }, part = 1): boolean =>
      held.bytes + bytes <= this.limit * part && held.entries < MAX_ENTRIES * part;
    // Other runs add entries too, so the folder is listed again now and then.
    if (!this.known || !fits(this.known) || this.known.added > this.limit / 16) {
      const files = this.list().sort((a, b) => a.usedAt - b.usedAt);
      const held = {
        bytes: files.reduce((sum, file) => sum + file.bytes, 0),
        entries: files.length,
        added: 0,
      };
      for (const oldest of fits(held) ? [] : files) {
        if (fits(held, AFTER_EVICTION)) break;
        fs.rmSync(oldest.file, { force: true });
        held.bytes -= oldest.bytes;
        held.entries--;
      }
      this.known = held;
    }
    this.known.bytes += bytes;
    this.known.added += bytes;
    this.known.entries++;
  }
}
