// Measures Weft in a process of its own. `main.ts` bundles it as the product is bundled, and reads its JSON.

import { sdfPlugin, verilogPlugin } from '@weft/formats';
import type { Part } from '@weft/device';
import { withFields, type Design } from '@weft/ir';
import { analyse, Analysis, totalSlack, wireDelays } from '@weft/sta';
import { createHarness } from '@weft/testing';
import { xc7 } from '@weft/xc7';
import { writeXdc, xdcPass } from '../../../packages/tcl-frontend/src/xdc/plugin.ts';
import { benchDesign, PART } from './design.ts';

/** Milliseconds. `cpu` includes the threads of the compiler and the collector. */
export interface Time {
  readonly wall: number;
  readonly cpu: number;
}

export interface Full extends Time {
  readonly cells: number;
  /** What the analysis holds on to, in bytes. */
  readonly memory: number;
}

export interface Measurements {
  /** The first analysis of the process. */
  readonly cold: Full;
  readonly large: Full;
  readonly small: Full;
  /** The mean and the worst, over edits to random wires. */
  readonly update: Time;
  readonly slowestUpdate: number;
  /** What the first update spends on its index. */
  readonly firstUpdate: Time;
  readonly slowSetupSlack?: number;
}

const [RUNS, EDITS] = [2, 1000];

function timed(work: () => void): Time {
  const [start, before] = [performance.now(), process.cpuUsage()];
  work();
  const { user, system } = process.cpuUsage(before);
  return { wall: performance.now() - start, cpu: (user + system) / 1000 };
}

function held(): number {
  // The second collection frees what the first took out of weak maps.
  for (let round = 0; round < 2; round++) globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** On copies of the tables, which no cache knows. */
function unknown(design: Design): Design {
  const { cells, nets, ports, instances } = design.netlist;
  return withFields(design, {
    netlist: { cells: [...cells], nets: [...nets], ports: [...ports], instances },
  });
}

function full(design: Design, part: Part): Full {
  const before = held();
  const time = timed(() => analyse(design, part).worstSlack('setup'));
  return { ...time, memory: held() - before, cells: analyse(design, part).graph.flat.cells.length };
}

/** The mean of runs in a row. No collection is forced between them, since one discards compiled code. */
function steady(design: Design, part: Part, runs: number): Time {
  const { wall, cpu } = timed(() => {
    for (let run = 0; run < runs; run++) analyse(unknown(design), part).worstSlack('setup');
  });
  return { wall: wall / runs, cpu: cpu / runs };
}

function updates(design: Design, part: Part): Pick<Measurements, 'update' | 'slowestUpdate' | 'firstUpdate'> {
  const wires = wireDelays(design, part);
  const analysis = new Analysis(design, part, wires);
  const loads = analysis.graph.flat.pins.filter(
    ({ direction, net }) => direction === 'in' && net.drivers.length > 0,
  );
  const edit = (n: number): Time =>
    timed(() => {
      const { index } = loads[(n * 7919 + 101) % loads.length];
      analysis.setWire(index, { slow: (wires.slow[index] += 400), fast: (wires.fast[index] += 150) });
      analysis.update();
      analysis.worstSlack('setup');
    });
  const [firstUpdate, ...rest] = Array.from({ length: EDITS + 1 }, (_, n) => edit(n));
  const totals = (of: Analysis): string =>
    JSON.stringify([totalSlack(of.all('setup')), totalSlack(of.all('hold'))]);
  if (totals(analysis) !== totals(new Analysis(design, part, wires)))
    throw new Error('The updates went astray.');
  const mean = (key: keyof Time): number => rest.reduce((sum, time) => sum + time[key], 0) / EDITS;
  return {
    firstUpdate,
    update: { wall: mean('wall'), cpu: mean('cpu') },
    slowestUpdate: Math.max(...rest.map(({ wall }) => wall)),
  };
}

const [size, folder] = [Number(process.argv[2]), process.argv[3]];
const part = xc7.findPart(PART) as Part;
const [design, tenth] = [benchDesign(size), benchDesign(size / 10)];
// It loads the table of delays.
for (const cell of benchDesign(1000).netlist.cells.flat().slice(0, 1)) part.timing.cell(cell);
const cold = full(design, part);
const small = { ...full(tenth, part) };
steady(tenth, part, 3);
Object.assign(small, steady(tenth, part, 10 * RUNS));
const large = { ...cold, ...steady(design, part, RUNS) };
const edited = updates(design, part);

if (folder) {
  const { run } = createHarness(
    [{ families: [xc7], passes: [xdcPass], steps: [writeXdc] }, verilogPlugin, sdfPlugin],
    folder,
  );
  run(design, 'write_verilog', { file: 'top.v', mode: 'sta', force: true });
  run(design, 'write_sdf', { file: 'slow.sdf', mode: 'sta', force: true });
  run(design, 'write_xdc', { file: 'top.sdc', sdc: true, force: true });
}
const slowSetupSlack = totalSlack(analyse(design, part).select({}, 'setup', ['slow'])).worst;
console.log(JSON.stringify({ cold, large, small, ...edited, slowSetupSlack } satisfies Measurements));
