// Worked values for what OpenSTA cannot judge about paths, or judges by another rule. See docs/timing-evidence.md.

import { CONST0, CONST1 } from '@weft/ir';
import { describe, expect, test } from 'vitest';
import { analyse, busSkews } from '../src/index.ts';
import {
  buf,
  cell,
  cellNamed,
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
  varied,
} from './support.ts';

const clocks = [clock('clk', 4000)];
const from = (object) => ({ from: points(object) });
const to = (object) => ({ to: points(object) });
const through = (...objects) => ({ through: objects.map((object) => points(object)) });
const maxDelay = (delay, path, fields = {}) => ({ kind: 'max_delay', delay, path, ...fields });
const net = (name) => ({ kind: 'net', name });

describe('precedence', () => {
  /** The path from `a` to `b` takes 250 ps with its setup time, and `b` is clocked 300 ps late. */
  const cells = {
    a: dff('clk', 'in', 'x'),
    gate: buf('x', 'z'),
    tree: buf('clk', 'c', 300),
    b: dff('c', 'z', 'y'),
  };
  const slow = (timing, mode = 'setup', given = clocks) =>
    slacks(circuit(cells, 'clk:in in:in y:out', { clocks: given, timing, settings: { fast: [] } }), mode);
  const allowed = (...timing) => slow(timing)['b/D'] - 50;
  const [a, b] = [cellNamed('a'), cellNamed('b')];

  test('of two equals the later wins, unless their -through differ', () => {
    expect(allowed(maxDelay(1000, from(pin('a/C'))), maxDelay(2000, from(a)))).toBe(2000);
    expect(allowed(maxDelay(1000, through(pin('gate/I'))), maxDelay(2000, through(pin('gate/O'))))).toBe(
      1000,
    );
  });

  test('-reset_path cancels the earlier exceptions that have its points', () => {
    const cut = { kind: 'false_path', path: { ...from(a), ...to(b) } };
    expect(allowed(cut, maxDelay(1000, cut.path))).toBeNaN();
    expect(allowed(cut, maxDelay(1000, cut.path, { reset: true }))).toBe(1000);
    expect(allowed(maxDelay(1000, cut.path, { reset: true }), cut)).toBeNaN();
    expect(allowed(cut, maxDelay(1000, through(pin('gate/O')), { reset: true }))).toBeNaN();
  });

  test('-datapath_only leaves out both clocks, keeps the setup time, and lifts the hold check', () => {
    const timing = [maxDelay(1000, from(clockNamed('clk')), { datapathOnly: true })];
    expect(slow(timing)['b/D']).toBe(750);
    expect(slow(timing, 'hold')).toEqual({});
  });

  test("a path delay to a port counts the port's delay, and the uncertainty of its clock", () => {
    const timing = [
      { kind: 'output_delay', ports: ['y'], clock: 'clk', delay: 200 },
      { kind: 'clock_uncertainty', objects: [clockNamed('clk')], uncertainty: 30 },
      maxDelay(1000, to(port('y'))),
    ];
    expect(slow(timing).y).toBe(1000 - 400 - 200 - 30);
  });

  test("a path delay from an unclocked register counts the capturing clock's latency", () => {
    const onlyB = [clock('c', 4000, { targets: [pin('tree/I')] })];
    expect(slow([{ kind: 'min_delay', delay: 0, path: to(b) }], 'hold', onlyB)['b/D']).toBe(200 - 300 - 20);
  });

  test('a path delay covers the transition that an input delay leaves out', () => {
    const rising = { kind: 'input_delay', ports: ['in'], clock: 'clk', edge: 'rise', delay: -500 };
    expect(slow([rising, maxDelay(1000, to(a))])['a/D']).toBe(950);
  });
});

describe('hierarchy', () => {
  // One net runs from `a` to a register at the top, and into two instances.
  const cells = {
    a: dff('clk', 'in', 'x'),
    top: dff('clk', 'x', 'q0'),
    'u/r': dff('clk', 'x', 'q1'),
    'u/s': dff('clk', 'q1', 'q2'),
    'v/r': dff('clk', 'x', 'q3'),
    last: dff('clk', 'q1', 'q4'),
  };
  const d = { direction: 'in', net: 'x' };
  const instances = [
    { name: 'u', module: 'm', pins: { d, q: { direction: 'out', net: 'q1' } } },
    { name: 'v', module: 'm', pins: { d } },
  ];
  const cut = (path) => {
    const given = {
      clocks,
      instances,
      aliases: { x: ['u/d', 'v/d'] },
      timing: [{ kind: 'false_path', path }],
    };
    const timed = slacks(circuit(cells, 'clk:in in:in', given));
    return Object.keys(cells).filter((name) => name !== 'a' && !(`${name}/D` in timed));
  };

  test.each([
    [through(pin('u/d')), ['u/r']],
    [through(pin('u/q')), ['last']],
    [through(net('v/d')), ['v/r']],
    [through(net('x')), ['top', 'u/r', 'v/r']],
    [to(cellNamed('u')), ['u/r', 'u/s']],
    [from(cellNamed('u')), ['u/s', 'last']],
  ])('%j takes in only the paths that pass there', (path, ends) => {
    expect(cut(path)).toEqual(ends);
  });
});

