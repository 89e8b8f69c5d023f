import { fail } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { type Command, splitName } from '../namespace.ts';
import { type Value, newList, toStr } from '../value.ts';
import { type Table, ensemble, refusals, unsupported } from './define.ts';

const targets = new WeakMap<Command['run'], readonly Value[]>();

function checkPath(subcommand: string, path: Value = ''): void {
  if (toStr(path) !== '') unsupported(`interp ${subcommand}`, 'on another interpreter');
}

function alias(m: Machine, [path, name, targetPath, ...words]: readonly Value[]): Value {
  checkPath('alias', path);
  checkPath('alias', targetPath);
  const [qualifiers, tail] = splitName(toStr(name));
  if (words.length === 0 || toStr(words[0]) === '') {
    const command = m.global.find(qualifiers)?.commands.get(tail);
    const target = command && targets.get(command.run);
    if (targetPath === undefined) return newList([...(target ?? [])]);
    if (!target) fail(`alias "${toStr(name)}" not found`);
    m.remove(command);
    return '';
  }
  const run: Command['run'] = (m, args) => {
    // The target is looked up from the global namespace, but runs in the caller's frame.
    const command = m.findCommand(toStr(words[0]), m.global);
    const rest = [...words.slice(1), ...args];
    return m.nested(() => (command ? command.run(m, rest, toStr(words[0])) : m.call([words[0], ...rest])));
  };
  targets.set(run, words);
  m.defineGlobal(toStr(name), { run });
  return name;
}

/** `interp`, as far as it applies to the one interpreter that there is. */
export const aliasCommands: Table = ensemble(
  'interp',
  {
    'alias slavePath slaveCmd ?masterPath masterCmd? ?arg ...?': alias,
    'aliases ?path?': (m, [path]) => {
      checkPath('aliases', path);
      const commands = m.global.descendants().flatMap((namespace) => [...namespace.commands.values()]);
      const names = commands
        .filter(({ run }) => targets.has(run))
        .map(({ namespace, name }) => namespace.qualify(name));
      return newList(names.map((name) => name.slice(2)));
    },
    'exists ?path?': (_m, [path = '']) => +(toStr(path) === ''),
    'issafe ?path?': (_m, [path]) => {
      checkPath('issafe', path);
      return 0;
    },
    // prettier-ignore
    ...refusals('interp', [
      'bgerror', 'cancel', 'children', 'create', 'debug', 'delete', 'eval', 'expose', 'hidden', 'hide',
      'invokehidden', 'limit', 'marktrusted', 'recursionlimit', 'share', 'slaves', 'target', 'transfer',
    ]),
  },
  { kind: 'option' },
);
