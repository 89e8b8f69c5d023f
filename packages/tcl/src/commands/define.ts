import { fail, wrongArgs } from '../errors.ts';
import type { Implementation } from '../namespace.ts';
import { type Value, errorCodeOf, toStr } from '../value.ts';

type Run = Implementation['run'];

/** Commands by their usage line, such as `lindex list ?index ...?`, which also gives the argument count. */
export type Table = Record<string, Run | Implementation>;

function arity(usage: string): [min: number, max: number] {
  const count = (text: string): number => text.match(/\{.*?\}|\S+/g)?.length ?? 0;
  const required = count(usage.replace(/\?[^?]*\?+|\.\.\./g, ' '));
  return [required, usage.includes('...') ? Infinity : count(usage)];
}

export function declare(table: Table, prefix = ''): Map<string, Implementation> {
  const commands = new Map<string, Implementation>();
  for (const [usage, entry] of Object.entries(table)) {
    const [name] = usage.split(' ');
    const [min, max] = arity(usage.slice(name.length));
    const { run, specialise } = typeof entry === 'function' ? ({ run: entry } as Implementation) : entry;
    const fits = (count: number): boolean => count >= min && count <= max;
    commands.set(name, {
      run: (m, args, called) => (fits(args.length) ? run(m, args, called) : wrongArgs(prefix + usage)),
      specialise: specialise && ((args) => (fits(args.length) ? specialise(args) : undefined)),
    });
  }
  return commands;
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

/**
 * A table that holds one command, made of subcommands. Tcl's older commands call theirs by another `kind`
 * of name, and word their errors differently.
 */
export function ensemble(name: string, table: Table, { parent = '', kind = '' } = {}): Table {
  // Declared on first use, to keep the start of the program short.
  let declared: Map<string, Implementation> | undefined;
  const all = (): Map<string, Implementation> => (declared ??= declare(table, `${parent}${name} `));
  const complete = (word: string): string =>
    kind ? choose(word, [...all().keys()], kind) : chooseSubcommand(word, [...all().keys()]);
  const implementation: Implementation = {
    run(m, args) {
      const word = toStr(args[0]);
      const subcommand = all().get(word) ?? all().get(complete(word))!;
      return subcommand.run(m, args.slice(1), name);
    },
    specialise([{ literal }, ...rest]) {
      const subcommand = typeof literal === 'string' ? all().get(literal) : undefined;
      if (!subcommand) return undefined;
      return (m) => {
        const values = new Array<Value>(rest.length);
        for (let i = 0; i < rest.length; i++) values[i] = rest[i].get(m);
        return subcommand.run(m, values, name);
      };
    },
  };
  return { [`${name} ${kind || 'subcommand'} ?arg ...?`]: implementation };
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
