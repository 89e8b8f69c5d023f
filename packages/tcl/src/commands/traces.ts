import { fail, wrongArgs } from '../errors.ts';
import type { Machine } from '../machine.ts';
import type { Command } from '../namespace.ts';
import { type Value, elements, errorCodeOf, newList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { type Watched, type Watcher, unwatch, watch } from '../watchers.ts';
import { type Table, alternatives, choose, withOptions } from './define.ts';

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

function add(m: Machine, kind: Kind, name: Value, watcher: Watcher): Value {
  // The script would run later, when the restriction has ended.
  m.permit('trace add');
  watch(kind === 'variable' ? refTo(name).obtain(m, 'trace') : findCommand(m, name), watcher);
  if (kind === 'variable') m.tidiesFrames = true;
  else m.epoch++;
  return '';
}

function remove(m: Machine, kind: Kind, name: Value, { operations, script }: Watcher): Value {
  const subject = subjectOf(m, kind, name);
  const found = subject?.watchers?.find(
    (other) => other.operations.join() === operations.join() && toStr(other.script) === toStr(script),
  );
  if (subject && found) unwatch(subject, found);
  if (kind !== 'variable') m.epoch++;
  return '';
}

function describe(
  m: Machine,
  kind: Kind,
  name: Value,
  spell: (operations: readonly string[]) => Value,
): Value {
  const watchers = subjectOf(m, kind, name)?.watchers ?? [];
  const ofKind = watchers.filter(
    ({ operations, native }) => !native && OPERATIONS[kind].includes(operations[0]),
  );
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

export const traceCommands: Table = withOptions('trace', {
  ...edit('add', add),
  'info type ?arg ...?': (m, [type, ...args]) => {
    const kind = choose(type, KINDS);
    if (args.length !== 1) wrongArgs(`trace info ${kind} name`);
    return describe(m, kind, args[0], (names) => newList([...names]));
  },
  ...edit('remove', remove),
  'variable name ops command': editTersely(add),
  'vdelete name ops command': editTersely(remove),
  'vinfo name': (m, [name]) =>
    describe(m, 'variable', name, (names) =>
      [...'rwua'].filter((letter) => names.some((x) => x[0] === letter)).join(''),
    ),
});
