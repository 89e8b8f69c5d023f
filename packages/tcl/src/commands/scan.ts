import { cached } from '../cache.ts';
import { classTest } from '../characters.ts';
import { fail } from '../errors.ts';
import { checkIntegerBits, checkListLength } from '../limits.ts';
import { double, integer } from '../number.ts';
import { type Value, newList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import type { Table } from './define.ts';
import { BAD_POSITION, MIXED_SPECIFIERS } from './format.ts';

interface Conversion {
  /** The index of the result, or nothing if the value is dropped. */
  slot: number | undefined;
  positional: boolean;
  width: number;
  size: string;
  type: string;
}

const TOKEN = /%%|%(\*|\d+\$)?(\d*)(ll|[hlL]?)(\[\^?\]?[^\]]*\]?|.?)|./gs;
const DECIMAL = /^[+-]?\d+/;
const HEX = /^[+-]?(?:0x)?[\da-f]+/i;
const REAL = /^[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?)/i;
// prettier-ignore
const SYNTAX: Record<string, RegExp> = {
  d: DECIMAL, u: DECIMAL, x: HEX, X: HEX, o: /^[+-]?[0-7]+/, b: /^[+-]?(?:0b)?[01]+/i,
  i: /^[+-]?(?:0x[\da-f]+|0[0-7]*|\d+)/i, e: REAL, E: REAL, f: REAL, g: REAL, G: REAL, s: /^\S+/, c: /^./su,
};

/** A template as literal characters and conversions. */
const parseTemplate = cached((template): (string | Conversion)[] => {
  let next = 0;
  let positional: boolean | undefined;
  return Array.from(template.matchAll(TOKEN), ([whole, mark, width, size, type]) => {
    if (type === undefined) return whole[0];
    const numbered = mark !== undefined && mark !== '*';
    if (mark !== '*' && (positional ??= numbered) !== numbered) fail(MIXED_SPECIFIERS);
    const slot = mark === '*' ? undefined : numbered ? parseInt(mark) - 1 : next++;
    if (slot === -1) fail(BAD_POSITION);
    checkListLength(slot ?? 0);
    if (type === 'c' && width !== '') fail('field width may not be specified in %c conversion');
    if (/^[[cns]/.test(type) && /l/i.test(size))
      fail(`field size modifier may not be specified in %${type[0]} conversion`);
    if (type === 'u' && size === 'll') fail('unsigned bignum scans are invalid');
    if (type[0] === '[') {
      if (!/^\[(?:\^|(?!\^)).+\]$/s.test(type)) fail('unmatched [ in format string');
    } else if (type !== 'n' && !SYNTAX[type]) fail(`bad scan conversion character "${type}"`);
    return { slot, positional: numbered, width: Number(width) || Infinity, size, type };
  });
});

const setSyntax = cached((set) => {
  const negated = set[1] === '^';
  const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const members = set
    .slice(negated ? 2 : 1, -1)
    .replace(/(.)(?:-(.))?/gs, (_, from: string, to: string = from) =>
      [from, to].sort().map(escape).join('-'),
    );
  return new RegExp(`^[${negated ? '^' : ''}${members}]+`);
});

function convert(text: string, { type, size }: Conversion): Value {
  if (type === 's' || type[0] === '[') return text;
  if (type === 'c') return text.codePointAt(0)!;
  // `-0` is read as an integer, which has no sign.
  if (SYNTAX[type] === REAL) return double(Number(text.replace(/inf.*/i, 'Infinity').replace(/^-0+$/, '0')));
  checkIntegerBits(3 * text.length);
  let digits = text.replace(/^[+-]/, '');
  if (SYNTAX[type] === HEX) digits = digits.replace(/^(0x)?/i, '0x');
  else if (type === 'b') digits = digits.replace(/^(0b)?/i, '0b');
  else if (type === 'o' || (type === 'i' && /^0\d/.test(digits))) digits = `0o${digits}`;
  const magnitude = BigInt(digits);
  let number = text[0] === '-' ? -magnitude : magnitude;
  if (size === 'll') return integer(number);
  if (magnitude >> 64n) number = number < 0n ? -(2n ** 63n) : 2n ** 63n - 1n;
  return integer(type === 'u' ? BigInt.asUintN(64, number) : BigInt.asIntN(64, number));
}

/** Fills `results`, and returns the count of conversions, or -1 if the text ended before the first. */
function scan(
  text: string,
  tokens: readonly (string | Conversion)[],
  results: (Value | undefined)[],
): number {
  const isBlank = classTest('space');
  let at = 0;
  let count = 0;
  const skipBlanks = (): void => {
    while (at < text.length && isBlank(text.charCodeAt(at))) at++;
  };
  for (const token of tokens) {
    if (typeof token === 'string') {
      if (isBlank(token.charCodeAt(0))) skipBlanks();
      else if (at >= text.length) return count || -1;
      else if (text[at++] !== token) break;
      continue;
    }
    const { type, slot, width } = token;
    let value: Value = at;
    if (type !== 'n') {
      if (type !== 'c' && type[0] !== '[') skipBlanks();
      if (at >= text.length) return count || -1;
      const field = text.slice(at, at + width);
      const match = (SYNTAX[type] ?? setSyntax(type)).exec(field)?.[0];
      if (match === undefined) {
        const cutShort = SYNTAX[type] === REAL ? /^[+-]?\.?$/ : /^[+-]$/;
        return count || (type[0] !== '[' && width === Infinity && cutShort.test(field) ? -1 : 0);
      }
      at += match.length;
      value = convert(match, token);
    }
    if (slot !== undefined) results[slot] = value;
    count++;
  }
  return count;
}

export const scanCommands: Table = {
  'scan string format ?varName ...?': (m, [text, template, ...names]) => {
    const tokens = parseTemplate(toStr(template));
    const slots = new Set<number>();
    let size = 0;
    for (const token of tokens) {
      if (typeof token === 'string' || token.slot === undefined) continue;
      if (names.length > 0 && token.slot >= names.length)
        fail(token.positional ? BAD_POSITION : 'different numbers of variable names and field specifiers');
      if (slots.has(token.slot)) fail('variable is assigned by multiple "%n$" conversion specifiers');
      slots.add(token.slot);
      size = Math.max(size, token.slot + 1);
    }
    if (slots.size < names.length) fail('variable is not assigned by any conversion specifiers');
    const results = new Array<Value | undefined>(size).fill(undefined);
    const ranOut = scan(toStr(text), tokens, results) < 0;
    if (names.length === 0) return ranOut ? '' : newList(results.map((value) => value ?? ''));
    results.forEach((value, i) => value !== undefined && refTo(names[i]).set(m, value));
    return ranOut ? -1 : results.filter((value) => value !== undefined).length;
  },
};
