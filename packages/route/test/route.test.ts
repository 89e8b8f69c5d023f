import { inspectRoutes, isSound } from '@weft/device';
import { flatten, lookup, rows, tableOf, withFields } from '@weft/ir';
import { Random } from '@weft/pipeline';
import { checkLaws } from '@weft/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  buffered,
  cell,
  counter,
  harness,
  lut,
  models,
  netlist,
  netlists,
  part,
  placed,
  routed,
} from '../../ice40/test/support.ts';
import { MinHeap } from '../src/heap.ts';

const { run } = harness();
const unsound = (design) => inspectRoutes(design, part).nets.filter((state) => !isSound(state));

test('every net reaches its loads, and no two share a wire', () => {
  const { graph } = part.device();
  fc.assert(
    fc.property(
      netlists({ size: 80, latches: true }),
      fc.nat(),
      fc.boolean(),
      (design, seed, noTimingDriven) => {
        const route = (input) => run(input, 'route', { noTimingDriven }, seed);
        const after = checkLaws(placed(design, seed), route, part.library, {
          models,
          steps: 2,
          except: ['idempotent'],
        });
        expect(after.stage).toBe('routed');
        expect(unsound(after)).toEqual([]);
        const driven = rows(after.routes).flatMap(({ pips }) => pips.map((pip) => graph.pipTarget(pip)));
        expect(new Set(driven).size).toBe(driven.length);
      },
    ),
    { numRuns: 40 },
  );
});

test('unrouting some nets leaves the others, and routing them again leaves the others too', () => {
  fc.assert(
    fc.property(
      netlists({ size: 40 }),
      fc.array(fc.nat(), { minLength: 1, maxLength: 4 }),
      (design, picks) => {
        const whole = routed(design);
        const all = rows(whole.routes);
        fc.pre(all.length > 0);
        const names = new Set(picks.map((pick) => all[pick % all.length].name));
        const nets = [...names].map((name) => ({ kind: 'net', name }));
        const others = ({ routes }) => rows(routes).filter(({ name }) => !names.has(name));

        const open = run(whole, 'route_design', { unroute: true, nets });
        expect(open.stage).toBe('placed');
        expect(rows(open.routes)).toEqual(others(whole));
        for (const options of [{ nets }, { preserve: true }]) {
          const closed = run(open, 'route_design', options);
          expect(closed.stage).toBe('routed');
          expect(others(closed)).toEqual(others(whole));
        }
      },
    ),
    { numRuns: 20 },
  );
});

describe('one pin', () => {
  const design = routed(netlist({ gate: lut(0b01, ['a'], 'q') }, 'a:in:1 q:out:99'));
  const pins = [{ kind: 'pin', name: 'q_OBUF_inst/D_OUT_0' }];
  const delay = (result) =>
    inspectRoutes(result, part).slow[
      flatten(result.netlist, part.library).pin('q_OBUF_inst', 'D_OUT_0').index
    ];

  test('-min_delay lengthens its route', () => {
    const minDelay = delay(design) + 400;
    expect(delay(run(design, 'route_design', { pins, minDelay }))).toBeGreaterThanOrEqual(minDelay);
  });

  test('a -max_delay that cannot be met is an error', () => {
    expect(() => run(design, 'route_design', { pins, maxDelay: 100 })).toThrow(/-max_delay 100/);
    expect(run(design, 'route_design', { pins, maxDelay: 5000 }).stage).toBe('routed');
  });
});

test('-physical_nets picks the constants', () => {
  const design = placed(
    netlist(
      {
        ...counter(2),
        pad: cell('SB_IO', { PACKAGE_PIN: 'one', D_OUT_0: '<const1>' }, { PIN_TYPE: 0b011001 }),
      },
      'clk:in q:out one:out',
    ),
  );
  expect(rows(run(design, 'route_design', { physicalNets: true }).routes).map(({ name }) => name)).toEqual([
    'VCC_net',
  ]);
});

test('two nets that need one wire end in an error that names them', () => {
  // The pads of one side share their latch signal.
  const latch = (pad, hold, data) =>
    cell('SB_IO', { PACKAGE_PIN: pad, LATCH_INPUT_VALUE: hold, D_IN_0: data }, { PIN_TYPE: 0b11 });
  const design = netlist(
    { p: latch('a', 'g', 'y'), r: latch('b', 'h', 'z') },
    'a:in:1 b:in:7 g:in h:in y:out z:out',
  );
  expect(() => routed(design)).toThrow(/cannot be routed.*'g_IBUF', 'h_IBUF'/);
});

/** Registers whose next states each depend on four others, drawn from anywhere. */
function tangle(size, fields) {
  const random = new Random(1);
  const state = (i) => (i % size === 0 ? 'q' : `s${i % size}`);
  const cells = {};
  for (let i = 0; i < size; i++) {
    cells[`l${i}`] = lut(
      0x6996,
      [i + 1, random.int(size), random.int(size), random.int(size)].map(state),
      `n${i}`,
    );
    cells[`r${i}`] = cell('SB_DFF', { C: 'clk', D: `n${i}`, Q: state(i) });
  }
  return run(buffered(netlist(cells, 'clk:in q:out', fields)), 'place_design');
}

test('a densely connected design is spread out until it routes', () => {
  expect(run(tangle(900, { part: 'ice40hx8k-ct256' }), 'route_design').stage).toBe('routed');
});

test('with no room to spread, the router gives up after a few rounds', () => {
  expect(() => run(tangle(1270), 'route_design')).toThrow(/cannot be routed: after \d rounds/);
});

test('failed timing is a critical warning', () => {
  const { run: runLogged, messages } = harness();
  runLogged(placed(netlist(counter(32), 'clk:in q:out', { clocks: { clk: 2000 } })), 'route_design');
  expect(messages).toMatchObject([
    { severity: 'CRITICAL WARNING', text: expect.stringMatching(/fails setup/) },
    { severity: 'CRITICAL WARNING', text: expect.stringMatching(/fails pulse width/) },
  ]);
});

test('the inspector sees a cut route, a stub and a short', () => {
  const design = routed(netlist(counter(4), 'clk:in q:out'));
  const [clock, output] = ['clk_IBUF', 'q_OBUF'].map((name) => lookup(design.routes, name));
  const withPips = (pips) =>
    withFields(design, { routes: tableOf([...rows(design.routes), { ...clock, pips }]) });
  expect(unsound(withPips(clock.pips.slice(0, -1)))).toMatchObject([
    { missing: [{}], antennas: [expect.any(Number)] },
  ]);
  expect(unsound(withPips([...clock.pips, output.pips[0]]))[0].antennas).not.toEqual([]);
  expect(unsound(withPips([...clock.pips, clock.pips[0]]))[0].conflicts).not.toEqual([]);
});

test('the heap gives items in order of cost', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(1e6), { maxLength: 3000, size: 'max' }), (costs) => {
      const heap = new MinHeap();
      for (const cost of costs) heap.push(cost, cost);
      expect(costs.map(() => heap.pop())).toEqual(costs.toSorted((a, b) => a - b));
    }),
  );
});
