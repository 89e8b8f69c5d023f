// Commands that are defined when they are first called: the library's own, and those that `tclIndex` files name.
import { readFileSync } from 'node:fs';
import type { Table } from '../commands/define.ts';
import { fail } from '../errors.ts';
import { globMatch } from '../glob-match.ts';
import { statOf } from '../io/file-status.ts';
import { locate } from '../io/paths.ts';
import { system } from '../io/system-errors.ts';
import type { Machine } from '../machine.ts';
import { type Command, type Namespace, splitName } from '../namespace.ts';
import { perMachine } from '../per-machine.ts';
import { Evaluation, UNNAMED } from '../tasks.ts';
import { type Value, newList, toList, toStr } from '../value.ts';
import { Frame, refTo } from '../variables.ts';
import { PROCEDURES } from './procedures.ts';

const stateOf = perMachine(() => ({ indexedPath: '', loading: new Set<string>() }));

export function loadLibraryProcedure(m: Machine, name: string): void {
  m.global.find(splitName(name)[0], true);
  m.invoke('::proc', [name.replace(/^(::)?/, '::'), ...PROCEDURES[name]]);
}

/** Runs an index script, which expects its folder in the local variable `dir`. */
export function runIndex(m: Machine, folder: Value, script: Value): void {
  const frame = new Frame(m.global, m.frame, 'index', [], new Map());
  new Evaluation(newList(['::set', 'dir', folder]), UNNAMED, frame).run(m);
  new Evaluation('::global auto_index auto_path env', UNNAMED, frame).run(m);
  new Evaluation(script, UNNAMED, frame).run(m);
}

/** Reads the `tclIndex` files if `auto_path` has changed, the first folder last. */
function readIndexes(m: Machine): boolean {
  const state = stateOf(m);
  const path = refTo('::auto_path').peek(m) ?? '';
  if (toStr(path) === state.indexedPath) return false;
  state.indexedPath = toStr(path);
  for (const folder of toList(path).toReversed()) {
    const file = `${toStr(folder)}/tclIndex`;
    if (!statOf(locate(m, file))?.isFile()) continue;
    const text = system(`couldn't read file "${file}"`, () => readFileSync(locate(m, file), 'utf8'));
    if (!/^\ufeff?# Tcl autoload index file, version 2\.0/.test(text))
      fail(`${file} isn't a proper Tcl index file`);
    runIndex(m, folder, text.replace(/^\ufeff/, '').replaceAll('\r\n', '\n'));
  }
  return true;
}

/** The keys of `auto_index` under which a command might be found from a namespace. */
function qualify(given: string, namespace: string): string[] {
  const name = given.replace(/::+/g, '::');
  const global = name.lastIndexOf('::') > 0 ? name.replace(/^(::)?/, '::') : name.replace(/^::/, '');
  return name.startsWith('::') || namespace === '::' ? [global] : [`${namespace}::${name}`, global];
}

function load(m: Machine, key: string): Command | undefined {
  const { loading } = stateOf(m);
  const script = refTo('::auto_index').peek(m, key);
  if (script === undefined) {
    if (!Object.hasOwn(PROCEDURES, key)) return undefined;
    loadLibraryProcedure(m, key);
  } else {
    if (loading.has(key)) fail(`self-referential recursion in "unknown" for command "${key}"`);
    loading.add(key);
    try {
      new Evaluation(script, () => `autoloading "${key}"`, m.top).run(m);
    } finally {
      loading.delete(key);
    }
  }
  return m.findCommand(key, m.global);
}

export function autoload(m: Machine, name: string, namespace: Namespace | string): Command | undefined {
  const keys = [...qualify(name, typeof namespace === 'string' ? namespace : namespace.fullName), name];
  const attempt = (): Command | undefined =>
    keys.reduce<Command | undefined>((found, key) => found ?? load(m, key), undefined);
  return attempt() ?? (readIndexes(m) ? attempt() : undefined);
}

/** Loads the commands that `namespace import` is about to look for. */
export function autoImport(m: Machine, pattern: string): void {
  if (!pattern.includes('::')) return;
  readIndexes(m);
  const patterns = qualify(pattern, m.frame.namespace.fullName);
  for (const key of [...(refTo('::auto_index').find(m)?.elements?.keys() ?? [])]) {
    const fits = (each: string): boolean => globMatch(each, key) && splitName(each)[0] === splitName(key)[0];
    if (patterns.some(fits) && !m.findCommand(key, m.global)) load(m, key);
  }
}

export const autoloadCommands: Table = {
  'auto_load cmd ?namespace?': (m, [name, namespace]) =>
    +(
      (autoload(m, toStr(name), namespace === undefined ? m.frame.namespace : toStr(namespace)) ??
        m.findCommand(toStr(name))) !== undefined
    ),
  auto_load_index: (m) => +readIndexes(m),
  'auto_import pattern': (m, [pattern]) => {
    autoImport(m, toStr(pattern));
    return '';
  },
  'auto_qualify cmd namespace': (_m, [name, namespace]) => newList(qualify(toStr(name), toStr(namespace))),
  auto_reset: (m) => {
    for (const key of refTo('::auto_index').find(m)?.elements?.keys() ?? []) {
      const command = m.findCommand(key, m.global);
      if (command?.procedure) m.remove(command);
    }
    refTo('::auto_index').unset(m, false);
    stateOf(m).indexedPath = '';
    return '';
  },
};
