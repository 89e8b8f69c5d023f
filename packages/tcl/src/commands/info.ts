import { hostname } from 'node:os';
import { compileReference } from '../compile.ts';
import { TclError, fail } from '../errors.ts';
import { globMatch } from '../glob-match.ts';
import type { Caller, Machine } from '../machine.ts';
import { type Command, type Namespace, type Procedure, originOf, splitName } from '../namespace.ts';
import { toInt } from '../number.ts';
import { isComplete } from '../parser.ts';
import { traceOf } from '../trace.ts';
import { type Value, dictOf, errorCodeOf, newList, toStr } from '../value.ts';
import { type Variable, type VariableRef, refTo } from '../variables.ts';
import { type Table, ensemble, refusals } from './define.ts';
import { findInterp } from './interp-family.ts';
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

function exists(m: Machine, ref: VariableRef, index = ref.index): number {
  try {
    if (m.tidiesFrames) ref.peek(m, index);
  } catch (error) {
    if (!(error instanceof TclError)) throw error;
  }
  return ref.find(m, index)?.exists ? 1 : 0;
}

function describeFrame(m: Machine, [given]: readonly Value[]): Value {
  const levels: Pick<Caller, 'site' | 'frame'>[] = [m];
  for (let caller = m.caller; caller; caller = caller.outer)
    if (caller.site && caller.kind !== 'inline') levels.push(caller);
  if (given === undefined) return levels.length;
  const number = toInt(given);
  const { site, frame } =
    levels[number > 0 ? levels.length - number : -number] ??
    fail(`bad level "${toStr(given)}"`, errorCodeOf('TCL', 'LOOKUP', 'STACK_FRAME', given));
  const { file, line, text } = site ?? { line: 1, text: '' };
  const place =
    file === undefined
      ? ['type', frame.layout ? 'proc' : 'eval', 'line', line]
      : ['type', 'source', 'line', line, 'file', file];
  const name = splitName(frame.name)[1];
  const owner: Value[] =
    frame.lambda !== undefined
      ? ['lambda', frame.lambda]
      : frame.layout
        ? ['proc', frame.namespace.qualify(name)]
        : [];
  const isVisible = frameAtLevel(m, frame.level) === frame;
  return dictOf([
    ...place,
    'cmd',
    text,
    ...owner,
    ...(isVisible ? ['level', m.frame.level - frame.level] : []),
  ]);
}

export const infoCommands: Table = ensemble('info', {
  ...refusals('info', ['class', 'object']),
  cmdcount: (m) => m.commandCount,
  'errorstack ?interp?': (m, [path = '']) => {
    const { lastCaught } = findInterp(m, path);
    return lastCaught ? newList(traceOf(lastCaught).stack.slice()) : '';
  },
  library: (m) =>
    refTo('::tcl_library').peek(m) ??
    fail('no library has been specified for Tcl', 'TCL LOOKUP VARIABLE tcl_library'),
  'args procname': (m, [name]) => newList(findProcedure(m, name).parameters.map((p) => p.name)),
  'body procname': (m, [name]) => findProcedure(m, name).body,
  'commands ?pattern?': (m, [pattern]) =>
    lookAround(m, pattern, commandsIn, () =>
      [m.frame.namespace, ...m.frame.namespace.path, m.global].flatMap((namespace) => commandsIn(namespace)),
    ),
  'complete command': (_m, [script]) => +isComplete(toStr(script)),
  coroutine: ({ coroutine }) =>
    coroutine && !coroutine.deleted ? coroutine.namespace.qualify(coroutine.name) : '',
  'default procname arg varname': (m, [name, parameter, variable]) => {
    const { fallback } =
      findProcedure(m, name).parameters.find((p) => p.name === toStr(parameter)) ??
      fail(
        `procedure "${toStr(name)}" doesn't have an argument "${toStr(parameter)}"`,
        errorCodeOf('TCL', 'LOOKUP', 'ARGUMENT', parameter),
      );
    refTo(variable).set(m, fallback ?? '');
    return +(fallback !== undefined);
  },
  'exists varName': {
    run: (m, [name]) => exists(m, refTo(name)),
    specialise([name]) {
      const [ref, index] = compileReference(name) ?? [];
      return ref && ((m) => exists(m, ref, index && toStr(index(m))));
    },
  },
  'frame ?number?': describeFrame,
  'functions ?pattern?': (m, [pattern]) =>
    newList(
      matching(
        [m.frame.namespace, m.global].flatMap((home) => [
          ...(home.find('tcl::mathfunc')?.commands.keys() ?? []),
        ]),
        pattern,
      ),
    ),
  'globals ?pattern?': (m, [pattern = '*']) => {
    const names = variablesIn(m.global, (variable) => variable.target.exists);
    return newList(matching(names, toStr(pattern).replace(/^::+/, '')));
  },
  hostname: () => hostname(),
  'level ?number?': (m, [given]) => {
    if (given === undefined) return m.frame.level;
    const number = toInt(given);
    const frame = frameAtLevel(m, number > 0 ? number : m.frame.level + number);
    if (!frame || frame === m.top)
      fail(`bad level "${toStr(given)}"`, errorCodeOf('TCL', 'LOOKUP', 'STACK_LEVEL', given));
    return newList(frame.words);
  },
  'loaded ?interp?': (m, [path = '']) => findInterp(m, path) && '',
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
