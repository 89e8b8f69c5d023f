// Test circuits, each one Verilog module named `top`, and their way through Weft and the main judge.

import { join } from 'node:path';
import { expect } from 'vitest';
import { build } from './build.ts';
import { choosePins, type Design, parsePorts, type Pins } from './design.ts';
import { tempFolder } from './folders.ts';
import { judge, type JudgeOptions } from './judge.ts';
import type { Block } from './random-blocks.ts';
import { Random } from './random.ts';
import { randomStimulus, type StimulusOptions } from './stimulus.ts';

export interface Circuit {
  part: string;
  /** Declarations such as `input clk`. */
  ports: readonly string[];
  body: readonly string[];
  /** Ports that are not named here get random pins, but none of `spare`. */
  pins?: Pins;
  spare?: readonly string[];
}

/** Writes a circuit to a folder that lasts as long as the test. */
export function writeCircuit({ part, ports, body, pins, spare }: Circuit): Design & { folder: string } {
  const folder = tempFolder({
    'top.v': `module top (${ports.join(', ')});\n  ${body.join('\n  ')}\nendmodule\n`,
  });
  const parsed = parsePorts(ports.join());
  const chosen = choosePins(part, parsed, new Random(`${part} ${ports.join()}`), pins, spare);
  return { part, top: 'top', sources: [join(folder, 'top.v')], ports: parsed, pins: chosen, folder };
}

type Values = Readonly<Record<string, string | number | undefined>>;

/** An instance of a primitive. Entries that are undefined are left out. */
export function instance(type: string, name: string, parameters: Values, pins: Values): string {
  const list = (values: Values): string =>
    Object.entries(values)
      .flatMap(([key, value]) => (value === undefined ? [] : `.${key}(${value})`))
      .join(', ');
  return `${type} ${list(parameters) && `#(${list(parameters)}) `}${name} (${list(pins)});`;
}

/** The last eight values of the port `d`, as `p`: a source of many random bits from few pins. */
export const HISTORY = ['reg [63:0] p = 0;', 'always @(posedge clk) p <= {p[55:0], d};'];

/**
 * Folds signals onto an output by XOR. Each bit is first gated by its own bit of `p`, so that two bits which
 * have changed places show even where they meet in the same XOR.
 */
export function fold(output: string, width: number, signals: readonly [string, number][]): string[] {
  const folds = Math.ceil(signals.reduce((sum, [, bits]) => sum + bits, 0) / width);
  const all = `${output}_all`;
  const gates = `{${Math.ceil((folds * width) / 61)}{p[63:3]}}`;
  return [
    `wire [${folds * width - 1}:0] ${all} = {${signals.map(([signal]) => signal).join(', ')}} & ${gates};`,
    `assign ${output} = ${Array.from({ length: folds }, (_, i) => `${all}[${i * width} +: ${width}]`).join(' ^ ')};`,
  ];
}

/** Gives each block the inputs that it expects, and an output of `width` bits that is named after its kind. */
export function circuitOfBlocks(part: string, blocks: readonly Block[], width: number): Circuit {
  const inputs = ['input clk', 'input clk2', 'input arst', 'input [7:0] d'];
  const bodies = blocks.flatMap(({ kind, body, results }) => [
    `generate if (1) begin : ${kind}_block`,
    ...[...body, ...fold(kind, width, results)].map((line) => `  ${line}`),
    'end endgenerate',
  ]);
  const outputs = blocks.map(({ kind }) => `output [${width - 1}:0] ${kind}`);
  return { part, ports: [...inputs, ...outputs], body: [...HISTORY, ...bodies] };
}

export const BLOCK_STIMULUS: StimulusOptions = {
  clocks: ['clk', 'clk2'],
  cycles: 400,
  // The first cycles have no reset, so that initial values show.
  drive: { arst: (cycle, random) => Number(cycle > 10 && random.oneIn(12)) },
};

/** Builds a circuit with Weft, and requires its bitstream to do what the RTL does. */
export async function checkCircuit(
  circuit: Circuit,
  stimulus: StimulusOptions,
  options: JudgeOptions = {},
): Promise<Design & { folder: string; bitstream: string }> {
  const design = writeCircuit(circuit);
  const periods = Object.fromEntries(stimulus.clocks.map((clock) => [clock, 500]));
  const bitstream = await build(design, design.folder, { periods });
  const steps = randomStimulus(design.ports, stimulus);
  const trace = await judge(design, bitstream, steps, design.folder, options);
  // The judge lets X in the RTL pass, so none may be left once the registers have been loaded.
  const unknown = trace.slice(trace.length >> 2).find((step) => Object.values(step).join().includes('x'));
  expect(unknown, 'a late step with X in it').toBeUndefined();
  return { ...design, bitstream };
}
