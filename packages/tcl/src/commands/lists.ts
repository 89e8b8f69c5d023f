import { TclError, fail } from '../errors.ts';
import { MAX_LIST_LENGTH, checkListLength, checkStringLength } from '../limits.ts';
import { toIndex, toInt } from '../number.ts';
import { type Value, asList, concat, elements, newList, toList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import type { Table } from './define.ts';

/** A single index argument may itself be a list of indices. */
function indexPath(args: readonly Value[]): readonly Value[] {
  if (args.length !== 1 || typeof args[0] === 'number' || args[0] === 'end') return args;
  try {
    return elements(args[0]);
  } catch (error) {
    // It is then reported as a bad index.
    if (error instanceof TclError) return args;
    throw error;
  }
}

export function select(list: Value, indices: readonly Value[]): Value {
  let value = list;
  for (const index of indexPath(indices)) {
    const items = elements(value);
    value = items[toIndex(index, items.length - 1)] ?? '';
  }
  return value;
}

function replaceAt(target: Value, path: readonly Value[], depth: number, value: Value): Value {
  if (depth === path.length) return value;
  const list = asList(target);
  const { length } = list.items;
  const index = toIndex(path[depth], length - 1);
  if (index < 0 || index > length) fail('list index out of range', 'TCL OPERATION LSET BADINDEX');
  return list.with(index, replaceAt(list.items[index] ?? '', path, depth + 1, value));
}

export function replaceElement(list: Value, index: Value, value: Value): Value {
  return replaceAt(list, indexPath([index]), 0, value);
}

function highestCode(text: string): number {
  let highest = 0;
  for (let at = 0; at < text.length; at++) highest = Math.max(highest, text.charCodeAt(at));
  return highest;
}

function split(text: string, separators: string): string[] {
  if (text === '') return [];
  if (separators === '') checkListLength(text.length);
  if (separators === '') return Array.from(text);
  if (separators.length === 1) return text.split(separators, MAX_LIST_LENGTH + 1);
  const pieces: string[] = [];
  const highest = highestCode(separators);
  let from = 0;
  for (let at = 0; at <= text.length; at++) {
    if (at < text.length && (text.charCodeAt(at) > highest || !separators.includes(text[at]))) continue;
    checkListLength(pieces.push(text.slice(from, at)));
    from = at + 1;
  }
  return pieces;
}

export const listCommands: Table = {
  'list ?arg ...?': (_m, args) => newList(args.slice()),
  'llength list': {
    run: (_m, args) => elements(args[0]).length,
    specialise:
      ([list]) =>
      (m) =>
        elements(list.read(m)).length,
  },
  'concat ?arg ...?': (_m, args) => concat(args),
  'lindex list ?index ...?': {
    run: (_m, args) => select(args[0], args.slice(1)),
    specialise(args) {
      if (args.length !== 2) return undefined;
      const [listWord, indexWord] = args;
      return (m) => {
        const list = listWord.read(m);
        const index = indexWord.read(m);
        if (typeof index !== 'number' || (index | 0) !== index) return select(list, [index]);
        const items = elements(list);
        return index >= 0 && index < items.length ? items[index] : '';
      };
    },
  },
  'lrange list first last': (_m, [list, first, last]) => {
    const items = elements(list);
    const end = items.length - 1;
    return newList(items.slice(Math.max(0, toIndex(first, end)), Math.max(0, toIndex(last, end) + 1)));
  },
  'linsert list index ?element ...?': (_m, [list, index, ...added]) => {
    const items = elements(list);
    const at = Math.max(0, toIndex(index, items.length));
    return newList(items.slice(0, at).concat(added, items.slice(at)));
  },
  'lreplace list first last ?element ...?': (_m, [list, first, last, ...added]) => {
    const items = elements(list);
    const from = Math.max(0, toIndex(first, items.length - 1));
    const to = Math.max(from, toIndex(last, items.length - 1) + 1);
    return newList(items.slice(0, from).concat(added, items.slice(to)));
  },
  'lset listVar ?index? ?index ...? value': (m, args) => {
    const ref = refTo(args[0]);
    return ref.assign(m, replaceAt(ref.get(m), indexPath(args.slice(1, -1)), 0, args[args.length - 1]));
  },
  'lassign list ?varName ...?': (m, [list, ...names]) => {
    const items = toList(list);
    names.forEach((name, i) => refTo(name).assign(m, items[i] ?? ''));
    return newList(items.slice(names.length));
  },
  'lrepeat count ?value ...?': (_m, [times, ...values]) => {
    const count = toInt(times);
    if (count < 0) fail(`bad count "${count}": must be integer >= 0`, 'TCL OPERATION LREPEAT NEGARG');
    const length = count * values.length;
    checkListLength(length);
    const items = new Array<Value>(length).fill(values[0]);
    if (values.length > 1) for (let i = 0; i < length; i++) items[i] = values[i % values.length];
    return newList(items);
  },
  'lreverse list': (_m, [list]) => newList(elements(list).toReversed()),
  'join list ?joinString?': (_m, [list, separator = ' ']) => {
    const words = elements(list).map(toStr);
    const glue = toStr(separator);
    checkStringLength(words.reduce((length, word) => length + word.length + glue.length, -glue.length));
    return words.join(glue);
  },
  'split string ?splitChars?': (_m, [text, separators = ' \t\n\r']) =>
    newList(split(toStr(text), toStr(separators))),
};
