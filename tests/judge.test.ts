// The judges must be able to fail. Their bitstream comes from nextpnr, so that these tests say nothing of
// Weft and hold whatever it does.

import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { instance, writeCircuit } from './support/circuit.ts';
import { decode, readConfiguration } from './support/decode.ts';
import type { Design } from './support/design.ts';
import { tempFolder } from './support/folders.ts';
import { compareTraces, judge } from './support/judge.ts';
import { buildWithPeer, differences, PEER_TOOLS } from './support/peer.ts';
import { mustRun } from './support/process.ts';
import { randomStimulus } from './support/stimulus.ts';
import { parseWns } from './support/timing.ts';
import { needTools } from './support/tools.ts';
import { traceWiring } from './support/wiring.ts';

const PARITY = `module top (input clk, input [3:0] d, output reg q = 0);
  always @(posedge clk) q <= ^d;
endmodule
`;
const PINS = { clk: '21', 'd[0]': '1', 'd[1]': '2', 'd[2]': '3', 'd[3]': '4', q: '99' };

/** Builds the parity register, lets `damage` change the .asc, and judges the result. */
async function judgeParity(damage: (asc: string) => string, trailer = '') {
  const folder = tempFolder({ 'top.v': PARITY });
  const design: Design = {
    part: 'ice40hx1k-tq144',
    top: 'top',
    sources: [join(folder, 'top.v')],
    ports: [
      { name: 'clk', direction: 'input' },
      { name: 'd', direction: 'input', width: 4 },
      { name: 'q', direction: 'output' },
    ],
    pins: PINS,
  };
  writeFileSync(join(folder, 'top.asc'), damage(readFileSync(await buildWithPeer(design, folder), 'utf8')));
  await mustRun('icepack', ['top.asc', 'top.bin'], folder);
  appendFileSync(join(folder, 'top.bin'), trailer);
  const steps = randomStimulus(design.ports, { clocks: ['clk'], cycles: 200 });
  return judge(design, join(folder, 'top.bin'), steps, folder);
}

/** Rewrites the 16 rows of bits of each tile of a kind. */
function editTiles(kind: string, edit: (rows: string[][]) => void) {
  return (asc: string) =>
    asc.replace(new RegExp(`(?<=\\.${kind}_tile .*\\n)(?:[01]+\\n){16}`, 'g'), (text) => {
      const rows = text.split('\n').map((row) => [...row]);
      edit(rows);
      return rows.map((row) => row.join('')).join('\n');
    });
}

// Logic cell n has columns 36 to 45 of rows 2n and 2n+1. The first eight hold its LUT, and the last bit
// of the upper row turns its flip-flop on.
const flipLutBit = editTiles('logic', (rows) => {
  for (let row = 0; row < 16; row += 2) {
    if (rows[row][45] === '1') rows[row][36] = rows[row][36] === '1' ? '0' : '1';
  }
});
const disableInputs = editTiles('io', (rows) => {
  rows[9][3] = rows[6][3] = '1';
});
const disableColumnBuffers = editTiles('logic', (rows) => {
  rows[0][1] = '0';
  for (const row of [1, 5, 7, 9, 11, 13, 15]) rows[row][2] = '0';
});

describe('the bitstream judge', () => {
  test('passes a sound bitstream', async (context) => {
    needTools(context, PEER_TOOLS);
    expect(new Set((await judgeParity((asc) => asc)).map(({ q }) => q))).toEqual(new Set(['0', '1']));
  });

  test.for([
    ['one flipped LUT bit', flipLutBit, /Mismatch at step \d+ on q/],
    ['an input buffer that is off', disableInputs, /input buffer/],
    ['a column buffer that is off', disableColumnBuffers, /column buffer/],
  ] as const)('catches %s', async ([, damage, message], context) => {
    needTools(context, PEER_TOOLS);
    await expect(judgeParity(damage)).rejects.toThrow(message);
  });

  test('catches bytes that icepack does not give back', async (context) => {
    needTools(context, PEER_TOOLS);
    await expect(judgeParity((asc) => asc, '\0')).rejects.toThrow(/icepack does not give back/);
  });
});

