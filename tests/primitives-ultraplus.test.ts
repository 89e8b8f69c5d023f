// The blocks of the UP5K. Their bits must equal nextpnr's. The DSP and the SPRAM are also simulated, with
// Yosys's models put into the decoded netlist, and the wires of the others are traced.

import { expect, test } from 'vitest';
import { BLOCK_STIMULUS, checkCircuit, circuitOfBlocks, instance, writeCircuit } from './support/circuit.ts';
import { readConfiguration, unpack } from './support/decode.ts';
import { hardSites, settingsOf } from './support/hard-blocks.ts';
import { buildLikePeer, buildWithPeer, differences, PEER_TOOLS } from './support/peer.ts';
import { bit, type Block, rarely, slice } from './support/random-blocks.ts';
import { Random } from './support/random.ts';
import { JUDGE_TOOLS, needTools } from './support/tools.ts';
import { traceWiring } from './support/wiring.ts';
import { sample } from './support/seeds.ts';

const PART = 'ice40up5k-sg48';
const range = (count: number) => [...Array(count).keys()];

const DSP_SETTINGS = {
  ...{ A_REG: 1, B_REG: 1, C_REG: 1, D_REG: 1, TOP_8x8_MULT_REG: 1, BOT_8x8_MULT_REG: 1 },
  ...{ PIPELINE_16x16_MULT_REG1: 1, PIPELINE_16x16_MULT_REG2: 1, MODE_8x8: 1, A_SIGNED: 1, B_SIGNED: 1 },
  ...{ TOPOUTPUT_SELECT: 2, TOPADDSUB_LOWERINPUT: 2, TOPADDSUB_UPPERINPUT: 1, TOPADDSUB_CARRYSELECT: 2 },
  ...{ BOTOUTPUT_SELECT: 2, BOTADDSUB_LOWERINPUT: 2, BOTADDSUB_UPPERINPUT: 1, BOTADDSUB_CARRYSELECT: 2 },
};
/** The values that read the DSP below, which Weft refuses. */
const CASCADE = { BOTADDSUB_LOWERINPUT: 3, BOTADDSUB_CARRYSELECT: 2 };
const DSP_RESETS = ['IRSTTOP', 'IRSTBOT', 'ORSTTOP', 'ORSTBOT'];
const DSP_CONTROLS =
  'AHOLD BHOLD CHOLD DHOLD OHOLDTOP OHOLDBOT OLOADTOP OLOADBOT ADDSUBTOP ADDSUBBOT CI'.split(' ');

/** Eight DSPs, among which each setting takes each of its other values. */
function dsps(r: Random): Block[] {
  const columns = Object.entries(DSP_SETTINGS).map(([name, width]) => {
    const choices = range(2 ** width).filter((value) => value !== CASCADE[name]);
    return { name, values: r.shuffled(range(8)).map((n) => `${width}'d${choices[n % choices.length]}`) };
  });
  return range(8).map((n) => {
    const parameters = Object.fromEntries(columns.map(({ name, values }) => [name, values[n]]));
    const pins = {
      CLK: n % 3 ? 'clk' : 'clk2',
      CE: n === 0 ? "1'b1" : `${bit(r)} | d[0]`,
      ...Object.fromEntries(['A', 'B', 'C', 'D'].map((pin) => [pin, slice(r, 16)])),
      ...Object.fromEntries(DSP_CONTROLS.map((pin) => [pin, bit(r)])),
      ...Object.fromEntries(DSP_RESETS.map((pin, i) => [pin, `reset[${i}]`])),
      ...{ ACCUMCI: "1'b0", SIGNEXTIN: "1'b0", O: 'result', CO: 'carry' },
    };
    const body = [
      `reg [3:0] reset = 0; always @(posedge clk) reset <= {${DSP_RESETS.map(() => `${rarely(r)} & d[1]`).join(', ')}};`,
      'wire [31:0] result; wire carry;',
      instance('SB_MAC16', 'dsp', parameters, pins),
    ];
    return {
      kind: `dsp${n}`,
      body,
      results: [
        ['result', 32],
        ['carry', 1],
      ],
    };
  });
}

/** The pass-through bits of logic cell 0 in the tile above the DSP at (25, 10), by which its carry leaves. */
const CARRY_EXIT = /^ours: \(25, 14\) (LC_0|Cascade\.IPCON_LC00_inmux02_5) /;

