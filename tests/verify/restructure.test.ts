// Rewiring and retiming on deep logic between unlike registers, which the general generator seldom makes.

import { editDesign, rows } from '@weft/ir';
import { standingOf } from '@weft/sta';
import { Random } from '@weft/pipeline';
import { createHarness, findDifference } from '@weft/testing';
import { describe, expect, test } from 'vitest';
import { plugins } from '../../packages/cli/src/plugins.ts';
import { netlist } from '../../packages/ice40/test/support.ts';
import { alternatives, isGate } from '../../packages/place/src/physical/decompose.ts';
import { retimed } from '../../packages/place/src/physical/retimer.ts';
import { seeds, THOROUGH } from '../support/seeds.ts';
import { needDatabase } from '../xc7/support/database.ts';

const [ICE40, XC7] = ['ice40hx1k-tq144', 'xc7a35tcpg236-1'];
const { manager, run } = createHarness(plugins);
const SEEDS = seeds(THOROUGH ? 400 : 20);
const pick = (random, items) => items[random.int(items.length)];

/** Ranks of four registers, with deep logic after some and none after others. Each register is seen at a port. */
function pipeline(part: string, seed: number) {
  const [random, { library }, cells] = [new Random(seed), manager.part(part), {}];
  const bit = () => random.int(2) as 0 | 1;
  const add = (name: string, body: object) => ((cells[`${name}_cell`] = body), name);
  const gate = (output: string, inputs: string[]) => {
    const digits = Array.from({ length: 1 << inputs.length }, bit);
    return add(output, library.lut({ inputs, table: BigInt(`0b${digits.join('')}`), output }));
  };
  let nets = ['a', 'b', 'c', 'd'];
  for (let rank = 0; rank < 6; rank++) {
    const enable = bit() ? 'go' : undefined;
    const reset = [undefined, false, true][random.int(3)];
    nets = nets.map((data, k) => {
      const plain = { clock: 'clk', fallingEdge: false, data, output: `r${rank}_${k}`, enable, init: 0 };
      const resets = [false, true].map((needsEnable) =>
        reset === undefined ? undefined : { net: 'rst', value: bit(), async: reset, needsEnable },
      );
      const wanted = [bit(), 0].flatMap((init) => resets.map((each) => ({ ...plain, init, reset: each })));
      return add(plain.output, [...wanted, plain].map((each) => library.flipFlop(each)).find(Boolean));
    });
    const known = [...nets];
    for (let level = rank % 3 === 2 ? 3 + random.int(4) : 0; level > 0; level--) {
      const others = () => Array.from({ length: random.int(library.lutSize) }, () => pick(random, known));
      nets = nets.map((net, k) => gate(`g${rank}_${level}_${k}`, [...new Set([net, ...others()])]));
      known.push(...nets);
    }
  }
  const outputs = nets.map((data, k) =>
    add(`q${k}`, library.flipFlop({ clock: 'clk', fallingEdge: false, data, output: `q${k}`, init: 0 })),
  );
  const ports = ['clk', 'go', 'rst', 'a', 'b', 'c', 'd'].map((name) => `${name}:in`);
  const all = [...ports, ...outputs.map((name) => `${name}:out`)].join(' ');
  return netlist(cells, all, { clocks: { clk: 1000 }, part });
}

const marked = (design, how: string) =>
  rows(design.netlist.cells).filter(({ properties }) => properties.PHYS_OPT_MODIFIED?.value === how);

describe.for([ICE40, XC7])('on %s', (name) => {
  const designs = (context) => {
    if (name === XC7) needDatabase(context);
    return SEEDS.map((seed) => pipeline(name, seed));
  };
  const differs = (before, after) =>
    findDifference(before, after, manager.part(name).library, { steps: 300, runs: 2 });

  test('remap_critical keeps the function, and shortens the worst paths', (context) => {
    const gains = designs(context).map((design, at) => {
      const after = run(design, 'remap_critical');
      expect(differs(design, after), `seed ${SEEDS[at]}`).toBeUndefined();
      const [old, now] = [design, after].map((each) => standingOf(each, manager.part(name)).wns);
      return now - old;
    });
    expect(gains.filter((gain) => gain > 100).length).toBeGreaterThan(SEEDS.length / 2);
  });

  test('retiming keeps the function from power-up, in both directions', (context) => {
    const moved = designs(context).flatMap((design, at) => {
      const after = [1, 2, 3].reduce((now) => retimed(now, manager.part(name), 100), design);
      expect(differs(design, after), `seed ${SEEDS[at]}`).toBeUndefined();
      return marked(after, 'RETIMING').map((cell) => cell.name);
    });
    for (const suffix of ['_fret', '_bret']) expect(moved.join()).toContain(suffix);
  });
});

test('logic that is protected, or that meets timing, is left as it is', () => {
  const [design, part] = [pipeline(ICE40, 1), manager.part(ICE40)];
  expect(marked(run(design, 'remap_critical'), 'REWIRE')).not.toEqual([]);
  const held = editDesign(design, ({ netlist: { cells } }) => {
    for (const cell of cells.flat()) cell.properties.DONT_TOUCH = { value: 'TRUE' };
  });
  const relaxed = editDesign(design, ({ constraints: { clocks } }) => {
    Object.assign(clocks[0], { period: 100_000, fall: 50_000 });
  });
  for (const each of [held, relaxed]) {
    expect(run(each, 'remap_critical').netlist).toEqual(each.netlist);
    expect(retimed(each, part, 100).netlist).toEqual(each.netlist);
  }
});

test.for([4, 6])('each other way to build two LUTs of %i inputs fits, and has the same table', (size) => {
  const random = new Random(size);
  const valueOf = (input, row: number): number =>
    isGate(input)
      ? input.rows[input.inputs.reduce((at, each, k) => at | (valueOf(each, row) << k), 0)]
      : (row >> input.bit) & 1;
  const widest = (input): number =>
    isGate(input) ? Math.max(input.inputs.length, ...input.inputs.map(widest)) : 0;
  const leaves = Array.from({ length: size + 3 }, (_, bit) => ({ bit }));
  const all = [...Array(1 << leaves.length).keys()];
  const link = { bit: -1 };
  const gate = (first) => {
    const inputs = [...new Set([first, ...leaves.slice(4).map(() => pick(random, leaves))])];
    // Sparse tables are the ones that decompose.
    const odds = pick(random, [2, 4, 16]);
    return { inputs, rows: new Uint8Array(1 << inputs.length).map(() => Number(random.int(odds) === 0)) };
  };
  let networks = 0;
  for (let round = 0; round < 300; round++) {
    const [outer, inner] = [gate(link), gate(pick(random, leaves))];
    const whole = { ...outer, inputs: [inner, ...outer.inputs.slice(1)] };
    for (const other of alternatives(outer, link, inner, size, (a, b) => a.bit - b.bit)) {
      expect(all.filter((row) => valueOf(other, row) !== valueOf(whole, row))).toEqual([]);
      expect(widest(other)).toBeLessThanOrEqual(size);
      networks += Number(other.inputs.some(isGate));
    }
  }
  expect(networks).toBeGreaterThan(20);
});
