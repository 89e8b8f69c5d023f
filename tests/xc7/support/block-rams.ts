// Instances of RAMB18E1 and RAMB36E1 that between them take every width on every port, and each other mode.

import { fold, HISTORY, instance } from '../../support/circuit.ts';
import type { Random } from '../../support/random.ts';

type Values = Record<string, string | number | undefined>;
type Result = [signal: string, width: number];

const WIDTHS = [1, 2, 4, 9, 18, 36];
const PORTS = {
  A: {
    clock: 'CLKARDCLK',
    address: 'ADDRARDADDR',
    controls: ['ENARDEN', 'RSTRAMARSTRAM', 'RSTREGARSTREG', 'REGCEAREGCE'],
  },
  B: { clock: 'CLKBWRCLK', address: 'ADDRBWRADDR', controls: ['ENBWREN', 'RSTRAMB', 'RSTREGB', 'REGCEB'] },
};

const hex = (random: Random, bits: number): string =>
  `${bits}'h${BigInt(`0b${random.bits(bits)}`).toString(16)}`;
const noise = (random: Random, bits: number): string => `p[${random.int(0, 64 - bits)} +: ${bits}]`;

function contents(random: Random, halves: number): Values {
  const rows = (plane: string, count: number): [string, string][] =>
    Array.from({ length: count }, (_, row) => [
      `${plane}_${row.toString(16).toUpperCase().padStart(2, '0')}`,
      `256'h${Array.from({ length: 8 }, () =>
        random
          .int(0, 2 ** 32 - 1)
          .toString(16)
          .padStart(8, '0'),
      ).join('')}`,
    ]);
  return Object.fromEntries([...rows('INIT', 64 * halves), ...rows('INITP', 8 * halves)]);
}

/** Random settings under `given`. Every input gets a signal, those that the mode ignores too. */
function settings(random: Random, halves: number, given: Values): { params: Values; pins: Values } {
  const [params, pins]: Values[] = [{}, {}];
  const writeMode = random.pick(['WRITE_FIRST', 'READ_FIRST']);
  for (const [side, { clock, address, controls }] of Object.entries(PORTS)) {
    const mode = given.RAM_MODE ? writeMode : random.pick(['WRITE_FIRST', 'READ_FIRST', 'NO_CHANGE']);
    params[`WRITE_MODE_${side}`] = `"${mode}"`;
    params[`DO${side}_REG`] = random.int(0, 1);
    params[`RSTREG_PRIORITY_${side}`] = random.pick(['"RSTREG"', '"REGCE"']);
    for (const name of ['INIT', 'SRVAL']) params[`${name}_${side}`] = hex(random, 18 * halves);
    params[`IS_${clock}_INVERTED`] = `1'b${Number(random.oneIn(4))}`;
    // The two clocks never change together, so the ports never collide.
    pins[clock] = side === 'A' ? 'clk' : 'clk2';
    for (const pin of controls) {
      const isInverted = !pin.startsWith('REGCE') && random.oneIn(3);
      if (isInverted) params[`IS_${pin}_INVERTED`] = "1'b1";
      const mostlyHigh = pin.startsWith('RST') === isInverted;
      pins[pin] = random.oneIn(6)
        ? `1'b${Number(mostlyHigh)}`
        : `${mostlyHigh ? 'often' : 'seldom'}[${random.int(0, 3)}]`;
    }
    pins[address] = `at_${side}[${halves === 2 ? 15 : 13}:0]`;
    pins[`DI${side}DI`] = noise(random, 16 * halves);
    pins[`DIP${side}DIP`] = noise(random, 2 * halves);
  }
  return {
    params: { ...contents(random, halves), ...params, ...given },
    pins: { ...pins, WEA: noise(random, 2 * halves), WEBWE: noise(random, 4 * halves) },
  };
}

