// The 7-series designs. They are synthesised a module at a time, which keeps the largest within a minute.

import { readExample, type ExampleName } from '../../../tests/support/examples.ts';
import { CLUSTER_FILES, design, riscv, synthesise, type Benchmark } from '../suite.ts';

export const PART = 'xc7a50tcsg324-1';
export const SMALL_PART = 'xc7a35tcsg324-1';

function mapped(name: string, top: string, megahertz: number, files: string[], parameters = ''): Benchmark {
  const settings = parameters && `chparam ${parameters} ${top};`;
  const script = `${settings} synth_xilinx -nowidelut -top ${top}; flatten; hierarchy -purge_lib; opt_clean -purge; write_json partial.json`;
  return { name, part: PART, megahertz, netlist: (cache) => synthesise(top, files, cache, script) };
}

function example(name: ExampleName, megahertz: number, data: string[] = []): Benchmark {
  const { top, sources } = readExample(name);
  return mapped(name, top, megahertz, [...sources, ...data]);
}

export const cluster = (cores: number, rounds: number): Benchmark =>
  mapped(`cluster${cores}`, 'cluster', 150, CLUSTER_FILES, `-set CORES ${cores} -set ROUNDS ${rounds}`);

export function xc7Benchmarks(): Benchmark[] {
  const own = (name: string, megahertz: number): Benchmark => mapped(name, name, megahertz, [design(name)]);
  return [
    example('blinky', 400),
    own('crc', 400),
    example('riscv', 150, [riscv('firmware.hex')]),
    own('fir', 200),
    own('crossbar', 300),
    own('hash', 300),
    mapped('cluster', 'cluster', 150, CLUSTER_FILES),
  ];
}
