import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mustRun } from '../../support/process.ts';
import { DATABASE, XC7CHECK } from './database.ts';
import { folderOf } from './pins.ts';

/** Site pins, such as `SLICE_X0Y0/AQ`, by net or by the pin that drives them. */
export type SitePins = Readonly<Record<string, readonly string[]>>;

export interface Checked {
  /** The features with a set bit, sorted, and a bit at a time: `CLBLL_L_X2Y0.SLICEL_X0.ALUT.INIT[05]`. */
  fasm: string[];
  nets: SitePins;
}

/** Runs `xc7check.py`, and throws its findings unless it passes. */
export async function xc7check(
  bitstream: string,
  part: string,
  work: string,
  flags: readonly string[] = [],
): Promise<Checked> {
  const folder = mkdtempSync(join(work, 'check-'));
  const args = [XC7CHECK, DATABASE, folderOf(part), bitstream, '--fasm', 'fasm', '--nets', 'nets', ...flags];
  await mustRun('python3', args, folder);
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
  return { fasm: read('fasm').split('\n').slice(0, -1), nets: JSON.parse(read('nets')) };
}
