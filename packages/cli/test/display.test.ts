import type { Pass } from '@weft/pipeline';
import { describe, expect, test } from 'vitest';
import { Output } from '../src/output.ts';
import { progressObserver } from '../src/progress.ts';
import { messageOf } from '../src/run.ts';
import { Sink } from '../src/sink.ts';
import { timingLines } from '../src/summary.ts';

describe('the timing verdict', () => {
  const clock = { name: 'clk', period: 10000, constrained: true, minPeriod: 8000 };
  const good = { wns: 2000, whs: 100, failingEndpoints: 0, unclockedRegisters: 0, clocks: [clock] };

  test('is "met" for a routed design with every register constrained', () => {
    expect(timingLines(good, true)).toEqual([
      'met: setup slack 2.000 ns, hold slack 0.100 ns',
      'clock clk needs 100.00 MHz, reaches 125.00 MHz',
    ]);
  });

  test.each([
    [{}, false, 'estimated'],
    [{ wns: -1, failingEndpoints: 3 }, true, 'FAILED at 3 endpoints: setup slack -0.001 ns'],
    [{ whs: -1 }, true, 'FAILED'],
    [{ unclockedRegisters: 2 }, true, '2 registers with no clock constraint'],
    [{ clocks: [clock, { ...clock, name: 'b', constrained: false }] }, true, 'clock b is unconstrained'],
    [{ wns: undefined }, true, 'unconstrained: no path'],
  ])('is never "met" with %j, routed %s', (change, routed, text) => {
    const lines = timingLines({ ...good, ...change }, routed).join('\n');
    expect(lines).toContain(text);
    expect(lines).not.toMatch(/\bmet\b/);
  });
});

describe('progress', () => {
  function play(columns?: number) {
    const output = new Output(columns);
    const seen = { screen: '', log: '' };
    output.out.write = (text) => void (seen.screen += text);
    output.log = Object.assign(new Sink(-1), { write: (text: string) => void (seen.log += text) });
    const pass = { name: 'route' } as Pass;
    let time = 0;
    const observer = progressObserver(output, () => time);
    observer.passStarted?.(pass);
    for (time = 10; time <= 4000; time += 10) observer.progress?.(pass, time / 4000, '7 overused');
    output.line('A message');
    return seen;
  }
  const lines = 'route: 50% after 2 s, 7 overused\nroute: 100% after 4 s, 7 overused\nA message\n';

  test('is a few plain lines in a pipe', () => {
    expect(play()).toEqual({ screen: lines, log: lines });
  });

  test('is a bar on a terminal, which fits, gives way to messages and stays out of the log', () => {
    const { screen, log } = play(40);
    const frames = screen.split('\r\x1b[K');
    expect(frames).toContain('route [############............] 50% 7 ');
    expect(frames.at(-1)).toBe('A message\n');
    expect(log).toBe(lines);
  });
});

test('a fault of our own is one numbered line', () => {
  const { id, text } = messageOf(new TypeError('x is undefined\n    at somewhere'));
  expect(id).toBe('Common 1-99');
  expect(text).toMatch(/^Internal error: TypeError: x is undefined\. [^\n]*$/);
});
