// Clock buffers and clock managers from HDL to bits and back, judged by xc7check.py and Icarus.

import { expect, test } from 'vitest';
import { instance } from '../support/circuit.ts';
import { randomStimulus } from '../support/stimulus.ts';
import { build } from './support/build.ts';
import { checkCircuit, compareBehaviour, needJudge, PART, writeCircuit } from './support/judge.ts';
import { readBack } from './support/read-back.ts';
import { checkWithSupplement } from './support/supplement.ts';

/** Bit `n` of the port `q` toggles on each rising edge of the clock `c[n]`. */
const toggles = (count: number): string[] => [
  `wire [${count - 1}:0] c;`,
  ...Array.from(
    { length: count },
    (_, n) => `reg t${n} = 0; always @(posedge c[${n}]) t${n} <= ~t${n}; assign q[${n}] = t${n};`,
  ),
];

/** Each is a type, its parameters and its inputs. */
const onClocks = (buffers: readonly [string, object, object][]): string[] =>
  buffers.map(([type, parameters, pins], n) =>
    instance(type, `b${n}`, parameters, { ...pins, O: `c[${n}]` }),
  );

/** The bits of a port that never change, which would prove nothing. */
const idleBits = (trace, port: string): number[] =>
  [...trace[0][port]].flatMap((_, n) => {
    const levels = new Set(trace.slice(trace.length >> 2).map((step) => step[port].at(-1 - n)));
    return levels.has('0') && levels.has('1') ? [] : n;
  });

test('every global and horizontal buffer passes, gates and switches its clocks as its RTL does', async (context) => {
  needJudge(context);
  const both = { I0: 'clk', I1: 'clk2' };
  const controls = {
    ...both,
    S0: 's[0]',
    S1: 's[0]',
    CE0: 's[1]',
    CE1: 's[2]',
    IGNORE0: 's[3]',
    IGNORE1: "1'b0",
  };
  const buffers: [string, object, object][] = [
    ['BUFG', {}, { I: 'clk' }],
    ['BUFGCE', {}, { I: 'clk', CE: 's[0]' }],
    ['BUFGCE_1', {}, { I: 'clk2', CE: 's[1]' }],
    ['BUFGMUX', {}, { ...both, S: 's[2]' }],
    ['BUFGMUX_1', {}, { ...both, S: 's[3]' }],
    ['BUFGMUX', { CLK_SEL_TYPE: '"ASYNC"' }, { ...both, S: 's[1]' }],
    ['BUFGMUX_CTRL', {}, { I0: 'c[1]', I1: 'clk2', S: 's[3]' }],
    ['BUFGCTRL', { IS_S1_INVERTED: "1'b1", IS_CE0_INVERTED: "1'b1", PRESELECT_I1: '"TRUE"' }, controls],
    ['BUFH', {}, { I: 'clk2' }],
    ['BUFHCE', { IS_CE_INVERTED: "1'b1" }, { I: 'c[0]', CE: 's[2]' }],
    ['BUFHCE', { INIT_OUT: 1, CE_TYPE: '"ASYNC"' }, { I: 'clk', CE: 's[0]' }],
    ['BUFG', {}, { I: 't0' }],
    ['BUFG', {}, { I: 'stray' }],
  ];
  const { trace, output } = await checkCircuit(
    {
      ports: [
        'input clk',
        'input clk2',
        'input stray',
        'input [3:0] s',
        'output [12:0] q',
        'output [8:0] levels',
      ],
      pins: { clk: 'E3', clk2: 'F4', stray: 'D9' },
      body: [...toggles(13), ...onClocks(buffers), 'assign levels = {c[10], c[7:1], c[0] ^ s[0]};'],
      constraints: 'set_property CLOCK_DEDICATED_ROUTE FALSE [get_nets stray_IBUF]',
    },
    { clocks: ['clk', 'clk2', 'stray'], cycles: 200 },
  );
  expect([...idleBits(trace, 'q'), ...idleBits(trace, 'levels')]).toEqual([]);
  expect(output).toMatch(/WARNING: \[XC7 4-5\] The clock 'stray_IBUF' reaches 'b12' over general routing/);
});

