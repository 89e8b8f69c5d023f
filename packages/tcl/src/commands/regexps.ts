import { cached } from '../cache.ts';
import { fail, wrongArgs } from '../errors.ts';
import { checkListLength, checkStringLength } from '../limits.ts';
import type { Machine } from '../machine.ts';
import { toIndex } from '../number.ts';
import { type Pattern, type Spans, compilePattern } from '../regexp/pattern.ts';
import { type Value, newList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { type Table, readOptions, unsupported } from './define.ts';

const REGEXP = 'regexp ?-option ...? exp string ?matchVar? ?subMatchVar ...?';
const REGSUB = 'regsub ?-option ...? exp string subSpec ?varName?';
const LINE_OPTIONS = ['-expanded', '-line', '-linestop', '-lineanchor'] as const;
const REGEXP_OPTIONS = [
  '-all',
  '-about',
  '-indices',
  '-inline',
  ...LINE_OPTIONS,
  '-nocase',
  '-start',
  '--',
] as const;
const REGSUB_OPTIONS = ['-all', '-nocase', ...LINE_OPTIONS, '-start', '--'] as const;
const VALUED = { valued: ['-start'] } as const;

function patternOf(source: Value, options: ReadonlyMap<string, Value>): Pattern {
  if (options.size === 0) return compilePattern(toStr(source));
  return compilePattern(toStr(source), {
    ignoreCase: options.has('-nocase'),
    expanded: options.has('-expanded'),
    lineStop: options.has('-line') || options.has('-linestop'),
    lineAnchor: options.has('-line') || options.has('-lineanchor'),
  });
}

function startOf(text: string, options: ReadonlyMap<string, Value>): number {
  return Math.max(0, toIndex(options.get('-start') ?? 0, text.length));
}

export function groupText(text: string, spans: Spans, group: number): string {
  return spans[2 * group] >= 0 ? text.slice(spans[2 * group], spans[2 * group + 1]) : '';
}

export function groupIndices(spans: Spans, group: number): Value {
  return newList(spans[2 * group] >= 0 ? [spans[2 * group], spans[2 * group + 1] - 1] : [-1, -1]);
}

function regexp(m: Machine, args: readonly Value[]): Value {
  const [options, rest] = readOptions(args, REGEXP_OPTIONS, VALUED);
  const [source, subject] = rest;
  const names = rest.slice(2);
  if (options.has('-about')) unsupported('regexp -about');
  if (subject === undefined) wrongArgs(REGEXP);
  const inline = options.has('-inline');
  if (inline && names.length > 0) fail('regexp match variables not allowed when using -inline');
  const pattern = patternOf(source, options);
  const text = toStr(subject);
  const wanted = inline ? pattern.groupCount + 1 : names.length;
  const found: Value[] = [];
  let count = 0;
  let offset = startOf(text, options);
  do {
    const spans = pattern.match(text, offset, wanted > 1);
    if (!spans) break;
    count++;
    for (let group = 0; group < wanted; group++) {
      const value = options.has('-indices') ? groupIndices(spans, group) : groupText(text, spans, group);
      if (inline) checkListLength(found.push(value));
      else refTo(names[group]).set(m, value);
    }
    offset = spans[1] + +(spans[0] === spans[1]);
  } while (options.has('-all') && offset < text.length);
  return inline ? newList(found) : count;
}

/** A replacement as literal text and group numbers. */
const parseReplacement = cached((spec): (string | number)[] => {
  return spec.split(/(&|\\[\d&\\])/).map((piece, i) => {
    if (i % 2 === 0) return piece;
    return piece === '&' ? 0 : /\d/.test(piece) ? Number(piece[1]) : piece[1];
  });
});

function regsub(m: Machine, args: readonly Value[]): Value {
  const [options, rest] = readOptions(args, REGSUB_OPTIONS, VALUED);
  if (rest.length < 3 || rest.length > 4) wrongArgs(REGSUB);
  const [source, text, spec] = rest.map(toStr);
  const pattern = patternOf(source, options);
  const pieces = parseReplacement(spec);
  const wantsGroups = pieces.some((piece) => typeof piece === 'number' && piece > 0);
  let offset = startOf(text, options);
  // tclsh puts a plain replacement for the empty pattern before each character, and not after the last.
  const skipsEnd = source === '' && options.has('-all') && offset === 0 && !/[&\\]/.test(spec);
  let result = '';
  let copied = 0;
  let count = 0;
  while (offset <= text.length - +skipsEnd && (count === 0 || options.has('-all'))) {
    const spans = pattern.match(text, offset, wantsGroups);
    if (!spans) break;
    count++;
    result += text.slice(copied, spans[0]);
    for (const piece of pieces) result += typeof piece === 'string' ? piece : groupText(text, spans, piece);
    checkStringLength(result.length);
    copied = spans[1];
    offset = spans[1] + +(spans[0] === spans[1]);
  }
  result += text.slice(copied);
  if (rest.length === 3) return result;
  refTo(rest[3]).set(m, result);
  return count;
}

export const regexpCommands: Table = { [REGEXP]: regexp, [REGSUB]: regsub };
