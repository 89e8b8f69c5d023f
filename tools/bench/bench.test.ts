import { expect, test } from 'vitest';
import { CHIPDB, needTools } from '../../tests/support/tools.ts';
import { generatePins, outline } from './netlist.ts';
import { hasFailure, markdown, type Result, type Run } from './report.ts';

const run = (seconds: number, icetime: number, ownPath?: number): Run => {
  return { seed: 1, seconds, megabytes: 100, icetime, ownPath };
};
const result = (name: string, weft: Run[], nextpnr?: Run[]): Result => {
  return { name, part: 'p', megahertz: 50, runs: nextpnr ? { weft, nextpnr } : { weft } };
};
const rows = (results: Result[]) =>
  markdown(results)
    .split('\n')
    .filter((line) => line.startsWith('|'))
    .slice(2)
    .map((line) => line.replace(/ *\| +| +\|$/g, ',').slice(1, -1));

test('the table has geometric means, and leaves a design with any failed seed out of them', () => {
  const results = [
    result('a', [run(1, 10, 10.1), run(4, 10, 9.8)], [run(1, 20), run(1, 20)]),
    result('b', [run(8, 10)], [run(1, 5)]),
    result('c', [run(1, 10), { seed: 2, failure: 'unroutable' }], [run(1, 10), run(1, 10)]),
  ];
  expect(rows(results)).toEqual([
    'a,p,-,2.0,1.0,2.00,100,100,1.00,100.0,50.0,2.00,-2.0%',
    'b,p,-,8.0,1.0,8.00,100,100,1.00,100.0,200.0,0.50,-',
    'c,p,-,failed,1.0,-,failed,100,-,failed,100.0,-,-',
    'Geometric mean of 2,,,,,4.00,,,1.00,,,1.00,',
  ]);
  expect(results.map(hasFailure)).toEqual([false, false, true]);
});

test('without the peer there are no ratios', () => {
  expect(rows([result('a', [run(1, 10, 10.1)])])).toEqual(['a,p,-,1.0,-,-,100,-,-,100.0,-,-,+1.0%']);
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
