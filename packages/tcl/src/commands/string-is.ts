import { classTest } from '../characters.ts';
import { TclError, wrongArgs } from '../errors.ts';
import { splitList } from '../list-syntax.ts';
import type { Machine } from '../machine.ts';
import { isInteger, parseBooleanWord, parseNumber } from '../number.ts';
import { type Value, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { choose } from './define.ts';

// prettier-ignore
const KINDS = [
  'alnum', 'alpha', 'ascii', 'control', 'boolean', 'digit', 'double', 'entier', 'false', 'graph', 'integer',
  'list', 'lower', 'print', 'punct', 'space', 'true', 'upper', 'wideinteger', 'wordchar', 'xdigit',
] as const;

const INTEGER_PREFIX = /^\s*[+-]?(?:0x[\da-f]+|0b[01]+|0o[0-7]+|0[0-7]*|\d+)\s*/i;
const DOUBLE_PREFIX = /^\s*[+-]?(?:(?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+|inf(?:inity)?|nan)\s*/i;
const BITS = { integer: 32n, wideinteger: 64n };

/** The index at which `text` stops being of its kind, -1 for an overflow, or nothing if it is. */
function firstFault(kind: (typeof KINDS)[number], text: string): number | undefined {
  switch (kind) {
    case 'boolean':
    case 'true':
    case 'false': {
      const truth = text === '0' || text === '1' ? text === '1' : parseBooleanWord(text);
      return truth !== undefined && (kind === 'boolean' || truth === (kind === 'true')) ? undefined : 0;
    }
    case 'double':
      if (parseNumber(text) !== undefined) return undefined;
      return (DOUBLE_PREFIX.exec(text) ?? INTEGER_PREFIX.exec(text))?.[0].length ?? 0;
    case 'entier':
    case 'integer':
    case 'wideinteger': {
      const number = parseNumber(text);
      if (number === undefined || !isInteger(number)) return INTEGER_PREFIX.exec(text)?.[0].length ?? 0;
      if (kind === 'entier') return undefined;
      const whole = BigInt(number as number | bigint);
      return (whole < 0n ? -whole : whole) >> BITS[kind] ? -1 : undefined;
    }
    case 'list': {
      const starts: number[] = [];
      try {
        splitList(text, { starts });
        return undefined;
      } catch (error) {
        if (error instanceof TclError) return starts.at(-1);
        throw error;
      }
    }
    default: {
      const test = classTest(kind);
      for (let at = 0; at < text.length; at++) if (!test(text.charCodeAt(at))) return at;
      return undefined;
    }
  }
}

export function stringIs(m: Machine, args: readonly Value[]): Value {
  const kind = choose(args[0], KINDS, 'class');
  let strict = false;
  let variable: Value | undefined;
  for (let i = 1; i < args.length - 1; i++) {
    if (choose(args[i], ['-strict', '-failindex']) === '-strict') strict = true;
    else if (++i < args.length - 1) variable = args[i];
    else wrongArgs(`string is ${kind} ?-strict? ?-failindex var? str`);
  }
  const text = toStr(args[args.length - 1]);
  const fault = text !== '' ? firstFault(kind, text) : strict && kind !== 'list' ? 0 : undefined;
  if (fault !== undefined && variable !== undefined) refTo(variable).set(m, fault);
  return +(fault === undefined);
}
