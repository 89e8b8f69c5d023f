// One timed run of each tool on an iCE40, from netlist to bitstream. IceStorm decodes and times the result.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toPcf } from '../../tests/support/design.ts';
import { parsePart } from '../../tests/support/parts.ts';
import { mustRun } from '../../tests/support/process.ts';
import { icetimeDelay } from '../../tests/support/timing.ts';
import { tclWord } from '../../tests/support/weft.ts';
import { generatePins, outline, type Outline } from './netlist.ts';
import type { Measurement } from './runs.ts';
import { periodOf, type Benchmark } from './suite.ts';
import { oneAfterAnother, timed } from './timed.ts';
import { build, type Build, type Settings } from './weft.ts';

/** What both tools are given. The first two are paths. */
export interface Job extends Outline {
  netlist: string;
  pcf: string;
  part: string;
  megahertz: number;
}

export async function prepare(benchmark: Benchmark, work: string): Promise<Job> {
  const { name, part, megahertz } = benchmark;
  const netlist = await benchmark.netlist(join(work, 'netlists'));
  const shape = outline(readFileSync(netlist, 'utf8'));
  const pcf = join(work, 'pins', `${name}.pcf`);
  mkdirSync(join(work, 'pins'), { recursive: true });
  writeFileSync(pcf, `${benchmark.pcf ?? toPcf(generatePins(part, shape))}\n`);
  return { ...shape, netlist, pcf, part, megahertz };
}

export async function fmaxByIcetime(part: string, folder: string): Promise<number> {
  await mustRun('iceunpack', ['design.bin', 'unpacked.asc'], folder);
  return 1000 / (await icetimeDelay(join(folder, 'unpacked.asc'), part));
}

export async function weft(job: Job, settings: Settings, folder: string): Promise<Measurement & Build> {
  const period = periodOf(job);
  const opening = [
    `read_json ${tclWord(job.netlist)}`,
    `link_design -part ${tclWord(job.part)} -top ${tclWord(job.top)}`,
    `read_pcf ${tclWord(job.pcf)}`,
    ...job.clocks.map(
      ({ kind, name }, i) => `create_clock -name clock${i} -period ${period} [get_${kind}s ${tclWord(name)}]`,
    ),
    'opt_design',
  ];
  const built = await build(opening, 'design.bin', settings, folder);
  const ownMegahertz = job.clocks.length === 1 ? 1000 / (period - built.slack) : undefined;
  return { ...built, megahertz: await fmaxByIcetime(job.part, folder), ownMegahertz };
}

export async function nextpnr(program: string, job: Job, seed: number, folder: string): Promise<Measurement> {
  const part = parsePart(job.part);
  const command = [
    ...[program, `--${part.device}`, '--package', part.package],
    ...['--json', job.netlist, '--pcf', job.pcf, '--asc', 'design.asc'],
    ...['--freq', String(job.megahertz), '--seed', String(seed), '--timing-allow-fail'],
  ];
  const routed = await timed('nextpnr', command, folder);
  const packed = await timed('icepack', ['icepack', 'design.asc', 'design.bin'], folder);
  const cells = /ICESTORM_LC:\s*(\d+)\//.exec(routed.log);
  return {
    ...oneAfterAnother([routed, packed]),
    megahertz: await fmaxByIcetime(job.part, folder),
    cells: cells ? Number(cells[1]) : undefined,
  };
}
