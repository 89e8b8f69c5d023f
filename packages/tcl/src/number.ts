import { fail } from './errors.ts';
import { checkIntegerBits } from './limits.ts';
import { type Value, WholeDouble, toStr } from './value.ts';

/** A bigint stands only for integers that a JavaScript number cannot hold exactly. */
export type Numeric = number | bigint | WholeDouble;
export type Integer = number | bigint;

export function double(value: number): Numeric {
  return Number.isSafeInteger(value) ? new WholeDouble(value) : value;
}

export function integer(value: bigint): Integer {
  return value >= -9007199254740991n && value <= 9007199254740991n ? Number(value) : value;
}

export function isInteger(value: Numeric): boolean {
  return typeof value === 'bigint' || Number.isSafeInteger(value);
}

export function toFloat(value: Numeric): number {
  return typeof value === 'object' ? value.value : Number(value);
}

const INTEGER = /^[ \t-\r]*([+-]?)(0x[\da-f]+|0b[01]+|0o[0-7]+|0[0-7]*|[1-9]\d*)[ \t-\r]*$/i;
const DOUBLE = /^[ \t-\r]*[+-]?(?:(?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+)[ \t-\r]*$/i;
const NOT_FINITE = /^[ \t-\r]*([+-]?)(?:(inf(?:inity)?)|nan(?:\([\da-f \t]{1,20}\))?)[ \t-\r]*$/i;
export const BAD_OCTAL = /^\s*[+-]?0o?\d+\s*$/;

/** The commonest texts need no pattern: short decimal integers, and words that no number starts like. */
export function parseNumber(text: string): Numeric | undefined {
  const first = text.charCodeAt(0);
  if (first > 57 && (first | 32) !== 105 && (first | 32) !== 110) return undefined;
  if (text.length > 15 || text.length === 0 || (first === 48 && text.length > 1)) return parseAnyNumber(text);
  let value = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return parseAnyNumber(text);
    value = 10 * value + digit;
  }
  return value;
}

function parseAnyNumber(text: string): Numeric | undefined {
  if (DOUBLE.test(text)) return double(Number(text));
  let match = INTEGER.exec(text);
  if (match) {
    checkIntegerBits(match[2].length * (/^0b/i.test(match[2]) ? 1 : 3));
    const digits = match[2].replace(/^0(?=\d)/, '0o');
    if (digits.length < 15) return match[1] === '-' ? 0 - Number(digits) : Number(digits);
    const size = BigInt(digits);
    return integer(match[1] === '-' ? -size : size);
  }
  match = NOT_FINITE.exec(text);
  if (match) return match[2] ? (match[1] === '-' ? -Infinity : Infinity) : NaN;
  return undefined;
}

export function asNumeric(value: Value): Numeric | undefined {
  if (typeof value === 'string') return parseNumber(value);
  if (typeof value === 'number' || value instanceof WholeDouble) return value;
  return typeof value === 'bigint' ? integer(value) : parseNumber(toStr(value));
}

export function expected(kind: string, value: Value): never {
  const text = toStr(value);
  const hint = kind !== 'integer' && BAD_OCTAL.test(text) ? ' (looks like invalid octal number)' : '';
  fail(`expected ${kind} but got "${text}"${hint}`, 'TCL VALUE NUMBER');
}

export function toNumber(value: Value): number {
  const result = toFloat(asNumeric(value) ?? expected('floating-point number', value));
  if (Number.isNaN(result)) fail('floating point value is Not a Number', 'TCL VALUE DOUBLE NAN');
  return result;
}

export function toInteger(value: Value): Integer {
  if (Number.isSafeInteger(value)) return value as number;
  const result = asNumeric(value);
  return result !== undefined && isInteger(result) ? (result as Integer) : expected('integer', value);
}

/** An integer that serves as a count or a code. */
export function toInt(value: Value): number {
  const result = toInteger(value);
  if (typeof result === 'bigint') fail('integer value too large to represent', 'ARITH IOVERFLOW');
  return result;
}

/** Reads `true`, `no`, `on` and the like, or any unambiguous prefix. */
export function parseBooleanWord(text: string): boolean | undefined {
  const word = text.toLowerCase();
  if (word === '' || word === 'o') return undefined;
  if (['true', 'yes', 'on'].some((name) => name.startsWith(word))) return true;
  return ['false', 'no', 'off'].some((name) => name.startsWith(word)) ? false : undefined;
}

export function toBoolean(value: Value): boolean {
  if (value === 1 || value === 0) return value === 1;
  const number = asNumeric(value);
  if (number !== undefined) return toNumber(number) !== 0;
  return parseBooleanWord(toStr(value)) ?? expected('boolean value', value);
}

const INDEX = /^(?:(end(?!\s)|en?$)|\s*([+-]?\w+))(?:([+-])([+-]?\w+))?\s*$/;

/** Reads `3`, `end`, `end-1` or `2+1`, where `end` stands for `last`. */
export function toIndex(value: Value, last: number): number {
  if (typeof value === 'number' && Number.isSafeInteger(value)) return value;
  const text = toStr(value);
  if (text === 'end') return last;
  const match = INDEX.exec(text);
  if (match) {
    const base = match[1] ? last : parseNumber(match[2]);
    const offset = match[3] ? parseNumber(match[4]) : 0;
    if (Number.isSafeInteger(base) && Number.isSafeInteger(offset)) {
      return (base as number) + (match[3] === '-' ? -1 : 1) * (offset as number);
    }
  }
  const hint = BAD_OCTAL.test(text.replace(/^end-/, '')) ? ' (looks like invalid octal number)' : '';
  fail(`bad index "${text}": must be integer?[+-]integer? or end?[+-]integer?${hint}`, 'TCL VALUE INDEX');
}
