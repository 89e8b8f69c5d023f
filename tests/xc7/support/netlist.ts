// Synthesis in the test's own process, which needs no device data and compiles Yosys once for a file of tests.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { verilogPlugin } from '@weft/formats';
import { createDesign, rows } from '@weft/ir';
import { optPlugin } from '@weft/opt';
import { synthPlugin } from '@weft/synth';
import { createHarness } from '@weft/testing';
import { xc7 } from '@weft/xc7';
import { parsePorts } from '../../support/design.ts';
import { tempFolder } from '../../support/folders.ts';
import { compareTraces, type JudgeOptions } from '../../support/judge.ts';
import { simulate } from '../../support/simulate.ts';
import { randomStimulus, type StimulusOptions } from '../../support/stimulus.ts';
import { cellModels } from './models.ts';

export interface Source {
  /** Declarations such as `input clk, output reg [3:0] q`. */
  ports: string;
  body: string;
  /** Other modules. */
  modules?: string;
  /** Models for the simulation of the RTL alone. */
  models?: string;
  files?: Readonly<Record<string, string>>;
  language?: 'verilog' | 'systemverilog';
}

export function synthesise(source: Source, options: Readonly<Record<string, unknown>> = {}) {
  const { ports, body, modules = '', files, language = 'verilog' } = source;
  const folder = tempFolder({ 'top.v': `module top (${ports});\n${body}\nendmodule\n${modules}`, ...files });
  const harness = createHarness([synthPlugin, optPlugin, verilogPlugin, { families: [xc7] }], folder);
  const sources = [{ path: join(folder, 'top.v'), language }];
  const settings = { top: 'top', part: 'xc7a35tcpg236-1', ...options };
  const design = harness.run(createDesign({ sources }), 'synth_design', settings);
  const cells = rows(design.netlist.cells);
  return {
    ...harness,
    source,
    folder,
    design,
    cells,
    ofType: (pattern: string) => cells.filter(({ type }) => new RegExp(`^(${pattern})$`).test(type)),
  };
}

/** Requires the netlist, after `opt_design` with these options, to do in Icarus what its RTL does. */
export async function expectSameBehaviour(
  { source, folder, design, run }: ReturnType<typeof synthesise>,
  options: Partial<StimulusOptions> & JudgeOptions & { optimise?: Readonly<Record<string, unknown>> } = {},
): Promise<void> {
  const optimised = run(design, 'opt_design', options.optimise);
  run(optimised, 'write_verilog', { file: 'gates.v', renameTop: 'gates', force: true });
  writeFileSync(join(folder, 'models.v'), source.models ?? '');
  const ports = parsePorts(source.ports.replace(/\b(reg|signed) | = \d+/g, '').replace(/\s+/g, ' '));
  const clocks = ports.map(({ name }) => name).filter((name) => name.startsWith('clk'));
  const steps = randomStimulus(ports, { clocks, cycles: 300, ...options });
  const trace = (top: string, ...files: string[]) =>
    simulate(
      { top, ports, sources: files.map((file) => join(folder, file)) },
      steps,
      folder,
      cellModels(folder),
    );
  compareTraces(await trace('top', 'top.v', 'models.v'), await trace('gates', 'gates.v'), options);
}
