import { fail, wrongArgs } from '../errors.ts';
import { decode, encode, encodingNames } from '../io/encodings.ts';
import { toInt } from '../number.ts';
import { type Value, newList, toStr } from '../value.ts';
import { type Table, choose, ensemble, refusals, unsupported } from './define.ts';

/** Binary data is a string with one byte in each character. */
export function bytesOf(value: Value): Buffer {
  return Buffer.from(toStr(value), 'latin1');
}

const ENCODE_BASE64 = 'base64 ?-maxlen len? ?-wrapchar char? data';

function toBase64(args: readonly Value[]): string {
  if (args.length % 2 === 0) wrongArgs(`binary encode ${ENCODE_BASE64}`);
  const options = { '-maxlen': 0 as Value, '-wrapchar': '\n' as Value };
  for (let i = 0; i < args.length - 1; i += 2)
    options[choose(args[i], ['-maxlen', '-wrapchar'])] = args[i + 1];
  const width = toInt(options['-maxlen']);
  if (width < 0) fail('line length out of range');
  const text = bytesOf(args[args.length - 1]).toString('base64');
  const lines: string[] = [];
  for (let at = 0; width > 0 && at < text.length; at += width) lines.push(text.slice(at, at + width));
  return width > 0 ? lines.join(toStr(options['-wrapchar'])) : text;
}

function decoder(codec: 'hex' | 'base64', what: string, foreign: RegExp): Table {
  return {
    [`${codec} ?options? data`]: (_m, args) => {
      const strict = args.length === 2 && choose(args[0], ['-strict']) === '-strict';
      const text = toStr(args[args.length - 1]);
      for (const { 0: char, index } of text.matchAll(foreign)) {
        if (strict || (codec === 'hex' && char.trim() !== ''))
          fail(`invalid ${what} "${char}" at position ${index}`);
      }
      return Buffer.from(text.replace(foreign, ''), codec).toString('latin1');
    },
  };
}

/** `binary encode` and `binary decode`. */
export const binaryCodecs: Table = {
  ...ensemble(
    'decode',
    {
      ...decoder('base64', 'base64 character', /[^A-Za-z\d+/=]/g),
      ...decoder('hex', 'hexadecimal digit', /[^\da-f]/gi),
      ...refusals('binary decode', ['uuencode']),
    },
    { parent: 'binary ' },
  ),
  ...ensemble(
    'encode',
    {
      [ENCODE_BASE64]: (_m, args) => toBase64(args),
      'hex data': (_m, [data]) => bytesOf(data).toString('hex'),
      ...refusals('binary encode', ['uuencode']),
    },
    { parent: 'binary ' },
  ),
};

function encodingIn(args: readonly Value[]): string {
  return args.length === 2 ? toStr(args[0]) : 'utf-8';
}

export const encodingCommands: Table = ensemble('encoding', {
  ...refusals('encoding', ['dirs']),
  'convertfrom ?encoding? data': (_m, args) => decode(bytesOf(args[args.length - 1]), encodingIn(args)),
  'convertto ?encoding? data': (_m, args) =>
    encode(toStr(args[args.length - 1]), encodingIn(args)).toString('latin1'),
  names: () => newList(encodingNames()),
  'system ?encoding?': (_m, [name]) =>
    name === undefined
      ? 'utf-8'
      : toStr(name) === 'utf-8'
        ? ''
        : unsupported(`encoding system ${toStr(name)}`),
});
