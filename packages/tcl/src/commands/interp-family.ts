// Child interpreters, and the aliases and hidden commands by which they reach one another.
import { installBuiltins } from '../builtins.ts';
import { type Result, Signal, TclError, fail } from '../errors.ts';
import { release, share } from '../io/registry.ts';
import { Machine } from '../machine.ts';
import type { Command } from '../namespace.ts';
import { perMachine } from '../per-machine.ts';
import type { Steps } from '../steps.ts';
import { Invocation, deeper } from '../tasks.ts';
import { traceOf } from '../trace.ts';
import { type Value, elements, errorCodeOf, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { resumable } from './define.ts';
import { renameUsage } from './ensembles.ts';

export interface Alias {
  source: Machine;
  command: Command;
  target: Machine;
  words: readonly Value[];
}

export const kinOf = perMachine(() => ({
  parent: undefined as Machine | undefined,
  name: '',
  /** Its command in the parent. */
  command: undefined as Command | undefined,
  children: new Map<string, Machine>(),
  hidden: new Map<string, Command>(),
  aliases: new Map<string, Alias>(),
  targetedBy: new Set<Alias>(),
  safe: false,
  deleted: false,
  debugsFrames: false,
}));

export function lookUpInterp(m: Machine, path: Value): Machine | undefined {
  return elements(path).reduce<Machine | undefined>(
    (at, name) => at && kinOf(at).children.get(toStr(name)),
    m,
  );
}

export function findInterp(m: Machine, path: Value): Machine {
  return (
    lookUpInterp(m, path) ??
    fail(`could not find interpreter "${toStr(path)}"`, errorCodeOf('TCL', 'LOOKUP', 'INTERP', path))
  );
}

/** Runs something in another interpreter, which gets to see the error that it ends in. */
export function within(other: Machine, run: () => Result): Result {
  const { site } = other;
  try {
    return run();
  } catch (error) {
    if (error instanceof Signal) return error;
    if (error instanceof TclError) other.publish(error);
    throw error;
  } finally {
    other.site = site;
  }
}

const UNSAFE = ['cd', 'encoding', 'exec', 'exit', 'fconfigure', 'file', 'glob', 'open', 'pwd', 'source'];
const HARMLESS_FILE = ['channels', 'join', 'pathtype', 'separator', 'split', 'system'];

function makeSafe(child: Machine): void {
  const kin = kinOf(child);
  kin.safe = true;
  for (const name of UNSAFE) hide(child, name, name);
  for (const [ensemble, harmless] of [
    ['file', HARMLESS_FILE],
    ['encoding', ['convertfrom', 'convertto', 'names', 'system']],
  ] as const) {
    const home = child.global.find(`tcl::${ensemble}`)!;
    for (const [name, command] of [...home.commands].filter(
      ([name]) => !(harmless as readonly string[]).includes(name),
    )) {
      kin.hidden.set(`tcl:${ensemble}:${name}`, command);
      home.commands.delete(name);
      child.define(home, name, {
        run: () => fail(`not allowed to invoke subcommand ${name} of ${ensemble}`, 'TCL SAFE SUBCOMMAND'),
      });
    }
  }
  for (const name of ['auto_execok', 'auto_load', 'tclPkgUnknown', 'unknown'])
    child.remove(child.findCommand(name)!);
  child.invoke('package', ['unknown', '']);
  for (const name of [
    'env',
    'auto_path',
    'tcl_library',
    ...['os', 'osVersion', 'machine', 'user'].map((key) => `tcl_platform(${key})`),
  ])
    refTo(name).unset(child, false);
}

export function createInterp(parent: Machine, name: string, safe: boolean): Machine {
  const { children } = kinOf(parent);
  if (children.has(name)) fail(`interpreter named "${name}" already exists, cannot create`);
  const child = new Machine(parent.world);
  child.recursionLimit = parent.recursionLimit;
  installBuiltins(child);
  Object.assign(kinOf(child), { parent, name });
  if (safe || kinOf(parent).safe) makeSafe(child);
  else
    for (const channel of parent.world.channels.values())
      if (channel.name.startsWith('std')) share(child, channel);
  children.set(name, child);
  return child;
}

export function deleteInterp(m: Machine): void {
  const kin = kinOf(m);
  if (kin.deleted) return;
  kin.deleted = true;
  kinOf(kin.parent!).children.delete(kin.name);
  kin.parent!.remove(kin.command!);
  for (const child of kin.children.values()) deleteInterp(child);
  for (const { source, command } of [...kin.targetedBy, ...kin.aliases.values()]) source.remove(command);
  for (const timer of m.world.events.timers) if (timer.m === m) m.world.events.timers.delete(timer);
  m.guard = () =>
    fail(
      'attempt to call eval in deleted interpreter',
      'TCL IDELETE {attempt to call eval in deleted interpreter}',
    );
  m.epoch++;
  for (const channel of m.channels.values()) {
    try {
      release(m, channel);
    } catch (error) {
      // As in tclsh, the interpreter that could have been told is gone.
      if (!(error instanceof TclError)) throw error;
    }
  }
}

export function hide(m: Machine, name: string, token: string): void {
  const { hidden } = kinOf(m);
  if (token.includes('::'))
    fail('cannot use namespace qualifiers in hidden command token (rename)', 'TCL VALUE HIDDENTOKEN');
  const command =
    m.findCommand(name, m.global) ??
    fail(`unknown command "${name}"`, errorCodeOf('TCL', 'LOOKUP', 'COMMAND', name));
  if (command.namespace !== m.global)
    fail('can only hide global namespace commands (use rename then hide)', 'TCL HIDE NON_GLOBAL');
  if (hidden.get(token)?.deleted === false)
    fail(`hidden command named "${token}" already exists`, 'TCL HIDE ALREADY_HIDDEN');
  m.global.commands.delete(command.name);
  hidden.set(token, Object.assign(command, { name: token }));
  m.epoch++;
}

export function findHidden(m: Machine, token: string): Command | undefined {
  const command = kinOf(m).hidden.get(token);
  return command?.deleted ? undefined : command;
}

export function expose(m: Machine, token: string, name: string): void {
  if (name.includes('::'))
    fail('cannot expose to a namespace (use expose to toplevel, then rename)', 'TCL EXPOSE NON_GLOBAL');
  const command =
    findHidden(m, token) ??
    fail(`unknown hidden command "${token}"`, errorCodeOf('TCL', 'LOOKUP', 'HIDDENTOKEN', token));
  if (m.global.commands.has(name))
    fail(`exposed command "${name}" already exists`, 'TCL EXPOSE COMMAND_EXISTS');
  kinOf(m).hidden.delete(token);
  m.global.commands.set(name, Object.assign(command, { name }));
  m.epoch++;
}

const aliasOf = new WeakMap<Command, Alias>();

/** Refuses a command that is an alias which leads back to itself. */
export function checkAliasLoop(command: Command): void {
  for (let alias = aliasOf.get(command); alias;) {
    const next = alias.target.findCommand(toStr(alias.words[0]), alias.target.global);
    if (next === command)
      fail(
        `cannot define or rename alias "${command.name}": would create a loop`,
        'TCL OPERATION INTERP ALIASLOOP',
      );
    alias = next && aliasOf.get(next);
  }
}

export function defineAlias(source: Machine, name: string, target: Machine, words: readonly Value[]): void {
  // The target is looked up from the global namespace, but runs in the caller's frame.
  function* steps(m: Machine, args: readonly Value[], called: string): Steps {
    try {
      if (m === target) return yield* deeper(m, new Invocation([...words, ...args], m.global));
      const call = new Invocation([...words, ...args], target.global);
      return within(target, () => {
        target.enter(target.frame, 'call');
        try {
          return call.run(target);
        } finally {
          target.leave();
        }
      });
    } catch (error) {
      renameUsage(error, words, [called]);
      // The error arose elsewhere, so the alias is not the first to be "executing".
      if (m !== target && error instanceof TclError) traceOf(error).started = true;
      throw error;
    }
  }
  const { aliases } = kinOf(source);
  let token = name;
  const onDelete = (): void => {
    aliases.delete(token);
    kinOf(target).targetedBy.delete(alias);
  };
  const command = source.defineGlobal(name, { ...resumable(steps), onDelete });
  const alias: Alias = { source, command, target, words };
  // An alias that was renamed keeps its token.
  while (aliases.has(token)) token = `::${token}`;
  aliases.set(token, alias);
  aliasOf.set(command, alias);
  kinOf(target).targetedBy.add(alias);
  try {
    if (kinOf(target).deleted) fail(`cannot define or rename alias "${name}": interpreter deleted`);
    checkAliasLoop(command);
  } catch (error) {
    source.remove(command);
    throw error;
  }
}
