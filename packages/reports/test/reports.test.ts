import { editNetlist, tableOf, withFields } from '@weft/ir';
import { summariseTiming } from '@weft/sta';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseWns } from '../../../tests/support/timing.ts';
import {
  buffered,
  counter,
  harness,
  lut,
  netlist,
  netlists,
  part,
  placed,
  routed,
} from '../../ice40/test/support.ts';
import { reportsPlugin } from '../src/index.ts';

const { manager, run } = harness([reportsPlugin]);
const report = (design, name, options = {}) =>
  manager.renderReport(design, `report_${name}`, options, { seed: 1, cwd: '.' });
const counterAt = (period) =>
  netlist(counter(16), 'clk:in:21 q:out', { clocks: period ? { clk: period } : {} });
const fields = (text, name) =>
  [...text.matchAll(new RegExp(`^ +${name}: +(\\S+)`, 'gm'))].map((match) => match[1]);

describe('report_timing_summary', () => {
  test.each([
    [20_000, 'All user specified timing constraints are met.'],
    [2000, 'Timing constraints are not met.'],
    [undefined, 'There are no user specified timing constraints.'],
  ])('at a period of %s says: %s', (period, verdict) => {
    const text = report(routed(counterAt(period)), 'timing_summary');
    expect(text.split('\n').filter((line) => line.includes('constraints'))).toEqual([verdict]);
  });

  test('one picosecond decides the verdict', () => {
    const design = routed(counterAt(10_000));
    const at = (period) =>
      report(withFields(design, { constraints: counterAt(period).constraints }), 'timing_summary', {
        significantDigits: 1,
      });
    const least = 10_000 - Math.round(1000 * parseWns(report(design, 'timing_summary')));
    expect(at(least)).toContain('are met');
    expect(at(least - 1)).toContain('not met');
  });

  test('-hold does not say "met" of a design that fails setup', () => {
    expect(report(routed(counterAt(2000)), 'timing_summary', { hold: true })).not.toContain('are met');
  });
});

describe('report_timing', () => {
  test('the lines of each path add up to its slack, at every stage', () => {
    fc.assert(
      fc.property(
        netlists(),
        fc.constantFrom(buffered, placed, routed),
        fc.constantFrom('full', 'full_clock'),
        (generated, stage, pathType) => {
          const design = stage(generated);
          const text = report(design, 'timing', { delayType: 'min_max', maxPaths: 5, pathType });
          const sums = [...text.matchAll(/required time +(\S+)\n +arrival time +(\S+)\n.*\n +slack +(\S+)/g)];
          for (const [, required, arrival, slack] of sums)
            expect(Number(required) + Number(arrival)).toBeCloseTo(Number(slack), 2);
          const { wns } = summariseTiming(design, part);
          if (wns !== undefined) expect(Number(sums[0][3])).toBeCloseTo(wns / 1000, 2);
        },
      ),
      { numRuns: 40 },
    );
  });

  test('-from, -to, -max_paths and -nworst choose the paths', () => {
    const design = routed(counterAt(10_000));
    const paths = (options) => report(design, 'timing', options);
    expect(fields(paths({}), 'Source')).toHaveLength(1);
    expect(new Set(fields(paths({ maxPaths: 4 }), 'Destination')).size).toBe(4);
    const to = [{ kind: 'cell', name: 'reg2' }];
    expect(fields(paths({ to, nworst: 9 }), 'Source').sort()).toEqual(['reg0/C', 'reg1/C', 'reg2/C']);
    expect(fields(paths({ to, from: [{ kind: 'pin', name: 'reg1/C' }] }), 'Source')).toEqual(['reg1/C']);
    expect(paths({ to, from: [{ kind: 'cell', name: 'reg3' }] })).toContain('No timing paths found');
    expect(paths({ slackLesserThan: 0 })).toContain('No timing paths found');
  });

  test('a path between ports has a delay and no slack', () => {
    const text = report(routed(netlist({ gate: lut(0b01, ['a'], 'q') }, 'a:in q:out')), 'timing');
    expect(text).toMatch(/Slack: +inf/);
    expect([...fields(text, 'Source'), ...fields(text, 'Destination')]).toEqual(['a', 'q']);
  });
});

describe('report_utilization', () => {
  test('counts cells, and logic cells once they are packed', () => {
    expect(report(counterAt(), 'utilization')).toMatch(/\| Registers +\| +16 \| +0 \| +1280 \| +1.25 \|/);
    const text = report(placed(counterAt()), 'utilization');
    expect(text).toMatch(/\| Logic cells +\| +16 \|/);
    expect(text).toMatch(/\| Bonded IO +\| +2 \| +1 \| +96 \|/);
    expect(text).toMatch(/\| SB_CARRY +\| +15 \|/);
  });

  test('-hierarchical and -cells count what lies under an instance', () => {
    const flat = counterAt();
    const instances = tableOf([
      { name: 'u', module: 'outer', pins: {}, properties: {} },
      { name: 'u/v', module: 'inner', parent: 'u', pins: {}, properties: {} },
    ]);
    const design = editNetlist(withFields(flat, { netlist: { ...flat.netlist, instances } }), ({ cells }) => {
      for (const [name, parent] of Object.entries({ reg0: 'u', reg1: 'u/v', sum1: 'u/v' }))
        cells.put({ ...cells.get(name), parent });
    });
    const text = report(design, 'utilization', { hierarchical: true });
    expect(text).toMatch(/\| {3}u +\| outer +\| +1 \| +2 \|/);
    expect(text).toMatch(/\| {5}v +\| inner +\| +1 \| +1 \|/);
    expect(report(design, 'utilization', { hierarchical: true, hierarchicalDepth: 1 })).not.toContain(
      'inner',
    );
    expect(report(design, 'utilization', { cells: [{ kind: 'cell', name: 'u' }] })).toMatch(
      /\| Registers +\| +2 \|/,
    );
  });
});

test('the reports of carries, control sets, clocks and transformations read an iCE40 design', () => {
  for (const design of [counterAt(20000), placed(counterAt(20000))]) {
    expect(report(design, 'carry_chains')).toMatch(/\| 1 +\| +15 \| +15\.00 \|/);
    expect(report(design, 'control_sets', { verbose: true })).toMatch(/Total control sets +\| +1 \|/);
    expect(report(design, 'clock_utilization')).toMatch(/\| +16 \| +0 \| +20\.000 \| +clk \|/);
    expect(report(design, 'transformed_primitives')).toContain('No Unisim elements were transformed.');
  }
});

test('report_route_status follows a net from unrouted to routed', () => {
  const whole = routed(counterAt());
  const open = run(whole, 'route_design', { unroute: true, nets: [{ kind: 'net', name: 's3' }] });
  expect(report(whole, 'route_status')).toMatch(/routing errors\.+ : +0 :/);
  expect(report(whole, 'route_status', { routeType: 'UNROUTED' })).not.toContain('s3');
  expect(report(open, 'route_status')).toMatch(/unrouted nets\.+ : +1 :/);
  expect(report(open, 'route_status', { routeType: 'UNROUTED' })).toContain('s3: UNROUTED');
  expect(report(whole, 'route_status', { ofObjects: [{ kind: 'net', name: 's3' }] })).toMatch(
    / -> .*lutff_3\/in_2/,
  );
  expect([counterAt(), open].map((design) => report(design, 'route_status', { hasRouting: true }))).toEqual([
    '0',
    '1',
  ]);
});
