import { CONST1, flatten, isConstant, withFields } from '@weft/ir';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { buffered, cell, counter, lut, netlist, netlists, part, routed } from '../../ice40/test/support.ts';
import {
  analyse,
  isConstrained,
  listClocks,
  relationship,
  summariseTiming,
  wireDelays,
  worstPaths,
} from '../src/index.ts';
import { timerOf } from './timer.ts';

const summary = (design) => summariseTiming(design, part);
const ff = (C, D, Q, type = 'SB_DFF') => cell(type, { C, D, Q });

/** Every register on the rising edge of one ideal clock. */
const singleClock = netlists({
  library: {
    ...part.library,
    flipFlop: (r) => (r.fallingEdge ? undefined : part.library.flipFlop({ ...r, clock: 'clk[0]' })),
  },
}).map((design) =>
  withFields(design, {
    constraints: {
      timing: [],
      settings: {},
      severities: {},
      clocks: [{ name: 'c', period: 5000, rise: 0, fall: 2500, targets: [{ kind: 'port', name: 'clk[0]' }] }],
    },
  }),
);

const known = new WeakMap();

/** The delays of the five longest paths from a register to a pin, by plain recursion over the netlist. */
function longestPaths(design, pin) {
  // There can be exponentially many paths, so each pin is worked out once.
  if (!known.has(pin))
    known.set(
      pin,
      pathsInto(design, pin)
        .sort((a, b) => b - a)
        .slice(0, 5),
    );
  return known.get(pin);
}

/** Tied pins can shut an arc. OpenSTA judges which. */
const isShut = (design, input, output) =>
  analyse(design, part).graph.disabled.some(({ from, to }) => from === input && to === output);

function pathsInto(design, pin) {
  const flat = flatten(design.netlist, part.library);
  const [driver] = pin.net.drivers;
  if (!driver) return [];
  const { arcs, launches } = part.timing.cell(driver.cell);
  const wire = part.timing.unplacedDelay(driver.cell, driver.name, pin.cell, pin.name).slow;
  const through = arcs.flatMap(({ from, delay }) => {
    const input = flat.pin(driver.cell.name, from);
    return input && !isShut(design, input, driver)
      ? longestPaths(design, input).map((time) => time + delay.slow)
      : [];
  });
  return [...launches.map(({ delay }) => delay.slow), ...through].map((time) => time + wire);
}

describe('against a plain search', () => {
  test('each setup slack, and the five worst paths to each endpoint', () => {
    fc.assert(
      fc.property(singleClock, (design) => {
        const analysis = analyse(design, part);
        const flat = flatten(design.netlist, part.library);
        const ends = new Map(
          analysis
            .all('setup')
            .filter(isConstrained)
            .map((end) => [end.node, end]),
        );
        for (const found of flat.cells) {
          for (const check of part.timing.cell(found).checks) {
            const pin = flat.pin(found.name, check.pin);
            if (!pin || isConstant(pin.net.name)) continue;
            const slacks = longestPaths(design, pin)
              .map((time) => 4900 - check.setup.slow - time)
              .sort((a, b) => a - b);
            const end = ends.get(pin.index);
            expect(end?.slack).toBe(slacks[0]);
            if (end)
              expect(worstPaths(analysis, end, 5).map(({ slack }) => slack)).toEqual(slacks.slice(0, 5));
          }
        }
      }),
    );
  });

  test("the optimisers' timer agrees with the analysis, whatever it was given before", () => {
    fc.assert(
      fc.property(singleClock, fc.nat(3000), (design, noise) => {
        const { wns } = summary(design);
        fc.pre(wns !== undefined);
        const { slow } = wireDelays(design, part);
        const timer = timerOf(design, part);
        timer.delay.set(slow.map((_, pin) => (pin * noise) % 997));
        timer.update();
        timer.delay.set(slow);
        expect(timer.update() * 5000).toBeCloseTo(5000 - wns);
        const worst = analyse(design, part)
          .all('setup')
          .find(({ slack }) => slack === wns);
        expect(timer.criticality[worst.node]).toBeCloseTo(1);
      }),
    );
  });
});

