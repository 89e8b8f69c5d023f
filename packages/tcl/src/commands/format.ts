import { cached } from '../cache.ts';
import { fail } from '../errors.ts';
import { checkStringLength } from '../limits.ts';
import { toInt, toInteger, toNumber } from '../number.ts';
import { printDouble } from '../printf.ts';
import { type Value, toStr } from '../value.ts';
import type { Table } from './define.ts';

export const MIXED_SPECIFIERS = 'cannot mix "%" and "%n$" conversion specifiers';
export const BAD_POSITION = '"%n$" argument index out of range';

const SPECIFIER = /%(?:(\d+)\$)?([-+ 0#]*)(\*|\d*)(?:\.(\*|\d*))?(ll|[hl]?)(.?)/gs;
const RADIX: Record<string, number> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16, b: 2 };

interface Field {
  flags: string;
  width: number;
  precision: number | undefined;
  size: string;
  type: string;
}

function pad(text: string, { flags, width }: Field, filler = flags.includes('0') ? '0' : ' '): string {
  return flags.includes('-') ? text.padEnd(width, filler) : text.padStart(width, filler);
}

function signOf(negative: boolean, flags: string): string {
  return negative ? '-' : flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
}

function formatInteger(value: Value, field: Field): string {
  const { flags, width, precision, size, type } = field;
  if (size === 'll' && type === 'u') fail('unsigned bignum format is invalid', 'TCL FORMAT BADUNSIGNED');
  const signed = size === 'll' || type === 'd' || type === 'i';
  let number = toInteger(value);
  if (size === 'h' || (size !== 'll' && (typeof number === 'bigint' || number < 0)))
    number = BigInt[signed ? 'asIntN' : 'asUintN'](size === 'h' ? 16 : 64, BigInt(number));
  let digits = (number < 0 ? -number : number).toString(RADIX[type]).padStart(precision ?? 0, '0');
  if (type === 'X') digits = digits.toUpperCase();
  let prefix = signed ? signOf(number < 0, flags) : '';
  if (flags.includes('#') && 'xXb'.includes(type)) prefix += `0${type}`;
  if (flags.includes('#') && type === 'o' && digits[0] !== '0') prefix += '0';
  if (flags.includes('0') && precision === undefined) digits = digits.padStart(width - prefix.length, '0');
  return pad(prefix + digits, field, ' ');
}

function formatReal(value: Value, field: Field): string {
  const { flags, width, precision = 6, type } = field;
  const number = toNumber(value);
  const sign = signOf(number < 0 || Object.is(number, -0), flags);
  let digits = 'inf';
  if (Number.isFinite(number)) {
    digits = printDouble(Math.abs(number), type.toLowerCase(), precision, flags.includes('#'));
    if (flags.includes('0') && !flags.includes('-')) digits = digits.padStart(width - sign.length, '0');
  }
  return pad(sign + (type < 'a' ? digits.toUpperCase() : digits), field, ' ');
}

function formatField(value: Value, field: Field): string {
  const { type } = field;
  if (type === '') fail('format string ended in middle of field specifier', 'TCL FORMAT INCOMPLETE');
  if (type === 's') return pad(toStr(value).slice(0, field.precision), field);
  if (type === 'c') {
    const code = toInt(value);
    return pad(String.fromCodePoint(code < 0 || code > 0x10ffff ? 0xfffd : code), field);
  }
  if (type in RADIX) return formatInteger(value, field);
  if ('eEfgG'.includes(type)) return formatReal(value, field);
  fail(`bad field specifier "${type}"`, 'TCL FORMAT BADTYPE');
}

/** A template as literal text and the pieces of its specifiers. */
const parseTemplate = cached((template) => {
  const pieces: (string | string[])[] = [];
  let copied = 0;
  for (const match of template.matchAll(SPECIFIER)) {
    pieces.push(template.slice(copied, match.index), match[0] === '%%' ? '%' : match.slice(1));
    copied = match.index + match[0].length;
  }
  return [...pieces, template.slice(copied)];
});

function format(template: string, values: readonly Value[]): string {
  let next = 0;
  let positional: boolean | undefined;
  const take = (): Value =>
    values[next++] ??
    (positional
      ? fail(BAD_POSITION, 'TCL FORMAT INDEXRANGE')
      : fail('not enough arguments for all format specifiers', 'TCL FORMAT FIELDVARMISMATCH'));
  const count = (text: string): number => (text === '*' ? toInt(take()) : Number(text));
  let result = '';
  for (const piece of parseTemplate(template)) {
    if (typeof piece === 'string') {
      result += piece;
      continue;
    }
    const [position, flags, widthText, precisionText, size, type] = piece;
    if ((positional ??= position !== undefined) !== (position !== undefined))
      fail(MIXED_SPECIFIERS, 'TCL FORMAT MIXEDSPECTYPES');
    if (positional) next = Number(position) - 1;
    const width = count(widthText);
    const precision = precisionText === undefined ? undefined : Math.max(0, count(precisionText));
    checkStringLength(Math.max(Math.abs(width), type === 's' ? 0 : (precision ?? 0)));
    const field = { flags: width < 0 ? `-${flags}` : flags, width: Math.abs(width), precision, size, type };
    result += formatField(take(), field);
    checkStringLength(result.length);
  }
  return result;
}

export const formatCommands: Table = {
  'format formatString ?arg ...?': (_m, [template, ...values]) => format(toStr(template), values),
};
