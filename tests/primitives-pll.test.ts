// A PLL has no simulation model. Its bits must equal nextpnr's, and each of its pins must reach its pad.

import { expect, test } from 'vitest';
import { instance, writeCircuit } from './support/circuit.ts';
import { hardSites, type Site } from './support/hard-blocks.ts';
import { packagePins } from './support/parts.ts';
import { buildLikePeer, PEER_TOOLS } from './support/peer.ts';
import { needTools } from './support/tools.ts';
import { blockName, traceWiring } from './support/wiring.ts';
import { sample } from './support/seeds.ts';

type Variant = 'CORE' | 'PAD' | '2_PAD' | '2F_CORE' | '2F_PAD';

interface Settings {
  parameters: Record<string, string | number>;
  /** For ports A and B. */
  selects?: [string, string];
  gates?: [number, number];
  /** Whether each pin is wired to a pad, or only those of a usual design. */
  everyPin?: boolean;
}

// Between them these set and clear each bit, and no two bits of a field always agree.
const SETTINGS: Record<string, Settings> = {
  simple: {
    parameters: {
      FEEDBACK_PATH: '"SIMPLE"',
      DIVR: "4'b0000",
      DIVF: "7'b1000010",
      DIVQ: "3'b011",
      FILTER_RANGE: "3'b001",
    },
  },
  delay: {
    parameters: {
      ...{
        FEEDBACK_PATH: '"DELAY"',
        DIVR: "4'b0101",
        DIVF: "7'b1010101",
        DIVQ: "3'b101",
        FILTER_RANGE: "3'b011",
      },
      ...{ DELAY_ADJUSTMENT_MODE_FEEDBACK: '"DYNAMIC"', FDA_FEEDBACK: "4'b0011", FDA_RELATIVE: "4'b0101" },
    },
    selects: ['GENCLK_HALF', 'GENCLK'],
    gates: [1, 0],
    everyPin: true,
  },
  phase: {
    parameters: {
      ...{
        FEEDBACK_PATH: '"PHASE_AND_DELAY"',
        DIVR: "4'b0011",
        DIVF: "7'b0110011",
        DIVQ: "3'b010",
        FILTER_RANGE: "3'b101",
      },
      ...{
        DELAY_ADJUSTMENT_MODE_RELATIVE: '"DYNAMIC"',
        FDA_FEEDBACK: "4'b0101",
        FDA_RELATIVE: "4'b1100",
        SHIFTREG_DIV_MODE: 1,
      },
    },
    selects: ['SHIFTREG_90deg', 'SHIFTREG_0deg'],
    gates: [0, 1],
    everyPin: true,
  },
  external: {
    parameters: {
      ...{ FEEDBACK_PATH: '"EXTERNAL"', DIVR: 8, DIVF: 15, DIVQ: 4, FILTER_RANGE: 2 },
      ...{ FDA_FEEDBACK: 8, FDA_RELATIVE: 3, TEST_MODE: 1, EXTERNAL_DIVIDE_FACTOR: 2 },
    },
    selects: ['SHIFTREG_0deg', 'GENCLK_HALF'],
    everyPin: true,
  },
};

/** The PLLs of each design, in the order of the sites. Where there are two, the pad decides both sites. */
const DESIGNS: [string, ...`${Variant} ${string}`[]][] = [
  ['ice40hx1k-tq144', 'CORE simple'],
  ['ice40hx1k-tq144', '2F_PAD phase'],
  ['ice40hx1k-tq144', '2_PAD external'],
  ['ice40hx8k-ct256', 'PAD delay', '2F_CORE phase'],
  ['ice40hx8k-ct256', 'CORE external', '2_PAD simple'],
  // This package powers only the lower PLL.
  ['ice40lp8k-cm81', '2F_CORE delay'],
  ['ice40up5k-sg48', 'PAD simple'],
  ['ice40up5k-sg48', 'CORE phase'],
  ['ice40up5k-sg48', '2F_PAD external'],
];

const CONTROLS = ['EXTFEEDBACK', 'BYPASS', 'RESETB', 'LATCHINPUTVALUE', 'SDI', 'SCLK'];

/** nextpnr 0.4 ignores ENABLE_ICEGATE. Later versions set its bit, and the latch of the output's I/O cell. */
function bitsOfGate({ pads, settings }: Site, port: string): string[] {
  const [x, y, z] = pads.get(`PLLOUT_${port}`).split(',');
  const setting = `ENABLE_ICEGATE_PORT${port}`;
  const [column, row, bit] = settings.get(setting);
  return [
    `ours: (${x}, ${y}) IOB_${z}.PINTYPE_1 = 1`,
    `ours: (${column}, ${row}) ${bit} (PLL ${setting}) = 1`,
  ];
}

