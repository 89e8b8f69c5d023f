import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { type Design, pinsOfXdc, type Port } from './design.ts';
import { ROOT } from './weft.ts';

const clk: Port = { name: 'clk', direction: 'input' };
const output = (name: string, width?: number): Port => ({ name, direction: 'output', width });

const PORTS = {
  blinky: [clk, output('red', 4), output('green')],
  uart: [clk, { name: 'rx', direction: 'input' }, output('tx'), output('red_n'), output('green_n')],
  riscv: [clk, output('tx'), output('led', 8)],
} satisfies Record<string, Port[]>;

export type ExampleName = keyof typeof PORTS;
export const EXAMPLES = Object.keys(PORTS) as ExampleName[];

export interface Example extends Design {
  folder: string;
  bitstream: string;
  /** Of the one clock, in nanoseconds. */
  period: number;
}

/** Describes an example from its own files: those in the repository, or a copy. */
export function readExample(name: ExampleName, folder = join(ROOT, 'examples', name)): Example {
  const config = JSON.parse(readFileSync(join(folder, 'weft.json'), 'utf8')) as Record<string, string>;
  const xdc = readFileSync(join(folder, 'pins.xdc'), 'utf8');
  const sources = readdirSync(join(folder, 'rtl')).filter((file) => file.endsWith('.v'));
  return {
    part: config.part,
    top: config.top,
    sources: sources.sort().map((file) => join(folder, 'rtl', file)),
    ports: PORTS[name],
    pins: pinsOfXdc(xdc),
    folder,
    bitstream: join(folder, config.bitstream),
    period: Number(/^create_clock .*-period (\S+)/m.exec(xdc)?.[1]),
  };
}

/** Copies an example, without anything built from it, to the new folder `to`. */
export function copyExample(name: ExampleName, to: string): Example {
  cpSync(join(ROOT, 'examples', name), to, { recursive: true, filter: (path) => basename(path) !== 'build' });
  return readExample(name, to);
}
