import { mkdtempSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mustRun } from '../../support/process.ts';
import { DATABASE, XC7CHECK } from './database.ts';
import type { SitePins, Wires } from './nets.ts';
import { folderOf } from './pins.ts';

const RUNNER = fileURLToPath(new URL('run-xc7check.py', import.meta.url));

export interface Checked {
  /** The features with a set bit, sorted, and a bit at a time: `CLBLL_L_X2Y0.SLICEL_X0.ALUT.INIT[05]`. */
  fasm: string[];
  /** The loads of each driver. */
  nets: SitePins;
  wires: Wires;
}

/** Runs `xc7check.py`, and throws its findings unless it passes. `wires` covers the tiles of `pins`. */
export async function xc7check(
  bitstream: string,
  part: string,
  work: string,
  flags: readonly string[] = [],
  pins: readonly string[] = [],
): Promise<Checked> {
  const folder = mkdtempSync(join(work, 'check-'));
  writeFileSync(join(folder, 'pins'), pins.join('\n'));
  const cache = join(DATABASE, '..', `xc7check-${statSync(XC7CHECK).size}`);
  const args = [DATABASE, folderOf(part), bitstream, '--fasm', 'fasm', '--nets', 'nets', ...flags];
  await mustRun('python3', [RUNNER, XC7CHECK, cache, ...args], folder);
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
  const [nets, wires] = ['nets', 'wires'].map((name) => JSON.parse(read(name)));
  return { fasm: read('fasm').split('\n').slice(0, -1), nets, wires };
}
