// One timed run of each tool. Weft then reads either result back, so that one timer judges both.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Pins } from '../../../tests/support/design.ts';
import { parseWns } from '../../../tests/support/timing.ts';
import { tclWord } from '../../../tests/support/weft.ts';
import { unpackDatabase, XC7CHECK } from '../../../tests/xc7/support/database.ts';
import { xc7check } from '../../../tests/xc7/support/xc7check.ts';
import { outline } from '../netlist.ts';
import type { Measurement } from '../runs.ts';
import { periodOf, type Benchmark } from '../suite.ts';
import { oneAfterAnother, timed, type Cost } from '../timed.ts';
import { build, runScript, type Build, type Settings } from '../weft.ts';
import { generatePins } from './pins.ts';

export interface Job {
  netlist: string;
  top: string;
  part: string;
  pins: Pins;
  /** The port of the only clock. */
  clock: string;
  megahertz: number;
}

export interface Peer {
  program: string;
  chipdb: string;
  /** A program that takes a part, a FASM file and the .bit to write. */
  assembler?: string;
}

export async function prepare(benchmark: Benchmark, database: string, work: string): Promise<Job> {
  const { part, megahertz } = benchmark;
  const netlist = await benchmark.netlist(join(work, 'netlists'));
  const { top, portBits, clocks } = outline(readFileSync(netlist, 'utf8'));
  const clock = clocks[0].name;
  return { netlist, top, part, megahertz, clock, pins: generatePins(database, part, portBits, clock) };
}

export function writeConstraints(job: Job, folder: string): void {
  const lines = Object.entries(job.pins).flatMap(([bit, pin]) => [
    `set_property PACKAGE_PIN ${pin} [get_ports {${bit}}]`,
    `set_property IOSTANDARD LVCMOS33 [get_ports {${bit}}]`,
  ]);
  lines.push(`create_clock -period ${periodOf(job)} [get_ports {${job.clock}}]`);
  writeFileSync(join(folder, 'pins.xdc'), `${lines.join('\n')}\n`);
}

export async function judge(
  job: Job,
  file: string,
  folder: string,
): Promise<Pick<Measurement, 'megahertz' | 'cells'>> {
  const script = [
    `read_bitstream -part ${tclWord(job.part)} ${file}`,
    `create_clock -period ${periodOf(job)} [get_ports ${job.pins[job.clock]}]`,
    'report_timing_summary -file judged.rpt',
    'report_utilization -file used.rpt',
  ];
  await runScript('judge', script, folder);
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
  return {
    megahertz: 1000 / (periodOf(job) - parseWns(read('judged.rpt'))),
    cells: Number(/Slice LUTs\*? *\| *(\d+)/.exec(read('used.rpt'))?.[1]),
  };
}

export async function weft(job: Job, settings: Settings, folder: string): Promise<Measurement & Build> {
  writeConstraints(job, folder);
  const opening = [
    `read_json ${tclWord(job.netlist)}`,
    `link_design -part ${tclWord(job.part)} -top ${tclWord(job.top)}`,
    'read_xdc pins.xdc',
    'opt_design',
  ];
  const built = await build(opening, 'design.bit', settings, folder);
  if (settings.checks && existsSync(XC7CHECK)) {
    unpackDatabase();
    await xc7check(join(folder, 'design.bit'), job.part, folder);
  }
  return { ...built, ...(await judge(job, 'design.bit', folder)) };
}

export async function nextpnr(peer: Peer, job: Job, seed: number, folder: string): Promise<Measurement> {
  writeConstraints(job, folder);
  const command = [
    ...[peer.program, '--chipdb', peer.chipdb, '--json', job.netlist, '--xdc', 'pins.xdc'],
    ...['--fasm', 'design.fasm', '--freq', String(job.megahertz), '--seed', String(seed)],
    '--timing-allow-fail',
  ];
  const costs: Cost[] = [await timed('nextpnr', command, folder)];
  if (peer.assembler)
    costs.push(await timed('assembler', [peer.assembler, job.part, 'design.fasm', 'design.bit'], folder));
  const { megahertz } = await judge(job, 'design.fasm', folder);
  return { ...oneAfterAnother(costs), megahertz };
}
