import { fail, wrongArgs } from '../errors.ts';
import { globMatch } from '../glob-match.ts';
import { autoImport } from '../library/autoload.ts';
import { type Machine, invalidCommand } from '../machine.ts';
import { type Command, type Namespace, originOf, splitName } from '../namespace.ts';
import { deleteNamespace, tidyFrame } from '../namespace-deletion.ts';
import type { Steps } from '../steps.ts';
import { Evaluation, Execution } from '../tasks.ts';
import { type Value, elements, errorCodeOf, newList, toList, toStr } from '../value.ts';
import { Frame, VariableRef, linkTarget, linkVariable } from '../variables.ts';
import { type Table, candidates, ensemble, resumable } from './define.ts';
import { ensembleCommands } from './ensembles.ts';
import { joinScript } from './procedures.ts';

function search(m: Machine, name: string): Namespace | undefined {
  // Only the global namespace has the empty name.
  return name === '' && m.frame.namespace !== m.global ? undefined : m.frame.namespace.find(name);
}

function findNamespace(m: Machine, value: Value | undefined): Namespace {
  if (value === undefined) return m.frame.namespace;
  const name = toStr(value);
  const where = name.startsWith('::') ? '' : ` in "${m.frame.namespace.fullName}"`;
  return (
    search(m, name) ??
    fail(`namespace "${name}" not found${where}`, errorCodeOf('TCL', 'LOOKUP', 'NAMESPACE', name))
  );
}

function* runInside(
  m: Machine,
  namespace: Namespace,
  verb: string,
  args: readonly Value[],
  script: Value,
): Steps {
  const frame = new Frame(namespace, m.frame, 'namespace', [verb, ...args]);
  try {
    return yield new Evaluation(script, `in namespace ${verb} "${namespace.fullName}" script`, frame);
  } finally {
    if (m.tidiesFrames) tidyFrame(m, frame);
  }
}

function importPattern(m: Machine, pattern: string, force: boolean): void {
  const here = m.frame.namespace;
  const [path, tail] = splitName(pattern);
  if (pattern === '') fail('empty import pattern', 'TCL IMPORT EMPTY');
  autoImport(m, pattern);
  if (path === '') fail(`no namespace specified in import pattern "${pattern}"`, 'TCL IMPORT ORIGIN');
  const source = here.find(path) ?? fail(`unknown namespace in import pattern "${pattern}"`);
  if (source === here)
    fail(`import pattern "${pattern}" tries to import from namespace "${source.name}" into itself`);
  for (const origin of source.exported()) {
    const { name } = origin;
    const existing = here.commands.get(name);
    if (!globMatch(tail, name) || existing?.origin === origin) continue;
    if (existing && !force) fail(`can't import command "${name}": already exists`, 'TCL IMPORT OVERWRITE');
    for (let link = origin.origin; link; link = link.origin) {
      if (link === existing)
        fail(`import pattern "${pattern}" would create a loop containing command "${here.qualify(name)}"`);
    }
    const link: Command = m.define(here, name, {
      origin,
      run: (m, args, called) => m.execute(link.origin!, args, called),
      *steps(_m, args, called) {
        return yield new Execution(link.origin!, args, called);
      },
    });
    (origin.imports ??= new Set()).add(link);
  }
}

function forgetPattern(m: Machine, pattern: string): void {
  const here = m.frame.namespace;
  const [path, tail] = splitName(pattern);
  const source = here.find(path) ?? fail(`unknown namespace in namespace forget pattern "${pattern}"`);
  const isMeant = (command: Command): boolean =>
    command.namespace === source && globMatch(tail, command.name);
  for (const command of here.commands.values()) {
    if (command.origin && (path === '' ? [command] : [command.origin, originOf(command)]).some(isMeant))
      m.remove(command);
  }
}

function which(m: Machine, args: readonly Value[]): Value {
  const name = toStr(args[args.length - 1]);
  const kinds = args.length === 1 ? ['-command'] : candidates(toStr(args[0]), ['-command', '-variable']);
  if (kinds.length !== 1 || args.length > 2) wrongArgs('namespace which ?-command? ?-variable? name');
  if (kinds[0] === '-command') {
    const command = m.findCommand(name);
    return command?.namespace.qualify(command.name) ?? '';
  }
  const [path, tail] = splitName(name);
  const homes = [m.frame.namespace.find(path), m.global.find(path)];
  return homes.find((home) => home?.variables.get(tail)?.visible)?.qualify(tail) ?? '';
}

const UPVAR = 'upvar ns ?otherVar myVar ...?';

