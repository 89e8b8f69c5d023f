import { endianness } from 'node:os';
import { fail } from '../errors.ts';
import { checkStringLength } from '../limits.ts';
import type { Machine } from '../machine.ts';
import { asNumeric, double, expected, integer, toFloat, toInteger } from '../number.ts';
import { type Value, elements, newList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { binaryCodecs, bytesOf } from './binary-codecs.ts';
import { type Table, ensemble } from './define.ts';

interface Field {
  type: string;
  unsigned: boolean;
  count: number | '*' | undefined;
}

/** The letters of each size of number: little-endian, big-endian and native. */
const NUMBERS = [
  { letters: 'c', size: 1, real: false },
  { letters: 'sSt', size: 2, real: false },
  { letters: 'iIn', size: 4, real: false },
  { letters: 'wWm', size: 8, real: false },
  { letters: 'rRf', size: 4, real: true },
  { letters: 'qQd', size: 8, real: true },
];
const FLOAT_MAX = 3.4028234663852886e38;
const NO_ARGUMENT = 'not enough arguments for all format specifiers';

function* fieldsOf(template: Value): Generator<Field> {
  for (const [, type, unsigned, digits] of toStr(template).matchAll(/([^ ])(u?)(\*|\d*)/g)) {
    if (!/[aAbBhHxX@csStiInwWmrRfqQd]/.test(type)) fail(`bad field specifier "${type}"`);
    if (type === '@' && digits === '') fail('missing count for "@" field specifier');
    yield {
      type,
      unsigned: unsigned !== '',
      count: digits === '' ? undefined : digits === '*' ? digits : Number(digits),
    };
  }
}

function numberLayout(type: string): { size: number; real: boolean; little: boolean } {
  const { letters, size, real } = NUMBERS.find((layout) => layout.letters.includes(type))!;
  return { size, real, little: type === letters[0] || (type === letters[2] && endianness() === 'LE') };
}

function packNumbers({ type, count }: Field, value: Value): Buffer {
  const { size, real, little } = numberLayout(type);
  const given = count === undefined ? [value] : elements(value);
  if (typeof count === 'number' && count > given.length)
    fail('number of elements in list does not match count');
  const items = typeof count === 'number' ? given.slice(0, count) : given;
  const bytes = Buffer.alloc(size * items.length);
  const word = Buffer.alloc(8);
  items.forEach((item, i) => {
    if (!real) word.writeBigUInt64LE(BigInt.asUintN(64, BigInt(toInteger(item))));
    else {
      const number = toFloat(asNumeric(item) ?? expected('floating-point number', item));
      if (size === 8) word.writeDoubleLE(number);
      else word.writeFloatLE(Math.max(-FLOAT_MAX, Math.min(number, FLOAT_MAX)));
    }
    for (let k = 0; k < size; k++) bytes[i * size + k] = word[little ? k : size - 1 - k];
  });
  return bytes;
}

/** The bits in one digit of a `b`, `B`, `h` or `H` field, and how far digit `i` is shifted in its byte. */
function digitLayout(type: string): { bits: number; shift(i: number): number } {
  const bits = /b/i.test(type) ? 1 : 4;
  return { bits, shift: (i) => (type >= 'a' ? (i * bits) % 8 : 8 - bits - ((i * bits) % 8)) };
}

function pack(field: Field, value: Value): Buffer {
  const { type, count = 1 } = field;
  if (!/[abh]/i.test(type)) return packNumbers(field, value);
  const text = toStr(value);
  const length = count === '*' ? text.length : count;
  checkStringLength(length);
  if (/a/i.test(type)) return bytesOf(text.slice(0, length).padEnd(length, type === 'a' ? '\0' : ' '));
  const { bits, shift } = digitLayout(type);
  const bytes = Buffer.alloc(Math.ceil((length * bits) / 8));
  for (let i = 0; i < Math.min(length, text.length); i++) {
    const digit = parseInt(text[i], 1 << bits);
    if (Number.isNaN(digit))
      fail(`expected ${bits === 1 ? 'binary' : 'hexadecimal'} string but got "${text}" instead`);
    bytes[(i * bits) >> 3] |= digit << shift(i);
  }
  return bytes;
}

function format([template, ...values]: readonly Value[]): Value {
  const pieces: [offset: number, bytes: Buffer][] = [];
  let at = 0;
  let length = 0;
  let next = 0;
  for (const field of fieldsOf(template)) {
    const { type, count = 1 } = field;
    if (type === 'X') at = count === '*' ? 0 : Math.max(0, at - count);
    else if (type === '@') at = count === '*' ? length : count;
    else {
      if (type === 'x' && count === '*') fail('cannot use "*" in format string with "x"');
      const bytes =
        type === 'x' ? pack({ ...field, type: 'a' }, '') : pack(field, values[next++] ?? fail(NO_ARGUMENT));
      pieces.push([at, bytes]);
      at += bytes.length;
    }
    checkStringLength((length = Math.max(length, at)));
  }
  const result = Buffer.alloc(length);
  for (const [offset, bytes] of pieces) bytes.copy(result, offset);
  return result.toString('latin1');
}

/** A field's value and size in bytes, or nothing if too few bytes are left. */
function unpack({ type, count, unsigned }: Field, bytes: Buffer): [Value, number] | undefined {
  const bits = /a/i.test(type)
    ? 8
    : /[bh]/i.test(type)
      ? digitLayout(type).bits
      : 8 * numberLayout(type).size;
  const length = count === '*' ? Math.floor((8 * bytes.length) / bits) : (count ?? 1);
  const used = Math.ceil((length * bits) / 8);
  if (used > bytes.length) return undefined;
  if (/a/i.test(type)) {
    let end = used;
    while (type === 'A' && end > 0 && (bytes[end - 1] === 0 || bytes[end - 1] === 32)) end--;
    return [bytes.toString('latin1', 0, end), used];
  }
  if (bits < 8) {
    const { shift } = digitLayout(type);
    const digit = (i: number): number => (bytes[(i * bits) >> 3] >> shift(i)) & ((1 << bits) - 1);
    return [Array.from({ length }, (_, i) => digit(i).toString(16)).join(''), used];
  }
  const { size, real, little } = numberLayout(type);
  const word = Buffer.alloc(8);
  const numbers = Array.from({ length }, (_, i): Value => {
    for (let k = 0; k < size; k++) word[k] = bytes[i * size + (little ? k : size - 1 - k)];
    if (real) return double(size === 8 ? word.readDoubleLE() : word.readFloatLE());
    return integer(unsigned ? word.readBigUInt64LE() : BigInt.asIntN(bits, word.readBigUInt64LE()));
  });
  return [count === undefined ? numbers[0] : newList(numbers), used];
}

function scan(m: Machine, [data, template, ...names]: readonly Value[]): Value {
  const bytes = bytesOf(data);
  let at = 0;
  let stored = 0;
  for (const field of fieldsOf(template)) {
    const count = field.count === '*' ? bytes.length : (field.count ?? 1);
    if (field.type === 'X') at = Math.max(0, at - count);
    else if (field.type === 'x' || field.type === '@')
      at = Math.min(bytes.length, (field.type === 'x' ? at : 0) + count);
    else {
      const name = names[stored] ?? fail(NO_ARGUMENT);
      const found = unpack(field, bytes.subarray(at));
      if (!found) break;
      refTo(name).set(m, found[0]);
      at += found[1];
      stored++;
    }
  }
  return stored;
}

export const binaryCommands: Table = ensemble('binary', {
  ...binaryCodecs,
  'format formatString ?arg ...?': (_m, args) => format(args),
  'scan value formatString ?varName ...?': scan,
});
