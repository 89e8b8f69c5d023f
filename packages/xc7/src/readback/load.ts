// Loads a .bit, .bin or FASM file, whichever its contents show it to be.

import fs from 'node:fs';
import path from 'node:path';
import { WeftError } from '@weft/ir';
import { decodeText, type Log } from '@weft/pipeline';
import { parseFasm } from '../bits/fasm.ts';
import { Frames } from '../bits/frames.ts';
import { readBitFile } from '../bits/read.ts';
import { createTarget } from '../chip/target.ts';
import type { PartInfo } from '../data/parts.ts';
import type { Configuration } from './design.ts';

/** The largest bitstream of a known part has 19 MB, and its FASM several times that. */
const MAX_BYTES = 256 * 1024 * 1024;

function readBytes(file: string): Buffer {
  const refuse = (reason: string): never => {
    throw new WeftError('Readback 1-1', `Cannot read '${file}': ${reason}.`);
  };
  try {
    const stats = fs.statSync(file);
    if (!stats.isFile()) refuse('it is not a file');
    if (stats.size > MAX_BYTES) refuse('it is larger than the limit of 256 MiB');
    return stats.size > 0 ? fs.readFileSync(file) : refuse('it is empty');
  } catch (error) {
    if (error instanceof WeftError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    return refuse(code === 'ENOENT' ? 'there is no such file' : message);
  }
}

function isFasm(file: string, bytes: Buffer): boolean {
  if (/\.(fasm|bit|bin)$/i.test(file)) return /\.fasm$/i.test(file);
  return /^\s*(#|\w+_X\d+Y\d+\.)/.test(decodeText(bytes.subarray(0, 256)));
}

function needPart(file: string, reason: string): never {
  throw new WeftError('Readback 1-2', `'${file}' ${reason}. Name the part with -part.`);
}

export function loadConfiguration(file: string, given: PartInfo | undefined, log: Log): Configuration {
  const bytes = readBytes(file);
  const stem = path.parse(file).name;
  if (isFasm(file, bytes)) {
    const target = createTarget(given ?? needPart(file, 'is FASM, which does not say what it is for'));
    const features = parseFasm(target.chip(), decodeText(bytes), file);
    // An assembler adds these to any FASM.
    parseFasm(
      target.chip(),
      target.package().requiredFeatures.join('\n'),
      'required_features.fasm',
      features,
    );
    const frames = new Frames(target.chip(), target.package()).assemble(features);
    return { top: stem, target, frames, properties: {} };
  }
  const bitFile = readBitFile(bytes, file);
  const named = bitFile.part;
  const target = createTarget(
    given ?? named ?? needPart(file, `is for an ${bitFile.device}, but names no package that Weft knows`),
  );
  const frames = bitFile.frames(target);
  if (given && named && given.folder !== named.folder) {
    const text = `'${file}' was made for the ${named.package} package. Its ports get the pin names of the ${given.package}.`;
    log.warning('Readback 1-4', text);
  }
  const properties = Object.entries(bitFile.properties).map(([name, value]) => [name, { value }] as const);
  return { top: bitFile.top || stem, target, frames, properties: Object.fromEntries(properties) };
}
