import { type Result, Signal, TclError, fail, wrongArgs } from '../errors.ts';
import type { Machine } from '../machine.ts';
import type { Command } from '../namespace.ts';
import { type Value, elements, errorCodeOf, newList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { type Watched, type Watcher, notify } from '../watchers.ts';
import { type Table, alternatives, choose, ensemble, unsupported } from './define.ts';

const OPERATIONS = {
  execution: ['enter', 'leave', 'enterstep', 'leavestep'],
  command: ['rename', 'delete'],
  variable: ['array', 'read', 'write', 'unset'],
};
type Kind = keyof typeof OPERATIONS;
const KINDS = Object.keys(OPERATIONS) as Kind[];

function readOperations(kind: Kind, list: Value): string[] {
  const words = elements(list).map(toStr);
  const known = alternatives(kind === 'execution' ? OPERATIONS[kind] : OPERATIONS[kind].toSorted());
  if (words.length === 0) fail(`bad operation list "": must be one or more of ${known}`);
  for (const word of words) {
    if (!OPERATIONS[kind].includes(word)) fail(`bad operation "${word}": must be ${known}`);
    if (word.endsWith('step')) unsupported(`trace add execution ${word}`);
  }
  return OPERATIONS[kind].filter((name) => words.includes(name));
}

function readLetters(letters: Value): string[] {
  const text = toStr(letters);
  if (!/^[rwua]+$/.test(text)) fail(`bad operations "${text}": should be one or more of rwua`);
  return OPERATIONS.variable.filter((name) => text.includes(name[0]));
}

function findCommand(m: Machine, name: Value): Command {
  return (
    m.findCommand(toStr(name)) ??
    fail(`unknown command "${toStr(name)}"`, errorCodeOf('TCL', 'LOOKUP', 'COMMAND', name))
  );
}

function subjectOf(m: Machine, kind: Kind, name: Value): Watched | undefined {
  return kind === 'variable' ? refTo(name).find(m) : findCommand(m, name);
}

const instrumented = new WeakSet<Command['run']>();

/** Wraps a command, so that untraced ones pay nothing. */
function watchExecution(m: Machine, command: Command): void {
  const { run } = command;
  if (instrumented.has(run)) return;
  command.specialise = undefined;
  command.run = (m, args, called): Result => {
    const call = newList([called, ...args]);
    const leave = (code: number, value: Value): void =>
      notify(m, command, 'leave', [call, code, value], command.watchers?.toReversed());
    notify(m, command, 'enter', [call]);
    let result: Result;
    try {
      result = run(m, args, called);
    } catch (error) {
      if (error instanceof TclError) leave(1, error.message);
      throw error;
    }
    if (result instanceof Signal) leave(result.code, result.value);
    else leave(0, result);
    return result;
  };
  instrumented.add(command.run);
  m.epoch++;
}

function add(m: Machine, kind: Kind, name: Value, watcher: Watcher): Value {
  // The script would run later, when the restriction has ended.
  m.permit('trace add');
  let subject: Watched;
  if (kind === 'variable') {
    subject = Object.assign(refTo(name).obtain(m, 'trace'), { kept: true });
    m.watchesVariables = true;
  } else subject = findCommand(m, name);
  if (kind === 'execution') watchExecution(m, subject as Command);
  subject.watchers = [watcher, ...(subject.watchers ?? [])];
  return '';
}

function remove(m: Machine, kind: Kind, name: Value, { operations, script }: Watcher): Value {
  const subject = subjectOf(m, kind, name);
  const found = subject?.watchers?.find(
    (other) => other.operations.join() === operations.join() && toStr(other.script) === toStr(script),
  );
  if (subject && found) subject.watchers = subject.watchers!.filter((other) => other !== found);
  return '';
}

function describe(
  m: Machine,
  kind: Kind,
  name: Value,
  spell: (operations: readonly string[]) => Value,
): Value {
  const watchers = subjectOf(m, kind, name)?.watchers ?? [];
  const ofKind = watchers.filter(({ operations }) => OPERATIONS[kind].includes(operations[0]));
  return newList(ofKind.map(({ operations, script }) => newList([spell(operations), script])));
}

function edit(verb: string, apply: typeof add): Table {
  return {
    [`${verb} type ?arg ...?`]: (m, [type, ...args]) => {
      const kind = choose(type, KINDS);
      if (args.length !== 3) wrongArgs(`trace ${verb} ${kind} name opList command`);
      return apply(m, kind, args[0], {
        operations: readOperations(kind, args[1]),
        script: args[2],
        terse: false,
      });
    },
  };
}

function editTersely(apply: typeof add): Table[string] {
  return (m, [name, letters, script]) =>
    apply(m, 'variable', name, { operations: readLetters(letters), script, terse: true });
}

export const traceCommands: Table = ensemble(
  'trace',
  {
    ...edit('add', add),
    'info type name': (m, [type, name]) =>
      describe(m, choose(type, KINDS), name, (names) => newList([...names])),
    ...edit('remove', remove),
    'variable name ops command': editTersely(add),
    'vdelete name ops command': editTersely(remove),
    'vinfo name': (m, [name]) =>
      describe(m, 'variable', name, (names) =>
        [...'rwua'].filter((letter) => names.some((x) => x[0] === letter)).join(''),
      ),
  },
  { kind: 'option' },
);