test('an MMCM and a PLL keep their frequencies, phases and duty cycles, and regional buffers divide', async (context) => {
  needJudge(context);
  const mmcm = {
    ...{ CLKIN1_PERIOD: '10.0', DIVCLK_DIVIDE: 3, CLKFBOUT_MULT_F: 20.625, CLKOUT0_DIVIDE_F: 30.375 },
    ...{ CLKOUT1_DIVIDE: 24, CLKOUT1_PHASE: '-45.0', CLKOUT1_DUTY_CYCLE: 0.3125, CLKOUT2_DIVIDE: 7 },
    ...{
      CLKOUT4_DIVIDE: 5,
      CLKOUT6_DIVIDE: 9,
      CLKOUT4_CASCADE: '"TRUE"',
      CLKOUT5_DIVIDE: 128,
      CLKOUT3_DIVIDE: 4,
    },
  };
  const pll = {
    CLKIN1_PERIOD: '10.0',
    CLKFBOUT_MULT: 13,
    CLKOUT0_DIVIDE: 41,
    CLKOUT5_DIVIDE: 64,
    CLKOUT5_PHASE: '112.5',
  };
  const design = writeCircuit({
    ports: ['input clk', 'input rst', 'output [8:0] q', 'output [1:0] levels', 'output [1:0] locked'],
    pins: { clk: 'E3' },
    body: [
      ...toggles(9),
      'wire [7:0] m; wire back, buffered, inner;',
      instance('MMCME2_BASE', 'mmcm', mmcm, {
        ...{
          CLKIN1: 'clk',
          CLKFBOUT: 'back',
          CLKFBIN: 'buffered',
          RST: 'rst',
          PWRDWN: "1'b0",
          LOCKED: 'locked[0]',
        },
        ...{
          CLKOUT0: 'm[0]',
          CLKOUT1: 'm[1]',
          CLKOUT2B: 'm[2]',
          CLKOUT4: 'm[3]',
          CLKOUT5: 'm[4]',
          CLKOUT3: 'm[7]',
        },
      }),
      instance(
        'PLLE2_ADV',
        'pll',
        { ...pll, IS_RST_INVERTED: "1'b1" },
        {
          ...{ CLKIN1: 'clk', CLKINSEL: "1'b1", CLKFBOUT: 'inner', CLKFBIN: 'inner', RST: 'locked[0]' },
          ...{ LOCKED: 'locked[1]', CLKOUT0: 'm[5]', CLKOUT5: 'm[6]' },
        },
      ),
      'BUFG feedback (.I(back), .O(buffered));',
      ...onClocks([
        ...[0, 1, 2, 3, 4, 5, 6].map((n) => ['BUFG', {}, { I: `m[${n}]` }]),
        ['BUFR', { BUFR_DIVIDE: '"5"' }, { I: 'm[7]', CE: "1'b1", CLR: 'rst' }],
        ['BUFR', {}, { I: 'clk' }],
      ]),
      'assign levels = {c[7], c[1]};',
    ],
  });
  const { bitstream, folder } = await build(design, design.folder, { periods: { clk: 10 } });
  const { nets } = await checkWithSupplement(bitstream, PART);
  expect(nets['MMCME2_ADV_X1Y1/CLKOUT3']).toContainEqual(expect.stringMatching(/^BUFR_X1Y\d+\/I$/));
  const read = await readBack(bitstream, design, folder);
  expect(read.losses).toEqual([]);

  const drive = { rst: (cycle: number) => Number(cycle % 200 === 0) };
  const steps = randomStimulus(design.ports, { clocks: ['clk'], cycles: 400, drive });
  const trace = await compareBehaviour({ design, readBack: read, folder }, steps);
  expect(['q', 'levels', 'locked'].flatMap((port) => idleBits(trace, port))).toEqual([]);
});
