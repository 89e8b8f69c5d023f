import { fail } from '../errors.ts';
import { type Encoding, encodingNames, findEncoding } from '../io/encodings.ts';
import type { Machine } from '../machine.ts';
import { type Value, elements, newList, toStr } from '../value.ts';
import { bytesOf } from './binary-codecs.ts';
import { type Table, ensemble, unsupported } from './define.ts';
import { reworded } from './exceptions.ts';
import { kinOf } from './interp-family.ts';

function encodingIn(m: Machine, args: readonly Value[]): Encoding {
  return findEncoding(args.length === 2 ? toStr(args[0]) : m.world.systemEncoding);
}

export const encodingCommands: Table = ensemble('encoding', {
  'convertfrom ?encoding? data': (m, args) => encodingIn(m, args).decode(bytesOf(args[args.length - 1])),
  'convertto ?encoding? data': (m, args) =>
    encodingIn(m, args)
      .encode(toStr(args[args.length - 1]))
      .toString('latin1'),
  'dirs ?dirList?': (_m, [list = '']) => {
    const { length } = reworded(
      () => elements(list),
      () => `expected directory list but got "${toStr(list)}"`,
    );
    return length === 0 ? '' : unsupported('encoding dirs', 'with folders: all encodings are built in');
  },
  names: () => newList(encodingNames()),
  'system ?encoding?': (m, [name]) => {
    if (name === undefined) return m.world.systemEncoding;
    m.permit('encoding system');
    if (kinOf(m).safe) fail('not allowed to invoke subcommand system of encoding', 'TCL SAFE SUBCOMMAND');
    m.world.systemEncoding = findEncoding(toStr(name) || 'iso8859-1').name;
    return '';
  },
});
