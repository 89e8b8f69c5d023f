// One timed run of each tool. Weft then reads either result back, so that one timer judges both.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Pins } from '../../../tests/support/design.ts';
import { parseWns } from '../../../tests/support/timing.ts';
import { BATCH, tclWord, WEFT } from '../../../tests/support/weft.ts';
import { timed, type Cost } from '../flows.ts';

export interface Job {
  netlist: string;
  top: string;
  part: string;
  pins: Pins;
  /** The port of the only clock. */
  clock: string;
  megahertz: number;
}

export interface Measurement extends Cost {
  /** Absent if Weft could not read the result back. */
  megahertz?: number;
  luts?: number;
}

export interface Peer {
  program: string;
  chipdb: string;
}

const periodOf = ({ megahertz }: Job): string => (1000 / megahertz).toFixed(3);

function writeConstraints(job: Job, folder: string): void {
  const lines = Object.entries(job.pins).flatMap(([bit, pin]) => [
    `set_property PACKAGE_PIN ${pin} [get_ports {${bit}}]`,
    `set_property IOSTANDARD LVCMOS33 [get_ports {${bit}}]`,
  ]);
  lines.push(`create_clock -period ${periodOf(job)} [get_ports {${job.clock}}]`);
  writeFileSync(join(folder, 'pins.xdc'), `${lines.join('\n')}\n`);
}

function runWeft(name: string, script: readonly string[], folder: string): Promise<Cost> {
  writeFileSync(join(folder, `${name}.tcl`), `${script.join('\n')}\n`);
  return timed(name, [process.execPath, WEFT, ...BATCH, `${name}.tcl`], folder);
}

async function judge(
  job: Job,
  file: string,
  folder: string,
): Promise<Pick<Measurement, 'megahertz' | 'luts'>> {
  const script = [
    `read_bitstream -part ${job.part} ${file}`,
    `create_clock -period ${periodOf(job)} [get_ports ${job.pins[job.clock]}]`,
    'report_timing_summary -file judged.rpt',
    'report_utilization -file used.rpt',
  ];
  try {
    await runWeft('judge', script, folder);
  } catch {
    return {};
  }
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
  return {
    megahertz: 1000 / (Number(periodOf(job)) - parseWns(read('judged.rpt'))),
    luts: Number(/Slice LUTs\*? *\| *(\d+)/.exec(read('used.rpt'))?.[1]),
  };
}

export async function weft(job: Job, seed: number, folder: string): Promise<Measurement> {
  writeConstraints(job, folder);
  const script = [
    `read_json ${tclWord(job.netlist)}`,
    `link_design -part ${job.part} -top ${tclWord(job.top)}`,
    'read_xdc pins.xdc',
    `set_param general.seed ${seed}`,
    'opt_design',
    'place_design',
    'route_design',
    'report_timing_summary -file timing.rpt',
    'write_bitstream -force design.bit',
  ];
  const { seconds, megabytes } = await runWeft('weft', script, folder);
  return { seconds, megabytes, ...(await judge(job, 'design.bit', folder)) };
}

export async function nextpnr(peer: Peer, job: Job, seed: number, folder: string): Promise<Measurement> {
  writeConstraints(job, folder);
  const command = [
    ...[peer.program, '--chipdb', peer.chipdb, '--json', job.netlist, '--xdc', 'pins.xdc'],
    ...[
      '--fasm',
      'design.fasm',
      '--freq',
      String(job.megahertz),
      '--seed',
      String(seed),
      '--timing-allow-fail',
    ],
  ];
  const { seconds, megabytes } = await timed('nextpnr', command, folder);
  return { seconds, megabytes, ...(await judge(job, 'design.fasm', folder)) };
}