test('eight SB_MAC16 with different settings: bits and behaviour', async (context) => {
  needTools(context, PEER_TOOLS);
  const design = await checkCircuit(circuitOfBlocks(PART, dsps(new Random('DSPs')), 3), BLOCK_STIMULUS);
  const asc = await unpack(design.bitstream, design.folder);
  // nextpnr 0.4 leaves these bits out and later versions set them, so the same pass-through above another DSP stands in.
  const bits = readConfiguration(asc, PART);
  for (const name of ['LC_0', 'Cascade.IPCON_LC00_inmux02_5']) {
    expect(bits.get(25, 14, name), `${name} of tile (25, 14)`).toBe(bits.get(0, 14, name));
  }
  const found = differences(PART, asc, await buildWithPeer(design, design.folder));
  expect(found.filter((line) => !CARRY_EXIT.test(line))).toEqual([]);
});

test('products and a running sum that synthesis puts in DSPs equal their RTL', async (context) => {
  needTools(context, JUDGE_TOOLS);
  const block = (kind: string, width: number, ...body: string[]): Block => ({
    kind,
    body,
    results: [['y', width]],
  });
  const blocks = [
    block('signed_product', 28, 'wire [27:0] y = $signed(p[15:0]) * $signed(p[40:29]);'),
    block('wide_product', 36, 'wire [35:0] y = p[23:4] * p[55:40];'),
    block(
      'preloaded',
      24,
      "reg [23:0] y = 24'ha5c3e1;",
      'always @(posedge clk2) if (&p[2:0]) y <= p[21:10] * p[61:50];',
    ),
    block('falling', 24, 'reg [23:0] y;', 'always @(negedge clk) y <= p[19:8] * p[43:32];'),
    block(
      'accumulated',
      32,
      'reg [31:0] y;',
      'always @(posedge clk) if (&p[7:5]) y <= 0; else if (p[1]) y <= y + p[31:16] * p[63:48];',
    ),
  ];
  const { bitstream, folder } = await checkCircuit(circuitOfBlocks(PART, blocks, 4), BLOCK_STIMULUS);
  const bits = readConfiguration(await unpack(bitstream, folder), PART);
  const used = hardSites(PART).filter(
    (site) => site.type === 'MAC16' && Object.values(settingsOf(site, bits)).join().includes('1'),
  );
  expect(used.length).toBeGreaterThanOrEqual(blocks.length);
});

/** Uses address 0 and those with one bit set, and first writes them all, so that each address bit matters. */
function spram(r: Random, n: number): Block {
  const pins = {
    ADDRESS: "14'h1 << spot",
    DATAIN: slice(r, 16),
    MASKWREN: `warm ? ${slice(r, 4)} : 4'hf`,
    WREN: 'write',
    CHIPSELECT: 'select',
    CLOCK: 'clk',
    STANDBY: 'standby',
    SLEEP: 'sleep',
    POWEROFF: "1'b1",
    DATAOUT: 'word',
  };
  const body = [
    'reg [4:0] age = 0; wire warm = age[4]; always @(posedge clk) if (!warm) age <= age + 1;',
    `wire [3:0] spot = warm ? ${slice(r, 4)} : age[3:0];`,
    `wire write = !warm || ${bit(r)}, select = !warm || ${bit(r)} || d[0], standby = warm && ${rarely(r)};`,
    `reg sleep = 0; always @(posedge clk) sleep <= warm && ${rarely(r)};`,
    // The model gives X after a write and in standby.
    'reg valid = 0; always @(posedge clk) if (sleep || standby || select) valid <= sleep || !(standby || write);',
    'wire [15:0] word;',
    'wire [15:0] shown = valid ? word : 0;',
    instance('SB_SPRAM256KA', 'memory', {}, pins),
  ];
  return { kind: `spram${n}`, body, results: [['shown', 16]] };
}

test.for(sample([1, 4], 1))('%i SB_SPRAM256KA: bits and behaviour', async (count, context) => {
  needTools(context, PEER_TOOLS);
  const r = new Random(`SPRAM ${count}`);
  const design = await checkCircuit(
    circuitOfBlocks(
      PART,
      range(count).map((n) => spram(r, n)),
      4,
    ),
    BLOCK_STIMULUS,
  );
  const asc = await unpack(design.bitstream, design.folder);
  expect(differences(PART, asc, await buildWithPeer(design, design.folder))).toEqual([]);
});

const TRIM = range(10).map((i) => `TRIM${i}`);
const CURRENTS = ['000001', '000011', '000111', '001111', '011111', '111111'];

