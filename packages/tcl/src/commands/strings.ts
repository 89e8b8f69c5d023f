import { type CharTest, classTest, toLower, toTitle, toUpper } from '../characters.ts';
import { fail, wrongArgs } from '../errors.ts';
import { compareStrings } from '../expr/operators.ts';
import { globMatch } from '../glob-match.ts';
import { checkStringLength } from '../limits.ts';
import { toIndex, toInt } from '../number.ts';
import { type Value, elements, toStr } from '../value.ts';
import { type Table, choose, ensemble } from './define.ts';
import { stringIs } from './string-is.ts';

function compare(name: string, args: readonly Value[]): number {
  let [a, b] = args.slice(-2).map(toStr);
  let length = -1;
  for (let i = 0; i < args.length - 2; i++) {
    if (choose(args[i], ['-nocase', '-length']) === '-nocase') [a, b] = [toLower(a), toLower(b)];
    else if (++i < args.length - 2) length = toInt(args[i]);
    else wrongArgs(`string ${name} ?-nocase? ?-length int? string1 string2`);
  }
  return length < 0 ? compareStrings(a, b) : compareStrings(a.slice(0, length), b.slice(0, length));
}

/** Whether the `-nocase` that may precede two arguments is there. */
function ignoresCase(args: readonly Value[]): boolean {
  return args.length === 3 && choose(args[0], ['-nocase']) === '-nocase';
}

function map(args: readonly Value[]): string {
  const fold = ignoresCase(args) ? toLower : (text: string) => text;
  const pairs = elements(args[args.length - 2]).map(toStr);
  if (pairs.length % 2) fail('char map list unbalanced', 'TCL OPERATION MAP UNBALANCED');
  const text = toStr(args[args.length - 1]);
  const subject = fold(text);
  const rules: { key: string; value: string; next: number }[] = [];
  for (let i = 0; i < pairs.length; i += 2) {
    if (pairs[i] !== '') rules.push({ key: fold(pairs[i]), value: pairs[i + 1], next: -1 });
  }
  let result = '';
  for (let at = 0; ;) {
    let first: (typeof rules)[number] | undefined;
    for (const rule of rules) {
      if (rule.next < at) rule.next = subject.indexOf(rule.key, at) >>> 0;
      if (rule.next < (first?.next ?? text.length)) first = rule;
    }
    if (!first) return result + text.slice(at);
    result += text.slice(at, first.next) + first.value;
    checkStringLength(result.length);
    at = first.next + first.key.length;
  }
}

/** The offsets that two indices enclose. The range is empty if `end <= start`. */
function span(text: string, first: Value, last: Value): [start: number, end: number] {
  const top = text.length - 1;
  return [Math.max(0, toIndex(first, top)), Math.max(0, Math.min(toIndex(last, top), top) + 1)];
}

function recase(convert: (text: string) => string): Table[string] {
  return (_m, [value, first, last]) => {
    const text = toStr(value);
    if (first === undefined) return convert(text);
    const [start, end] = span(text, first, last ?? Math.max(0, toIndex(first, text.length - 1)));
    return end <= start ? text : text.slice(0, start) + convert(text.slice(start, end)) + text.slice(end);
  };
}

let spaceTest: CharTest | undefined;

function trim(left: boolean, right: boolean): Table[string] {
  return (_m, [value, chars]) => {
    const text = toStr(value);
    const set = chars === undefined ? undefined : toStr(chars);
    const isBlank = (spaceTest ??= classTest('space'));
    const goes = (at: number): boolean =>
      set?.includes(text[at]) ?? (text[at] === '\0' || isBlank(text.charCodeAt(at)));
    let start = 0;
    let end = text.length;
    while (left && start < end && goes(start)) start++;
    while (right && end > start && goes(end - 1)) end--;
    return text.slice(start, end);
  };
}