test("a clock that takes an oscillator's network from a pad is refused", async (context) => {
  needTools(context, PEER_TOOLS);
  const design = writeCircuit({
    part: 'ice40up5k-sg48',
    ports: ['input a', 'output y'],
    body: ['assign y = a;'],
    pins: { a: '23' },
  });
  const asc = await buildWithPeer(design, design.folder);
  appendFileSync(asc, '.extra_bit 1 690 174\n');
  await expect(decode(asc, design)).rejects.toThrow(/network 4 is set to its oscillator/);
});

test('the judges of unmodelled blocks see a changed setting, crossed wires and an inverter', async (context) => {
  needTools(context, PEER_TOOLS);
  const pins = { REFERENCECLK: 'clk', RESETB: 'a', BYPASS: '!b', PLLOUTCORE: 'y' };
  const design = writeCircuit({
    part: 'ice40hx1k-tq144',
    ports: ['input clk', 'input a', 'input b', 'output y'],
    body: [instance('SB_PLL40_CORE', 'pll', { DIVF: 66, DIVQ: 3 }, pins)],
    pins: { clk: '21', a: '1', b: '2', y: '99' },
  });
  const asc = await buildWithPeer(design, design.folder);
  const changed = readConfiguration(asc, design.part);
  changed.set(0, 1, 'PLL.PLLCONFIG_5', '1');
  changed.set(0, 1, 'PLL.PLLCONFIG_6', '0');
  writeFileSync(`${asc}.changed`, changed.text());
  expect(differences(design.part, `${asc}.changed`, asc)).toEqual([
    'ours: (0, 1) PLL.PLLCONFIG_5 (PLL DIVF_0) = 1',
    'nextpnr: (0, 1) PLL.PLLCONFIG_6 (PLL DIVF_1) = 1',
  ]);

  expect(await traceWiring(asc, { ...design, pins: { ...design.pins, clk: '1', a: '21' } })).toEqual({
    'PLL@6,0.REFERENCECLK': 'a',
    'PLL@6,0.RESETB': 'clk',
    'PLL@6,0.BYPASS': expect.stringMatching(/^logic !/),
    y: 'PLL@6,0.PLLOUT_A',
  });
});

describe('comparing traces', () => {
  const trace = (values: string) => values.split(' ').map((q) => ({ q }));

  test.for([
    ['X for a known bit', '00 01', '00 0x', /Mismatch at step 1/],
    ['Z for a known bit', '00 01', 'z0 01', /Mismatch at step 0/],
    ['a driven bit for Z', '0z 01', '00 01', /Mismatch at step 0/],
    ['a wrong bit beside an X', '00 01 x1', '00 01 00', /Mismatch at step 2/],
    ['a trace that ends early', '00 01', '00', /Mismatch at step 1/],
    ['an output that never toggles', '01 01', '01 01', /never toggles/],
    ['RTL that is mostly X', '0 1 x x x', '0 1 0 0 0', /mostly X/],
  ] as const)('refuses %s', ([, expected, actual, message]) => {
    expect(() => compareTraces(trace(expected), trace(actual))).toThrow(message);
  });

  test('lets X in the RTL stand for anything', () => {
    expect(() => compareTraces(trace('x0 00 01'), trace('10 00 01'))).not.toThrow();
  });

  test('refuses a design whose outputs are all steady', () => {
    expect(() => compareTraces(trace('1 1'), trace('1 1'), { steady: ['q'] })).toThrow(/no output/);
  });
});

test('WNS is read from the design summary, and its absence is an error', () => {
  const table = (wns: string) => `    WNS(ns)      TNS(ns)\n    -------      -------\n    ${wns}    0.000\n`;
  expect(parseWns(`${table('9.000')}| Design Timing Summary\n| -----\n\n${table('-1.250')}`)).toBe(-1.25);
  expect(() => parseWns(`| Design Timing Summary\n${table('NA')}`)).toThrow(/no WNS/);
});