/** A PLL whose ports start with `name`, and what must be found at the end of each of its wires. */
function pll(name: string, site: Site, variant: Variant, { parameters, selects, gates, everyPin }: Settings) {
  const block = blockName(site);
  const [ports, body, gateBits]: string[][] = [[], [], []];
  const wiring: Record<string, string> = {};
  const pins: Record<string, string> = {};
  const input = (pin: string) => {
    ports.push(`input ${name}_${pin}`);
    return (wiring[`${block}.${pin}`] = `${name}_${pin}`);
  };
  const output = (pin: string, source: string) => {
    ports.push(`output ${name}_${pin}`);
    wiring[`${name}_${pin}`] = source;
    return `${name}_${pin}`;
  };

  if (variant.endsWith('PAD')) ports.push(`input ${(pins.PACKAGEPIN = `${name}_pad`)}`);
  else pins.REFERENCECLK = input('REFERENCECLK');
  pins.LOCK = output('LOCK', `${block}.LOCK`);
  if (everyPin) {
    for (const pin of CONTROLS) pins[pin] = input(pin);
    pins.DYNAMICDELAY = `{${[7, 6, 5, 4, 3, 2, 1, 0].map((i) => input(`DYNAMICDELAY_${i}`)).join(', ')}}`;
    pins.SDO = output('SDO', `${block}.SDO`);
  } else {
    Object.assign(pins, { RESETB: "1'b1", BYPASS: "1'b0" });
    wiring[`${block}.RESETB`] = '1';
  }

  const all = { ...parameters };
  (variant.startsWith('2') ? ['A', 'B'] : ['']).forEach((port, i) => {
    const source = `${block}.PLLOUT_${port || 'A'}`;
    const suffix = port && `_PORT${port}`;
    // Port A of SB_PLL40_2_PAD repeats the pad.
    if (selects && !(variant === '2_PAD' && port === 'A')) all[`PLLOUT_SELECT${suffix}`] = `"${selects[i]}"`;
    if (gates) all[`ENABLE_ICEGATE${suffix}`] = gates[i];
    if (gates?.[i]) gateBits.push(...bitsOfGate(site, port || 'A'));
    pins[`PLLOUTCORE${port}`] = output(`core${port}`, source);
    const [clock, toggle] = [`${name}_clock${port}`, `${name}_toggle${port}`];
    pins[`PLLOUTGLOBAL${port}`] = clock;
    body.push(`wire ${clock}; reg ${toggle} = 0; always @(posedge ${clock}) ${toggle} <= !${toggle};`);
    body.push(`assign ${output(`half${port}`, `register on ${source}`)} = ${toggle};`);
  });
  return { ports, body: [...body, instance(`SB_PLL40_${variant}`, name, all, pins)], wiring, gateBits };
}

for (const [part, ...specs] of sample(DESIGNS, 0, 3, 8)) {
  test(`SB_PLL40_${specs.join(' and SB_PLL40_')} on ${part}: bits and wiring`, async (context) => {
    needTools(context, PEER_TOOLS);
    const sites = hardSites(part).filter(({ type }) => type === 'PLL');
    const pinsAt = (pad?: string) =>
      packagePins(part).flatMap(({ name, x, y, z }) => ([x, y, z].join() === pad ? name : []));
    const pins: Record<string, string> = {};
    const plls = specs.map((spec, i) => {
      const [variant, settings] = spec.split(' ');
      if (variant.endsWith('PAD')) [pins[`pll${i}_pad`]] = pinsAt(sites[i].pads.get('PLLOUT_A'));
      return pll(`pll${i}`, sites[i], variant as Variant, SETTINGS[settings]);
    });
    // The pads whose input paths the PLLs take over
    const spare = sites.slice(0, specs.length).flatMap(({ pads }) => [...pads.values()].flatMap(pinsAt));
    const design = writeCircuit({
      part,
      ports: plls.flatMap((p) => p.ports),
      body: plls.flatMap((p) => p.body),
      pins,
      spare,
    });

    const asc = await buildLikePeer(design, { beyondPeer: plls.flatMap((p) => p.gateBits) });
    expect(await traceWiring(asc, design)).toEqual(Object.assign({}, ...plls.map((p) => p.wiring)));
  });
}
