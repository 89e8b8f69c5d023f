import { lookup } from '@weft/ir';
import { beforeEach, describe, expect, test } from 'vitest';
import { Random } from '../support/random.ts';
import { needDatabase } from './support/database.ts';
import { dspCircuit } from './support/dsps.ts';
import { buildCells, bus, expectRefusal } from './support/hard-cells.ts';
import { checkCircuit, needJudge } from './support/judge.ts';

beforeEach(needDatabase);

test('instances with each register, operation and cascade, and an inferred multiplier, do from their bits what the RTL does', async (context) => {
  needJudge(context);
  const { ports, body } = dspCircuit(new Random('DSP slices'));
  const { readBack, trace, steps } = await checkCircuit(
    {
      ports: [...ports, 'input [15:0] a', 'output [31:0] product'],
      body: [...body, 'assign product = a * p[15:0];'],
      constraints: 'set_property LOC DSP48_X1Y20 [get_cells chain2]',
      periods: {},
    },
    {
      clocks: ['clk'],
      cycles: 120,
      drive: { a: (cycle, random) => (cycle < 64 ? 1 << (cycle % 16) : random.int(0, 0xffff)) },
    },
  );
  expect(readBack.netlist.match(/\bDSP48E1 #/g)).toHaveLength(
    body.filter((line) => line.startsWith('DSP48E1')).length + 1,
  );
  // The chain starts in an upper slice, and crosses from one clock region to the next.
  for (const row of [19, 20, 21]) expect(readBack.netlist).toContain(`) DSP48_X1Y${row} (`);
  // A one has walked along A, and each bit has counted on its own.
  const counted = steps.filter((_, n) => /1/.test(trace[n].product)).map(({ a }) => a);
  expect(new Set(counted.filter((a) => /^0*10*$/.test(a))).size).toBe(16);
});

// A round trip cannot show a mistake that the encoder and the decoder share, so these values come from outside.
// They include the settings that Yosys's model lacks.
test('features are those of Vivado and of Project Combine, and read back', () => {
  const bypassed = 'ALUMODE CARRYIN CARRYINSEL INMODE OPMODE P'.split(' ');
  const multiplier = `CLK=c A[0]=d B[0]=d OPMODE[0]=1 OPMODE[2]=1 ${bypassed.map((name) => `${name}REG:0`).join(' ')}`;
  const RARE = {
    AREG: '2',
    ACASCREG: '1',
    BREG: '2',
    BCASCREG: '2',
    USE_DPORT: 'TRUE',
    SEL_MASK: 'ROUNDING_MODE2',
    AUTORESET_PATDET: 'RESET_NOT_MATCH',
    IS_CLK_INVERTED: "1'h1",
    IS_INMODE_INVERTED: "5'h02",
  };
  const rare = Object.entries(RARE).map((pair) => pair.join(':'));
  const { under, part, design, readBack } = buildCells(`
    DSP48E1 early @LOC:DSP48_X0Y0 ${multiplier} AREG:0 BREG:0 ACASCREG:0 BCASCREG:0 P[0]=q
    DSP48E1 late @LOC:DSP48_X0Y1 ${multiplier} MREG:0
    DSP48E1 rare @LOC:DSP48_X0Y2 CLK=c INMODE[1]=d ${rare.join(' ')} MASK:48'h800000000001
    DSP48E1 lanes @LOC:DSP48_X0Y3 CLK=c USE_MULT:NONE USE_SIMD:FOUR12 SEL_MASK:C AUTORESET_PATDET:RESET_MATCH`);
  const lines = (row: number, slice: number) => under(`X\\d+Y${row}.DSP48.DSP_${slice}`);
  const settings = (row: number, slice: number) =>
    lines(row, slice).flatMap((line) => (/^(ZIS_|MASK)/.test(line) ? [] : /^\w+/.exec(line)[0]));
  const sorted = (...texts: string[]) => texts.join(' ').split(' ').sort();

  const common = 'ZADREG ZDREG ZAREG_2_ACASCREG_1 ZBREG_2_BCASCREG_1';
  const unregistered = bypassed.map((name) => `Z${name}REG`);
  expect(settings(0, 0).sort()).toEqual(sorted(common, ...unregistered, 'AREG_0 BREG_0'));
  expect(settings(0, 1).sort()).toEqual(sorted(common, ...unregistered, 'ZMREG'));
  // Idle inputs read 1, and an inverter makes a zero of that. The rest are tied in the tile.
  expect(lines(0, 0).filter((line) => /^(ZIS_|MASK)/.test(line))).toEqual([
    `MASK[47:0] = 48'b00${'1'.repeat(46)}`,
    "ZIS_ALUMODE_INVERTED[3:0] = 4'b1100",
    'ZIS_CLK_INVERTED',
    "ZIS_INMODE_INVERTED[4:0] = 5'b11111",
    "ZIS_OPMODE_INVERTED[6:0] = 7'b1000101",
  ]);
  expect(under('X\\d+Y0').filter((line) => /^DSP_0_(INMODE0|OPMODE6|ALUMODE2)\./.test(line))).toEqual(
    ['ALUMODE2', 'INMODE0', 'OPMODE6'].map((pin) => `DSP_0_${pin}.DSP_GND_R`),
  );
  expect(settings(5, 0).sort()).toEqual(
    sorted(
      'AREG_2 BREG_2 ZBREG_2_BCASCREG_1 USE_DPORT SEL_MASK_ROUNDING_MODE1 SEL_MASK_ROUNDING_MODE2',
      'AUTORESET_PATDET_RESET AUTORESET_PATDET_RESET_NOT_MATCH',
    ),
  );
  expect(lines(5, 0)).toContain("ZIS_INMODE_INVERTED[4:0] = 5'b11101");
  expect(lines(5, 0)).not.toContain('ZIS_CLK_INVERTED');
  expect(settings(5, 1).sort()).toEqual(
    sorted(common, 'USE_SIMD_FOUR12 USE_SIMD_FOUR12_TWO24 SEL_MASK_C AUTORESET_PATDET_RESET'),
  );

  const read = readBack();
  expect(read.properties).not.toHaveProperty(['READBACK.LOST']);
  const { params } = lookup(read.netlist.cells, 'DSP48_X0Y2');
  expect(Object.keys(RARE).map((name) => params[name].replace(/^32'h0*/, ''))).toEqual(Object.values(RARE));
  expect(params.MASK).toBe("48'h800000000001");

  const timing = (name: string) => part.timing.cell(lookup(design.netlist.cells, name));
  expect(timing('early').arcs).toEqual([]);
  expect(timing('early').launches).toMatchObject([{ to: 'P[0]', edge: 'rise', delay: { slow: 2305 } }]);
  expect(timing('early').checks.find(({ pin }) => pin === 'A[0]').setup.slow).toBe(1928);
  expect(timing('rare').checks).toMatchObject([{ pin: 'INMODE[1]', edge: 'fall' }]);
});

describe('is refused before placement', () => {
  const BELOW = `DSP48E1 below ${bus('PCOUT', 48, 'p')}`;
  const ABOVE = `DSP48E1 above OPMODE[4]=1 ${bus('PCIN', 48, 'p')}`;
  test.each([
    ['AREG', 'DSP48E1 s AREG:3', 'XC7 5-1', "AREG of DSP48E1 's' is 3"],
    ['a pattern from C', 'DSP48E1 s SEL_PATTERN:C USE_PATTERN_DETECT:PATDET', 'XC7 5-1', 'SEL_PATTERN'],
    [
      'a product with no multiplier',
      'DSP48E1 s USE_MULT:NONE OPMODE[0]=1 OPMODE[2]=1',
      'XC7 5-1',
      'USE_MULT',
    ],
    ['a tap after the last register', 'DSP48E1 s AREG:0 ACASCREG:2 ACOUT[0]=a', 'XC7 5-1', 'ACASCREG'],
    ['a cascade from nowhere', 'DSP48E1 s A_INPUT:CASCADE', 'XC7 5-2', 'selects ACIN'],
    ['a cascade from the fabric', 'DSP48E1 s PCIN[0]=d', 'XC7 5-2', 'wired only to PCOUT[0]'],
    ['a cascade that forks', `${BELOW}\n${ABOVE}\n${ABOVE.replace('above', 'aside')}`, 'XC7 5-2', 'both'],
    ['a ring', `${ABOVE} ${bus('PCOUT', 48, 'p')}`, 'XC7 5-2', 'make a ring'],
    ['a cascade off the die', `${BELOW}\n${ABOVE} @LOC:DSP48_X0Y0`, 'XC7 5-2', 'which it cannot reach'],
  ])('%s', (_, ...refusal) => expectRefusal(...refusal));
});
