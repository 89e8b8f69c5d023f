// Instances of DSP48E1 in the modes that Yosys's model has.

import { fold, HISTORY, instance } from '../../support/circuit.ts';
import type { Random } from '../../support/random.ts';

type Values = Record<string, string | number | undefined>;

const ENABLES = 'A1 A2 AD ALUMODE B1 B2 C CARRYIN CTRL D INMODE M P'.split(' ');
const RESETS = 'A ALLCARRYIN ALUMODE B C CTRL D INMODE M P'.split(' ');
const REGISTERS = 'AD ALUMODE C CARRYIN CARRYINSEL D INMODE M OPMODE P'.split(' ');

const noise = (random: Random, bits: number): string => `p[${random.int(0, 64 - bits)} +: ${bits}]`;

function settings(random: Random): { params: Values; pins: Values } {
  const params: Values = Object.fromEntries(REGISTERS.map((name) => [`${name}REG`, random.int(0, 1)]));
  for (const operand of 'AB') {
    const stages = random.int(0, 2);
    params[`${operand}REG`] = stages;
    params[`${operand}CASCREG`] = stages && random.int(1, stages);
  }
  const control = (bus: string, level: string): string =>
    random.oneIn(3) ? level : `${bus}[${random.int(0, 3)}]`;
  const pins: Values = {
    ...Object.fromEntries(ENABLES.map((name) => [`CE${name}`, control('often', "1'b1")])),
    ...Object.fromEntries(RESETS.map((name) => [`RST${name}`, control('seldom', "1'b0")])),
    ...Object.fromEntries(
      Object.entries({ A: 30, B: 18, C: 48, D: 25 }).map(([bus, bits]) => [bus, noise(random, bits)]),
    ),
    CLK: 'clk',
    CARRYIN: noise(random, 1),
    CARRYINSEL: "3'b000",
    ALUMODE: `{2'b00, ${noise(random, 2)}}`,
    // Yosys's model starts the first register of a single stage unknown.
    INMODE: `{${params.BREG === 2 ? noise(random, 1) : "1'b0"}, ${noise(random, 3)}, ${params.AREG === 2 ? noise(random, 1) : "1'b0"}}`,
  };
  return { params, pins };
}

export function dspCircuit(random: Random): { ports: string[]; body: string[] } {
  const body = [
    ...HISTORY,
    'wire [3:0] seldom = p[3:0] & p[14:11] & p[27:24] & p[41:38], often = p[7:4] | p[20:17];',
  ];
  const results: [string, number][] = [];
  const wire = (name: string, width: number, isResult = false): string => {
    body.push(`wire [${width - 1}:0] ${name};`);
    if (isResult) results.push([name, width]);
    return name;
  };
  const add = (name: string, givenParams: Values, givenPins: Values): void => {
    const drawn = settings(random);
    const params = { ...drawn.params, ...givenParams };
    const pins: Values = { ...drawn.pins, ...givenPins };
    if (!('P' in pins)) pins.P = wire(`${name}_p`, 48, true);
    // Yosys's model gives the D register its start value only with the C register.
    if (params.USE_DPORT) params.CREG = 1;
    else delete pins.D;
    if (params.USE_MULT === '"NONE"') params.MREG = 0;
    body.push(instance('DSP48E1', name, params, pins));
  };
  const ADDER = { USE_MULT: '"NONE"' };

  for (let n = 0; n < 4; n++)
    add(`product${n}`, n % 2 ? { USE_DPORT: '"TRUE"' } : {}, { OPMODE: "7'b0110101" });
  add(
    'constants',
    { USE_DPORT: '"TRUE"' },
    { OPMODE: "7'b0000101", D: "25'h15a96c3", INMODE: "5'b01100", ALUMODE: "4'b0001", CARRYIN: "1'b1" },
  );
  // Whole words of OPMODE change only behind its register, as the model stops at a glitch.
  add(
    'dynamic',
    { USE_MULT: '"DYNAMIC"', OPMODEREG: 1, PREG: 1 },
    { OPMODE: "p[9] ? 7'b0100101 : p[10] ? 7'b1100011 : 7'b0101110" },
  );
  add('rounded', { PREG: 1 }, { OPMODE: "7'b0110101", CARRYINSEL: "3'b110" });
  add('logical', ADDER, { OPMODE: "7'b0110011", ALUMODE: `{p[5], 1'b1, p[7:6]}`, CARRYIN: "1'b0" });
  for (const lanes of ['TWO24', 'FOUR12']) {
    const CARRYOUT = wire(`carries_${lanes}`, 4, lanes === 'FOUR12');
    add(
      `lanes_${lanes}`,
      { ...ADDER, USE_SIMD: `"${lanes}"` },
      { OPMODE: "7'b0110011", CARRYIN: "1'b0", CARRYOUT },
    );
  }

  const flags = ['PATTERNDETECT', 'PATTERNBDETECT', 'OVERFLOW', 'UNDERFLOW'].map((pin) => [
    pin,
    wire(pin, 1, true),
  ]);
  const pattern = { USE_PATTERN_DETECT: '"PATDET"', PATTERN: "48'h800000000001", MASK: "48'h7ffffffffffe" };
  add('detector', { ...ADDER, ...pattern, PREG: 1 }, { OPMODE: "7'b0110011", ...Object.fromEntries(flags) });

  // A filter of three taps, on the cascades of A, B and P.
  for (const n of [1, 2, 3]) {
    const cascades = Object.entries({ AC: 30, BC: 18, PC: 48 }).flatMap(([stem, width]) => [
      [`${stem}IN`, n > 1 ? `${stem}${n - 1}` : `${width}'b0`],
      [`${stem}OUT`, wire(`${stem}${n}`, width)],
    ]);
    const inputs = n > 1 ? { A_INPUT: '"CASCADE"', B_INPUT: '"CASCADE"' } : {};
    add(`chain${n}`, inputs, {
      C: undefined,
      ...(n < 3 && { P: undefined }),
      ...(n > 1 && { A: undefined, B: undefined }),
      OPMODE: ["7'b0000101", "7'b0010101", "7'b1010101"][n - 1],
      ...Object.fromEntries(cascades),
    });
  }
  // An accumulator of 96 bits, on the cascades of the carry and the sign.
  const [CARRYCASCOUT, MULTSIGNOUT] = [wire('carry', 1), wire('sign', 1)];
  const settled = { PREG: 1, OPMODEREG: 1, CARRYINSELREG: 1 };
  const adds = { ALUMODE: "4'b0000", CARRYIN: "1'b0" };
  add('low', settled, { ...adds, OPMODE: "7'b0100101", CARRYCASCOUT, MULTSIGNOUT });
  add(
    'high',
    { ...settled, ...ADDER },
    {
      ...adds,
      OPMODE: "7'b1001000",
      CARRYINSEL: "3'b010",
      CARRYCASCIN: CARRYCASCOUT,
      MULTSIGNIN: MULTSIGNOUT,
    },
  );

  return {
    ports: ['input clk', 'input [7:0] d', 'output [47:0] q'],
    body: [...body, ...fold('q', 48, results)],
  };
}
