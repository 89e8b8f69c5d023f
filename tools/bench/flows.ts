// One timed run of each tool, from netlist to bitstream.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parsePart } from '../../tests/support/parts.ts';
import { mustRun, run, succeeded } from '../../tests/support/process.ts';
import { icetimeDelay, parseWns } from '../../tests/support/timing.ts';
import { BATCH, tclWord, WEFT } from '../../tests/support/weft.ts';
import type { Outline } from './netlist.ts';

/** What both tools are given. The first two are paths. */
export interface Job extends Outline {
  netlist: string;
  pcf: string;
  part: string;
  megahertz: number;
}

export interface Cost {
  seconds: number;
  megabytes: number;
}

export interface Measurement extends Cost {
  /** The critical path of the bitstream by icetime, in nanoseconds. */
  icetime: number;
  /** Weft's own figure for it, where there is a single clock. */
  ownPath?: number;
  /** As nextpnr counts them. */
  logicCells?: number;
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

async function criticalPath(job: Job, folder: string): Promise<number> {
  await mustRun('iceunpack', ['design.bin', 'unpacked.asc'], folder);
  return icetimeDelay(join(folder, 'unpacked.asc'), job.part);
}

async function weft(job: Job, seed: number, folder: string): Promise<Measurement> {
  const period = (1000 / job.megahertz).toFixed(3);
  const script = [
    `read_json ${tclWord(job.netlist)}`,
    `link_design -part ${tclWord(job.part)} -top ${tclWord(job.top)}`,
    `read_pcf ${tclWord(job.pcf)}`,
    ...job.clocks.map(
      ({ kind, name }, i) => `create_clock -name clock${i} -period ${period} [get_${kind}s ${tclWord(name)}]`,
    ),
    `set_param general.seed ${seed}`,
    'opt_design',
    'place_design',
    'route_design',
    'report_timing_summary -file timing.rpt',
    'write_bitstream -force design.bin',
  ];
  writeFileSync(join(folder, 'run.tcl'), `${script.join('\n')}\n`);
  const { seconds, megabytes } = await timed('weft', [process.execPath, WEFT, ...BATCH, 'run.tcl'], folder);
  const report = readFileSync(join(folder, 'timing.rpt'), 'utf8');
  const ownPath = job.clocks.length === 1 ? Number(period) - parseWns(report) : undefined;
  return { seconds, megabytes, icetime: await criticalPath(job, folder), ownPath };
}

async function nextpnr(job: Job, seed: number, folder: string): Promise<Measurement> {
  const part = parsePart(job.part);
  const command = [
    ...['nextpnr-ice40', `--${part.device}`, '--package', part.package],
    ...['--json', job.netlist, '--pcf', job.pcf, '--asc', 'design.asc'],
    ...['--freq', String(job.megahertz), '--seed', String(seed), '--timing-allow-fail'],
  ];
  const routed = await timed('nextpnr', command, folder);
  const packed = await timed('icepack', ['icepack', 'design.asc', 'design.bin'], folder);
  const cells = /ICESTORM_LC:\s*(\d+)\//.exec(routed.log);
  return {
    seconds: routed.seconds + packed.seconds,
    megabytes: Math.max(routed.megabytes, packed.megabytes),
    icetime: await criticalPath(job, folder),
    logicCells: cells ? Number(cells[1]) : undefined,
  };
}

export const FLOWS = { weft, nextpnr };
export type FlowName = keyof typeof FLOWS;
