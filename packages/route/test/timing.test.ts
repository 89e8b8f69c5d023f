// What the placer and the router do with timing constraints.

import { flatten, withFields } from '@weft/ir';
import { analyse, summariseTiming } from '@weft/sta';
import { describe, expect, test } from 'vitest';
import { cell, harness, lut, netlist, part, placed, routed } from '../../ice40/test/support.ts';
import { timerOf } from '../../sta/test/timer.ts';

const ff = (C, D, Q) => cell('SB_DFF', { C, D, Q });
const constrained = (design, ...timing) =>
  withFields(design, { constraints: { ...design.constraints, timing } });
const cells = (...names) => ({ objects: names.map((name) => ({ kind: 'cell', name })) });

/** Buffers from `from`, whose last drives `to`. */
const chain = (length, from, to) =>
  Object.fromEntries(
    Array.from({ length }, (_, i) => [
      `${to}${i}`,
      lut(0b10, [i ? `${to}_${i - 1}` : from], i === length - 1 ? to : `${to}_${i}`),
    ]),
  );

describe('hold', () => {
  const bits = Array.from({ length: 6 }, (_, i) => [
    [`early${i}`, ff('clk', i ? `y${i - 1}` : 'q', `x${i}`)],
    [`late${i}`, ff('slow', `x${i}`, i === 5 ? 'q' : `y${i}`)],
  ]);
  const skewed = (clocks) =>
    netlist({ ...chain(4, 'clk', 'slow'), ...Object.fromEntries(bits.flat()) }, 'clk:in q:out', { clocks });

  test.each([1, 2, 3])('a clock that is skewed through LUTs ends with no violation, with seed %i', (seed) => {
    const design = placed(skewed({ clk: 40_000 }), seed);
    const { run, messages } = harness();
    expect(summariseTiming(run(design, 'route_design', { noTimingDriven: true }), part).whs).toBeLessThan(
      -1000,
    );
    messages.length = 0;
    const { whs, wns } = summariseTiming(run(design, 'route_design'), part);
    expect(whs).toBeGreaterThanOrEqual(0);
    expect(whs).toBeLessThan(1000);
    expect(wns).toBeGreaterThan(0);
    expect(messages.map(({ text }) => text)).toEqual(['Lengthened 6 connections to meet hold.']);
  });

  test('it is repaired with no create_clock too', () => {
    expect(summariseTiming(routed(skewed({})), part).whs).toBeGreaterThanOrEqual(0);
  });

  test('-preserve keeps a route that is too quick, and the failure is reported', () => {
    const { run, messages } = harness();
    const quick = run(placed(skewed({ clk: 40_000 })), 'route_design', { noTimingDriven: true });
    messages.length = 0;
    expect(run(quick, 'route_design', { preserve: true }).routes).toEqual(quick.routes);
    expect(messages).toMatchObject([{ severity: 'CRITICAL WARNING', text: expect.stringMatching(/hold/) }]);
  });

  test('a minimum delay is met, on the connection that has the setup slack for it', () => {
    const logic = {
      a: ff('clk', 'q', 'x'),
      b: ff('clk', 'x', 'y'),
      ...chain(5, 'y', 'z'),
      both: lut(0b0110, ['x', 'z'], 'w'),
    };
    const design = netlist({ ...logic, end: ff('clk', 'w', 'q') }, 'clk:in q:out', { clocks: { clk: 9000 } });
    const path = { from: cells('a'), to: cells('end') };
    const { whs, wns } = summariseTiming(
      routed(constrained(design, { kind: 'min_delay', path, delay: 4000 })),
      part,
    );
    expect(Math.min(whs, wns)).toBeGreaterThanOrEqual(0);
  });
});

describe("the optimisers' timer", () => {
  const logic = {
    a: ff('clk', 'q', 'x'),
    ...chain(9, 'x', 'long'),
    b: ff('clk', 'long', 'y'),
    ...chain(2, 'y', 'short'),
  };
  const design = netlist({ ...logic, c: ff('clk', 'short', 'q') }, 'clk:in q:out', { clocks: { clk: 5000 } });
  const urgency = (...timing) => {
    const given = constrained(design, ...timing);
    const timer = timerOf(given, part);
    const score = timer.update();
    const of = (name) => timer.criticality[flatten(design.netlist, part.library).pin(name, 'I0').index];
    return { long: of('long3'), short: of('short1'), score, wns: analyse(given, part).worstSlack('setup') };
  };

  test('it spends nothing on a false path', () => {
    expect(urgency().long).toBeCloseTo(1);
    expect(urgency().short).toBeLessThan(0.8);
    const { long, short, score, wns } = urgency({ kind: 'false_path', path: { to: cells('b') } });
    expect(long).toBe(0);
    expect(short).toBeCloseTo(1);
    expect(5000 * score).toBeCloseTo(5000 - wns);
  });

  test('it follows a multicycle and a maximum delay', () => {
    const relaxed = urgency({
      kind: 'multicycle',
      path: { to: cells('b') },
      check: 'setup',
      cycles: 8,
      clock: 'end',
    });
    expect(relaxed.long).toBeLessThan(0.5);
    expect(relaxed.short).toBeCloseTo(1);
    expect(urgency({ kind: 'max_delay', path: { to: cells('c') }, delay: 1000 }).short).toBeCloseTo(1);
  });
});