function wordEnd(text: string, index: Value): number {
  const start = Math.max(0, toIndex(index, text.length - 1));
  if (start >= text.length) return text.length;
  const inWord = classTest('wordchar');
  let at = start;
  while (at < text.length && inWord(text.charCodeAt(at))) at++;
  return Math.max(at, start + 1);
}

function wordStart(text: string, index: Value): number {
  const start = Math.min(toIndex(index, text.length - 1), text.length - 1);
  if (start <= 0) return 0;
  const inWord = classTest('wordchar');
  let at = start;
  while (at >= 0 && inWord(text.charCodeAt(at))) at--;
  return Math.min(at + 1, start);
}

export const stringCommands: Table = ensemble('string', {
  // Tcl stores NUL in two bytes.
  'bytelength string': (_m, [text]) => Buffer.byteLength(toStr(text).replaceAll('\0', '\x80')),
  'cat ?string ...?': (_m, args) => {
    const parts = args.map(toStr);
    checkStringLength(parts.reduce((length, part) => length + part.length, 0));
    return parts.join('');
  },
  'compare ?-nocase? ?-length int? string1 string2': (_m, args) => compare('compare', args),
  'equal ?-nocase? ?-length int? string1 string2': (_m, args) =>
    +(args.length === 2 ? toStr(args[0]) === toStr(args[1]) : compare('equal', args) === 0),
  'first needleString haystackString ?startIndex?': (_m, [needle, haystack, start = 0]) => {
    const text = toStr(haystack);
    const from = toIndex(start, text.length - 1);
    return toStr(needle) === '' ? -1 : text.indexOf(toStr(needle), from);
  },
  'index string charIndex': (_m, args) => {
    const text = toStr(args[0]);
    return text[toIndex(args[1], text.length - 1)] ?? '';
  },
  'is class ?-strict? ?-failindex var? str': stringIs,
  'last needleString haystackString ?startIndex?': (_m, [needle, haystack, last = 'end']) => {
    const text = toStr(haystack);
    const [, end] = span(text, 0, last);
    return toStr(needle) === '' ? -1 : text.slice(0, end).lastIndexOf(toStr(needle));
  },
  'length string': (_m, args) => toStr(args[0]).length,
  'map ?-nocase? charMap string': (_m, args) => map(args),
  'match ?-nocase? pattern string': (_m, args) =>
    +globMatch(toStr(args[args.length - 2]), toStr(args[args.length - 1]), ignoresCase(args)),
  'range string first last': (_m, [value, first, last]) => {
    const text = toStr(value);
    const top = text.length - 1;
    return text.slice(Math.max(0, toIndex(first, top)), Math.max(0, toIndex(last, top) + 1));
  },
  'repeat string count': (_m, [value, times]) => {
    const count = Math.max(0, toInt(times));
    checkStringLength(toStr(value).length * count);
    return toStr(value).repeat(count);
  },
  'replace string first last ?string?': (_m, [value, first, last, replacement = '']) => {
    const text = toStr(value);
    const [from, to] = [toIndex(first, text.length - 1), toIndex(last, text.length - 1)];
    if (to < 0 || from >= text.length || to < from) return text;
    return text.slice(0, Math.max(0, from)) + toStr(replacement) + text.slice(to + 1);
  },
  'reverse string': (_m, [text]) => Array.from(toStr(text)).reverse().join(''),
  'tolower string ?first? ?last?': recase(toLower),
  'totitle string ?first? ?last?': recase((text) => toTitle(text.slice(0, 1)) + toLower(text.slice(1))),
  'toupper string ?first? ?last?': recase(toUpper),
  'trim string ?chars?': trim(true, true),
  'trimleft string ?chars?': trim(true, false),
  'trimright string ?chars?': trim(false, true),
  'wordend string index': (_m, [text, index]) => wordEnd(toStr(text), index),
  'wordstart string index': (_m, [text, index]) => wordStart(toStr(text), index),
});
