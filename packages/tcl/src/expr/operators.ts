import { fail } from '../errors.ts';
import { checkIntegerBits } from '../limits.ts';
import { BAD_OCTAL, type Integer, type Numeric, asNumeric, double, integer, isInteger } from '../number.ts';
import { parseBooleanWord, toFloat } from '../number.ts';
import { type Value, elements, errorCodeOf, toStr } from '../value.ts';

export type Binary = (a: Value, b: Value) => Value;

const { isSafeInteger } = Number;

function badOperand(what: string, operator: string): never {
  fail(`can't use ${what} as operand of "${operator}"`, errorCodeOf('ARITH', 'DOMAIN', what));
}

function operand(value: Value, operator: string): Numeric {
  const number = asNumeric(value);
  if (Number.isNaN(number)) badOperand('non-numeric floating-point value', operator);
  if (number !== undefined) return number;
  const text = toStr(value);
  if (text === '') badOperand('empty string', operator);
  badOperand(BAD_OCTAL.test(text) ? 'invalid octal number' : 'non-numeric string', operator);
}

function integerOperand(value: Value, operator: string): bigint {
  const number = operand(value, operator);
  return isInteger(number) ? BigInt(number as Integer) : badOperand('floating-point value', operator);
}

export function domainError(): never {
  const message = 'domain error: argument not in valid range';
  fail(message, errorCodeOf('ARITH', 'DOMAIN', message));
}

export function checkedDouble(value: number): Numeric {
  return Number.isNaN(value) ? domainError() : double(value);
}

export function bitLength(value: bigint): number {
  const hex = (value < 0n ? -value : value).toString(16);
  return (hex.length - 1) * 4 + 32 - Math.clz32(parseInt(hex[0], 16));
}

function arithmetic(
  operator: string,
  whole: (a: bigint, b: bigint) => bigint,
  real: (a: number, b: number) => number,
): Binary {
  return (left, right) => {
    const a = operand(left, operator);
    const b = operand(right, operator);
    if (isInteger(a) && isInteger(b)) {
      // Numbers that came as strings.
      if ((a !== left || b !== right) && typeof a === 'number' && typeof b === 'number')
        return BINARY[operator](a, b);
      return integer(whole(BigInt(a as Integer), BigInt(b as Integer)));
    }
    return checkedDouble(real(toFloat(a), toFloat(b)));
  };
}

function bitwise(operator: string, apply: (a: bigint, b: bigint) => bigint): Binary {
  return (a, b) => integer(apply(integerOperand(a, operator), integerOperand(b, operator)));
}

function modulo(a: bigint, b: bigint): bigint {
  if (b === 0n) fail('divide by zero', 'ARITH DIVZERO {divide by zero}');
  const rest = a % b;
  return rest !== 0n && rest < 0n !== b < 0n ? rest + b : rest;
}

function zeroToNegativePower(): never {
  const message = 'exponentiation of zero by negative power';
  fail(message, errorCodeOf('ARITH', 'DOMAIN', message));
}

function wholePower(base: bigint, exponent: bigint): bigint {
  if (base === 0n && exponent < 0n) zeroToNegativePower();
  if (exponent === 0n || base === 1n) return 1n;
  if (base === -1n) return exponent % 2n === 0n ? 1n : -1n;
  if (exponent < 0n || base === 0n) return 0n;
  if (exponent >= 2n ** 28n) fail('exponent too large');
  checkIntegerBits((bitLength(base) - 1) * Number(exponent));
  return base ** exponent;
}

/** C's `pow`, which differs from JavaScript's for a base of 1 or -1. */
export function realPower(base: number, exponent: number): number {
  return Math.abs(base) === 1 && !Number.isFinite(exponent) ? 1 : base ** exponent;
}

function shiftCount(count: bigint): bigint {
  return count < 0n ? fail('negative shift argument') : count;
}

const slowAdd = arithmetic(
  '+',
  (a, b) => a + b,
  (a, b) => a + b,
);
const slowSubtract = arithmetic(
  '-',
  (a, b) => a - b,
  (a, b) => a - b,
);
const slowMultiply = arithmetic(
  '*',
  (a, b) => {
    if (BigInt.asIntN(128, a) !== a || BigInt.asIntN(128, b) !== b)
      checkIntegerBits(bitLength(a) + bitLength(b));
    return a * b;
  },
  (a, b) => a * b,
);
const slowDivide = arithmetic(
  '/',
  (a, b) => (a - modulo(a, b)) / b,
  (a, b) => a / b,
);
const slowModulo = bitwise('%', modulo);
const slowAnd = bitwise('&', (a, b) => a & b);
const slowOr = bitwise('|', (a, b) => a | b);
const slowXor = bitwise('^', (a, b) => a ^ b);
const slowShiftRight = bitwise('>>', (a, b) => a >> shiftCount(b));
const slowShiftLeft = bitwise('<<', (a, b) => {
  if (shiftCount(b) === 0n || a === 0n) return a;
  checkIntegerBits(bitLength(a) + Number(b));
  return a << b;
});

function isWhole(value: Value): value is number & { whole: true } {
  return isSafeInteger(value);
}

function isInt32(value: Value): value is number & { int32: true } {
  return typeof value === 'number' && (value | 0) === value;
}

export function add(a: Value, b: Value): Value {
  if (typeof a !== 'number' || typeof b !== 'number') return slowAdd(a, b);
  const sum = a + b;
  return isInt32(a) && isInt32(b) ? sum : (settle(a, b, sum) ?? slowAdd(a, b));
}

