import { cached } from './cache.ts';
import { Dict, type Entry, List, putEntry } from './containers.ts';
import { TclError, fail } from './errors.ts';
import { checkListLength, checkStringLength } from './limits.ts';
import { formatList, quoteElement, splitList } from './list-syntax.ts';
import { printRounded } from './printf.ts';
import { Source } from './source.ts';
import { StringMap } from './string-map.ts';

/** A value that prints as `text` and keeps its identity as it passes through a script. */
export class Handle {
  constructor(
    readonly text: string,
    readonly payload: unknown,
  ) {}
}

/** A double such as 2.0, which a bare JavaScript number would pass off as an integer. */
export class WholeDouble {
  constructor(readonly value: number) {}
}

/** A JavaScript number is a Tcl integer if it is a safe integer, and a double otherwise. */
export type Value = string | number | bigint | WholeDouble | Source | List | Dict | Handle;

/** The significant digits that `tcl_precision` asks for, or 0 for as many as tell a double from all others. */
export const doubles = { precision: 0 };

export function formatDouble(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'NaN' : value > 0 ? 'Inf' : '-Inf';
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  if (doubles.precision > 0) return (value < 0 ? '-' : '') + printRounded(Math.abs(value), doubles.precision);
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e17) return value.toExponential();
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

export function toStr(value: Value): string {
  return typeof value === 'string' ? value : print(value);
}

function print(value: Exclude<Value, string>): string {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? `${value}` : formatDouble(value);
  if (typeof value === 'bigint') return value.toString();
  if (value instanceof WholeDouble) return formatDouble(value.value);
  return value.text ?? printContainer(value as List | Dict);
}

function printContainer(value: List | Dict): string {
  const bare = value instanceof List && value.style === 'collection';
  let length = 0;
  const words = elements(value).map((item, index) => {
    const text = toStr(item);
    checkStringLength((length += text.length));
    return bare && /^\S+$/.test(text) ? text : quoteElement(text, index === 0);
  });
  return (value.text = words.join(' '));
}

/** Wraps an array that the caller gives up. */
export function newList(items: Value[]): List {
  checkListLength(items.length);
  return new List(items);
}

export function listOf(items: readonly Value[]): Value {
  return newList(items.slice());
}

/** A list of design objects, which prints their names without quoting brackets. */
export function collectionOf(items: readonly Handle[]): Value {
  const list = newList(items.slice());
  list.style = 'collection';
  return list;
}

const parseList = cached((text) => new List(splitList(text)));

export function asList(value: Value): List {
  if (value instanceof List) return value;
  if (typeof value === 'string') return parseList(value);
  if (value instanceof Source) return (value.asList ??= new List(splitList(value.text)));
  if (value instanceof Dict) {
    if (value.asList) return value.asList;
    const items: Value[] = [];
    for (const entry of value.entries.values()) items.push(entry.key, entry.value);
    return (value.asList = new List(items));
  }
  return new List([value]);
}

/** The elements of a list, for a caller that is done with them before any script runs. */
export function elements(value: Value): readonly Value[] {
  return asList(value).items;
}

export function toList(value: Value): readonly Value[] {
  return asList(value).pinned();
}

/** The elements of a list of scripts, each of which still knows its line. */
export function locatedElements(value: Value): readonly Value[] {
  if (!(value instanceof Source)) return toList(value);
  if (value.asList?.style !== 'verbatim') {
    const starts: number[] = [];
    const items = splitList(value.text, { starts }).map((item, i) =>
      value.text[starts[i]] === '{' ? value.slice(starts[i] + 1, starts[i] + 1 + item.length) : item,
    );
    value.asList = new List(items);
    value.asList.style = 'verbatim';
  }
  return value.asList.pinned();
}

/** A dict from alternating keys and values. */
export function dictOf(items: readonly Value[]): Dict {
  const storage = new StringMap<Entry>();
  for (let i = 0; i < items.length; i += 2) putEntry(storage, toStr(items[i]), items[i], items[i + 1]);
  return new Dict(storage);
}

export function asDict(value: Value): Dict {
  if (value instanceof Dict) return value;
  let list: List;
  try {
    list = asList(value);
  } catch (error) {
    // Parse again for a message that speaks of a dict.
    if (error instanceof TclError) splitList(toStr(value), { kind: 'dict' });
    throw error;
  }
  if (list.asDict) return list.asDict;
  if (list.items.length % 2) fail('missing value to go with key', 'TCL VALUE DICTIONARY');
  return (list.asDict = dictOf(list.items));
}

function isPureList(value: Value): boolean {
  return value === '' || value instanceof Handle || (value instanceof List && value.style !== 'verbatim');
}

function holdsHandles(value: Value): boolean {
  if (value instanceof List)
    return value.items.some((item) => item instanceof Handle || item instanceof List);
  return value instanceof Handle;
}

/** Joins values as `concat` does. Handles survive whenever every part is a list. */
export function concat(values: readonly Value[]): Value {
  if (values.every(isPureList)) {
    const list = newList(values.flatMap(elements));
    const bare = (value: Value): boolean => !(value instanceof List) || value.style === 'collection';
    if (values.every(bare)) list.style = 'collection';
    return list;
  }
  const text = values
    .map((value) => trimForConcat(toStr(value)))
    .filter((part) => part !== '')
    .join(' ');
  checkStringLength(text.length);
  if (!values.some(holdsHandles)) return text;
  try {
    return Object.assign(newList(values.flatMap(elements)), { text, style: 'verbatim' });
  } catch (error) {
    if (error instanceof TclError) return text;
    throw error;
  }
}

function trimForConcat(text: string): string {
  const blanks = ' \t\n\v\f\r';
  let start = 0;
  let end = text.length;
  while (start < end && blanks.includes(text[start])) start++;
  while (end > start && blanks.includes(text[end - 1])) end--;
  // A backslash keeps the blank that it escapes.
  return text.slice(start, text[end - 1] === '\\' ? end + 1 : end);
}

export function errorCodeOf(...words: Value[]): string {
  return formatList(words.map(toStr));
}
