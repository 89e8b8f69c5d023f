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

function pad(text: string, { flags, width }: Field, given?: string): string {
  if (text.length >= width) return text;
  const filler = given ?? (flags.includes('0') ? '0' : ' ');
  return flags.includes('-') ? text.padEnd(width, filler) : text.padStart(width, filler);
}

function signOf(negative: boolean, flags: string): string {
  return negative ? '-' : flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
}

function formatInteger(value: Value, field: Field): string {
  const { flags, width, precision, size, type } = field;
  if (type === 'd' && size === '' && precision === undefined && Number.isSafeInteger(value)) {
    if (flags === '' || (flags === '0' && (value as number) >= 0)) return pad(`${value as number}`, field);
  }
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
  if (type === 's')
    return pad(field.precision === undefined ? toStr(value) : toStr(value).slice(0, field.precision), field);
  if (type === 'c') {
    const code = toInt(value);
    return pad(String.fromCodePoint(code < 0 || code > 0x10ffff ? 0xfffd : code), field);
  }
  if (type === 'f') return formatReal(value, field);
  if (type === 'd' || type in RADIX) return formatInteger(value, field);
  if ('eEfgG'.includes(type)) return formatReal(value, field);
  fail(`bad field specifier "${type}"`, 'TCL FORMAT BADTYPE');
}

/** A field as it is written. `*` is a width or a precision of -1. */
interface Specifier extends Field {
  position: number | undefined;
}

const toCount = (text: string): number => (text === '*' ? -1 : Number(text));

/** A template as literal text and specifiers. */
const parseTemplate = cached((template) => {
  const pieces: (string | Specifier)[] = [];
  let copied = 0;
  for (const match of template.matchAll(SPECIFIER)) {
    const [whole, place, flags, widthText, precisionText, size, type] = match;
    const precision = precisionText === undefined ? undefined : toCount(precisionText);
    const specifier = {
      flags,
      width: toCount(widthText),
      precision,
      size,
      type,
      position: place === undefined ? undefined : Number(place),
    };
    pieces.push(template.slice(copied, match.index), whole === '%%' ? '%' : specifier);
    copied = match.index + whole.length;
  }
  return [...pieces, template.slice(copied)].filter((piece) => piece !== '');
});

/** `args` start with the template. */
function format(args: readonly Value[]): string {
  let next = 1;
  let positional: boolean | undefined;
  const take = (): Value => {
    if (next > 0 && next < args.length) return args[next++];
    if (positional) fail(BAD_POSITION, 'TCL FORMAT INDEXRANGE');
    fail('not enough arguments for all format specifiers', 'TCL FORMAT FIELDVARMISMATCH');
  };
  const pieces: string[] = [];
  let length = 0;
  for (const piece of parseTemplate(toStr(args[0]))) {
    if (typeof piece === 'string') {
      pieces.push(piece);
      continue;
    }
    if ((positional ??= piece.position !== undefined) !== (piece.position !== undefined))
      fail(MIXED_SPECIFIERS, 'TCL FORMAT MIXEDSPECTYPES');
    next = piece.position ?? next;
    let field = piece;
    if (piece.width < 0) {
      const width = toInt(take());
      field = { ...field, flags: width < 0 ? `-${field.flags}` : field.flags, width: Math.abs(width) };
    }
    if (piece.precision === -1) field = { ...field, precision: Math.max(0, toInt(take())) };
    checkStringLength(Math.max(field.width, field.type === 's' ? 0 : (field.precision ?? 0)));
    const text = formatField(take(), field);
    checkStringLength((length += text.length));
    pieces.push(text);
  }
  // One flat string is less for the collector to copy than a rope of pieces.
  return pieces.join('');
}

export const formatCommands: Table = {
  'format formatString ?arg ...?': (_m, args) => format(args),
};
