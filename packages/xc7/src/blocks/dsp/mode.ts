import { CONST1, paramBits, type Cell } from '@weft/ir';
import { inputNet } from '../../library/library.ts';
import { count, flag, isSignal, refuseParameter, word } from '../hard-cells.ts';

export const DSP_TYPE = 'DSP48E1';
export const OPERANDS = ['A', 'B'] as const;
/** The registers of one stage, each of which has the parameter `...REG`. */
export const REGISTERS = [
  'AD',
  'ALUMODE',
  'C',
  'CARRYIN',
  'CARRYINSEL',
  'D',
  'INMODE',
  'M',
  'OPMODE',
  'P',
] as const;
/** The inputs with an inverter on each bit, and their widths. A scalar has 0. */
export const INVERTIBLE: Readonly<Record<string, number>> = {
  ALUMODE: 4,
  CARRYIN: 0,
  CLK: 0,
  INMODE: 5,
  OPMODE: 7,
};
export const CASCADES: ReadonlyMap<string, string> = new Map(
  ['AC', 'BC', 'PC', 'CARRYCASC', 'MULTSIGN'].map((stem) => [`${stem}IN`, `${stem}OUT`]),
);
export const PATTERN_OUTPUTS = ['PATTERNDETECT', 'PATTERNBDETECT', 'OVERFLOW', 'UNDERFLOW'];

/** The parameters of a DSP48E1 that are words or counts of registers, with their defaults. */
export type DspMode = Readonly<Record<string, string | number>>;

/** It refuses a cell whose parameters the slice cannot follow. */
export function modeOf(cell: Cell): DspMode {
  const mode: Record<string, string | number> = {
    AUTORESET_PATDET: word(cell, 'AUTORESET_PATDET', ['NO_RESET', 'RESET_MATCH', 'RESET_NOT_MATCH']),
    SEL_MASK: word(cell, 'SEL_MASK', ['MASK', 'C', 'ROUNDING_MODE1', 'ROUNDING_MODE2']),
    SEL_PATTERN: word(cell, 'SEL_PATTERN', ['PATTERN', 'C']),
    USE_DPORT: flag(cell, 'USE_DPORT') ? 'TRUE' : 'FALSE',
    USE_MULT: word(cell, 'USE_MULT', ['MULTIPLY', 'DYNAMIC', 'NONE']),
    USE_PATTERN_DETECT: word(cell, 'USE_PATTERN_DETECT', ['NO_PATDET', 'PATDET']),
    USE_SIMD: word(cell, 'USE_SIMD', ['ONE48', 'TWO24', 'FOUR12']),
  };
  for (const register of REGISTERS) mode[`${register}REG`] = count(cell, `${register}REG`, [1, 0]);
  // As in Vivado, a pre-adder that is not in use has no registers.
  if (mode.USE_DPORT === 'FALSE') mode.ADREG = mode.DREG = 0;
  for (const operand of OPERANDS) {
    const [stages, tap] = [`${operand}REG`, `${operand}CASCREG`].map((name) => count(cell, name, [1, 0, 2]));
    const isLegal = tap === stages || (stages === 2 && tap === 1);
    // The tap changes nothing but the cascade output.
    if (!isLegal && Object.keys(cell.pins).some((pin) => pin.startsWith(`${operand}COUT`)))
      refuseParameter(
        cell,
        `${operand}CASCREG`,
        tap,
        `with ${operand}REG at ${stages} it must be ${stages === 2 ? '1 or 2' : stages}`,
      );
    mode[`${operand}REG`] = stages;
    mode[`${operand}CASCREG`] = isLegal ? tap : stages;
    mode[`${operand}_INPUT`] = word(cell, `${operand}_INPUT`, ['DIRECT', 'CASCADE']);
  }
  return mode;
}

type Controlled = Pick<Cell, 'name' | 'type' | 'params' | 'pins' | 'properties'>;

/** The values that some bits of a control bus can take, as far as constants tell. */
function valuesOf(cell: Controlled, bus: string, first: number, width: number): number[] {
  const inverted = Number(paramBits(cell, `IS_${bus}_INVERTED`));
  let values = [0];
  for (let bit = 0; bit < width; bit++) {
    const net = inputNet(cell, `${bus}[${first + bit}]`);
    const levels = isSignal(net) ? [0, 1] : [Number(net === CONST1) ^ ((inverted >> (first + bit)) & 1)];
    values = values.flatMap((value) => levels.map((level) => value | (level << bit)));
  }
  return values;
}

export type Use = 'never' | 'sometimes' | 'always';

export interface Selections {
  readonly product: Use;
  /** A and B go to the adder side by side. */
  readonly concatenation: Use;
  readonly C: Use;
  /** The cascade from below, shifted right by 17 bits. */
  readonly shift: Use;
  /** The carry depends on the sign of the product, or on that of the cascade from below. */
  readonly productSign: Use;
  readonly cascadeSign: Use;
  /** By cascade input. */
  readonly cascades: Readonly<Record<string, Use>>;
}

/** What the multiplexers in front of the adder can select. The codes are those of UG479. */
export function selectionsOf(cell: Controlled): Selections {
  const use = (values: readonly number[], ...codes: number[]): Use => {
    const hits = values.filter((value) => codes.includes(value)).length;
    return hits === 0 ? 'never' : hits < values.length ? 'sometimes' : 'always';
  };
  const either = (a: Use, b: Use): Use => (a === 'never' || b === 'always' ? b : a);
  const [x, y, z] = [
    valuesOf(cell, 'OPMODE', 0, 2),
    valuesOf(cell, 'OPMODE', 2, 2),
    valuesOf(cell, 'OPMODE', 4, 3),
  ];
  const carry = valuesOf(cell, 'CARRYINSEL', 0, 3);
  const [ACIN, BCIN] = OPERANDS.map((operand): Use =>
    word(cell, `${operand}_INPUT`, ['DIRECT', 'CASCADE']) === 'CASCADE' ? 'always' : 'never',
  );
  const cascadeSign = use(carry, 0b001, 0b011);
  return {
    product: use(x, 0b01),
    concatenation: use(x, 0b11),
    C: either(use(y, 0b11), use(z, 0b011)),
    shift: use(z, 0b101),
    productSign: use(carry, 0b110),
    cascadeSign,
    cascades: {
      ACIN,
      BCIN,
      PCIN: either(use(z, 0b001, 0b101), cascadeSign),
      CARRYCASCIN: use(carry, 0b010),
      MULTSIGNIN: use(z, 0b100),
    },
  };
}
