// The judge of every 7-series test. Call `needJudge` first, and then one of these:
//
//   checkCircuit(circuit, stimulus)   builds one module, checks its bits, and requires it to do what its RTL does
//   buildCircuit(circuit)             the same without the simulation, for what has no model
//   checkDesign(design, steps, folder, options) and buildDesign(design, folder, options), for files of your own
//
//   test('a register', async (context) => {
//     needJudge(context);
//     const { fasm } = await checkCircuit(
//       { ports: ['input clk', 'input d', 'output reg q'], body: ['always @(posedge clk) q <= d;'] },
//       { clocks: ['clk'], cycles: 50 },
//     );
//     expect(fasm.filter((line) => line.endsWith('.FFSYNC'))).toHaveLength(1);
//   });
//
// Checking the bits means that xc7check.py passes, that its nets are those that Weft routed, and that
// `read_bitstream` loses nothing. That takes some seconds, so put many cases in one circuit: `instance`, `fold`
// and `HISTORY` in tests/support/circuit.ts help. Models that Yosys lacks go in `models/`, a file to a group.

import { join } from 'node:path';
import { type Design, parsePorts } from '../../support/design.ts';
import { tempFolder } from '../../support/folders.ts';
import { compareTraces, type JudgeOptions } from '../../support/judge.ts';
import { Random } from '../../support/random.ts';
import { simulate, type Trace } from '../../support/simulate.ts';
import { randomStimulus, type Step, type StimulusOptions } from '../../support/stimulus.ts';
import { needTools, XC7_CELL_MODELS } from '../../support/tools.ts';
import { build, type Build, type BuildOptions } from './build.ts';
import { needDatabase } from './database.ts';
import { cellModels } from './models.ts';
import { netDifferences, NETS_SCRIPT, routedNets, type SitePins } from './nets.ts';
import { choosePins, type PinChoice } from './pins.ts';
import { readBack, type ReadBack } from './read-back.ts';
import { xc7check, type Checked } from './xc7check.ts';

export const PART = 'xc7a35tcsg324-1';

export interface Circuit extends PinChoice, BuildOptions {
  /** `PART` unless given. */
  part?: string;
  /** Declarations such as `input clk` and `output reg [3:0] q`. */
  ports: readonly string[];
  body: readonly string[];
  /** Written beside it. Those that end in `.v` are sources too. */
  files?: Readonly<Record<string, string>>;
}

export interface Built extends Build, Checked {
  design: Design;
  /** The nets of the routed design. */
  routed: SitePins;
  readBack: ReadBack;
}

export function needJudge(context: { skip(reason: string): void }): void {
  needDatabase(context);
  needTools(context, ['iverilog', 'vvp', 'python3', XC7_CELL_MODELS]);
}

/** Writes a circuit to a folder that lasts as long as the test, and chooses its pins. */
export function writeCircuit(circuit: Circuit): Design & { folder: string } {
  const { part = PART, ports, body } = circuit;
  const files = {
    'top.v': `module top (${ports.join(', ')});\n  ${body.join('\n  ')}\nendmodule\n`,
    ...circuit.files,
  };
  const folder = tempFolder(files);
  const parsed = parsePorts(ports.join().replace(/\breg /g, ''));
  const clocks = circuit.clocks ?? parsed.map(({ name }) => name).filter((name) => name.startsWith('clk'));
  const pins = choosePins(part, parsed, new Random(`${part} ${ports.join()}`), { ...circuit, clocks });
  const sources = Object.keys(files).flatMap((name) => (name.endsWith('.v') ? join(folder, name) : []));
  return { part, top: 'top', sources, ports: parsed, pins, folder };
}

export async function buildDesign(
  design: Design,
  folder: string,
  options: BuildOptions = {},
): Promise<Built> {
  const script = `${options.script ?? ''}\n${NETS_SCRIPT}`;
  const built = await build(design, folder, { ...options, script });
  const routed = routedNets(folder);
  const pins = Object.entries(routed)
    .flat(2)
    .filter((pin) => pin.includes('/'));
  const checked = await xc7check(built.bitstream, design.part, folder, [], pins);
  const differences = netDifferences(routed, checked);
  if (differences.length > 0)
    throw new Error(`The bitstream has other nets than the design:\n${differences.slice(0, 20).join('\n')}`);
  const read = await readBack(built.bitstream, design, folder);
  if (read.losses.length > 0) throw new Error(`read_bitstream loses something:\n${read.losses.join('\n')}`);
  return { ...built, ...checked, routed, design, readBack: read };
}

/** Throws unless the read-back design does what the RTL does, and gives what it did. */
export async function compareBehaviour(
  { design, readBack, folder }: Pick<Built, 'design' | 'readBack' | 'folder'>,
  steps: readonly Step[],
  options: JudgeOptions = {},
): Promise<Trace> {
  const models = cellModels(folder);
  const actual = await simulate(readBack, steps, folder, models);
  compareTraces(await simulate(design, steps, folder, models), actual, options);
  return actual;
}

export async function checkDesign(
  design: Design,
  steps: readonly Step[],
  folder: string,
  options: BuildOptions & JudgeOptions = {},
): Promise<Built & { trace: Trace }> {
  const built = await buildDesign(design, folder, options);
  return { ...built, trace: await compareBehaviour(built, steps, options) };
}

export function buildCircuit(circuit: Circuit): Promise<Built> {
  const design = writeCircuit(circuit);
  return buildDesign(design, design.folder, circuit);
}

/** Clocks get clock-capable pins, and a period of 100 ns unless the circuit gives `periods`. */
export async function checkCircuit(
  circuit: Circuit,
  stimulus: StimulusOptions,
  options: JudgeOptions = {},
): Promise<Built & { trace: Trace; steps: Step[] }> {
  const periods = Object.fromEntries(stimulus.clocks.map((clock) => [clock, 100]));
  const built = await buildCircuit({ clocks: stimulus.clocks, periods, ...circuit });
  const steps = randomStimulus(built.design.ports, stimulus);
  const trace = await compareBehaviour(built, steps, options);
  // The judge lets X in the RTL pass, so none may be left once the registers have been loaded.
  const unknown = trace.slice(trace.length >> 2).find((step) => Object.values(step).join().includes('x'));
  if (unknown) throw new Error(`A late step has X in it: ${JSON.stringify(unknown)}`);
  return { ...built, trace, steps };
}
