import { fail } from '../errors.ts';
import { globMatch } from '../glob-match.ts';
import type { Machine } from '../machine.ts';
import { StringMap } from '../string-map.ts';
import { tclBucketSizes, tclOrder } from '../tcl-order.ts';
import { type Value, elements, errorCodeOf, newList, toList, toStr } from '../value.ts';
import { type Variable, refTo } from '../variables.ts';
import { type Table, choose, ensemble } from './define.ts';
import { matcher } from './matching.ts';

function findArray(m: Machine, name: Value): Variable | undefined {
  const ref = refTo(name);
  ref.notifyArray(m);
  const variable = ref.find(m);
  return variable?.elements && variable;
}

function requireArray(m: Machine, name: Value): Variable {
  return (
    findArray(m, name) ?? fail(`"${toStr(name)}" isn't an array`, errorCodeOf('TCL', 'LOOKUP', 'ARRAY', name))
  );
}

/** The names of the elements that have values, in the order of their creation. Anything but an array has none. */
function keysIn(array: Variable | undefined): string[] {
  const variables = array?.elements?.values() ?? [];
  return array?.elements?.keys().filter((_, i) => variables[i].value !== undefined) ?? [];
}

/** Those that pass `test`, in tclsh's order, which scripts that print an array show. */
function keysOf(array: Variable | undefined, test?: (key: string) => boolean): string[] {
  return tclOrder(keysIn(array)).filter(test ?? (() => true));
}

function statistics(array: Variable): string {
  const sizes = tclBucketSizes(keysIn(array));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const distance = sizes.reduce((sum, size) => sum + (size * (size + 1)) / 2, 0) / (total || 1);
  const count = (wanted: number): number => sizes.filter((size) => Math.min(size, 10) === wanted).length;
  return [
    `${total} entries in table, ${sizes.length} buckets`,
    ...Array.from(
      { length: 11 },
      (_, size) => `number of buckets with ${size < 10 ? size : '10 or more'} entries: ${count(size)}`,
    ),
    `average search distance for entry: ${distance.toFixed(1)}`,
  ].join('\n');
}

function matchingKeys(m: Machine, name: Value, pattern: Value = '*'): string[] {
  const text = toStr(pattern);
  const array = findArray(m, name);
  if (!/[*?[\\]/.test(text)) return array?.elements?.get(text)?.exists ? [text] : [];
  return keysOf(array, text === '*' ? undefined : (key) => globMatch(text, key));
}

function findSearch(
  m: Machine,
  [name, given]: readonly Value[],
): [array: Variable, id: number, left: string[]] {
  const array = requireArray(m, name);
  const id = toStr(given);
  const refuse = (message: string): never => fail(message, errorCodeOf('TCL', 'LOOKUP', 'ARRAYSEARCH', id));
  const [, number, owner] = /^s-(\d+)-(.*)$/s.exec(id) ?? refuse(`illegal search identifier "${id}"`);
  if (owner !== toStr(name)) refuse(`search identifier "${id}" isn't for variable "${toStr(name)}"`);
  const left = array.searches?.get(+number) ?? refuse(`couldn't find search "${id}"`);
  while (left.length > 0 && !array.elements!.get(left.at(-1)!)?.exists) left.pop();
  return [array, +number, left];
}

export const arrayCommands: Table = ensemble('array', {
  'anymore arrayName searchId': (m, args) => +(findSearch(m, args)[2].length > 0),
  'donesearch arrayName searchId': (m, args) => {
    const [array, id] = findSearch(m, args);
    array.searches!.delete(id);
    return '';
  },
  'exists arrayName': (m, [name]) => +(findArray(m, name) !== undefined),
  'get arrayName ?pattern?': (m, [name, pattern]) => {
    const ref = refTo(name);
    const items: Value[] = [];
    for (const key of matchingKeys(m, name, pattern)) {
      // A watcher may unset an element, but not the array.
      const value = ref.peek(m, key) ?? (ref.find(m)?.elements ? undefined : ref.get(m, key));
      if (value !== undefined) items.push(key, value);
    }
    return newList(items);
  },
  'names arrayName ?mode? ?pattern?': (m, [name, ...rest]) => {
    const mode = rest.length === 2 ? choose(rest[0], ['-exact', '-glob', '-regexp']) : '-glob';
    return newList(keysOf(findArray(m, name), rest.length ? matcher(mode, toStr(rest.at(-1)!)) : undefined));
  },
  'nextelement arrayName searchId': (m, args) => findSearch(m, args)[2].pop() ?? '',
  'set arrayName list': (m, [name, list]) => {
    findArray(m, name);
    const items = m.tidiesFrames ? toList(list) : elements(list);
    if (items.length % 2) fail('list must have an even number of elements', 'TCL ARGUMENT FORMAT');
    const ref = refTo(name);
    const variable = ref.obtain(m, 'set');
    if (ref.index !== undefined)
      fail(`can't set "${toStr(name)}": variable isn't array`, errorCodeOf('TCL', 'LOOKUP', 'VARNAME', name));
    for (let i = 0; i < items.length; i += 2) ref.set(m, items[i + 1], toStr(items[i]));
    if (items.length > 0) return '';
    if (variable.value !== undefined || variable.linkedElement)
      fail(`can't array set "${toStr(name)}": variable isn't array`, 'TCL WRITE ARRAY');
    variable.elements ??= new StringMap();
    return '';
  },
  'size arrayName': (m, [name]) =>
    findArray(m, name)
      ?.elements!.values()
      .reduce((size, { value }) => size + +(value !== undefined), 0) ?? 0,
  'startsearch arrayName': (m, [name]) => {
    const array = requireArray(m, name);
    const id = ([...(array.searches ??= new Map()).keys()].at(-1) ?? 0) + 1;
    array.searches.set(id, keysOf(array).reverse());
    return `s-${id}-${toStr(name)}`;
  },
  'statistics arrayName': (m, [name]) => statistics(requireArray(m, name)),
  'unset arrayName ?pattern?': (m, [name, pattern]) => {
    const ref = refTo(name);
    if (pattern !== undefined) for (const key of matchingKeys(m, name, pattern)) ref.unset(m, false, key);
    else if (findArray(m, name)) ref.unset(m, false);
    return '';
  },
});
