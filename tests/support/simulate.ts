import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Design, type Port, portBits } from './design.ts';
import { mustRun } from './process.ts';
import type { Step } from './stimulus.ts';
import { CELL_MODELS } from './tools.ts';

export type Model = Pick<Design, 'top' | 'sources' | 'generics' | 'ports'>;
/** For each step, the digits (0, 1, x, z) on each output and inout port once it has settled. */
export type Trace = Step[];

const widthOf = (port: Port): number => portBits(port).length;

function testbench(model: Model, driven: Port[], watched: Port[], steps: number, folder: string): string {
  const width = driven.reduce((sum, port) => sum + widthOf(port), 0);
  const generics = Object.entries(model.generics ?? {}).map(([name, value]) => `.${name}(${value})`);
  let low = width;
  const drivers = driven.map((port) => {
    low -= widthOf(port);
    // A weak driver gives way to the design, and shows when the design lets go.
    const strength = port.direction === 'inout' ? '(weak0, weak1) ' : '';
    return `assign ${strength}p_${port.name} = step[${low} +: ${widthOf(port)}];`;
  });
  return `\`timescale 1ns / 1ps
module judge_bench;
  reg [${width - 1}:0] steps [0:${steps - 1}];
  reg [${width - 1}:0] step;
  integer i, trace;
  ${model.ports.map((port) => `wire [${widthOf(port) - 1}:0] p_${port.name};`).join('\n  ')}
  ${drivers.join('\n  ')}
  ${model.top} ${generics.length > 0 ? `#(${generics.join(', ')})` : ''} dut (
    ${model.ports.map(({ name }) => `.${name}(p_${name})`).join(', ')});
  initial begin
    $readmemb(${JSON.stringify(join(folder, 'steps.txt'))}, steps);
    trace = $fopen(${JSON.stringify(join(folder, 'trace.txt'))}, "w");
    for (i = 0; i < ${steps}; i = i + 1) begin
      #5 step = steps[i];
      #5 $fdisplay(trace, "${watched.map(() => '%b').join(' ')}", ${watched.map(({ name }) => `p_${name}`).join(', ')});
    end
    $fclose(trace);
    $finish;
  end
endmodule
`;
}

/** Simulates in Icarus, by default with Yosys's models for any iCE40 primitive. Its files go under `work`. */
export async function simulate(
  model: Model,
  steps: readonly Step[],
  work: string,
  library: readonly string[] = [CELL_MODELS],
): Promise<Trace> {
  const folder = mkdtempSync(join(work, 'sim-'));
  const driven = model.ports.filter((port) => port.direction !== 'output');
  const watched = model.ports.filter((port) => port.direction !== 'input');
  const rows = steps.map((step) => driven.map((port) => step[port.name] ?? 'x'.repeat(widthOf(port))));
  writeFileSync(join(folder, 'steps.txt'), rows.map((row) => `${row.join('')}\n`).join(''));
  writeFileSync(join(folder, 'bench.v'), testbench(model, driven, watched, steps.length, folder));

  const flags = ['-g2005', '-DNO_ICE40_DEFAULT_ASSIGNMENTS', '-s', 'judge_bench', '-o', 'bench.vvp'];
  await mustRun('iverilog', [...flags, 'bench.v', ...model.sources, ...library], folder);
  await mustRun('vvp', ['-n', join(folder, 'bench.vvp')], dirname(model.sources[0]));

  const lines = readFileSync(join(folder, 'trace.txt'), 'utf8').split('\n').slice(0, -1);
  if (lines.length !== steps.length) throw new Error(`Icarus ran ${lines.length} of ${steps.length} steps`);
  return lines.map((line) => Object.fromEntries(line.split(' ').map((bits, i) => [watched[i].name, bits])));
}

/** The value of a port after each rising edge of a clock. */
export function perCycle(trace: Trace, steps: readonly Step[], clock: string, port: string): string[] {
  return trace.filter((_, i) => steps[i][clock] === '1' && steps[i - 1]?.[clock] !== '1').map((s) => s[port]);
}
