// What a pass writes. A bitstream is decoded and held to its design, and no other file is checked.

import path from 'node:path';
import type { Part } from '@weft/device';
import type { Design } from '@weft/ir';
import type { FileWrite } from '@weft/pipeline';
import { compareBitstream } from './bitstream/index.ts';
import type { Outcome } from './checks.ts';

/** Those of the iCE40 and the 7 series. One stands near the start of every bitstream. */
const SYNC_WORDS = ['7eaa997e', 'aa995566'];
const SYNC_WITHIN = 4096;

const bytesOf = (data: string | Uint8Array): Buffer =>
  typeof data === 'string' ? Buffer.from(data) : Buffer.from(data.buffer, data.byteOffset, data.length);

/** An .rbt file has a header, and then lines of ones and zeros. */
function fromRawText(text: Buffer): Buffer {
  const bits = (text.toString('latin1').match(/^(?:[01]{8})+$/gm) ?? []).join('');
  const bytes = Buffer.alloc(bits.length / 8);
  for (let bit = 0; bit < bits.length; bit++)
    bytes[bit >> 3] |= (bits.charCodeAt(bit) & 1) << (7 - (bit & 7));
  return bytes;
}

const syncIn = (bytes: Buffer): number =>
  Math.max(...SYNC_WORDS.map((word) => bytes.subarray(0, SYNC_WITHIN).indexOf(word, 0, 'hex')));

/** The bits that a programmer would load from a file, if it is a bitstream. */
function bitstreamIn({ pass, design, file, data }: FileWrite): Buffer | undefined {
  const extension = path.extname(file).toLowerCase();
  // A mask has the form of a bitstream, but is never loaded.
  if (design.stage !== 'routed' || extension === '.msk') return undefined;
  const bytes = extension === '.rbt' ? fromRawText(bytesOf(data)) : bytesOf(data);
  const isMeantAsOne =
    ['.bit', '.rbt'].includes(extension) || (pass.name === 'bitgen' && extension !== '.ll');
  return isMeantAsOne || syncIn(bytes) >= 0 ? bytes : undefined;
}

/** The forms of one bitstream differ only before the sync word, so one decoding serves them all. */
const lastChecked = new WeakMap<Design, { readonly packets: Buffer; readonly outcome: Outcome }>();

/** `undefined` if the file is no bitstream, or the family cannot decode it. */
export function checkFile(write: FileWrite, part: Part): Outcome | undefined {
  const bytes = bitstreamIn(write);
  if (!bytes) return undefined;
  const packets = bytes.subarray(Math.max(0, syncIn(bytes)));
  const last = lastChecked.get(write.design);
  if (last?.packets.equals(packets)) return last.outcome;
  const comparison = compareBitstream(write.design, part, bytes);
  if (!comparison) return undefined;
  const { fault, location } = comparison;
  const outcome: Outcome = { check: 'bitstream faithful', fault, location, comparison };
  if (!fault) lastChecked.set(write.design, { packets: Buffer.from(packets), outcome });
  return outcome;
}
