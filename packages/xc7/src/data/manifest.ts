import type { Hash } from 'node:crypto';
import { posix } from 'node:path';
import pinned from './manifest.json' with { type: 'json' };

/** The files of one commit of the database: the git blob id of each, by folder and name. */
export interface Manifest {
  readonly commit: string;
  readonly folders: Readonly<Record<string, Readonly<Record<string, string | undefined>> | undefined>>;
}

/** `npm run xc7-manifest` writes it. */
export const PINNED: Manifest = pinned;

export const idOf = ({ folders }: Manifest, path: string): string | undefined =>
  folders[posix.dirname(path)]?.[posix.basename(path)];

/** An import of `node:crypto` would slow the start of every run. */
export const sha1 = (): Hash => process.getBuiltinModule('node:crypto').createHash('sha1');

export const blobId = (bytes: Uint8Array): string =>
  sha1().update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
