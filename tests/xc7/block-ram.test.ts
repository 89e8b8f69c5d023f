import { lookup } from '@weft/ir';
import { beforeEach, describe, expect, test } from 'vitest';
import { Random } from '../support/random.ts';
import { blockRamCircuit } from './support/block-rams.ts';
import { needDatabase } from './support/database.ts';
import { buildCells, expectRefusal } from './support/hard-cells.ts';
import { checkCircuit, needJudge } from './support/judge.ts';

beforeEach(needDatabase);

const countOf = (netlist: string, pattern: RegExp): number => netlist.match(pattern)?.length ?? 0;

test('instances of every width and mode, and an inferred memory, do from their bits what the RTL does', async (context) => {
  needJudge(context);
  const { ports, body } = blockRamCircuit(new Random('block RAMs'));
  const inferred = [
    '(* ram_style = "block" *) reg [15:0] words [0:63];',
    'integer n;',
    "initial for (n = 0; n < 64; n = n + 1) words[n] = n * 16'h9e37;",
    "initial word = 16'hc0fe;",
    'always @(posedge clk) begin',
    '  for (n = 0; n < 2; n = n + 1) if (p[50+n]) words[p[25:20]][8*n +: 8] <= p[10+8*n +: 8];',
    "  if (p[33]) word <= seldom[3] ? 16'h1a3 : words[p[5:0]];",
    'end',
  ];
  const { readBack } = await checkCircuit(
    { ports: [...ports, 'output reg [15:0] word'], body: [...body, ...inferred], periods: {} },
    { clocks: ['clk', 'clk2'], cycles: 200 },
  );
  expect(countOf(readBack.netlist, /\bRAMB18E1 #/g)).toBe(10);
  expect(countOf(readBack.netlist, /\bRAMB36E1 #/g)).toBe(16);
});

// A round trip cannot show a mistake that the encoder and the decoder share, so these values come from outside.
test('features are those of Vivado and of Project Combine', () => {
  const ports = 'CLKARDCLK=c CLKBWRCLK=c ENARDEN=1 ENBWREN=d';
  const ones = 'READ_WIDTH_A:1 WRITE_WIDTH_A:1 READ_WIDTH_B:1 WRITE_WIDTH_B:1 WRITE_MODE_A:NO_CHANGE';
  const wide =
    'RAM_MODE:SDP READ_WIDTH_A:36 WRITE_WIDTH_B:36 WRITE_MODE_A:READ_FIRST WRITE_MODE_B:READ_FIRST';
  const rom = 'READ_WIDTH_A:18 DOA_REG:1 RDADDR_COLLISION_HWCONFIG:PERFORMANCE RSTREGARSTREG=d';
  const { under, part, design, readBack } = buildCells(`
    RAMB36E1 lower @LOC:RAMB36_X0Y0 ${ports} ${ones} RAM_EXTENSION_B:LOWER CASCADEOUTB=link INIT_00:256'h6 INITP_01:256'h1
    RAMB36E1 upper ${ports} ${ones} RAM_EXTENSION_B:UPPER CASCADEINB=link ADDRBWRADDR[15]=d DOBDO[0]=q
    RAMB18E1 wide0 @LOC:RAMB18_X0Y4 ${ports} ${wide}
    RAMB18E1 wide1 @LOC:RAMB18_X0Y5 ${ports} ${wide}
    RAMB18E1 rom @LOC:RAMB18_X0Y7 ${ports} ${rom} INIT_A:18'h1 SRVAL_A:18'h20100 IS_CLKARDCLK_INVERTED:1'h1
    RAMB36E1 nine @LOC:RAMB36_X0Y4 ${ports} READ_WIDTH_A:9 WRITE_WIDTH_B:18`);
  const settings = (prefix: string) =>
    under(prefix).filter((name) => !/^Z?(INITP?|SRVAL)_|^ZINV_/.test(name));
  const inverters = (prefix: string) => under(prefix).flatMap((name) => /^ZINV_(.*)/.exec(name)?.[1] ?? []);
  const rows = (prefix: string) =>
    under(prefix).flatMap((line) => /^(INITP?_\w\w).*'b0*(1.*)/.exec(line)?.slice(1).join('=') ?? []);

  for (const half of [0, 1]) {
    expect(settings(`Y0.RAMB18_Y${half}`)).toEqual(['IN_USE', 'WRITE_MODE_A_NO_CHANGE']);
    expect(inverters(`Y0.RAMB18_Y${half}`)).toEqual(['CLKARDCLK', 'CLKBWRCLK', 'ENARDEN', 'ENBWREN']);
  }
  const odd = ['READ', 'WRITE'].flatMap((job) => [...'AB'].map((side) => `BRAM36_${job}_WIDTH_${side}_1`));
  expect(under('Y0.RAMB36')).toEqual([...odd, 'RAM_EXTENSION_B_LOWER']);
  expect(under('Y5.RAMB36')).toEqual(odd);
  // Even bits lie in the lower half.
  expect(rows('Y0.RAMB18_Y0')).toEqual([`INITP_00=1${'0'.repeat(128)}`, 'INIT_00=10']);
  expect(rows('Y0.RAMB18_Y1')).toEqual(['INIT_00=1']);

  const simple = `IN_USE READ_WIDTH_B_18 SDP_READ_WIDTH_36 SDP_WRITE_WIDTH_36 WRITE_MODE_A_READ_FIRST
    WRITE_MODE_B_READ_FIRST WRITE_WIDTH_A_18 WRITE_WIDTH_B_18`.split(/\s+/);
  expect(settings('Y10.RAMB18_Y0')).toEqual(simple);
  expect(settings('Y10.RAMB18_Y1')).toEqual([...simple, 'READ_WIDTH_A_18'].sort());

  expect(settings('Y15.RAMB18_Y1')).toEqual([
    'DOA_REG',
    'IN_USE',
    'RDADDR_COLLISION_HWCONFIG_PERFORMANCE',
    'READ_WIDTH_A_18',
  ]);
  expect(inverters('Y15.RAMB18_Y1')).toEqual(['CLKBWRCLK', 'ENARDEN', 'ENBWREN', 'RSTREGARSTREG']);
  // The database numbers these from the top bit.
  expect(under('Y15.RAMB18_Y1').filter((line) => /^Z(INIT|SRVAL)_A/.test(line))).toEqual([
    "ZINIT_A[17:0] = 18'b011111111111111111",
    "ZSRVAL_A[17:0] = 18'b111111110111111110",
  ]);
  expect(settings('Y20.RAMB18_Y1')).toEqual(['IN_USE', 'READ_WIDTH_A_4', 'WRITE_WIDTH_B_9']);
  expect(under('Y20.RAMB36')).toEqual(['BRAM36_READ_WIDTH_A_1']);
  expect(readBack().properties).not.toHaveProperty(['READBACK.LOST']);

  const timing = (name: string) => part.timing.cell(lookup(design.netlist.cells, name));
  const launch = (name: string, pin: string) => timing(name).launches.find(({ to }) => to === pin);
  expect(launch('nine', 'DOADO[0]')).toMatchObject({
    clock: 'CLKARDCLK',
    edge: 'rise',
    delay: { slow: 2454 },
  });
  expect(launch('rom', 'DOADO[0]')).toMatchObject({ edge: 'fall', delay: { slow: 882 } });
  // A wide port has the pins of both sides.
  expect(launch('wide0', 'DOBDO[0]').clock).toBe('CLKARDCLK');
  expect(timing('wide0').checks.find(({ pin }) => pin === 'DIADI[0]').clock).toBe('CLKBWRCLK');
  expect(timing('upper').arcs).toMatchObject([{ from: 'CASCADEINB', to: 'DOBDO[0]' }]);
  expect([timing('nine'), timing('wide0')].map(({ periods }) => periods[0].period)).toEqual([2576, 2944]);
});

describe('is refused before placement', () => {
  const LOWER = 'RAMB36E1 lower READ_WIDTH_A:1 RAM_EXTENSION_A:LOWER CASCADEOUTA=link';
  const UPPER = 'RAMB36E1 upper READ_WIDTH_A:1 RAM_EXTENSION_A:UPPER CASCADEINA=link';
  test.each([
    ['FIFO18E1 f WRCLK=clk', 'XC7 1-1', "'f' is a FIFO18E1"],
    ['FIFO36E1 f WRCLK=clk', 'XC7 1-1', "'f' is a FIFO36E1"],
    ['RAMB18E1 r READ_WIDTH_A:8', 'XC7 5-1', "READ_WIDTH_A of RAMB18E1 'r' is 8"],
    ['RAMB18E1 r READ_WIDTH_A:36', 'XC7 5-1', 'needs RAM_MODE "SDP"'],
    ['RAMB18E1 r WRITE_MODE_B:LATE', 'XC7 5-1', 'WRITE_MODE_B'],
    ['RAMB18E1 r INIT_FILE:a.mem', 'XC7 5-1', 'INIT_FILE'],
    ['RAMB18E1 r READ_WIDTH_A:1 WRITE_MODE_A:NO_CHANGE WEA[0]=d', 'XC7 5-1', 'needs WEA tied low'],
    ['RAMB36E1 r READ_WIDTH_A:36 EN_ECC_READ:TRUE', 'XC7 5-1', 'both widths at 72'],
    ['RAMB36E1 r READ_WIDTH_A:2 RAM_EXTENSION_A:LOWER', 'XC7 5-1', 'only a port of one bit'],
    [`${LOWER}\nLUT1 l I0=link`, 'XC7 5-2', "is connected to 'l/I0'"],
    [`${LOWER.replace('LOWER', 'NONE')}\n${UPPER}`, 'XC7 5-2', 'where it is "LOWER"'],
    [`${LOWER} @LOC:RAMB36_X0Y0\n${UPPER} @LOC:RAMB36_X0Y2`, 'XC7 5-2', 'but its LOC is RAMB36_X0Y2'],
    ['RAMB18E1 r @LOC:RAMB36_X0Y0', 'XC7 1-3', 'no site that can take a RAMB18E1'],
  ])('%s', expectRefusal);
});
