import { constants, readdirSync } from 'node:fs';
import { fail } from '../errors.ts';
import { globMatch } from '../glob-match.ts';
import { accessible, statOf, typeOf } from '../io/file-status.ts';
import { expandHome, locate } from '../io/paths.ts';
import { MAX_GLOB_ALTERNATIVES } from '../limits.ts';
import type { Machine } from '../machine.ts';
import { type Value, elements, newList, toStr } from '../value.ts';
import { type Table, readOptions } from './define.ts';

// prettier-ignore
const TYPES = new Map([
  ['b', 'blockSpecial'], ['c', 'characterSpecial'], ['d', 'directory'], ['f', 'file'], ['l', 'link'],
  ['p', 'fifo'], ['s', 'socket'],
]);
const ACCESS = new Map(Object.entries({ r: constants.R_OK, w: constants.W_OK, x: constants.X_OK }));

function literally(name: string): string {
  return name.replace(/[*?[\]{}\\]/g, '\\$&');
}

/** Adds to `found` the patterns that `a{b,c}` stands for. */
function expandBraces(pattern: string, found: string[] = []): string[] {
  const cuts: number[] = [];
  for (let at = 0, depth = 0; at < pattern.length; at++) {
    const char = pattern[at];
    if (char === '\\') at++;
    else if ((char === '{' && depth++ === 0) || (char === ',' && depth === 1)) cuts.push(at);
    else if (char === '}' && --depth <= 0) {
      if (depth < 0) fail('unmatched close-brace in file name');
      const [before, after] = [pattern.slice(0, cuts[0]), pattern.slice(at + 1)];
      cuts.forEach((cut, i) =>
        expandBraces(before + pattern.slice(cut + 1, cuts[i + 1] ?? at) + after, found),
      );
      return found;
    }
  }
  if (cuts.length > 0) fail('unmatched open-brace in file name');
  if (found.push(pattern) > MAX_GLOB_ALTERNATIVES)
    fail(`glob pattern has more than the limit of ${MAX_GLOB_ALTERNATIVES} alternatives`, 'TCL LIMIT GLOB');
  return found;
}

/** Sorted, so that a design's files are read in the same order on every disk. */
function entries(path: string): string[] {
  try {
    return ['.', '..', ...readdirSync(path).sort()];
  } catch {
    return [];
  }
}

/** The paths that match `pattern` below `base`, which is empty or ends in a slash. */
function walk(m: Machine, base: string, pattern: string, onlyHidden: boolean): string[] {
  const parts = pattern.split('/').filter(Boolean);
  let paths = [base === '' && pattern.startsWith('/') ? '/' : base];
  parts.forEach((part, i) => {
    const isLast = i === parts.length - 1;
    const suffix = !isLast || pattern.endsWith('/') ? '/' : '';
    const hidden = /^\\?\./.test(part) || (isLast && onlyHidden);
    paths = paths.flatMap((folder) => {
      const names = /[*?[]/.test(part)
        ? entries(locate(m, folder || '.')).filter(
            (name) => name.startsWith('.') === hidden && globMatch(part, name),
          )
        : [part.replace(/\\(.)/gs, '$1')];
      return names
        .map((name) => (folder === '' && name[0] === '~' ? './' : folder) + name + suffix)
        .filter((path) => statOf(locate(m, path), false));
    });
  });
  return paths.map((path) => path || '.');
}

function typeFilter(words: readonly string[]): (path: string) => boolean {
  const unknown = words.find(
    (word) => !TYPES.has(word) && !ACCESS.has(word) && !/^(hidden|readonly)$/.test(word),
  );
  if (unknown !== undefined) fail(`bad argument to "-types": ${unknown}`);
  const types = words.filter((word) => TYPES.has(word));
  const isOfType = (path: string, letter: string): boolean => {
    const status = statOf(path, letter !== 'l');
    return status !== undefined && typeOf(status) === TYPES.get(letter);
  };
  return (path) =>
    (types.length === 0 || types.some((letter) => isOfType(path, letter))) &&
    words.every((word) => !ACCESS.has(word) || accessible(path, ACCESS.get(word)!)) &&
    !(words.includes('readonly') && (statOf(path)?.mode ?? 0) & 0o222);
}

export function glob(m: Machine, args: readonly Value[]): Value {
  const [options, rest] = readOptions(
    args,
    ['-directory', '-join', '-nocomplain', '-path', '-tails', '-types', '--'],
    { valued: ['-directory', '-path', '-types'] },
  );
  const [directory, prefix] = [options.get('-directory'), options.get('-path')];
  const [first, second] = [...options.keys()].filter((name) => name === '-directory' || name === '-path');
  if (second) fail(`"${second}" cannot be used with "${first}"`, 'TCL OPERATION GLOB BADOPTIONCOMBINATION');
  if (options.has('-tails') && (directory ?? prefix) === undefined)
    fail('"-tails" must be used with either "-directory" or "-path"');
  const start = directory === undefined ? toStr(prefix ?? '') : toStr(directory).replace(/(?<=.)\/*$/s, '/');
  const base = start.slice(0, start.lastIndexOf('/') + 1).replace(/\/+/g, '/');
  const stem = literally(start.slice(start.lastIndexOf('/') + 1));
  const types = elements(options.get('-types') ?? '').map(toStr);
  const wanted = typeFilter(types);
  const patterns = options.has('-join') ? [rest.map(toStr).join('/')] : rest.map(toStr);
  const found = patterns
    .map((pattern) => pattern.replace(/\\(.)/gs, (pair, char) => (char === '/' ? char : pair)))
    .flatMap((pattern) =>
      expandBraces(
        stem +
          (start === '' ? pattern.replace(/^~[^/]*/, (home) => literally(expandHome(m, home))) : pattern),
      ),
    )
    .flatMap((pattern) => walk(m, base, pattern, types.includes('hidden')))
    .filter((path) => wanted(locate(m, path)));
  if (found.length === 0 && !options.has('-nocomplain')) {
    const plural = patterns.length === 1 ? '' : 's';
    fail(`no files matched glob pattern${plural} "${patterns.join(' ')}"`, 'TCL OPERATION GLOB NOMATCH');
  }
  return newList(options.has('-tails') ? found.map((path) => path.slice(base.length)) : found);
}

export const globCommands: Table = { 'glob ?switches? ?name ...?': glob };
