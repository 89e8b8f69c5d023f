import { compileValues } from '../compile.ts';
import { fail, wrongArgs } from '../errors.ts';
import type { Implementation } from '../namespace.ts';
import { drive } from '../steps.ts';
import { type Value, errorCodeOf, toStr } from '../value.ts';

type Run = Implementation['run'];

/** Commands by their usage line, such as `lindex list ?index ...?`, which also gives the argument count. */
export interface Table {
  [usage: string]: Run | Implementation | { subcommands: Table };
}

/** A command that runs scripts, and so is written as steps. */
export function resumable(
  steps: Implementation['steps'] & object,
  specialise?: Implementation['specialise'],
): Implementation {
  return { run: (m, args, name) => drive(m, steps(m, args, name)), steps, specialise };
}

export function nameIn(usage: string): string {
  return usage.includes(' ') ? usage.slice(0, usage.indexOf(' ')) : usage;
}

function arity(usage: string): [min: number, max: number] {
  const count = (text: string): number => text.match(/\{.*?\}|\S+/g)?.length ?? 0;
  const required = count(usage.replace(/\?[^?]*\?+|\.\.\./g, ' '));
  return [required, usage.includes('...') ? Infinity : count(usage)];
}

/** Adds the check of the argument count. `parent` is the ensemble's part of the usage line. */
export function declare(usage: string, entry: Run | Implementation, parent = ''): Implementation {
  const { run, steps, specialise } = typeof entry === 'function' ? ({ run: entry } as Implementation) : entry;
  const name = nameIn(usage);
  // Read on first use, to keep the start of the program short.
  let range: [min: number, max: number] | undefined;
  const fits = ({ length }: readonly unknown[]): boolean =>
    length >= (range ??= arity(usage.slice(name.length)))[0] && length <= range[1];
  const refuse = (called: string): never =>
    wrongArgs(parent === '' ? called + usage.slice(name.length) : parent + usage);
  return {
    builtIn: parent + name,
    run: (m, args, called) => (fits(args) ? run(m, args, called) : refuse(called)),
    steps: steps && ((m, args, called) => (fits(args) ? steps(m, args, called) : refuse(called))),
    specialise(args, m) {
      if (!fits(args)) return undefined;
      const special = specialise?.(args, m);
      if (special) return special;
      const values = compileValues(args);
      return (m) => run(m, values(m), name);
    },
  };
}

/** Refuses a part of Tcl that is left out. */
export function unsupported(feature: string, circumstance = ''): never {
  fail(`"${feature}" is not supported${circumstance && ` ${circumstance}`}`, 'TCL UNSUPPORTED');
}

/** Subcommands that only refuse. */
export function refusals(command: string, names: readonly string[]): Table {
  return Object.fromEntries(
    names.map((name) => [`${name} ?arg ...?`, () => unsupported(`${command} ${name}`)]),
  );
}

export function alternatives(names: readonly string[], comma = names.length > 2): string {
  if (names.length < 2) return names.join('');
  return `${names.slice(0, -1).join(', ')}${comma ? ',' : ''} or ${names.at(-1)}`;
}

export function candidates<T extends string>(word: string, names: readonly T[]): T[] {
  return names.includes(word as T) ? [word as T] : names.filter((name) => name.startsWith(word));
}

/** The name that `value` spells or abbreviates. */
export function choose<const T extends string>(value: Value, names: readonly T[], kind = 'option'): T {
  const word = toStr(value);
  if (names.includes(word as T)) return word as T;
  const found = candidates(word, names);
  if (found.length === 1 && word !== '') return found[0];
  fail(
    `${found.length > 1 ? 'ambiguous' : 'bad'} ${kind} "${word}": must be ${alternatives(names)}`,
    errorCodeOf('TCL', 'LOOKUP', 'INDEX', kind, word),
  );
}

export function chooseSubcommand(word: string, names: readonly string[], prefixes = true): string {
  const found = prefixes ? candidates(word, names) : names.filter((name) => name === word);
  if (found.length === 1) return found[0];
  fail(
    `unknown ${prefixes ? 'or ambiguous ' : ''}subcommand "${word}": must be ${alternatives(names.toSorted(), true)}`,
    errorCodeOf('TCL', 'LOOKUP', 'SUBCOMMAND', word),
  );
}

/** A table that holds one ensemble. */
export function ensemble(name: string, subcommands: Table): Table {
  return { [name]: { subcommands } };
}

/** Runs the entry of `table` that the first argument names. `command` is the words before that. */
export function chooser(command: string, table: Table, kind = 'option'): Run {
  const entries = Object.entries(table as Record<string, Run | Implementation>);
  const all = new Map(entries.map(([usage, entry]) => [nameIn(usage), declare(usage, entry, `${command} `)]));
  const names = [...all.keys()];
  return (m, args, called) => all.get(choose(args[0], names, kind))!.run(m, args.slice(1), called);
}

/** A table that holds one of Tcl's older commands, whose subcommands are a `kind` of option and are fixed. */
export function withOptions(
  name: string,
  table: Table,
  { parent = '', kind = 'option', usage = '' } = {},
): Table {
  return { [`${name} ${usage || kind} ?arg ...?`]: chooser(parent + name, table, kind) };
}

/**
 * Reads leading options up to `--`, leaving at least `reserved` arguments. Those named in `valued` take a
 * value, and the others read as 1. The options come back in the order in which they were last given.
 */
export function readOptions<const T extends string>(
  args: readonly Value[],
  names: readonly T[],
  { valued = [], reserved = 0 }: { valued?: readonly NoInfer<T>[]; reserved?: number } = {},
): [options: Map<T, Value>, rest: readonly Value[]] {
  const options = new Map<T, Value>();
  let at = 0;
  while (at < args.length - reserved && toStr(args[at]).startsWith('-')) {
    const name = choose(args[at++], names);
    if (name === '--') break;
    if (valued.includes(name) && at >= args.length - reserved) fail(`missing argument to "${name}"`);
    options.delete(name);
    options.set(name, valued.includes(name) ? args[at++] : 1);
  }
  return [options, args.slice(at)];
}

/** Of options that override one another, the last that was given. */
export function lastOf<T extends string, const U extends T>(
  options: Map<T, Value>,
  names: readonly U[],
): U | undefined {
  return [...options.keys()].findLast((name): name is U => names.includes(name as U));
}
