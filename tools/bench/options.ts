// What the benchmarks' command lines have in common.

import { cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { ROOT } from '../../tests/support/weft.ts';

export const WORK = join(ROOT, 'node_modules', '.cache', 'weft-bench');

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** npm runs scripts in the package's root, but paths are meant from where the user typed them. */
export const userPath = (path: string): string => resolve(process.env.INIT_CWD ?? '.', path);

export const machine = (): string =>
  `${cpus().length} x ${cpus()[0]?.model ?? 'unknown CPU'}, Node ${process.version}`;

export function seedCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`--seeds: "${text}" is not a count`);
  return Number(text);
}

/** `only` is a list with commas. */
export function chosen<Named extends { name: string }>(all: readonly Named[], only?: string): Named[] {
  const names = all.map(({ name }) => name);
  const wanted = only?.split(',') ?? names;
  const unknown = wanted.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new Error(`--only: "${unknown}" is not one of ${names.join(', ')}`);
  return all.filter(({ name }) => wanted.includes(name));
}

export async function runMain(main: () => Promise<number>): Promise<void> {
  // A result from the pass cache would be no measure of the pass.
  process.env.WEFT_PASS_CACHE = 'off';
  try {
    process.exitCode = await main();
  } catch (error) {
    console.error(messageOf(error));
    process.exitCode = 1;
  }
}
