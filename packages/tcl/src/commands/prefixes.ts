import { fail, wrongArgs } from '../errors.ts';
import { type Value, elements, errorCodeOf, newList, toStr } from '../value.ts';
import { type Table, alternatives, candidates, choose, ensemble } from './define.ts';
import { returnCommand } from './exceptions.ts';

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
  'match ?arg ...?': (m, args) => {
    if (args.length < 2) wrongArgs('tcl::prefix match ?options? table string');
    const options = new Map<string, Value>();
    for (let i = 0; i < args.length - 2; i++) {
      const name = choose(args[i], ['-error', '-exact', '-message']);
      if (name !== '-exact' && ++i >= args.length - 2)
        fail(`missing value for ${name}`, 'TCL OPERATION NOARG');
      if (name === '-error' && elements(args[i]).length % 2)
        fail('error options must have an even number of elements', 'TCL VALUE DICTIONARY');
      options.set(name, args[i]);
    }
    const names = elements(args[args.length - 2]).map(toStr);
    const word = toStr(args[args.length - 1]);
    const found = options.has('-exact') ? names.filter((name) => name === word) : candidates(word, names);
    if (found.length === 1 && (word !== '' || found[0] === '')) return found[0];
    const onError = elements(options.get('-error') ?? '-level 0');
    if (onError.length === 0) return '';
    const kind = toStr(options.get('-message') ?? 'option');
    const advice = names.length > 0 ? `must be ${alternatives(names)}` : 'no valid options';
    const errorCode = errorCodeOf('TCL', 'LOOKUP', 'INDEX', kind, word);
    const message = `${found.length > 1 ? 'ambiguous' : 'bad'} ${kind} "${word}": ${advice}`;
    return returnCommand(m, ['-errorcode', errorCode, ...onError, '-code', 'error', message]);
  },
});
