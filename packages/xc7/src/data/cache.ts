// A cache file is its payload, its notes as JSON, the length of the notes, and a CRC of all that.

import fs from 'node:fs';
import path from 'node:path';
import { crc32 } from 'node:zlib';
import { cacheRoot, writeAtomically } from '@weft/pipeline';

/** Raise it with any change to the layout of the files or of the folder. */
const FORMAT = 'xc7-1';
const TRAILER_BYTES = 8;

export interface Entry {
  readonly payload: Uint8Array;
  /** The database's files that it was made from, and their fingerprint at the time. */
  readonly paths: readonly string[];
  readonly fingerprint: string;
}

/** A script may change folder, which must not move what a relative path in the environment names. */
const START = process.cwd();
export const fromStart = (file: string): string => path.resolve(START, file);

export const cacheFolder = (): string => path.join(cacheRoot(), FORMAT);

export function readIfPresent(file: string): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch {
    return undefined;
  }
}

/** Runs side by side each write a whole file of the same content, so they need no lock. It gives why it failed. */
export function tryToWrite(file: string, bytes: Uint8Array): string | undefined {
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    writeAtomically(file, bytes);
    return undefined;
  } catch (error) {
    return (error as Error).message.replace(/\.$/, '');
  }
}

export function packEntry({ payload, paths, fingerprint }: Entry): Uint8Array {
  const notes = Buffer.from(JSON.stringify({ paths, fingerprint }));
  const bytes = Buffer.concat([payload, notes, Buffer.alloc(TRAILER_BYTES)]);
  bytes.writeUInt32LE(notes.length, bytes.length - TRAILER_BYTES);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, -4)), bytes.length - 4);
  return bytes;
}

/** `undefined` if the bytes are damaged or cut short. */
export function unpackEntry(bytes: Buffer): Entry | undefined {
  const end = bytes.length - TRAILER_BYTES;
  if (end <= 0 || bytes.readUInt32LE(end + 4) !== crc32(bytes.subarray(0, -4))) return undefined;
  const size = end - bytes.readUInt32LE(end);
  const notes = JSON.parse(bytes.toString('utf8', size, end)) as Omit<Entry, 'payload'>;
  return { ...notes, payload: new Uint8Array(bytes.buffer, bytes.byteOffset, size) };
}
