// Yosys's WebAssembly in the form that Node runs. V8 lets no program keep compiled code, so only the rewriting is cached.

import fs from 'node:fs';
import path from 'node:path';
import { crc32 } from 'node:zlib';
import { toLegacyExceptions } from './legacy-exceptions.ts';

const ROOM_TO_GROW = 4 * 1024 * 1024;
/** Raise it when the rewriting changes. */
const FORMAT = 1;

function rewritten(file: string): Uint8Array {
  const descriptor = fs.openSync(file, 'r');
  const buffer = new Uint8Array(ROOM_TO_GROW + fs.fstatSync(descriptor).size);
  for (let at = ROOM_TO_GROW, read = 1; read > 0; at += read)
    read = fs.readSync(descriptor, buffer.subarray(at));
  fs.closeSync(descriptor);
  return toLegacyExceptions(buffer, ROOM_TO_GROW);
}

/** A cache file is the module and then its CRC. One that is damaged or cannot be written costs only time. */
export function yosysBinary(folder: string, cache: string): Uint8Array {
  const { version } = JSON.parse(fs.readFileSync(path.join(folder, '..', 'package.json'), 'utf8')) as {
    version: string;
  };
  const file = path.join(cache, `yosys-${FORMAT}`, `${version}.wasm`);
  try {
    const stored = fs.readFileSync(file);
    if (stored.length > 4 && stored.readUInt32LE(stored.length - 4) === crc32(stored.subarray(0, -4)))
      return stored.subarray(0, -4);
  } catch {
    // It is made below.
  }
  const binary = rewritten(path.join(folder, 'yosys.core.wasm'));
  const temporary = `${file}.${crypto.randomUUID()}.tmp`;
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(temporary, binary);
    const sum = Buffer.alloc(4);
    sum.writeUInt32LE(crc32(binary));
    fs.appendFileSync(temporary, sum);
    fs.renameSync(temporary, file);
  } catch {
    if (fs.existsSync(temporary)) fs.rmSync(temporary);
  }
  return binary;
}
