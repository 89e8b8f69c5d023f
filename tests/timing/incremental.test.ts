import { editNetlist, reached, rows, tableOf, updateTable, withFields } from '@weft/ir';
import { analyse, Analysis, wireDelays } from '@weft/sta';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  harness,
  lut as ice40Lut,
  netlist,
  part as ice40,
  routed,
} from '../../packages/ice40/test/support.ts';
import { buf, cell, circuit, clock, constrained, dff, lut, varied } from '../../packages/sta/test/support.ts';
import { mix } from './mix.ts';

/** Every figure of every endpoint. */
const figures = (analysis) =>
  ['setup', 'hold']
    .flatMap((mode) => [
      analysis.worstSlack(mode),
      ...analysis
        .all(mode)
        .map(({ node, corner, arrival, captureLatency, pessimism, borrowed, slack }) =>
          [analysis.graph.name(node), corner, arrival, captureLatency, pessimism, borrowed, slack].join(),
        ),
    ])
    .join('\n');

const pll = circuit(
  {
    pll: cell('PLL', { I: 'clk', O: 'made', FBOUT: 'out', FBIN: 'back' }),
    loop: buf('out', 'back'),
    tree: buf('made', 'fast'),
    a: dff('clk', 'y', 'x'),
    b: dff('fast', 'x', 'y'),
  },
  'clk:in',
  { clocks: [clock('clk', 4000)] },
);

/** Its latches borrow from one another, more or less as the wires change. */
const ring = circuit(
  {
    tree: buf('clk', 'c'),
    high: cell('LD', { C: 'c', D: 'z', Q: 'x' }, { WIRE_D: 2500 }),
    low: cell('LDN', { C: 'c', D: 'x', Q: 'y' }, { WIRE_D: 1000 }),
    join: lut(0b0110, ['y', 'q'], 'z'),
    flop: dff('c', 'y', 'q'),
  },
  'clk:in',
  { clocks: [clock('clk', 6000)] },
);

const index = fc.noBias(fc.nat(9999));
const mixes = index.map((seed) => mix(seed).design);

test('an update after any edits to the wires equals an analysis from scratch', () => {
  const designs = fc.oneof(
    { arbitrary: mixes, weight: 10 },
    { arbitrary: fc.constant(ring), weight: 3 },
    { arbitrary: fc.constant(pll), weight: 1 },
  );
  const edit = fc.record({ at: index, slow: fc.noBias(fc.nat(4000)), fast: fc.nat(500) });
  const seen = { clocks: 0, borrowing: 0 };
  const borrowed = (analysis) =>
    analysis
      .all('setup')
      .map((end) => end.borrowed)
      .join();
  fc.assert(
    fc.property(
      designs,
      fc.array(fc.array(edit, { maxLength: 3 }), { minLength: 3, maxLength: 6 }),
      (design, batches) => {
        const wires = wireDelays(design, varied);
        const analysis = new Analysis(design, varied);
        const loads = analysis.graph.flat.pins.filter(({ direction }) => direction === 'in');
        for (const batch of batches) {
          const before = borrowed(analysis);
          for (const { at, slow, fast } of batch) {
            const load = loads[at % loads.length].index;
            [wires.slow[load], wires.fast[load]] = [slow, fast];
            analysis.setWire(load, { slow, fast });
            seen.clocks += Math.min(analysis.network.at(load).length, 1);
          }
          analysis.update();
          expect(figures(analysis)).toBe(figures(new Analysis(design, varied, wires)));
          if (borrowed(analysis) !== before) seen.borrowing++;
        }
      },
    ),
    { numRuns: 100 },
  );
  expect(Math.min(seen.clocks, seen.borrowing)).toBeGreaterThan(5);
});

/** A copy shares no object with the original, so no cache knows it. */
const cold = (design, part) => analyse(JSON.parse(JSON.stringify(design)), part);
const without = (list, at) => list.filter((_, index) => index !== at % list.length);

