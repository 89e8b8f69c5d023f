// Worked values for what OpenSTA cannot judge about clocks, or judges by another rule. See docs/timing-evidence.md.

import { describe, expect, test } from 'vitest';
import { analyse, clocksOf, listClocks, pulseChecks } from '../src/index.ts';
import {
  buf,
  cell,
  circuit,
  clock,
  clockNamed,
  dff,
  lut,
  pin,
  points,
  port,
  slacks,
  toy,
  toyPart,
  varied,
} from './support.ts';

const clocks = [clock('clk', 4000)];
/** With no wires, a path from `a` to `b` loses 100 ps to the register and 50 to setup, and has 80 of hold slack. */
const pair = (first, second) => ({ a: dff(first, 'in', 'x'), b: dff(second, 'x', 'y') });
const both = (design, part = toy, end = 'b/D') =>
  ['setup', 'hold'].map((mode) => slacks(design, mode, part)[end]);
const pll = (params = {}, pins = {}) => cell('PLL', { I: 'clk', O: 'made', ...pins }, params);

describe('jitter', () => {
  const jittery = toyPart({ systemJitter: 50 });
  const lost = (cells, timing = []) => {
    const design = circuit(cells, 'clk:in in:in', { clocks, timing });
    const [setup, hold] = both(design, jittery);
    return [3850 - setup, 40 - hold];
  };

  test('within a clock, setup loses half the root of the squares, and hold nothing', () => {
    expect(lost(pair('clk', 'clk'))).toEqual([35, 0]);
    // √(2·50² + 200²) / 2
    expect(lost(pair('clk', 'clk'), [{ kind: 'input_jitter', clocks: ['clk'], jitter: 200 }])).toEqual([
      106, 0,
    ]);
    expect(lost(pair('clk', 'clk'), [{ kind: 'system_jitter', jitter: 0 }])).toEqual([0, 0]);
  });

  test("a PLL adds its own, and its phase error between clocks. The user's comes on top", () => {
    const made = pll({ JITTER: 120, PHASE_ERROR: 90 }, { O2: 'other' });
    // √(2·50² + 120²) / 2 = 70
    expect(lost({ made, ...pair('made', 'made') })).toEqual([70, 0]);
    expect(lost({ made, ...pair('made', 'other') })).toEqual([160, 160]);
    const user = { kind: 'clock_uncertainty', objects: [clockNamed('made')], uncertainty: 11 };
    expect(lost({ made, ...pair('clk', 'made') }, [user])).toEqual([171, 171]);
  });
});

describe('a PLL', () => {
  test('scales its master and shifts its phase', () => {
    const design = circuit(
      { made: pll({ RATIO: 0.5, PHASE: -0.25 }), ...pair('clk', 'made') },
      'clk:in in:in',
      { clocks },
    );
    expect(listClocks(design, toy)[1]).toMatchObject({ name: 'made', period: 2000, rise: 1500, fall: 2500 });
    expect(both(design)).toEqual([1500 - 150, 500 + 40]);
  });

  test('runs early by the delay of its feedback loop', () => {
    const cells = {
      made: pll({}, { FBOUT: 'out', FBIN: 'back' }),
      loop: buf('out', 'back', 600),
      tree: buf('made', 'c', 800),
    };
    const design = circuit({ ...cells, ...pair('clk', 'c') }, 'clk:in in:in', { clocks });
    // Its clock is 200 ps late at the slow corner, and 100 at the fast one.
    expect(both(design)).toEqual([4000 + 100 - 50 - 25, 80 - 200]);
  });

  test("with a loop on the board, also by the board's delay", () => {
    const cells = {
      made: pll({}, { FBOUT: 'f', FBIN: 'r' }),
      send: buf('f', 'out', 200),
      take: buf('back', 'r', 100),
    };
    const external = (bound, delay) => ({ kind: 'external_delay', from: 'out', to: 'back', bound, delay });
    const timing = [external('min', 400), external('max', 700)];
    const design = circuit({ ...cells, ...pair('clk', 'made') }, 'clk:in in:in out:out back:in', {
      clocks,
      timing,
    });
    expect(both(design)).toEqual([3850 - 300 - 700, 40 + 150 + 400]);
  });
});

describe('pessimism', () => {
  const tree = { tree: buf('clk', 'c', 1000) };
  const source = (arrival, latency, name = 'clk') => ({
    kind: 'clock_latency',
    part: 'source',
    objects: [clockNamed(name)],
    arrival,
    latency,
  });
  const setup = (cells, timing, given = clocks) =>
    slacks(circuit(cells, 'clk:in in:in y:out', { clocks: given, timing }), 'setup', varied);

  test('a source latency cancels within a clock, even if the early one is the later', () => {
    for (const timing of [[], [source('late', 500)], [source('early', 500)]])
      expect(setup({ ...tree, ...pair('c', 'c') }, timing)['b/D']).toBe(3850);
  });

  test('a port gets none of the source latency back', () => {
    const input = { kind: 'input_delay', ports: ['in'], clock: 'clk', delay: 1000 };
    expect(setup(pair('clk', 'clk'), [input, source('late', 500)])['a/D']).toBe(4000 - 1000 - 500 - 50);
  });

  test("two clocks on one pin share the chip's spread, but not their source latencies", () => {
    const added = [...clocks, clock('twin', 4000, { targets: [port('clk')] })];
    const timing = [source('late', 500), source('late', 300, 'twin')];
    expect(setup({ ...tree, ...pair('c', 'c') }, [], added)['b/D']).toBe(3850);
    expect(setup({ ...tree, ...pair('c', 'c') }, timing, added)['b/D']).toBeLessThanOrEqual(3850 - 500);
  });

  test('an ideal clock has none', () => {
    const ideal = { kind: 'clock_latency', part: 'network', objects: [clockNamed('clk')], latency: 700 };
    const input = { kind: 'input_delay', ports: ['in'], clock: 'clk', delay: 0, networkIncluded: true };
    expect(setup({ ...tree, ...pair('c', 'c') }, [ideal, input])).toMatchObject({ 'b/D': 3850, 'a/D': 4650 });
  });

  test("an output delay's reference pin shares the way to it", () => {
    const output = { kind: 'output_delay', ports: ['y'], referencePin: pin('tree/O'), delay: 300 };
    expect(setup({ ...tree, ...pair('c', 'c') }, [output]).y).toBe(4000 - 100 - 300);
  });
});

