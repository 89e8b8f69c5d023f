import { leaveLevel } from '../completion.ts';
import { type Result, Signal, fail, wrongArgs } from '../errors.ts';
import { findChannel, release, share } from '../io/registry.ts';
import type { Machine } from '../machine.ts';
import { toBoolean, toInt } from '../number.ts';
import { Evaluation, UNNAMED } from '../tasks.ts';
import { type Value, elements, errorCodeOf, newList, toStr } from '../value.ts';
import { Frame } from '../variables.ts';
import { backgroundOf } from './background.ts';
import { type Table, choose, chooser, declare, nameIn, readOptions, withOptions } from './define.ts';
import {
  createInterp,
  defineAlias,
  deleteInterp,
  expose,
  findHidden,
  findInterp,
  hide,
  kinOf,
  lookUpInterp,
  within,
} from './interp-family.ts';
import { cancel, configureLimit, inheritLimits } from './interp-limits.ts';
import { joinScript } from './procedures.ts';

/** `usage` is how the operation was called, up to its own arguments. */
type Operation = (m: Machine, child: Machine, args: readonly Value[], usage: string) => Result;

function requireTrust(m: Machine, refusal: string): void {
  if (kinOf(m).safe) fail(`permission denied: safe ${refusal}`, 'TCL OPERATION INTERP UNSAFE');
}

function alias(source: Machine, name: Value, target: Machine | undefined, words: readonly Value[]): Value {
  const token = toStr(name);
  const known = kinOf(source).aliases.get(token);
  if (!target) return newList([...(known?.words ?? [])]);
  if (words.length > 0) defineAlias(source, token, target, words);
  else
    source.remove(
      known?.command ?? fail(`alias "${token}" not found`, errorCodeOf('TCL', 'LOOKUP', 'ALIAS', token)),
    );
  return words.length > 0 ? name : '';
}

const INVOKE_HIDDEN = '?-namespace ns? ?-global? ?--? cmd ?arg ..?';

const invokeHidden: Operation = (m, child, args, usage) => {
  const [options, [name, ...rest]] = readOptions(args, ['-global', '-namespace', '--'], {
    valued: args.length > 1 ? ['-namespace'] : [],
  });
  if (name === undefined) wrongArgs(`${usage} ${INVOKE_HIDDEN}`);
  if (kinOf(m).safe)
    fail('not allowed to invoke hidden commands from safe interpreter', 'TCL OPERATION INTERP UNSAFE');
  const token = toStr(name);
  const command =
    findHidden(child, token) ??
    fail(`invalid hidden command name "${token}"`, errorCodeOf('TCL', 'LOOKUP', 'HIDDENTOKEN', token));
  const where = [...options.keys()].at(-1);
  const namespace = where && child.global.find(where === '-global' ? '' : toStr(options.get(where)!), true)!;
  return within(child, () => {
    child.enter(namespace ? new Frame(namespace, child.frame) : child.frame, 'call');
    try {
      return child.execute(command, rest, token);
    } finally {
      child.leave();
    }
  });
};

/** What can be asked of an interpreter both as `interp verb path` and as `path verb`. */
const OPERATIONS: Record<string, Operation> = {
  aliases: (_m, child) => newList([...kinOf(child).aliases.keys()]),
  'bgerror ?cmdPrefix?': (m, child, [prefix]) => {
    if (prefix === undefined) return backgroundOf(child).handler;
    m.permit('interp bgerror');
    if (elements(prefix).length === 0)
      fail('cmdPrefix must be list of length >= 1', 'TCL OPERATION INTERP BGERRORFORMAT');
    return (backgroundOf(child).handler = prefix);
  },
  // Lines are always tracked, so the setting has nothing more to switch on.
  'debug ?-frame? ?bool?': (_m, child, [option, value]) => {
    const kin = kinOf(child);
    if (option === undefined) return newList(['-frame', +kin.debugsFrames]);
    choose(option, ['-frame'], 'debug option');
    return +(kin.debugsFrames = toBoolean(value ?? 0) || kin.debugsFrames);
  },
  'eval arg ?arg ...?': (m, child, args) =>
    within(child, () => {
      const outermost = child.caller === undefined;
      const result = new Evaluation(
        joinScript(args),
        UNNAMED,
        outermost && m !== child ? undefined : child.frame,
      ).run(child);
      return result instanceof Signal && outermost ? leaveLevel(result) : result;
    }),
  'expose hiddenCmdName ?cmdName?': (m, child, [token, name = token]) => {
    requireTrust(m, 'interpreter cannot expose commands');
    expose(child, toStr(token), toStr(name));
    return '';
  },
  'hide cmdName ?hiddenCmdName?': (m, child, [name, token = name]) => {
    requireTrust(m, 'interpreter cannot hide commands');
    hide(child, toStr(name), toStr(token));
    return '';
  },
  hidden: (_m, child) => newList([...kinOf(child).hidden.keys()].filter((token) => findHidden(child, token))),
  issafe: (_m, child) => +kinOf(child).safe,
  'invokehidden ?arg ...?': invokeHidden,
  'limit limitType ?-option value ...?': (m, child, args, usage) => {
    m.permit('interp limit');
    return configureLimit(m, child, args, usage);
  },
  marktrusted: (m, child) => {
    requireTrust(m, 'interpreter cannot mark trusted');
    kinOf(child).safe = false;
    return '';
  },
  'recursionlimit ?newlimit?': (m, child, [given]) => {
    if (given === undefined) return child.recursionLimit;
    requireTrust(m, 'interpreters cannot change recursion limit');
    if (toInt(given) <= 0) fail('recursion limit must be > 0', 'TCL OPERATION INTERP BADLIMIT');
    child.recursionLimit = toInt(given);
    if (child === m && m.depth > m.recursionLimit)
      fail('falling back due to new recursion limit', 'TCL RECURSION');
    return given;
  },
};