export function subtract(a: Value, b: Value): Value {
  if (typeof a !== 'number' || typeof b !== 'number') return slowSubtract(a, b);
  const difference = a - b;
  return isInt32(a) && isInt32(b) ? difference : (settle(a, b, difference) ?? slowSubtract(a, b));
}

export function multiply(a: Value, b: Value): Value {
  if (typeof a !== 'number' || typeof b !== 'number') return slowMultiply(a, b);
  return settle(a, b, a * b) ?? slowMultiply(a, b);
}

export function remainder(a: Value, b: Value): Value {
  return isWhole(a) && isWhole(b) && a >= 0 && b > 0 ? a % b : slowModulo(a, b);
}

/** What JavaScript's result is as a Tcl number, unless it has lost digits or is no number. */
function settle(a: number, b: number, result: number): Value | undefined {
  // Adding 0 turns JavaScript's -0 into the integer 0.
  if (isSafeInteger(a) && isSafeInteger(b)) return isSafeInteger(result) ? result + 0 : undefined;
  return Number.isNaN(result) ? undefined : double(result);
}

const WORD = 2 ** 32;

// Integers of up to 53 bits are done in two halves, which is quicker than a bigint.
const high = (value: number): number => Math.floor(value / WORD);
const joinHalves = (upper: number, lower: number): number | undefined => {
  const result = upper * WORD + (lower >>> 0);
  return isSafeInteger(result) ? result : undefined;
};

export function and(a: Value, b: Value): Value {
  if (isInt32(a) && isInt32(b)) return a & b;
  return (isWhole(a) && isWhole(b) ? joinHalves(high(a) & high(b), a & b) : undefined) ?? slowAnd(a, b);
}

export function or(a: Value, b: Value): Value {
  if (isInt32(a) && isInt32(b)) return a | b;
  return (isWhole(a) && isWhole(b) ? joinHalves(high(a) | high(b), a | b) : undefined) ?? slowOr(a, b);
}

export function xor(a: Value, b: Value): Value {
  if (isInt32(a) && isInt32(b)) return a ^ b;
  return (isWhole(a) && isWhole(b) ? joinHalves(high(a) ^ high(b), a ^ b) : undefined) ?? slowXor(a, b);
}

const POWERS_OF_TWO = Array.from({ length: 54 }, (_, bits) => 2 ** bits);

export function shiftLeft(a: Value, b: Value): Value {
  const result = isWhole(a) && isInt32(b) && b >= 0 && b < 54 ? a * POWERS_OF_TWO[b] : NaN;
  return isSafeInteger(result) ? result : slowShiftLeft(a, b);
}

export function shiftRight(a: Value, b: Value): Value {
  if (typeof a === 'number' && a >>> 0 === a && isInt32(b) && b >= 0 && b < 32) return a >>> b;
  return isWhole(a) && isInt32(b) && b >= 0 && b < 54
    ? Math.floor(a / POWERS_OF_TWO[b])
    : slowShiftRight(a, b);
}

export function compareStrings(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Compares as numbers if both values are numbers, and otherwise as strings. NaN means unordered. */
export function compare(a: Value, b: Value): number {
  if (typeof a !== 'number' || typeof b !== 'number') return compareAny(a, b);
  return a < b ? -1 : a > b ? 1 : a === b ? 0 : NaN;
}

function compareAny(left: Value, right: Value): number {
  const a = asNumeric(left);
  const b = a === undefined ? undefined : asNumeric(right);
  if (a === undefined || b === undefined) return compareStrings(toStr(left), toStr(right));
  const x = typeof a === 'object' ? a.value : a;
  const y = typeof b === 'object' ? b.value : b;
  return x < y ? -1 : x > y ? 1 : x >= y ? 0 : NaN;
}

function contains(list: Value, item: Value): boolean {
  const text = toStr(item);
  return elements(list).some((element) => toStr(element) === text);
}

export const BINARY: Record<string, Binary> = {
  '+': add,
  '-': subtract,
  '*': multiply,
  '/': (a, b) => (isWhole(a) && isWhole(b) && a >= 0 && b > 0 ? (a - (a % b)) / b : slowDivide(a, b)),
  '%': remainder,
  '**': arithmetic('**', wholePower, (a, b) => (a === 0 && b < 0 ? zeroToNegativePower() : realPower(a, b))),
  '&': and,
  '|': or,
  '^': xor,
  '<<': shiftLeft,
  '>>': shiftRight,
  '<': (a, b) => +(compare(a, b) < 0),
  '>': (a, b) => +(compare(a, b) > 0),
  '<=': (a, b) => +(compare(a, b) <= 0),
  '>=': (a, b) => +(compare(a, b) >= 0),
  '==': (a, b) => +(compare(a, b) === 0),
  '!=': (a, b) => +(compare(a, b) !== 0),
  eq: (a, b) => +(toStr(a) === toStr(b)),
  ne: (a, b) => +(toStr(a) !== toStr(b)),
  in: (a, b) => +contains(b, a),
  ni: (a, b) => +!contains(b, a),
};

export function not(a: Value): number {
  if (isInt32(a)) return a === 0 ? 1 : 0;
  return +!(parseBooleanWord(toStr(a)) ?? toFloat(operand(a, '!')) !== 0);
}

export const UNARY: Record<string, (a: Value) => Value> = {
  '+': (a) => operand(a, '+'),
  '-': (a) => {
    const number = operand(a, '-');
    if (typeof number === 'bigint') return -number;
    return isWhole(number) ? 0 - number : double(-toFloat(number));
  },
  '~': (a) => (isInt32(a) ? ~a : integer(~integerOperand(a, '~'))),
  '!': not,
};
