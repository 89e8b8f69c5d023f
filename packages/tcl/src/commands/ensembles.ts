import type { Code, Operand } from '../compile.ts';
import { type Result, Signal, TclError, fail, wrongArgs } from '../errors.ts';
import { isTraced } from '../execution-traces.ts';
import { formatList } from '../list-syntax.ts';
import type { Machine } from '../machine.ts';
import { type Command, type Ensemble, type Namespace, originOf, splitName } from '../namespace.ts';
import { toBoolean } from '../number.ts';
import { type Steps, drive } from '../steps.ts';
import { Evaluation, Invocation, deeper } from '../tasks.ts';
import { addContext, inContext } from '../trace.ts';
import { type Value, asDict, dictOf, elements, errorCodeOf, newList, toList, toStr } from '../value.ts';
import { type Table, candidates, choose, chooseSubcommand, withOptions } from './define.ts';

const OPTIONS = ['-map', '-namespace', '-parameters', '-prefixes', '-subcommands', '-unknown'] as const;
const CREATE_OPTIONS = ['-command', ...OPTIONS.filter((name) => name !== '-namespace')] as const;

/** The words that each subcommand stands for. */
function targetsOf(m: Machine, ensemble: Ensemble): Map<string, readonly Value[]> {
  const { namespace, options, resolved } = ensemble;
  const listed = elements(options['-subcommands']).map(toStr);
  const map = asDict(options['-map']);
  // Only the exports of a namespace change without `configure`.
  if (resolved && (resolved.epoch === m.epoch || listed.length + map.entries.size > 0))
    return resolved.targets;
  const names = listed.length
    ? listed
    : map.entries.size
      ? [...map.entries.keys()]
      : namespace.exported().map(({ name }) => name);
  const target = (name: string): readonly Value[] => {
    const mapped = map.get(name);
    return mapped === undefined ? [listed.length ? name : namespace.qualify(name)] : toList(mapped);
  };
  const targets = new Map(names.map((name) => [name, target(name)]));
  ensemble.resolved = { epoch: m.epoch, targets };
  return targets;
}

const WRONG_ARGS = /^wrong # args: should be "(.*)"$/s;

/** Makes a complaint about arguments name what the script called, and not the `target` behind it. */
export function renameUsage(error: unknown, target: readonly Value[], called: readonly Value[]): unknown {
  if (!(error instanceof TclError) || error.errorInfo !== error.message) return error;
  const words: string[] = WRONG_ARGS.exec(error.message)?.[1].match(/\{[^{}]*\}|\S+/g) ?? [];
  const replaced = words.slice(0, target.length);
  if (replaced.length < target.length || replaced.some((word) => word.startsWith('?'))) return error;
  if (words[0].replace(/^::/, '') !== formatList([toStr(target[0])]).replace(/^::/, '')) return error;
  const usage = [formatList(called.map(toStr)), ...words.slice(target.length)].join(' ');
  return Object.assign(error, {
    message: `wrong # args: should be "${usage}"`,
    errorInfo: `wrong # args: should be "${usage}"`,
  });
}

function* askHandler(m: Machine, command: Command, args: readonly Value[]): Steps<readonly Value[]> {
  const call = newList([
    ...elements(command.ensemble!.options['-unknown']),
    command.namespace.qualify(command.name),
    ...args,
  ]);
  const result = yield new Evaluation(call, () => 'ensemble unknown subcommand handler', m.frame);
  if (result instanceof Signal) {
    const code = ['return', 'break', 'continue'][result.code - 2] ?? result.code;
    const error = new TclError(`unknown subcommand handler returned bad code: ${code}`, {
      errorCode: 'TCL ENSEMBLE UNKNOWN_RESULT',
    });
    throw addContext(error, `result of ensemble unknown subcommand handler: ${toStr(call)}`);
  }
  if (command.deleted) {
    const error = new TclError('unknown subcommand handler deleted its ensemble', {
      errorCode: 'TCL ENSEMBLE UNKNOWN_DELETED',
    });
    throw addContext(error, '(ensemble unknown subcommand handler)');
  }
  return inContext('while parsing result of ensemble unknown subcommand handler', () => toList(result));
}

function* dispatch(
  m: Machine,
  command: Command,
  args: readonly Value[],
  called: string,
  mayAsk = true,
): Steps {
  const ensemble = command.ensemble!;
  const { namespace, options } = ensemble;
  const parameters = elements(options['-parameters']).map(toStr);
  if (args.length <= parameters.length)
    wrongArgs(`${formatList([called, ...parameters])} subcommand ?arg ...?`);
  let name = toStr(args[parameters.length]);
  const targets = targetsOf(m, ensemble);
  let target = targets.get(name);
  if (!target) {
    const prefixes = toBoolean(options['-prefixes']);
    const names = [...targets.keys()];
    if (
      mayAsk &&
      elements(options['-unknown']).length > 0 &&
      !(prefixes && candidates(name, names).length === 1)
    ) {
      target = yield* askHandler(m, command, args);
      if (target.length === 0) return yield* dispatch(m, command, args, called, false);
    } else if (names.length === 0) {
      const message = `unknown subcommand "${name}": namespace ${namespace.fullName} does not export any commands`;
      fail(message, errorCodeOf('TCL', 'LOOKUP', 'SUBCOMMAND', name));
    } else target = targets.get((name = chooseSubcommand(name, names, prefixes)))!;
  }
  const given = args.slice(0, parameters.length);
  try {
    return yield* deeper(m, new Invocation([...target, ...args.toSpliced(parameters.length, 1)], namespace));
  } catch (error) {
    throw renameUsage(error, [...target, ...given], [called, ...given, name]);
  }
}