function childCommands(child: Machine, name: string): Table {
  const table: Table = {
    'alias aliasName ?targetName? ?arg ...?': (m, [token, ...words]) => {
      const removes = words.length > 0 && toStr(words[0]) === '';
      if (removes && words.length > 1) wrongArgs(`${name} alias aliasName ?targetName? ?arg ...?`);
      return alias(child, token, words.length > 0 ? m : undefined, removes ? [] : words);
    },
  };
  for (const [usage, operation] of Object.entries(OPERATIONS))
    table[usage] = (m, args) => operation(m, child, args, `${name} ${nameIn(usage)}`);
  return table;
}

function create(m: Machine, args: readonly Value[]): Value {
  let safe = false;
  let path: Value | undefined;
  for (let i = 0, literal = false; i < args.length; i++) {
    if (!literal && toStr(args[i]).startsWith('-')) {
      if (choose(args[i], ['-safe', '--']) === '--') literal = true;
      else safe = true;
    } else path = path === undefined ? args[i] : wrongArgs('interp create ?-safe? ?--? ?path?');
  }
  for (let i = 0; path === undefined; i++) if (!m.findCommand(`interp${i}`)) path = `interp${i}`;
  const steps = elements(path);
  const parent = steps.length < 2 ? m : findInterp(m, newList(steps.slice(0, -1)));
  const name = toStr(steps.length < 2 ? path : steps[steps.length - 1]);
  const child = createInterp(parent, name, safe || kinOf(m).safe);
  const { run } = declare('child cmd ?arg ...?', chooser(name, childCommands(child, name)));
  kinOf(child).command = parent.defineGlobal(name, { run, onDelete: () => deleteInterp(child) });
  inheritLimits(parent, child);
  return path;
}

function moveChannel(keeps: boolean): Table[string] {
  return (m, [from, name, to]) => {
    const source = findInterp(m, from);
    const channel = findChannel(source, name);
    const target = findInterp(m, to);
    share(target, channel);
    if (!keeps && source !== target) release(source, channel);
    return '';
  };
}

const children: Table[string] = (m, [path = '']) => newList([...kinOf(findInterp(m, path)).children.keys()]);
const ALIAS = 'alias slavePath slaveCmd ?masterPath masterCmd? ?arg ...?';

const subcommands: Table = {
  [ALIAS]: (m, [path, name, targetPath, ...words]) => {
    const source = findInterp(m, path);
    if (targetPath === undefined) return alias(source, name, undefined, []);
    if (words.length === 0 && toStr(targetPath) !== '') wrongArgs(`interp ${ALIAS}`);
    return alias(source, name, findInterp(m, targetPath), words);
  },
  'cancel ?-unwind? ?--? ?path? ?result?': (m, args) => {
    const [options, [path = '', message, extra]] = readOptions(args, ['-unwind', '--']);
    if (extra !== undefined) wrongArgs('interp cancel ?-unwind? ?--? ?path? ?result?');
    cancel(findInterp(m, path), options.has('-unwind'), message === undefined ? undefined : toStr(message));
    return '';
  },
  'children ?path?': children,
  'create ?arg ...?': create,
  'delete ?path ...?': (m, paths) => {
    for (const path of paths) {
      const child = findInterp(m, path);
      if (child === m) fail('cannot delete the current interpreter', 'TCL OPERATION INTERP DELETESELF');
      deleteInterp(child);
    }
    return '';
  },
  'exists ?path?': (m, [path = '']) => +(lookUpInterp(m, path) !== undefined),
  'slaves ?path?': children,
  'share srcPath channelId destPath': moveChannel(true),
  'target path alias': (m, [path, name]) => {
    const where = `alias "${toStr(name)}" in path "${toStr(path)}"`;
    const { target, words } =
      kinOf(findInterp(m, path)).aliases.get(toStr(name)) ??
      fail(`${where} not found`, errorCodeOf('TCL', 'LOOKUP', 'ALIAS', name));
    const names: string[] = [];
    for (
      let at = target;
      at !== m;
      at =
        kinOf(at).parent ??
        fail(`target interpreter for ${where} is not my descendant`, 'TCL OPERATION INTERP TARGETSHROUDED')
    )
      names.unshift(kinOf(at).name);
    return newList([newList(names), newList([...words])]);
  },
  'transfer srcPath channelId destPath': moveChannel(false),
};

for (const [usage, operation] of Object.entries(OPERATIONS)) {
  const name = nameIn(usage);
  const path = ['aliases', 'hidden', 'issafe'].includes(name) ? '?path?' : 'path';
  subcommands[`${name} ${path}${usage.slice(name.length)}`] = (m, [given = '', ...args]) =>
    operation(m, findInterp(m, given), args, `interp ${name} ${name === 'limit' ? toStr(given) : 'path'}`);
}

// The order of tclsh's message, which is not quite the alphabet's.
const ORDER =
  'alias aliases bgerror cancel children create debug delete eval exists expose hide hidden issafe invokehidden limit marktrusted recursionlimit slaves share target transfer'.split(
    ' ',
  );
const ordered = Object.entries(subcommands).sort(
  ([a], [b]) => ORDER.indexOf(nameIn(a)) - ORDER.indexOf(nameIn(b)),
);

export const interpCommands: Table = withOptions('interp', Object.fromEntries(ordered), { usage: 'cmd' });
