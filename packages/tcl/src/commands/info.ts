import { hostname } from 'node:os';
import { fail } from '../errors.ts';
import { globMatch } from '../glob-match.ts';
import type { Machine } from '../machine.ts';
import { type Command, type Namespace, type Procedure, originOf, splitName } from '../namespace.ts';
import { toInt } from '../number.ts';
import { isComplete } from '../parser.ts';
import { type Value, dictOf, errorCodeOf, newList, toStr } from '../value.ts';
import { type Variable, refTo } from '../variables.ts';
import { type Table, ensemble, refusals, unsupported } from './define.ts';
import { frameAtLevel } from './procedures.ts';
import { TCL_PATCH_LEVEL, TCL_VERSION } from './processes.ts';

function findProcedure(m: Machine, name: Value): Procedure {
  const command = m.findCommand(toStr(name));
  return (
    (command && originOf(command).procedure) ??
    fail(`"${toStr(name)}" isn't a procedure`, errorCodeOf('TCL', 'LOOKUP', 'PROCEDURE', name))
  );
}

function matching(names: Iterable<string>, pattern: Value = '*'): string[] {
  return [...new Set(names)].filter((name) => globMatch(toStr(pattern), name));
}

/** The names in the namespace that a pattern spells out, in full, or else the `visible` ones. */
function lookAround(
  m: Machine,
  pattern: Value = '*',
  namesIn: (namespace: Namespace) => string[],
  visible: () => string[],
): Value {
  const [path, tail] = splitName(toStr(pattern));
  if (path === '') return newList(matching(visible(), tail));
  const home = m.frame.namespace.find(path) ?? m.global.find(path);
  return newList(home ? matching(namesIn(home), tail).map((name) => home.qualify(name)) : []);
}

function commandsIn(namespace: Namespace, test: (command: Command) => unknown = () => true): string[] {
  return [...namespace.commands.values()].filter(test).map((command) => command.name);
}

function proceduresIn(namespace: Namespace): string[] {
  return commandsIn(namespace, (command) => originOf(command).procedure);
}

function variablesIn(namespace: Namespace, test = (variable: Variable) => variable.visible): string[] {
  return [...namespace.variables].filter(([, variable]) => test(variable)).map(([name]) => name);
}

function locals({ frame }: Machine, withLinks: boolean): string[] {
  return [...(frame.layout ?? [])]
    .filter(([, slot]) => frame.slots[slot]?.exists || (withLinks && frame.slots[slot]?.link))
    .map(([name]) => name);
}

export const infoCommands: Table = ensemble('info', {
  ...refusals('info', ['class', 'cmdcount', 'errorstack', 'library', 'object']),
  'args procname': (m, [name]) => newList(findProcedure(m, name).parameters.map((p) => p.name)),
  'body procname': (m, [name]) => findProcedure(m, name).body,
  'commands ?pattern?': (m, [pattern]) =>
    lookAround(m, pattern, commandsIn, () =>
      [m.frame.namespace, ...m.frame.namespace.path, m.global].flatMap((namespace) => commandsIn(namespace)),
    ),
  'complete command': (_m, [script]) => +isComplete(toStr(script)),
  coroutine: () => '',
  'default procname arg varname': (m, [name, parameter, variable]) => {
    const { fallback } =
      findProcedure(m, name).parameters.find((p) => p.name === toStr(parameter)) ??
      fail(`procedure "${toStr(name)}" doesn't have an argument "${toStr(parameter)}"`);
    refTo(variable).set(m, fallback ?? '');
    return +(fallback !== undefined);
  },
  'exists varName': (m, [name]) => {
    const ref = refTo(name);
    return +(ref.peek(m) !== undefined || (ref.find(m)?.exists ?? false));
  },
  'frame ?number?': (m, [number]) => {
    if (number === undefined) return m.depth + 1;
    if (![0, m.depth + 1].includes(toInt(number)))
      unsupported('info frame', 'for any frame but the current one');
    const { site } = m;
    const place = site ? ['type', 'source', 'line', site.line, 'file', site.file!] : ['type', 'eval'];
    const command = m.frame.layout && m.findCommand(m.frame.name);
    const procedure = command?.procedure ? ['proc', command.namespace.qualify(command.name)] : [];
    return dictOf([...place, 'cmd', `info frame ${toStr(number)}`, ...procedure, 'level', 0]);
  },
  'functions ?pattern?': (m, [pattern]) =>
    newList(matching(m.global.find('tcl::mathfunc')?.commands.keys() ?? [], pattern)),
  'globals ?pattern?': (m, [pattern = '*']) => {
    const names = variablesIn(m.global, (variable) => variable.target.exists);
    return newList(matching(names, toStr(pattern).replace(/^::+/, '')));
  },
  hostname: () => hostname(),
  'level ?number?': (m, [given]) => {
    if (given === undefined) return m.frame.level;
    const number = toInt(given);
    const frame = frameAtLevel(m, number > 0 ? number : m.frame.level + number);
    if (!frame || frame === m.top) fail(`bad level "${toStr(given)}"`, 'TCL LOOKUP STACK_LEVEL');
    return newList([frame.name, ...frame.args]);
  },
  'loaded ?interp?': () => '',
  'locals ?pattern?': (m, [pattern]) => newList(matching(locals(m, false), pattern)),
  nameofexecutable: () => process.argv[1] ?? process.execPath,
  patchlevel: () => TCL_PATCH_LEVEL,
  'procs ?pattern?': (m, [pattern]) =>
    lookAround(m, pattern, proceduresIn, () => proceduresIn(m.frame.namespace)),
  'script ?filename?': (m, [name]) => (name === undefined ? m.scriptFile : (m.scriptFile = toStr(name))),
  sharedlibextension: () => (process.platform === 'darwin' ? '.dylib' : '.so'),
  tclversion: () => TCL_VERSION,
  'vars ?pattern?': (m, [pattern]) =>
    lookAround(m, pattern, variablesIn, () =>
      m.frame.layout ? locals(m, true) : [...variablesIn(m.frame.namespace), ...variablesIn(m.global)],
    ),
});
