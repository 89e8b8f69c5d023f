import { fail } from '../errors.ts';
import { globMatch } from '../glob-match.ts';
import type { Machine } from '../machine.ts';
import { type Value, elements, errorCodeOf, newList, toList, toStr } from '../value.ts';
import { type Variable, refTo } from '../variables.ts';
import { type Table, choose, ensemble } from './define.ts';
import { matcher } from './matching.ts';

function findArray(m: Machine, name: Value): Variable | undefined {
  const ref = refTo(name);
  if (m.watchesVariables) ref.notify(m, 'array');
  const variable = ref.find(m);
  return variable?.elements && variable;
}

function requireArray(m: Machine, name: Value): Variable {
  return (
    findArray(m, name) ?? fail(`"${toStr(name)}" isn't an array`, errorCodeOf('TCL', 'LOOKUP', 'ARRAY', name))
  );
}

/** The names of the elements that pass `test`. Anything but an array has none. */
function keysOf(array: Variable | undefined, test?: (key: string) => boolean): string[] {
  const keys: string[] = [];
  for (const [key, { value }] of array?.elements ?? []) {
    if (value !== undefined && (!test || test(key))) keys.push(key);
  }
  return keys;
}

function matchingKeys(m: Machine, name: Value, pattern: Value = '*'): string[] {
  const text = toStr(pattern);
  const array = findArray(m, name);
  if (!/[*?[\\]/.test(text)) return array?.elements?.get(text)?.exists ? [text] : [];
  return keysOf(array, (key) => globMatch(text, key));
}

/** For each array, the names that each of its searches has yet to give, the next one last. */
const searches = new WeakMap<Variable, Map<string, string[]>>();

function findSearch(m: Machine, [name, id]: readonly Value[]): string[] {
  return searches.get(requireArray(m, name))?.get(toStr(id)) ?? fail(`couldn't find search "${toStr(id)}"`);
}

export const arrayCommands: Table = ensemble('array', {
  'anymore arrayName searchId': (m, args) => +(findSearch(m, args).length > 0),
  'donesearch arrayName searchId': (m, args) => {
    findSearch(m, args);
    searches.get(requireArray(m, args[0]))!.delete(toStr(args[1]));
    return '';
  },
  'exists arrayName': (m, [name]) => +(findArray(m, name) !== undefined),
  'get arrayName ?pattern?': (m, [name, pattern]) => {
    const ref = refTo(name);
    return newList(matchingKeys(m, name, pattern).flatMap((key) => [key, ref.get(m, key)]));
  },
  'names arrayName ?mode? ?pattern?': (m, [name, ...rest]) => {
    const mode = rest.length === 2 ? choose(rest[0], ['-exact', '-glob', '-regexp']) : '-glob';
    return newList(keysOf(findArray(m, name), rest.length ? matcher(mode, toStr(rest.at(-1)!)) : undefined));
  },
  'nextelement arrayName searchId': (m, args) => findSearch(m, args).pop() ?? '',
  'set arrayName list': (m, [name, list]) => {
    findArray(m, name);
    const items = m.watchesVariables ? toList(list) : elements(list);
    if (items.length % 2) fail('list must have an even number of elements', 'TCL ARGUMENT FORMAT');
    const ref = refTo(name);
    if (ref.index !== undefined) fail(`can't set "${toStr(name)}": variable isn't array`);
    for (let i = 0; i < items.length; i += 2) ref.set(m, items[i + 1], toStr(items[i]));
    const variable = ref.obtain(m, 'set');
    if (variable.value !== undefined) fail(`can't array set "${toStr(name)}": variable isn't array`);
    variable.elements ??= new Map();
    return '';
  },
  'size arrayName': (m, [name]) => keysOf(findArray(m, name)).length,
  'startsearch arrayName': (m, [name]) => {
    const array = requireArray(m, name);
    const open = searches.get(array) ?? new Map<string, string[]>();
    const id = `s-${Number([...open.keys()].at(-1)?.split('-')[1] ?? 0) + 1}-${toStr(name)}`;
    searches.set(array, open.set(id, keysOf(array).reverse()));
    return id;
  },
  'statistics arrayName': (m, [name]) => `${keysOf(requireArray(m, name)).length} entries in table`,
  'unset arrayName ?pattern?': (m, [name, pattern]) => {
    const ref = refTo(name);
    if (pattern !== undefined) for (const key of matchingKeys(m, name, pattern)) ref.unset(m, false, key);
    else if (findArray(m, name)) ref.unset(m, false);
    return '';
  },
});

/** The arguments of `proc` for `parray`. It is a procedure because libraries such as tcltest read its body. */
export const PARRAY = [
  'parray',
  'a {pattern *}',
  `
    upvar 1 $a shown
    if {![array exists shown]} {error "\\"$a\\" isn't an array"}
    set keys [lsort [array names shown $pattern]]
    set width [tcl::mathfunc::max 0 {*}[lmap key $keys {string length $a\\($key)}]]
    foreach key $keys {puts stdout [format {%-*s = %s} $width $a\\($key) $shown($key)]}
  `,
];