test('the relationship of two clocks is that of their closest edges', () => {
  const clock = fc
    .record({ period: fc.integer({ min: 1, max: 30 }), rise: fc.nat(29) })
    .map(({ period, rise }) => ({
      period,
      rise: rise % period,
      waveform: [rise % period, (rise % period) + period / 2],
    }));
  fc.assert(
    fc.property(clock, clock, (a, b) => {
      const edges = ({ period, rise }) => Array.from({ length: 1000 / period }, (_, n) => rise + n * period);
      const gaps = edges(a).flatMap((launch) => edges(b).map((capture) => capture - launch));
      const closest = (test, pick) => gaps.filter(test).reduce((x, y) => pick(x, y));
      expect(relationship({ clock: a, edge: 'rise' }, { clock: b, edge: 'rise' })).toMatchObject({
        setup: { gap: closest((gap) => gap > 0, Math.min) },
        hold: { gap: closest((gap) => gap <= 0, Math.max) },
      });
    }),
  );
});

describe('clocks', () => {
  const clocks = { clk: 10_000 };
  const requirement = (cells) =>
    analyse(netlist(cells, 'clk:in a:in q:out', { clocks }), part)
      .all('setup')
      .find(isConstrained).requirement.time;

  test('a falling edge, or an inverted clock, leaves half a period', () => {
    const first = ff('clk', 'a', 'x');
    expect(requirement({ first, second: ff('clk', 'x', 'q', 'SB_DFFN') })).toBe(5000);
    expect(requirement({ first, not: lut(0b01, ['clk'], 'n'), second: ff('n', 'x', 'q') })).toBe(5000);
    expect(requirement({ first, not: lut(0b01, ['clk'], 'n'), second: ff('n', 'x', 'q', 'SB_DFFN') })).toBe(
      10_000,
    );
  });

  test('a PLL makes a faster clock, which a long adder then fails', () => {
    const pll = cell(
      'SB_PLL40_CORE',
      { REFERENCECLK: 'clk', RESETB: CONST1, PLLOUTGLOBAL: 'fast' },
      { DIVF: 7, DIVQ: 1 },
    );
    const design = routed(netlist({ pll, ...counter(64, 'fast') }, 'clk:in q:out', { clocks }));
    expect(listClocks(design, part)).toMatchObject([
      { name: 'clk' },
      { name: 'fast', period: 2500, generated: true },
    ]);
    expect(summary(design).wns).toBeLessThan(-5000);
  });

  test('without create_clock there is a frequency but no slack', () => {
    const design = netlist(counter(16), 'clk:in q:out');
    const [loose, held] = [
      summary(routed(design)),
      summary(routed(netlist(counter(16), 'clk:in q:out', { clocks }))),
    ];
    expect(loose).toMatchObject({
      wns: undefined,
      unclockedRegisters: 16,
      clocks: [{ name: 'clk', constrained: false }],
    });
    expect(loose.clocks[0].minPeriod).toBeCloseTo(10_000 - held.wns, 0);
  });

  test('a clock from a register is not covered by the clock of that register', () => {
    const cells = { not: lut(0b01, ['half'], 'n'), divider: ff('clk', 'n', 'half'), ...counter(4, 'half') };
    expect(summary(buffered(netlist(cells, 'clk:in q:out', { clocks }))).unclockedRegisters).toBe(4);
  });

  test.each([[clocks], [{}]])('a late capturing clock fails hold, with the clocks %j', (given) => {
    const delays = Object.fromEntries(
      [0, 1, 2].map((i) => [`d${i}`, lut(0b10, [i ? `k${i - 1}` : 'clk'], `k${i}`)]),
    );
    const cells = { ...delays, early: ff('clk', 'q', 'x'), late: ff('k2', 'x', 'q') };
    const design = netlist(cells, 'clk:in q:out', { clocks: given });
    const analysis = analyse(design, part);
    const failing = analysis.all('hold').filter(({ slack }) => slack < 0);
    expect(failing.map(({ node }) => analysis.graph.name(node))).toEqual(['late/D']);
    expect(summary(design).failingEndpoints).toBe(1);
  });
});

test('a loop is cut, and the path through it is still timed', () => {
  const cells = {
    first: ff('clk', 'q', 'x'),
    latch: lut(0xca, ['held', 'x', 'a'], 'held'),
    second: ff('clk', 'held', 'q'),
  };
  const analysis = analyse(netlist(cells, 'clk:in a:in q:out', { clocks: { clk: 10_000 } }), part);
  expect(analysis.graph.disabled).toMatchObject([{ reason: 'loop' }]);
  expect(analysis.all('setup').map(({ node }) => analysis.graph.name(node))).toContain('second/D');
});