/** The built-in command that a subcommand stands for, if it can be called with no more ado. */
function builtInFor(m: Machine, ensemble: Ensemble, name: Value | undefined): Command | undefined {
  if (name === undefined || ensemble.options['-parameters'] !== '') return undefined;
  const target = (
    ensemble.resolved?.epoch === m.epoch ? ensemble.resolved.targets : targetsOf(m, ensemble)
  ).get(toStr(name));
  const command = target?.length === 1 ? m.findCommand(toStr(target[0]), ensemble.namespace) : undefined;
  const isBuiltIn = command?.specialise && !command.ensemble && command.namespace === ensemble.namespace;
  return isBuiltIn && !isTraced(m, command) ? command : undefined;
}

export function defineEnsemble(
  m: Machine,
  name: string,
  namespace: Namespace,
  options: Ensemble['options'],
): Command {
  const blank = {
    '-map': '',
    '-namespace': namespace.fullName,
    '-parameters': '',
    '-prefixes': 1,
    '-subcommands': '',
    '-unknown': '',
  };
  const ensemble: Ensemble = { namespace, options: { ...blank, ...options } };
  const [path, tail] = splitName(name);
  const command: Command = m.define(namespace.find(path, true)!, tail, {
    ensemble,
    run: (m, args, called): Result => drive(m, dispatch(m, command, args, called)),
    steps: (m, args, called) => dispatch(m, command, args, called),
    specialise: (args: readonly Operand[], m): Code | undefined =>
      builtInFor(m, ensemble, args[0]?.literal)?.specialise!(args.slice(1), m),
    onDelete: () => namespace.ensembles.delete(command),
  });
  namespace.ensembles.add(command);
  return command;
}

function readOption(m: Machine, name: (typeof OPTIONS)[number], value: Value): Value {
  if (name === '-namespace') fail('option -namespace is read-only', 'TCL ENSEMBLE READ_ONLY');
  if (name === '-prefixes') return +toBoolean(value);
  if (name !== '-map') return elements(value).length > 0 ? value : '';
  const pairs = [...asDict(value).entries.values()].flatMap((entry) => {
    const [head, ...rest] = elements(entry.value);
    if (head === undefined)
      fail('ensemble subcommand implementations must be non-empty lists', 'TCL ENSEMBLE EMPTY_TARGET');
    return [
      entry.key,
      toStr(head).startsWith('::') ? entry.value : newList([m.frame.namespace.qualify(toStr(head)), ...rest]),
    ];
  });
  return dictOf(pairs);
}

function create(m: Machine, args: readonly Value[]): Value {
  if (args.length % 2) wrongArgs('namespace ensemble create ?option value ...?');
  const { namespace } = m.frame;
  if (namespace.dying) fail('tried to manipulate ensemble of deleted namespace', 'TCL ENSEMBLE DEAD');
  const options: Ensemble['options'] = {};
  let name = namespace.fullName;
  for (let i = 0; i < args.length; i += 2) {
    const option = choose(args[i], CREATE_OPTIONS);
    if (option === '-command') name = toStr(args[i + 1]);
    else options[option] = readOption(m, option, args[i + 1]);
  }
  const command = defineEnsemble(m, name, namespace, options);
  return command.namespace.qualify(command.name);
}

const CONFIGURE = 'configure cmdname ?-option value ...? ?arg ...?';

function configure(m: Machine, [given, ...args]: readonly Value[]): Value {
  const name = toStr(given);
  if (args.length > 1 && args.length % 2) wrongArgs(`namespace ensemble ${CONFIGURE}`);
  const command =
    m.findCommand(name) ?? fail(`unknown command "${name}"`, errorCodeOf('TCL', 'LOOKUP', 'COMMAND', name));
  const ensemble =
    originOf(command).ensemble ??
    fail(`"${name}" is not an ensemble command`, errorCodeOf('TCL', 'LOOKUP', 'ENSEMBLE', name));
  if (args.length === 0) return newList(Object.entries(ensemble.options).flat());
  if (args.length === 1) return ensemble.options[choose(args[0], OPTIONS)];
  const options = { ...ensemble.options };
  for (let i = 0; i < args.length; i += 2) {
    const option = choose(args[i], OPTIONS);
    options[option] = readOption(m, option, args[i + 1]);
  }
  Object.assign(ensemble, { options, resolved: undefined });
  m.epoch++;
  return '';
}

/** `namespace ensemble`. */
export const ensembleCommands: Table = withOptions(
  'ensemble',
  {
    [CONFIGURE]: configure,
    'create ?option value ...?': create,
    'exists cmdname': (m, [name]) => {
      const command = m.findCommand(toStr(name));
      return +(command !== undefined && originOf(command).ensemble !== undefined);
    },
  },
  { parent: 'namespace ', kind: 'subcommand' },
);
