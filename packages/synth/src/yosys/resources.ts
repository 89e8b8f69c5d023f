import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { MemoryFile, untar } from './memory-files.ts';

export const RESOURCES = 'yosys-resources.0.tar';

export const yosysFolder = (): string =>
  path.dirname(createRequire(import.meta.url).resolve('@yowasp/yosys'));

/** The text of one of Yosys's own files, such as `+/techmap.v`, without running Yosys. */
export function yosysFile(name: string): string {
  const entry = new Map(untar(fs.readFileSync(path.join(yosysFolder(), RESOURCES)), '+')).get(name);
  if (!(entry instanceof MemoryFile)) throw new Error(`Yosys has no file ${name}`);
  return new TextDecoder().decode(entry.contents);
}