export const namespaceCommands: Table = ensemble('namespace', {
  ...ensembleCommands,
  'children ?name? ?pattern?': (m, [name, given = '*']) => {
    const parent = findNamespace(m, name);
    const pattern = toStr(given).startsWith('::') ? toStr(given) : parent.qualify(toStr(given));
    const names = [...parent.children.values()].map((child) => child.fullName);
    return newList(names.filter((child) => globMatch(pattern, child)));
  },
  'code arg': (m, [script]) =>
    toStr(script).startsWith('::namespace inscope ')
      ? script
      : newList(['::namespace', 'inscope', m.frame.namespace.fullName, script]),
  current: (m) => m.frame.namespace.fullName,
  'delete ?name name...?': (m, names) => {
    const doomed = names.map(
      (name) =>
        search(m, toStr(name)) ??
        fail(
          `unknown namespace "${toStr(name)}" in namespace delete command`,
          errorCodeOf('TCL', 'LOOKUP', 'NAMESPACE', name),
        ),
    );
    for (const namespace of doomed) deleteNamespace(m, namespace);
    return '';
  },
  'eval name arg ?arg...?': resumable((m, args) => {
    const name = toStr(args[0]);
    if (name === '' && !search(m, name))
      fail('can\'t create namespace "": only global namespace can have empty name');
    return runInside(m, m.frame.namespace.find(name, true)!, 'eval', args, joinScript(args.slice(1)));
  }),
  'exists name': (m, [name]) => +(search(m, toStr(name)) !== undefined),
  'export ?-clear? ?pattern pattern...?': (m, args) => {
    const { namespace } = m.frame;
    if (args.length === 0) return newList(namespace.exports.slice());
    const patterns = args.map(toStr);
    const kept = patterns[0] === '-clear' && patterns.shift() ? [] : namespace.exports;
    const qualified = patterns.find((pattern) => pattern.includes('::'));
    if (qualified) fail(`invalid export pattern "${qualified}": pattern can't specify a namespace`);
    namespace.exports = [...new Set([...kept, ...patterns])];
    m.epoch++;
    return '';
  },
  'forget ?pattern pattern...?': (m, patterns) => {
    for (const pattern of patterns) forgetPattern(m, toStr(pattern));
    return '';
  },
  'import ?-force? ?pattern pattern...?': (m, args) => {
    const commands = [...m.frame.namespace.commands.values()];
    if (args.length === 0) return newList(commands.filter((c) => c.origin).map((c) => c.name));
    const force = toStr(args[0]) === '-force';
    for (const pattern of args.slice(+force)) importPattern(m, toStr(pattern), force);
    return '';
  },
  'inscope name arg ?arg...?': resumable((m, args) => {
    const [name, script, ...rest] = args;
    return runInside(
      m,
      findNamespace(m, name),
      'inscope',
      args,
      rest.length ? joinScript([script, newList(rest)]) : script,
    );
  }),
  'origin name': (m, [name]) => {
    const command = originOf(m.findCommand(toStr(name)) ?? invalidCommand(toStr(name)));
    return command.namespace.qualify(command.name);
  },
  'parent ?name?': (m, [name]) => findNamespace(m, name).parent?.fullName ?? '',
  'path ?pathList?': (m, [list]) => {
    const { namespace } = m.frame;
    if (list === undefined) return newList(namespace.path.map((step) => step.fullName));
    namespace.path = elements(list).map((name) => findNamespace(m, name));
    m.epoch++;
    return '';
  },
  'qualifiers string': (_m, [name]) => splitName(toStr(name))[0].replace(/:+$/, ''),
  'tail string': (_m, [name]) => splitName(toStr(name))[1],
  'unknown ?script?': (m, [script]) => {
    const { namespace } = m.frame;
    if (script === undefined)
      return newList([...(namespace.unknown ?? (namespace.parent ? [] : ['::unknown']))]);
    namespace.unknown = elements(script).length > 0 ? toList(script) : undefined;
    return script;
  },
  [UPVAR]: (m, [name, ...pairs]) => {
    if (pairs.length % 2) wrongArgs(`namespace ${UPVAR}`);
    const home = findNamespace(m, name);
    for (let i = 0; i < pairs.length; i += 2) {
      const other = toStr(pairs[i]);
      const target = linkTarget(m, new VariableRef(other.startsWith('::') ? other : home.qualify(other)));
      linkVariable(m, toStr(pairs[i + 1]), target);
    }
    return '';
  },
  'which ?-command? ?-variable? name': which,
});
