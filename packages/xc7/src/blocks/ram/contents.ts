// Where a primitive's contents, and the start and reset values of its outputs, lie in the halves of a tile.

import type { RamMode, Side } from './mode.ts';

export const ROW_BITS = 256;
export const LATCH_BITS = 18;
/** The rows of data and of parity in one half. */
export const PLANES = [
  ['INIT', 64],
  ['INITP', 8],
] as const;

export const rowName = (plane: string, row: number): string =>
  `${plane}_${row.toString(16).toUpperCase().padStart(2, '0')}`;

const digitsOf = (value: bigint, width: number): string[] => [
  ...BigInt.asUintN(width, value).toString(2).padStart(width, '0'),
];
const valueOf = (digits: readonly string[]): bigint => BigInt(`0b${digits.join('')}`);

/** The `width` bits that each half holds of a value. The even bits of a RAMB36E1 are in its lower half. */
export function deal(value: bigint, width: number, halves: number): bigint[] {
  if (halves === 1) return [BigInt.asUintN(width, value)];
  if (value === 0n) return [0n, 0n];
  const digits = digitsOf(value, 2 * width);
  return [1, 0].map((first) => valueOf(digits.filter((_, n) => n % 2 === first)));
}

/** Undoes `deal`. */
export function gather([lower, upper]: readonly bigint[]): bigint {
  // In base 4, each binary digit takes two places.
  const spaced = (value: bigint): bigint => BigInt(`0b${value.toString(2).replace(/./g, '0$&')}`);
  return upper === undefined ? lower : spaced(lower) | (spaced(upper) << 1n);
}

/** `ZINIT` and `ZSRVAL` are inverted, and the database numbers them from the top bit. This undoes itself. */
export function flipLatch(value: bigint): bigint {
  return valueOf(digitsOf(~value, LATCH_BITS).reverse());
}

/**
 * INIT and SRVAL have parity right above the data of the width in use, and the latches above that of the widest.
 * This undoes itself.
 */
export function moveParity(value: bigint, width: number, halves: number): bigint {
  const parityBits = width < 18 * halves ? Math.floor(width / 9) : 0;
  const [narrow, wide] = [BigInt(8 * parityBits), BigInt(16 * halves)];
  const differing = BigInt.asUintN(parityBits, (value >> narrow) ^ (value >> wide));
  return value ^ (differing << narrow) ^ (differing << wide);
}

/** INIT or SRVAL of a port, as `ZINIT` or `ZSRVAL` of each half. */
export function latchFeatures(value: bigint, mode: RamMode, side: Side): bigint[] {
  const { read } = mode[side];
  const shares = deal(moveParity(value, read, mode.halves), LATCH_BITS, mode.halves);
  // An odd bit comes from one half or the other, by the last address.
  const odd = read === 1 ? 1n : read === 9 ? 1n << 16n : 0n;
  return shares.map((share) => flipLatch((share & ~odd) | (shares[0] & odd)));
}
