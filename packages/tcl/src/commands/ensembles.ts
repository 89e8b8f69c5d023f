import { type Result, TclError, fail, valueOf, wrongArgs } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { type Command, type Ensemble, originOf, splitName } from '../namespace.ts';
import { toBoolean } from '../number.ts';
import { type Value, asDict, dictOf, elements, errorCodeOf, newList, toList, toStr } from '../value.ts';
import { type Table, candidates, choose, chooseSubcommand, ensemble } from './define.ts';

const OPTIONS = ['-map', '-namespace', '-parameters', '-prefixes', '-subcommands', '-unknown'] as const;
const CREATE_OPTIONS = ['-command', ...OPTIONS.filter((name) => name !== '-namespace')] as const;

function subcommandsOf({ namespace, options }: Ensemble): string[] {
  const listed = elements(options['-subcommands']).map(toStr);
  const mapped = [...asDict(options['-map']).entries.keys()];
  return listed.length ? listed : mapped.length ? mapped : namespace.exported().map(({ name }) => name);
}

function dispatch(m: Machine, command: Command, args: readonly Value[], called: string): Result {
  const { namespace, options } = command.ensemble!;
  const parameters = elements(options['-parameters']).map(toStr);
  if (args.length <= parameters.length) wrongArgs([called, ...parameters, 'subcommand ?arg ...?'].join(' '));
  const word = toStr(args[parameters.length]);
  const prefixes = toBoolean(options['-prefixes']);
  const found = candidates(word, subcommandsOf(command.ensemble!));
  let name = word;
  let target: readonly Value[] = [];
  if ((prefixes ? found.length !== 1 : found[0] !== word) && elements(options['-unknown']).length > 0) {
    const handler = [...elements(options['-unknown']), command.namespace.qualify(command.name), ...args];
    target = toList(valueOf(m.nested(() => m.call(handler))));
  }
  if (target.length === 0) {
    const names = subcommandsOf(command.ensemble!);
    if (names.length === 0)
      fail(`unknown subcommand "${word}": namespace ${namespace.fullName} does not export any commands`);
    name = chooseSubcommand(word, names, prefixes);
    target = toList(asDict(options['-map']).get(name) ?? newList([namespace.qualify(name)]));
  }
  try {
    return m.nested(() => m.call([...target, ...args.toSpliced(parameters.length, 1)]));
  } catch (error) {
    // The usage should name what the script called, and not what stands behind it.
    const start = `wrong # args: should be "${target.map(toStr).join(' ')}`;
    if (
      error instanceof TclError &&
      parameters.length === 0 &&
      error.errorInfo === error.message &&
      error.message.startsWith(start)
    )
      wrongArgs(`${called} ${name}${error.message.slice(start.length, -1)}`);
    throw error;
  }
}

function setOption(m: Machine, { options }: Ensemble, name: (typeof OPTIONS)[number], value: Value): void {
  if (name === '-namespace') fail('option -namespace is read-only');
  if (name === '-prefixes') value = +toBoolean(value);
  else if (name !== '-map') elements(value);
  else {
    const pairs = [...asDict(value).entries.values()].flatMap((entry) => {
      const [head = fail('ensemble subcommand implementations must be non-empty lists'), ...rest] = elements(
        entry.value,
      );
      const qualified = toStr(head).startsWith('::') ? head : m.frame.namespace.qualify(toStr(head));
      return [entry.key, newList([qualified, ...rest])];
    });
    value = dictOf(pairs);
  }
  options[name] = value;
}

function create(m: Machine, args: readonly Value[]): Value {
  if (args.length % 2) wrongArgs('namespace ensemble create ?option value ...?');
  const { namespace } = m.frame;
  const settings: Ensemble = {
    namespace,
    options: {
      '-map': '',
      '-namespace': namespace.fullName,
      '-parameters': '',
      '-prefixes': 1,
      '-subcommands': '',
      '-unknown': '',
    },
  };
  let name = namespace.fullName;
  for (let i = 0; i < args.length; i += 2) {
    const option = choose(args[i], CREATE_OPTIONS);
    if (option === '-command') name = toStr(args[i + 1]);
    else setOption(m, settings, option, args[i + 1]);
  }
  const [path, tail] = splitName(name);
  const command: Command = m.define(namespace.find(path, true)!, tail, {
    ensemble: settings,
    run: (m, words, called) => dispatch(m, command, words, called),
  });
  return command.namespace.qualify(tail);
}

const CONFIGURE = 'configure cmdname ?-option value ...? ?arg ...?';

function configure(m: Machine, [given, ...args]: readonly Value[]): Value {
  const name = toStr(given);
  if (args.length > 1 && args.length % 2) wrongArgs(`namespace ensemble ${CONFIGURE}`);
  const command =
    m.findCommand(name) ?? fail(`unknown command "${name}"`, errorCodeOf('TCL', 'LOOKUP', 'COMMAND', name));
  const settings = originOf(command).ensemble ?? fail(`"${name}" is not an ensemble command`);
  if (args.length === 0) return newList(Object.entries(settings.options).flat());
  if (args.length === 1) return settings.options[choose(args[0], OPTIONS)];
  const edited = { ...settings, options: { ...settings.options } };
  for (let i = 0; i < args.length; i += 2) setOption(m, edited, choose(args[i], OPTIONS), args[i + 1]);
  Object.assign(settings.options, edited.options);
  return '';
}

/** `namespace ensemble`. */
export const ensembleCommands: Table = ensemble(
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
