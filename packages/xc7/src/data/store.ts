import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { writeAtomically } from '@weft/pipeline';
import type { Database } from './database.ts';
import type { PartInfo } from './parts.ts';

/** Something that is compiled from the database once, and kept. */
export interface Artifact {
  /** Raise it with any change to what `compile` makes. */
  readonly version: number;
  /** Parts that share a name share the file. */
  name(part: PartInfo): string;
  compile(database: Database, part: PartInfo): Uint8Array;
}

/** The bytes start on a multiple of 8 in their buffer, so typed arrays can view them. */
export function loadArtifact(artifact: Artifact, part: PartInfo): Uint8Array {
  const folder = process.env.WEFT_CACHE ?? path.join(os.homedir(), '.cache/weft');
  const file = path.join(folder, `${artifact.name(part)}-${artifact.version}`);
  if (fs.existsSync(file)) return new Uint8Array(fs.readFileSync(file));
  const at = (name: string): string => path.join(process.env.WEFT_XRAY_DB ?? '', name);
  const read = (name: string): Buffer | undefined =>
    fs.existsSync(at(name)) ? fs.readFileSync(at(name)) : undefined;
  const bytes = artifact.compile({ expect() {}, read }, part);
  fs.mkdirSync(folder, { recursive: true });
  writeAtomically(file, bytes);
  return bytes;
}