export function blockRamCircuit(random: Random): { ports: string[]; body: string[] } {
  const body = [
    ...HISTORY,
    'wire [3:0] seldom = p[3:0] & p[14:11] & p[27:24], often = p[7:4] | p[20:17];',
    // Most accesses keep to a few words, so that they read what was written.
    `wire [15:0] at_A = p[9 +: 16] & (seldom[0] ? ~0 : 16'h807f), at_B = p[30 +: 16] & (seldom[1] ? ~0 : 16'h807f);`,
  ];
  const results: Result[] = [];
  const output = (name: string, width: number, valid = width): string => {
    body.push(`wire [${width - 1}:0] ${name};`);
    if (valid > 0) results.push([`${name}[${valid - 1}:0]`, valid]);
    return name;
  };
  let count = 0;
  const add = (halves: number, { params, pins }: ReturnType<typeof settings>, isRead = true): void => {
    const name = `ram${count++}`;
    const isWide = params.READ_WIDTH_A === 36 * halves;
    const outputs: Values = {};
    for (const side of isRead ? 'AB' : '') {
      const width = isWide ? 18 * halves : Number(params[`READ_WIDTH_${side}`] ?? 0);
      const parity = Math.floor(width / 9);
      outputs[`DO${side}DO`] = output(`${name}_${side}`, 16 * halves, width - parity);
      outputs[`DOP${side}DOP`] = output(`${name}_p${side}`, 2 * halves, parity);
    }
    body.push(instance(`RAMB${18 * halves}E1`, name, params, { ...pins, ...outputs }));
  };
  const simple = (read: number, write: number): Values => ({
    RAM_MODE: '"SDP"',
    READ_WIDTH_A: read,
    WRITE_WIDTH_B: write,
  });
  const NAMES = ['READ_WIDTH_A', 'WRITE_WIDTH_A', 'READ_WIDTH_B', 'WRITE_WIDTH_B'];

  for (const halves of [1, 2]) {
    const [widths, wide] = [WIDTHS.slice(0, 4 + halves), 36 * halves];
    const orders = NAMES.map(() => random.shuffled(widths));
    const modes = widths.map((_, n): Values =>
      Object.fromEntries(NAMES.map((name, k) => [name, orders[k][n]])),
    );
    modes.push(simple(wide, wide), simple(wide, random.pick(widths)), simple(random.pick(widths), wide));
    // A ROM, whose write enables must do nothing.
    modes.push({ READ_WIDTH_A: random.pick(widths), WRITE_MODE_A: '"READ_FIRST"' });
    for (const mode of modes) add(halves, settings(random, halves, mode));
  }

  for (const stages of [0, 1]) {
    const ones = Object.fromEntries(NAMES.map((name) => [name, 1]));
    const { params, pins } = settings(random, 2, { ...ones, DOA_REG: stages, DOB_REG: 1 - stages });
    const [a, b] = [output(`below_a${stages}`, 1, 0), output(`below_b${stages}`, 1, 0)];
    const place = (where: string): Values => ({
      ...params,
      ...contents(random, 2),
      RAM_EXTENSION_A: `"${where}"`,
      RAM_EXTENSION_B: `"${where}"`,
    });
    add(2, { params: place('LOWER'), pins: { ...pins, CASCADEOUTA: a, CASCADEOUTB: b } }, false);
    add(2, { params: place('UPPER'), pins: { ...pins, CASCADEINA: a, CASCADEINB: b } });
  }

  for (const corrects of [true, false]) {
    const ecc = { EN_ECC_WRITE: '"TRUE"', EN_ECC_READ: corrects ? '"TRUE"' : '"FALSE"' };
    const { params, pins } = settings(random, 2, {
      ...simple(72, 72),
      ...ecc,
      IS_RSTRAMARSTRAM_INVERTED: undefined,
    });
    // Random contents are no code words.
    for (const name in params) if (/^INITP?_..$/.test(name)) delete params[name];
    const status = corrects
      ? { SBITERR: output('single', 1), DBITERR: output('double', 1), RDADDRECC: output('faulty', 9) }
      : { ECCPARITY: output('code', 8) };
    const controls = {
      RSTRAMARSTRAM: "1'b0",
      WEBWE: '{8{p[40]}}',
      INJECTSBITERR: 'p[41]',
      INJECTDBITERR: 'seldom[2]',
    };
    add(2, { params, pins: { ...pins, ...controls, ...status } });
  }
  return {
    ports: ['input clk', 'input clk2', 'input [7:0] d', 'output [47:0] q'],
    body: [...body, ...fold('q', 48, results)],
  };
}
