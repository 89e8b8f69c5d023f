// Weft's run, which is the same for every family and benchmark.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseWns } from '../../tests/support/timing.ts';
import { BATCH, tclWord, WEFT } from '../../tests/support/weft.ts';
import { timed, type Cost } from './timed.ts';

const STEPS = {
  default: ['place_design', 'route_design'],
  high: ['place_design', 'phys_opt_design', 'route_design'].map((step) => `${step} -directive Explore`),
};

export interface Settings {
  seed: number;
  effort?: keyof typeof STEPS;
  threads?: number;
  /** A checkpoint to go on from. Reading it counts as placement. */
  guide?: string;
  /** Builds again afterwards, on one thread and under -verify, and fails unless the bits are the same. */
  checks?: boolean;
}

export interface Build extends Cost {
  /** The part of `seconds` that is placement and routing. */
  layoutSeconds: number;
  slack: number;
  /** Of logic cells or LUTs, as the summary gives it. */
  usage: string;
}

export function runScript(
  name: string,
  lines: readonly string[],
  folder: string,
  flags: readonly string[] = [],
): ReturnType<typeof timed> {
  writeFileSync(join(folder, `${name}.tcl`), `${lines.join('\n')}\n`);
  return timed(name, [process.execPath, WEFT, ...flags, ...BATCH, `${name}.tcl`], folder);
}

/** `opening` leaves an optimised design with its constraints. */
export async function build(
  opening: readonly string[],
  bitstream: string,
  { seed, effort = 'default', threads, guide, checks }: Settings,
  folder: string,
): Promise<Build> {
  const script = (file: string, maxThreads?: number): string[] => [
    `set_param general.seed ${seed}`,
    ...(maxThreads ? [`set_param general.maxThreads ${maxThreads}`] : []),
    ...opening,
    'set start [clock milliseconds]',
    ...(guide ? [`read_checkpoint -incremental ${tclWord(guide)}`] : []),
    ...STEPS[effort],
    'puts "Layout: [expr {[clock milliseconds] - $start}] ms"',
    'report_timing_summary -file timing.rpt',
    `write_bitstream -force ${file}`,
  ];
  const { log, ...cost } = await runScript('weft', script(bitstream, threads), folder);
  const read = (name: string): Buffer => readFileSync(join(folder, name));
  if (checks) {
    await runScript('check', script(`checked-${bitstream}`, 1), folder, ['-verify']);
    if (!read(bitstream).equals(read(`checked-${bitstream}`)))
      throw new Error('One thread under -verify gives other bits');
  }
  const layoutSeconds = Number(/^Layout: (\d+) ms/m.exec(log)?.[1]) / 1000;
  const usage = /^ +Resources +(.*)/m.exec(log)?.[1] ?? '';
  return { ...cost, layoutSeconds, usage, slack: parseWns(read('timing.rpt').toString()) };
}
