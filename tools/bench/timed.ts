import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, succeeded } from '../../tests/support/process.ts';

export interface Cost {
  seconds: number;
  megabytes: number;
}

export function emptyFolder(folder: string): string {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** Runs a program under GNU time, and leaves its output in `name`.log. */
export async function timed(
  name: string,
  command: string[],
  folder: string,
): Promise<Cost & { log: string }> {
  const start = performance.now();
  const outcome = await run('time', ['-f', '%M', '-o', `${name}.time`, ...command], folder);
  const seconds = (performance.now() - start) / 1000;
  writeFileSync(join(folder, `${name}.log`), outcome.output);
  succeeded(outcome, name);
  const kilobytes = Number(readFileSync(join(folder, `${name}.time`), 'utf8'));
  return { seconds, megabytes: kilobytes / 1024, log: outcome.output };
}

export const oneAfterAnother = (costs: readonly Cost[]): Cost => ({
  seconds: costs.reduce((sum, { seconds }) => sum + seconds, 0),
  megabytes: Math.max(...costs.map(({ megabytes }) => megabytes)),
});
