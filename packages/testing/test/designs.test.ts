import { library } from '@weft/ice40';
import { hasFlag, rows, verifyDesign } from '@weft/ir';
import { Random } from '@weft/pipeline';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createSimulator, designs, findDifference, type Fragment } from '../src/index.ts';

const carry: Fragment = (b) =>
  b.add({ type: 'SB_CARRY', params: {}, pins: { I0: b.pick(), I1: b.pick(), CI: b.pick(), CO: b.net() } });
const anyDesign = designs({ part: 'p', library, latches: true, extra: fc.constant(carry) });

it('makes well-formed designs that settle and equal themselves', () => {
  fc.assert(
    fc.property(anyDesign, (design) => {
      expect(verifyDesign(design, library)).toEqual([]);
      expect(findDifference(design, design, library)).toBeUndefined();
    }),
  );
});

it('covers every register of the library, hierarchy, protection and each kind of clock source', () => {
  const sample = fc.sample(anyDesign, { seed: 1, numRuns: 150 });
  const all = (table) => sample.flatMap((design) => rows(design.netlist[table]));
  const registers = [...library.primitives.values()].filter(({ category }) => category === 'register');
  expect(new Set(all('cells').map(({ type }) => type))).toEqual(
    new Set(['SB_LUT4', 'SB_CARRY', ...registers.map(({ type }) => type)]),
  );
  expect(all('instances').some(({ parent }) => parent)).toBe(true);
  for (const table of ['cells', 'nets', 'instances'])
    expect(all(table).some(({ properties }) => hasFlag(properties, 'DONT_TOUCH'))).toBe(true);
  const kinds = sample.flatMap(({ constraints }) => constraints.clocks.map(({ targets }) => targets[0].kind));
  expect(new Set(kinds)).toEqual(new Set(['port', 'net', 'pin']));
});

it('makes designs in which most registers move, and some never do', () => {
  const random = new Random(1);
  const moved = fc.sample(anyDesign, { seed: 1, numRuns: 60 }).flatMap((design) => {
    const simulator = createSimulator(design, library);
    const inputs = rows(design.netlist.ports).filter(({ direction }) => direction === 'in');
    const outputs = rows(design.netlist.cells).flatMap(({ pins }) => pins.Q ?? []);
    const seen = new Set();
    for (let step = 0; step < 100; step++) {
      simulator.step(Object.fromEntries(inputs.map(({ name }) => [name, random.int(2)])));
      outputs.filter(simulator.read).forEach((net) => seen.add(net));
    }
    return outputs.map((net) => seen.has(net));
  });
  const share = moved.filter(Boolean).length / moved.length;
  expect(share).toBeGreaterThan(0.6);
  expect(share).toBeLessThan(0.95);
});

it('grows with its size and keeps to its limit of outputs', () => {
  const sample = fc.sample(designs({ part: 'p', library, size: 300, maxOutputs: 5 }), {
    seed: 1,
    numRuns: 8,
  });
  expect(Math.max(...sample.map(({ netlist }) => rows(netlist.cells).length))).toBeGreaterThan(150);
  for (const { netlist } of sample)
    expect(rows(netlist.ports).filter(({ direction }) => direction === 'out').length).toBeLessThanOrEqual(5);
});

it('prints a counterexample in the text form', () => {
  expect(fc.stringify(fc.sample(anyDesign, 1)[0])).toMatch(/^\nweft-ir 1\ndesign /);
});
