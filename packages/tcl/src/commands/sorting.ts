import { toLower } from '../characters.ts';
import { fail, valueOf } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { asNumeric, isInteger, toFloat, toIndex, toInt, toInteger, toNumber } from '../number.ts';
import { Evaluation } from '../tasks.ts';
import { type Value, elements, newList, toList, toStr } from '../value.ts';
import { type Table, choose, lastOf } from './define.ts';
import { matcher } from './matching.ts';

const ZERO = 48;
const isDigit = (code: number): boolean => code >= ZERO && code <= ZERO + 9;

function lowered(code: number): number {
  if (code < 128) return code >= 65 && code <= 90 ? code + 32 : code;
  return toLower(String.fromCharCode(code)).charCodeAt(0);
}

/** Numbers compare as numbers. Case and leading zeros only break ties. */
function compareDictionary(a: string, b: string): number {
  const digitAt = (text: string, at: number): boolean => at < text.length && isDigit(text.charCodeAt(at));
  let tie = 0;
  let i = 0;
  let j = 0;
  while (i < a.length && j < b.length) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(j);
    let order = 0;
    if (isDigit(x) && isDigit(y)) {
      let zeros = 0;
      for (; a.charCodeAt(i) === ZERO && digitAt(a, i + 1); i++) zeros++;
      for (; b.charCodeAt(j) === ZERO && digitAt(b, j + 1); j++) zeros--;
      tie ||= zeros;
      for (; digitAt(a, i) && digitAt(b, j); i++, j++) order ||= a.charCodeAt(i) - b.charCodeAt(j);
      order = +digitAt(a, i) - +digitAt(b, j) || order;
    } else {
      i++;
      j++;
      if (x === y) continue;
      order = lowered(x) - lowered(y);
      tie ||= x === lowered(x) ? 1 : -1;
    }
    if (order) return order;
  }
  return a.length - i - (b.length - j) || tie;
}

const KINDS = ['-ascii', '-command', '-dictionary', '-integer', '-real'] as const;
type Options = Map<string, Value>;

/** How values are ordered. `key` converts each just once. */
interface Ordering {
  key(value: Value): Value;
  compare(a: Value, b: Value): number;
}

function orderingOf(m: Machine, options: Options): Ordering {
  const natural = (a: Value, b: Value): number => (a < b ? -1 : a > b ? 1 : 0);
  switch (lastOf(options, KINDS)) {
    case '-integer':
      return { key: toInteger, compare: natural };
    case '-real':
      return { key: toNumber, compare: natural };
    case '-dictionary':
      return { key: toStr, compare: (a, b) => compareDictionary(a as string, b as string) };
    case '-command': {
      const prefix = toList(options.get('-command')!);
      const compare = (a: Value, b: Value): number => {
        const order = asNumeric(
          valueOf(new Evaluation(newList([...prefix, a, b]), () => '-compare command').run(m)),
        );
        if (order !== undefined && isInteger(order)) return toFloat(order);
        fail('-compare command returned non-integer result', 'TCL OPERATION LSORT COMPARISONFAILED');
      };
      return { key: (value) => value, compare };
    }
    default:
      return { key: options.has('-nocase') ? (value) => toLower(toStr(value)) : toStr, compare: natural };
  }
}

/** Reads every word as an option. `valued` holds the complaint for each option that needs a value. */
function readAll(words: readonly Value[], names: readonly string[], valued: Record<string, string>): Options {
  const options: Options = new Map();
  for (let i = 0; i < words.length; i++) {
    const name = choose(words[i], names);
    options.delete(name);
    options.set(name, name in valued ? (words[++i] ?? fail(valued[name], 'TCL ARGUMENT MISSING')) : 1);
  }
  return options;
}

function indexPath(options: Options): readonly Value[] {
  const path = toList(options.get('-index') ?? '');
  const far = 2 ** 30;
  for (const index of path) {
    const at = toIndex(index, far);
    if (at < 0 || at > far) fail(`index "${toStr(index)}" cannot select an element from any list`);
  }
  return path;
}

function select(value: Value, path: readonly Value[], trail?: Value[]): Value {
  for (const index of path) {
    const items = elements(value);
    const at = toIndex(index, items.length - 1);
    trail?.push(at);
    value = items[at] ?? fail(`element ${at} missing from sublist "${toStr(value)}"`);
  }
  return value;
}

// prettier-ignore
const SORT_OPTIONS = [
  '-ascii', '-command', '-decreasing', '-dictionary', '-increasing', '-index', '-indices', '-integer',
  '-nocase', '-real', '-stride', '-unique',
];
const NEEDS_INDEX = '"-index" option must be followed by list index';

/** For elements that are their own keys, so that the order of equal ones cannot show. */
function sortNatively(keys: Value[], compare: Ordering['compare'], sign: number): Value[] {
  if (keys.every(Number.isSafeInteger))
    new Float64Array(keys as number[])
      .sort()
      .forEach((key, i) => (keys[i] = (key | 0) === key ? key | 0 : key));
  else keys.sort(typeof keys[0] === 'string' ? undefined : compare);
  return sign < 0 ? keys.reverse() : keys;
}