const CONSTRAINT_EDITS = [
  (design, at) => constrained(design, { timing: without(design.constraints.timing, at) }),
  (design, at) =>
    constrained(design, {
      timing: [...design.constraints.timing, ...mix(at).design.constraints.timing.slice(-3)],
    }),
  (design) => constrained(design, { timing: design.constraints.timing.toReversed() }),
  (design, at) => constrained(design, { clocks: without(design.constraints.clocks, at) }),
  (design, at) =>
    constrained(design, {
      clocks: design.constraints.clocks.map((old) => ({ ...old, period: old.period + 100 * (at % 9) })),
    }),
  (design, at) =>
    constrained(design, {
      settings: [
        {},
        { presetClearArcs: true },
        { slow: ['hold'] },
        { interconnect: 'none' },
        { interconnect: 'estimated' },
      ][at % 5],
    }),
];

function editsKeepUp(designs, part, edits, numRuns) {
  const steps = fc.array(fc.tuple(fc.noBias(fc.constantFrom(...edits, 'undo')), index), {
    minLength: 3,
    maxLength: 8,
  });
  fc.assert(
    fc.property(designs, steps, (first, chosen) => {
      const history = [first];
      analyse(first, part);
      for (const [edit, at] of chosen) {
        const design = edit === 'undo' ? history[at % history.length] : edit(history.at(-1), at);
        history.push(design);
        expect(figures(analyse(design, part))).toBe(figures(cold(design, part)));
      }
    }),
    { numRuns },
  );
}

const rewire = (design, at) =>
  editNetlist(design, (editor) => {
    const [cells, nets] = [
      rows(design.netlist.cells).filter(({ pins }) => pins.D),
      rows(design.netlist.nets),
    ];
    editor.connect(cells[at % cells.length].name, at % 3 ? 'D' : 'C', nets[(at >> 3) % nets.length].name);
  });

test('after any edits to constraints and netlist, the cached analysis equals a cold one', () => {
  editsKeepUp(mixes, varied, [...CONSTRAINT_EDITS, rewire], 25);
});

test('after any edits to placement and routes, the cached analysis equals a cold one', () => {
  const state = (n) => (n % 24 === 0 ? 'q' : `s${n % 24}`);
  const cells = Array.from({ length: 24 }, (_, n) => [
    [`mix${n}`, ice40Lut(0x96, [state(n + 1), state(5 * n + 2), state(7 * n + 3)], `d${n}`)],
    [`reg${n}`, cell('SB_DFF', { C: 'clk', D: `d${n}`, Q: state(n) })],
  ]);
  const first = routed(netlist(Object.fromEntries(cells.flat()), 'clk:in q:out', { clocks: { clk: 5000 } }));
  const [packs, unrouted] = [rows(first.placement).filter(({ slot }) => slot.startsWith('LC')), tableOf([])];
  // Each pack has a tile of its own at the edge to move to.
  const move = (design, at) => {
    const n = at % packs.length;
    const moved = { name: packs[n].name, slot: `LC_X${n < 12 ? 1 : 12}Y${(n % 12) + 1}/0` };
    const placement = updateTable(design.placement, [moved]);
    return reached(design, 'placed')
      ? withFields(design, { stage: 'placed', placement, routes: unrouted })
      : design;
  };
  const unroute = (design, at) =>
    reached(design, 'placed')
      ? withFields(design, { stage: 'placed', routes: tableOf(without(rows(design.routes), at)) })
      : design;
  const rerouted = harness().run(move(first, 3), 'route_design');
  const load = (design, at) => withFields([first, rerouted][at % 2], { constraints: design.constraints });
  const layouts = [first, rerouted, move(first, 1), move(first, 2), unroute(rerouted, 5)];
  expect(new Set(layouts.map((design) => figures(analyse(design, ice40)))).size).toBeGreaterThan(3);
  editsKeepUp(fc.constant(first), ice40, [move, unroute, load, rewire, ...CONSTRAINT_EDITS.slice(-2)], 15);
});