describe('constants', () => {
  const timed = (gate) =>
    slacks(circuit({ a: dff('clk', 'y', 'x'), gate, b: dff('clk', 'z', 'y') }, 'clk:in', { clocks }))['b/D'];

  test('a tied pin shuts the arcs that it masks', () => {
    expect(timed(lut(0b1000, ['x', CONST1], 'z'))).toBe(3750);
    expect(timed(lut(0b1000, ['x', CONST0], 'z'))).toBeUndefined();
    expect(timed(cell('MUXF7', { I0: 'x', I1: 'open', S: CONST1, O: 'z' }))).toBeUndefined();
  });

  test('a latch that is held open is a buffer, and one that is held shut ends no path', () => {
    expect(timed(cell('LD', { C: CONST1, D: 'x', Q: 'z' }, { DELAY_D: 700 }))).toBe(3150);
    expect(timed(cell('LDN', { C: CONST1, D: 'x', Q: 'z' }))).toBeUndefined();
  });
});

test('an input that runs straight to an output is timed', () => {
  const delay = (kind, name) => ({ kind, ports: [name], clock: 'clk', delay: 2500 });
  const timing = [delay('input_delay', 'in'), delay('output_delay', 'out')];
  expect(slacks(circuit({}, 'clk:in in:in out:out:in', { clocks, timing }))).toEqual({ out: -1000 });
});

describe('latches', () => {
  const input = (delay) => ({ kind: 'input_delay', ports: ['in'], clock: 'clk', delay });

  test("data that passes one gets no credit for the latch's clock path", () => {
    const cells = {
      tree: buf('clk', 'c', 1000),
      latch: cell('LD', { C: 'c', D: 'in', Q: 'x' }),
      b: dff('c', 'x', 'y'),
    };
    const design = circuit(cells, 'clk:in in:in', { clocks, timing: [input(2000)] });
    // The fast corner is the worse: its capturing clock comes at 500 ps, and the latch takes 60.
    expect(slacks(design, 'setup', varied)).toEqual({ 'latch/D': 0, 'b/D': 4000 + 500 - 25 - 2060 });
  });

  test('a long pipeline borrows no more than it needs', () => {
    const stage = (n) => [
      `l${n}`,
      cell(n % 2 ? 'LDN' : 'LD', { C: 'clk', D: n ? `q${n - 1}` : 'in', Q: `q${n}` }, { DELAY_D: 2000 }),
    ];
    const cells = Object.fromEntries(Array.from({ length: 300 }, (_, n) => stage(n)));
    const ends = analyse(circuit(cells, 'clk:in in:in', { clocks, timing: [input(500)] }), toy).all('setup');
    expect(Math.max(...ends.map(({ borrowed }) => borrowed))).toBe(500);
    expect(ends.filter(({ borrowed }) => borrowed === 500)).toHaveLength(300);
  });

  test('a ring that is 1 ps too slow fails', () => {
    const ring = (DELAY) =>
      circuit(
        {
          p: cell('LD', { C: 'clk', D: 'y', Q: 'x' }, { DELAY: 2500 }),
          n: cell('LDN', { C: 'clk', D: 'x', Q: 'y' }, { DELAY }),
        },
        'clk:in',
        { clocks },
      );
    expect(analyse(ring(1500), toy).worstSlack('setup')).toBe(0);
    expect(analyse(ring(1501), toy).worstSlack('setup')).toBeLessThan(0);
  });
});

describe('data checks', () => {
  const cells = { a: dff('clk', 'in', 'x', { DELAY: 400 }), b: dff('other', 'in', 'y') };
  const check = (margin) => ({
    kind: 'data_check',
    ...from(pin('a/Q')),
    ...to(pin('b/Q')),
    check: 'setup',
    margin,
  });
  const slack = (period, ...timing) =>
    slacks(circuit(cells, 'clk:in other:in in:in', { clocks: [...clocks, clock('other', period)], timing }))[
      'b/Q'
    ];

  test('a later one replaces an earlier one', () => {
    expect(slack(4000, check(100), check(20))).toBe(200 - 50 - 20);
  });

  test('between two periods, the data is held to the last related change that is not later', () => {
    expect(slack(2000, check(0))).toBe(150 - 2000);
  });
});

test("a bus's skew is its latest bit less its earliest, whatever exceptions say", () => {
  const bit = (n, WIRE_D) => ({
    [`a${n}`]: dff('c', 'in', `x${n}`),
    [`b${n}`]: dff('other', `x${n}`, `y${n}`, { WIRE_D }),
  });
  const cells = { tree: buf('clk', 'c', 1000), ...bit(0, 500), ...bit(1, 1500), ...bit(2, 700) };
  const path = from(clockNamed('clk'));
  const apart = { kind: 'clock_groups', relation: 'asynchronous', groups: [['clk']] };
  for (const more of [[], [apart], [maxDelay(900, path, { datapathOnly: true })]]) {
    const timing = [{ kind: 'bus_skew', path, skew: 1000 }, ...more];
    const design = circuit(cells, 'clk:in other:in in:in', {
      clocks: [...clocks, clock('other', 3000)],
      timing,
    });
    // (1600 + 50) − (0.8 · 600 − 20). The tree's own spread is shared.
    expect(busSkews(analyse(design, varied))).toMatchObject([
      { endpoints: 3, worst: { corner: 'slow', actual: 1190, slack: -190 } },
    ]);
  }
});

test('exceptions that split the paths too often are refused', () => {
  const cells = { a: dff('clk', 'n40', 'n0') };
  const timing = [];
  for (let n = 0; n < 40; n++) {
    Object.assign(cells, {
      [`s${n}`]: buf(`n${n}`, `m${n}`),
      [`j${n}`]: lut(0b1000, [`n${n}`, `m${n}`], `n${n + 1}`),
    });
    timing.push(maxDelay(1000 + n, through(pin(`s${n}/O`))));
  }
  expect(() => slacks(circuit(cells, 'clk:in', { clocks, timing }))).toThrow('too many cases');
});