test.for(
  sample(
    [
      { divider: '01', trimmed: true, mode: '1', currents: [0, 2, 4] },
      { divider: '10', trimmed: false, mode: '0', currents: [5, 3, 1] },
    ],
    0,
  ),
)('the oscillators and SB_RGBA_DRV, with divider $divider: bits and wiring', async (settings, context) => {
  needTools(context, PEER_TOOLS);
  const { divider, trimmed, mode, currents } = settings;
  // In the second design, the enables are constants.
  const enables = {
    HFOSC: ['CLKHFPU', 'CLKHFEN'],
    LFOSC: ['CLKLFPU', 'CLKLFEN'],
    RGBA_DRV: ['CURREN', 'RGBLEDEN'],
  };
  const signals = { HFOSC: trimmed ? TRIM : [], LFOSC: [], RGBA_DRV: ['RGB0PWM', 'RGB1PWM', 'RGB2PWM'] };
  const inputs = Object.keys(enables).flatMap((block) => [
    ...enables[block].map((pin) => ({ block, pin, port: trimmed ? pin : undefined })),
    ...signals[block].map((pin) => ({ block, pin, port: pin })),
  ]);
  const pinsOf = (name: string) =>
    Object.fromEntries(
      inputs.filter(({ block }) => block === name).map(({ pin, port }) => [pin, port ?? "1'b1"]),
    );
  const drive = Object.fromEntries(currents.map((n, i) => [`RGB${i}_CURRENT`, `"0b${CURRENTS[n]}"`]));
  const design = writeCircuit({
    part: PART,
    ports: [
      ...inputs.flatMap(({ port }) => (port ? `input ${port}` : [])),
      ...['output fast_half', 'output slow_half', 'output slow_copy', 'output [2:0] rgb'],
    ],
    body: [
      'wire fast, slow;',
      instance(
        'SB_HFOSC',
        'high',
        { CLKHF_DIV: `"0b${divider}"`, TRIM_EN: `"0b${Number(trimmed)}"` },
        { ...pinsOf('HFOSC'), CLKHF: 'fast' },
      ),
      instance('SB_LFOSC', 'low', {}, { ...pinsOf('LFOSC'), CLKLF: 'slow' }),
      instance(
        'SB_RGBA_DRV',
        'leds',
        { CURRENT_MODE: `"0b${mode}"`, ...drive },
        { ...pinsOf('RGBA_DRV'), RGB0: 'rgb[0]', RGB1: 'rgb[1]', RGB2: 'rgb[2]' },
      ),
      'reg a = 0, b = 0; always @(posedge fast) a <= !a; always @(posedge slow) b <= !b;',
      'assign fast_half = a, slow_half = b, slow_copy = slow;',
    ],
    // Pin 23 is where IceStorm lists the pad of the fast oscillator's network, and must stay an ordinary input.
    pins: { 'rgb[0]': '39', 'rgb[1]': '40', 'rgb[2]': '41', RGB0PWM: '23' },
  });

  const asc = await buildLikePeer(design);
  expect(await traceWiring(asc, design)).toEqual({
    ...Object.fromEntries(inputs.map(({ block, pin, port }) => [`${block}.${pin}`, port ?? '1'])),
    fast_half: 'register on HFOSC.CLKHF',
    slow_half: 'register on LFOSC.CLKLF',
    slow_copy: 'LFOSC.CLKLF',
  });
});

test.for(sample([0, 1], 0))('SB_SPI, SB_I2C and SB_LEDDA_IP, on side %i: bits', async (side, context) => {
  needTools(context, PEER_TOOLS);
  const address = (first: number) => ({ BUS_ADDR74: `"0b00${side}${first}"` });
  const bus = { SBCLKI: 'clk', SBSTBI: 'd[0]', SBRWI: 'd[1]', SBADRI0: 'd[2]', SBDATI0: 'd[3]' };
  await buildLikePeer(
    writeCircuit({
      part: PART,
      ports: ['input clk', 'input [3:0] d', 'output [4:0] q'],
      body: [
        instance('SB_SPI', 'spi', address(0), { ...bus, SBACKO: 'q[0]', MO: 'q[1]' }),
        instance('SB_I2C', 'i2c', address(1), { ...bus, SBACKO: 'q[2]', SDAOE: 'q[3]' }),
        instance(
          'SB_LEDDA_IP',
          'leds',
          {},
          { LEDDCLK: 'clk', LEDDCS: 'd[0]', LEDDEXE: 'd[1]', PWMOUT0: 'q[4]' },
        ),
      ],
    }),
  );
});
