// Weft's own checkpoints. docs/checkpoints.md describes the format.

import { createHash } from 'node:crypto';
import type { Part } from '@weft/device';
import { WeftError, type Design } from '@weft/ir';
import type { PassRecord } from '@weft/pipeline';
import { z } from 'zod';
import { packArchive, type Archive } from './archive.ts';
import { designFault } from './audit.ts';
import { parseEntry, printEntry } from './design-entry.ts';
import { damaged } from './errors.ts';

export const MANIFEST = 'weft.json';
const DESIGN = 'design.txt';
const SUMS = 'SHA256SUMS';

const FORMAT = 'weft-checkpoint';
const VERSION = 1;
const MAX_MANIFEST_BYTES = 2 ** 26;

export interface Checkpoint {
  readonly design: Design;
  /** The passes that made it, in order. */
  readonly passes: readonly PassRecord[];
}

export interface Parts {
  part(name: string): Part;
}

function sumsOf(entries: Readonly<Record<string, Buffer>>): Buffer {
  const lines = Object.entries(entries).map(
    ([name, bytes]) => `${createHash('sha256').update(bytes).digest('hex')}  ${name}\n`,
  );
  return Buffer.from(lines.join(''));
}

export function encodeCheckpoint({ design, passes }: Checkpoint, parts: Parts): Uint8Array {
  const { top, part, stage } = design;
  const manifest = JSON.stringify(
    { format: FORMAT, version: VERSION, top, part, stage, passes },
    (_key, value: unknown) => (typeof value === 'bigint' ? String(value) : value),
    2,
  );
  const entries = {
    [MANIFEST]: Buffer.from(`${manifest}\n`),
    [DESIGN]: printEntry(design, parts.part(part)),
  };
  return packArchive({ ...entries, [SUMS]: sumsOf(entries) });
}

function parseManifest(bytes: Buffer, file: string): readonly PassRecord[] {
  let value: unknown;
  try {
    value = JSON.parse(bytes.toString('utf8', 0, MAX_MANIFEST_BYTES));
  } catch {
    throw damaged(file, `Its ${MANIFEST} is not JSON.`);
  }
  // These two fields are the only ones that every version will have.
  const { data: stamp } = z.object({ format: z.literal(FORMAT), version: z.int().min(1) }).safeParse(value);
  if (stamp && stamp.version > VERSION) {
    const text = `The checkpoint '${file}' is from a newer Weft: its format is version ${stamp.version}, and this Weft reads up to ${VERSION}.`;
    throw new WeftError('Checkpoint 1-3', text);
  }
  const options = z.record(z.string(), z.unknown());
  const pass = z.strictObject({ name: z.string(), version: z.string(), options, seed: z.number() });
  const { data } = z.object({ passes: z.array(pass) }).safeParse(value);
  if (!stamp || !data) throw damaged(file, `Its ${MANIFEST} is not a manifest.`);
  return data.passes;
}

export function decodeCheckpoint(archive: Archive, parts: Parts): Checkpoint {
  const { file } = archive;
  const manifest = archive.read(MANIFEST);
  const passes = parseManifest(manifest, file);
  const entry = archive.read(DESIGN);
  if (!sumsOf({ [MANIFEST]: manifest, [DESIGN]: entry }).equals(archive.read(SUMS)))
    throw damaged(file, 'Its contents do not match their checksums.');
  const design = parseEntry(entry, file, (name) => parts.part(name));
  const fault = designFault(design, parts.part(design.part));
  if (fault) throw damaged(file, fault);
  return { design, passes };
}
