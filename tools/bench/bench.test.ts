import { expect, test } from 'vitest';
import { CHIPDB, needTools } from '../../tests/support/tools.ts';
import { generatePins, outline } from './netlist.ts';
import { plot } from './plot.ts';
import { markdown, pathError } from './report.ts';
import { hasFailure, type Result, type Run } from './runs.ts';

const run = (seconds: number, megahertz: number, more = {}): Run => {
  return { seed: 1, seconds, megabytes: 100, megahertz, ...more };
};
const result = (name: string, weft: Run[], nextpnr?: Run[]): Result => {
  return { name, part: 'p', runs: nextpnr ? { weft, nextpnr } : { weft } };
};
const rows = (results: Result[]) =>
  markdown(results)
    .split('\n')
    .slice(2)
    .map((line) => line.replace(/ *\| +| +\|$/g, ',').slice(1, -1));

const RESULTS = [
  result('a', [run(1, 100, { ownMegahertz: 99 }), run(4, 100, { ownMegahertz: 102 })], [run(4, 50)]),
  result('<b>', [run(1, 100)], [run(8, 200, { cells: 2000 })]),
  result('c', [run(1, 100), { seed: 2, failure: 'unroutable' }], [run(1, 100), run(1, 100)]),
];

test('the table has geometric means, and leaves a design with any failed seed out of them', () => {
  expect(rows(RESULTS)).toEqual([
    'a,-,4.0,50.0,2.0,2.00,100.0,2.00,100,1.00',
    '\\<b\\>,2000,8.0,200.0,1.0,8.00,100.0,0.50,100,1.00',
    'c,-,1.0,100.0,failed,-,failed,-,failed,-',
    'Mean of 2,,,,,4.00,,1.00,,1.00',
    'Mean of 1 over 1000 cells,,,,,8.00,,0.50,,1.00',
  ]);
  expect(RESULTS.map(hasFailure)).toEqual([false, false, true]);
  expect(pathError(RESULTS).join()).toMatch(/on a: -2\.0%/);
});

test('without the peer there are no ratios', () => {
  expect(rows([result('a', [run(1, 100)])])).toEqual(['a,-,1.0,100.0,100']);
});

test('the plot puts the quicker design to the right and the faster circuit higher, and keeps names as text', () => {
  const labels = [...plot(RESULTS).matchAll(/<text x="(\S+)" y="(\S+)">(a|&#60;b&#62;|c)</g)];
  const [a, b] = labels.map(([, x, y]) => ({ x: Number(x), y: Number(y) }));
  expect([labels.length, a.x < b.x, a.y < b.y]).toEqual([2, true, true]);
});

const NETLIST = JSON.stringify({
  modules: {
    SB_GB: { ports: {}, cells: {} },
    chip: {
      attributes: { top: '00000000000000000000000000000001' },
      ports: {
        d: { direction: 'input', bits: [3, 4], offset: 1 },
        clk: { direction: 'input', bits: [2] },
        clk_out: { direction: 'output', bits: [2] },
      },
      cells: {
        buffer: {
          type: 'SB_GB',
          port_directions: { GLOBAL_BUFFER_OUTPUT: 'output' },
          connections: { USER_SIGNAL_TO_GLOBAL_BUFFER: [2], GLOBAL_BUFFER_OUTPUT: [5] },
        },
        half: { type: 'SB_DFF', port_directions: { Q: 'output' }, connections: { C: [5], D: [3], Q: [6] } },
        slow: { type: 'SB_DFF', port_directions: { Q: 'output' }, connections: { C: [6], D: [4], Q: [7] } },
      },
    },
  },
});

test('clocks are traced through buffers to where they start', () => {
  expect(outline(NETLIST)).toEqual({
    top: 'chip',
    portBits: ['d[1]', 'd[2]', 'clk', 'clk_out'],
    clocks: [
      { kind: 'pin', name: 'half/Q' },
      { kind: 'port', name: 'clk' },
    ],
  });
});

test('generated pins are distinct, with the clock on a global pad', (context) => {
  needTools(context, [CHIPDB]);
  const pins = generatePins('ice40up5k-sg48', outline(NETLIST));
  expect(new Set(Object.values(pins)).size).toBe(4);
  expect(['20', '35', '37', '44']).toContain(pins.clk);
});
