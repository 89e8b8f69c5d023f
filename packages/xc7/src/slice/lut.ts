// What a LUT computes, once its constant and open inputs are folded in.

import { CONST0, CONST1, isConstant, memo, paramBits, type Cell } from '@weft/ir';

export const LUT_PINS = ['I0', 'I1', 'I2', 'I3', 'I4', 'I5'] as const;

export interface Truth {
  /** By row of the six inputs. */
  readonly rows: Uint8Array;
  /** For each input: 1 if its rise can raise the output, plus 2 if it can lower it. 0 means that it is ignored. */
  readonly senses: readonly number[];
}

export const isPlainLut = (cell: Cell | undefined): cell is Cell =>
  cell !== undefined && /^LUT\d$/.test(cell.type);

/** The key is the table, then for each input `0`, `1` or `-` for a live one. */
const truthOf = memo((key: string): Truth => {
  const [init, ties] = [BigInt(key.slice(0, -6)), key.slice(-6)];
  const mask = (level: string): number =>
    [...ties].reduce((bits, tie, k) => bits | (Number(tie === level) << k), 0);
  const [live, high] = [mask('-'), mask('1')];
  const digits = BigInt.asUintN(64, init).toString(2).padStart(64, '0');
  const rows = new Uint8Array(64).map((_, row) => Number(digits[63 - ((row & live) | high)]));
  const senses = LUT_PINS.map((_, k) => {
    let sense = 0;
    for (let row = 0; row < 64; row++)
      if (row & (1 << k) && rows[row] !== rows[row ^ (1 << k)]) sense |= rows[row] ? 1 : 2;
    return sense;
  });
  return { rows, senses };
});

function describe(cell: Cell, inputs: number): Truth {
  let key = paramBits(cell, 'INIT').toString();
  for (let k = 0; k < 6; k++) {
    const net = k < inputs ? (cell.pins[LUT_PINS[k]] ?? CONST0) : CONST0;
    key += isConstant(net) ? Number(net === CONST1) : '-';
  }
  return truthOf(key);
}

const truths = new WeakMap<Cell, Truth>();

/** Of the output O, or O6 of a LUT6_2. */
export function lutTruth(cell: Cell): Truth {
  let truth = truths.get(cell);
  if (!truth) truths.set(cell, (truth = describe(cell, Number(cell.type[3]))));
  return truth;
}

/** Of the output O5 of a LUT6_2. */
export const lowerTruth = (cell: Cell): Truth => describe(cell, 5);

export function readsPin(cell: Cell, pin: string): boolean {
  const k = Number(pin[1]);
  return lutTruth(cell).senses[k] !== 0 || (cell.type === 'LUT6_2' && lowerTruth(cell).senses[k] !== 0);
}

/** The nets that LUTs depend on, each once. */
export function lutNets(...cells: Cell[]): string[] {
  const nets: string[] = [];
  for (const cell of cells) {
    const { senses } = lutTruth(cell);
    for (let k = 0; k < senses.length; k++) {
      const net = senses[k] === 0 ? undefined : cell.pins[LUT_PINS[k]];
      if (net !== undefined && !nets.includes(net)) nets.push(net);
    }
  }
  return nets;
}

/** Two LUTs share a site if they have five inputs between them. */
export const canShareSite = (a: Cell, b: Cell): boolean => a !== b && lutNets(a, b).length <= 5;