function sort(m: Machine, args: readonly Value[]): Value {
  const options = readAll(args.slice(0, -1), SORT_OPTIONS, {
    '-command': '"-command" option must be followed by comparison command',
    '-index': NEEDS_INDEX,
    '-stride': '"-stride" option must be followed by stride length',
  });
  const stride = toInt(options.get('-stride') ?? 1);
  if (options.has('-stride') && stride < 2) fail('stride length must be at least 2');
  let path = indexPath(options);
  const items = toList(args[args.length - 1]);
  if (items.length % stride) fail('list size must be a multiple of the stride length');
  let offset = 0;
  if (stride > 1 && path.length > 0) {
    offset = toIndex(path[0], stride - 1);
    if (offset < 0 || offset >= stride)
      fail('when used with "-stride", the leading "-index" value must be within the group');
    path = path.slice(1);
  }
  const { key, compare } = orderingOf(m, options);
  const sign = lastOf(options, ['-increasing', '-decreasing']) === '-decreasing' ? -1 : 1;
  const keys: Value[] = [];
  for (let at = offset; at < items.length; at += stride) keys.push(key(select(items[at], path)));
  const isPlain = !['-indices', '-unique', '-stride', '-command', '-dictionary'].some((name) =>
    options.has(name),
  );
  if (isPlain && keys.every((each, i) => each === items[i]))
    return newList(sortNatively(keys, compare, sign));
  // V8 passes the later element first, and a `-command` may be written for the earlier one.
  let order = keys.map((_, i) => i).sort((later, earlier) => -sign * compare(keys[earlier], keys[later]));
  if (options.has('-unique'))
    order = order.filter((at, i, all) => i === all.length - 1 || compare(keys[at], keys[all[i + 1]]) !== 0);
  const indices = options.has('-indices');
  const sorted: Value[] = [];
  for (const group of order) {
    for (let at = group * stride; at < (group + 1) * stride; at++) sorted.push(indices ? at : items[at]);
  }
  return newList(sorted);
}

// prettier-ignore
const SEARCH_OPTIONS = [
  '-all', '-ascii', '-bisect', '-decreasing', '-dictionary', '-exact', '-glob', '-increasing', '-index',
  '-inline', '-integer', '-nocase', '-not', '-real', '-regexp', '-sorted', '-start', '-subindices',
];

/** The first index from `low` for which `isPast` holds, given that it holds for all later ones. */
function bisect(low: number, high: number, isPast: (index: number) => boolean): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function search(m: Machine, args: readonly Value[]): Value {
  const options = readAll(args.slice(0, -2), SEARCH_OPTIONS, {
    '-index': NEEDS_INDEX,
    '-start': 'missing starting index',
  });
  const [all, inline, negated, deep, nearest] = ['-all', '-inline', '-not', '-subindices', '-bisect'].map(
    (name) => options.has(name),
  );
  const path = indexPath(options);
  if (deep && path.length === 0) fail('-subindices cannot be used without -index option');
  if (nearest && (all || negated)) fail('-bisect is not compatible with -all or -not');
  const mode = lastOf(options, ['-exact', '-glob', '-regexp', '-sorted', '-bisect']) ?? '-glob';
  const pattern = args[args.length - 1];
  const items = elements(args[args.length - 2]);
  const start = Math.max(0, toIndex(options.get('-start') ?? 0, items.length - 1));
  let matches: (index: number) => boolean;
  let found: number[] | undefined;
  if (mode === '-glob' || mode === '-regexp') {
    const test = matcher(mode, toStr(pattern), options.has('-nocase'));
    matches = (i) => test(toStr(select(items[i], path)));
  } else {
    const { key, compare } = orderingOf(m, options);
    const wanted = key(pattern);
    const sign = lastOf(options, ['-increasing', '-decreasing']) === '-decreasing' ? -1 : 1;
    const order = (i: number): number => sign * compare(key(select(items[i], path)), wanted);
    matches = (i) => order(i) === 0;
    if (mode !== '-exact' && !all && !negated && start < items.length) {
      const at = bisect(start, items.length, (i) => (nearest ? order(i) > 0 : order(i) >= 0));
      found = nearest ? (at > 0 ? [at - 1] : []) : at < items.length && matches(at) ? [at] : [];
    }
  }
  if (!found) {
    found = [];
    for (let i = start; i < items.length && (all || found.length === 0); i++) {
      if (matches(i) !== negated) found.push(i);
    }
  }
  const results = found.map((at) => {
    if (!deep || (inline && !all)) return inline ? items[at] : at;
    const trail: Value[] = [at];
    const item = select(items[at], path, trail);
    return inline ? item : newList(trail);
  });
  return all ? newList(results) : (results[0] ?? (inline ? '' : -1));
}

export const sortingCommands: Table = {
  'lsort ?-option value ...? list': sort,
  'lsearch ?-option value ...? list pattern': search,
};
