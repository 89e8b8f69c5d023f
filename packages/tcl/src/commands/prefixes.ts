import { fail } from '../errors.ts';
import { type Value, elements, newList, toStr } from '../value.ts';
import {
  type Table,
  alternatives,
  candidates,
  choose,
  ensemble,
  readOptions,
  unsupported,
} from './define.ts';

function completions([table, prefix]: readonly Value[]): string[] {
  return elements(table)
    .map(toStr)
    .filter((name) => name.startsWith(toStr(prefix)));
}

export const prefixCommands: Table = ensemble('tcl::prefix', {
  'all table string': (_m, args) => newList(completions(args)),
  'longest table string': (_m, args) => {
    const names = completions(args).sort();
    const [first = '', last = first] = [names[0], names.at(-1)];
    let length = 0;
    while (length < first.length && first[length] === last[length]) length++;
    return first.slice(0, length);
  },
  'match ?options? table string ...': (_m, args) => {
    const [options, rest] = readOptions(args, ['-error', '-exact', '-message'], {
      valued: ['-error', '-message'],
      reserved: 2,
    });
    if (rest.length > 2) choose(rest[0], ['-error', '-exact', '-message']);
    const onError = options.get('-error');
    if (onError !== undefined && toStr(onError) !== '')
      unsupported('tcl::prefix match -error', 'with options');
    const names = elements(rest[0]).map(toStr);
    const word = toStr(rest[1]);
    const found = options.has('-exact') ? names.filter((name) => name === word) : candidates(word, names);
    if (found.length === 1) return found[0];
    if (onError !== undefined) return '';
    const kind = toStr(options.get('-message') ?? 'option');
    fail(`${found.length > 1 ? 'ambiguous' : 'bad'} ${kind} "${word}": must be ${alternatives(names)}`);
  },
});