test('a stopped clock stops as data too', () => {
  const cells = { tree: buf('clk', 'x'), b: dff('clk', 'x', 'y') };
  const stop = { kind: 'clock_sense', sense: 'stop', objects: [pin('tree/O')] };
  expect(slacks(circuit(cells, 'clk:in', { clocks }))).toEqual({ 'b/D': 2000 - 150 });
  expect(slacks(circuit(cells, 'clk:in', { clocks, timing: [stop] }))).toEqual({});
});

describe('a generated clock', () => {
  const cells = {
    not: lut(0b01, ['clk'], 'n'),
    half: dff('clk', 'q', 'q'),
    apart: buf('in', 'z'),
    b: dff('q', 'in', 'y'),
  };
  const network = (fields, given = clocks) => {
    const rule = {
      kind: 'generated_clock',
      name: 'gen',
      targets: [pin('half/Q')],
      masterPin: port('clk'),
      ...fields,
    };
    return clocksOf(circuit(cells, 'clk:in in:in', { clocks: given, timing: [rule] }), toy);
  };
  const shifted = [clock('clk', 4000, { rise: 500, fall: 1500 })];

  test.each([
    [{ divideBy: 3 }, 12_000, [500, 5500]],
    [{ multiplyBy: 2 }, 2000, [500, 1000]],
    [{ multiplyBy: 4, divideBy: 3 }, 3000, [500, 1250]],
    [{ divideBy: 2, invert: true }, 8000, [4500, 8500]],
    [{ divideBy: 2, masterPin: pin('not/O') }, 8000, [1500, 5500]],
    [{ edges: [1, 2, 3, 4, 7] }, 12_000, [500, 1500, 4500, 5500]],
  ])('with %j starts from the edges at its source', (fields, period, waveform) => {
    expect(network(fields, shifted).find('gen')).toMatchObject({ period, waveform });
  });

  test.each([
    [{ masterPin: port('in') }, 'no clock reaches its source', false],
    [{ master: 'other' }, 'clock other does not reach its source', false],
    [{ targets: [pin('gone/Q')] }, 'its pin is not in the design', false],
    [{ masterPin: undefined }, 'it has no -source', false],
    [{ edges: [1, 2, 3], edgeShift: [3000, 0, 0] }, 'its edges do not follow one another', false],
    [{ targets: [pin('apart/O')] }, 'no path leads from clk to apart/O', true],
    [{ edges: [2, 4, 6] }, 'half/Q changes on the rise edge of clk', true],
  ])('with %j is faulty', (fields, text, exists) => {
    const found = network(fields);
    expect([...found.faults.values()]).toEqual([expect.stringContaining(text)]);
    expect(found.find('gen') !== undefined).toBe(exists);
  });

  test('with two possible masters is faulty', () => {
    const { faults } = network({ divideBy: 2 }, [...clocks, clock('twin', 3000, { targets: [port('clk')] })]);
    expect([...faults.values()]).toEqual([expect.stringContaining('clk and twin reach its source')]);
  });
});

test('a pulse is as wide as its waveform, turned by an inverter and narrowed by late edges', () => {
  const cells = { not: lut(0b01, ['clk'], 'n', { DELAY: 1000 }), b: dff('n', 'in', 'y', { PULSE: 1200 }) };
  const lateFall = {
    kind: 'clock_latency',
    part: 'source',
    objects: [clockNamed('clk')],
    edge: 'fall',
    latency: 50,
  };
  const design = circuit(cells, 'clk:in in:in', {
    clocks: [clock('clk', 4000, { fall: 1000 })],
    timing: [lateFall],
  });
  expect(pulseChecks(analyse(design, varied)).map(({ kind, slack }) => [kind, slack])).toEqual([
    ['min_period', 400],
    ['high_pulse', 3000 - 50 - 1200],
    ['low_pulse', 1000 + 50 - 1200],
  ]);
});

test('a latency for -min is that of the fast corner, and one for -max that of the slow', () => {
  const latency = (bound, time) => ({
    kind: 'clock_latency',
    part: 'source',
    objects: [clockNamed('late')],
    bound,
    latency: time,
  });
  const given = {
    clocks: [...clocks, clock('late', 4000)],
    timing: [latency('min', 10), latency('max', 500)],
  };
  expect(both(circuit(pair('clk', 'late'), 'clk:in late:in in:in', given))).toEqual([
    4000 + 10 - 75,
    80 - 500,
  ]);
});

test('an uncertainty on a pin hides that of its clock for its own check alone', () => {
  const uncertain = (object, uncertainty, check) => ({
    kind: 'clock_uncertainty',
    ...points(object),
    uncertainty,
    check,
  });
  const timing = [uncertain(pin('b/C'), 200, 'setup'), uncertain(clockNamed('clk'), 30)];
  expect(both(circuit(pair('clk', 'clk'), 'clk:in in:in', { clocks, timing }))).toEqual([3650, 10]);
});
