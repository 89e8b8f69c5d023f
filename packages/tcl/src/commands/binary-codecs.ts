import { fail, wrongArgs } from '../errors.ts';
import { toInt } from '../number.ts';
import { type Value, toStr } from '../value.ts';
import { type Table, choose, ensemble } from './define.ts';

/** Binary data is a string with one byte in each character. */
export function bytesOf(value: Value): Buffer {
  return Buffer.from(toStr(value), 'latin1');
}

function wrapping(
  codec: string,
  width: number,
  encode: (bytes: Buffer, width: number, ending: string) => string,
): Table {
  const usage = `${codec} ?-maxlen len? ?-wrapchar char? data`;
  return {
    [`${codec} ?arg ...?`]: (_m, args) => {
      if (args.length % 2 === 0) wrongArgs(`binary encode ${usage}`);
      const options = { '-maxlen': width as Value, '-wrapchar': '\n' as Value };
      for (let i = 0; i < args.length - 1; i += 2)
        options[choose(args[i], ['-maxlen', '-wrapchar'])] = args[i + 1];
      return encode(bytesOf(args[args.length - 1]), toInt(options['-maxlen']), toStr(options['-wrapchar']));
    },
  };
}

function refuseWidth(): never {
  fail('line length out of range', 'TCL BINARY ENCODE LINE_LENGTH');
}

function toBase64(bytes: Buffer, width: number, ending: string): string {
  if (width < 0) refuseWidth();
  const text = bytes.toString('base64');
  const lines: string[] = [];
  for (let at = 0; width > 0 && at < text.length; at += width) lines.push(text.slice(at, at + width));
  return width > 0 ? lines.join(ending) : text;
}

// uuencode is base64 with other digits, and with each line's count of bytes before it.
const BASE64_DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const uuDigit = (value: number): string => (value === 0 ? '`' : String.fromCharCode(32 + value));
const uuValue = (char: string): number => (char.charCodeAt(0) - 32) & 63;

function toUuencode(bytes: Buffer, width: number, ending: string): string {
  if (width < 5 || width > 85) refuseWidth();
  if (!/^[\t\v\f\r]*(\n[^]*)?$/.test(ending))
    fail('invalid wrapchar; will defeat decoding', 'TCL BINARY ENCODE WRAPCHAR');
  const size = 3 * ((width - 1) >> 2);
  let text = '';
  for (let at = 0; at < bytes.length; at += size) {
    const line = bytes.subarray(at, at + size);
    const digits = line
      .toString('base64')
      .replace(/./g, (char) => (char === '=' ? '' : uuDigit(BASE64_DIGITS.indexOf(char))));
    text += uuDigit(line.length) + digits + ending;
  }
  return text;
}

function refuseCharacter(what: string, text: string, at: number): never {
  fail(`invalid ${what} "${text[at]}" at position ${at}`, 'TCL BINARY DECODE INVALID');
}

function fromUuencode(text: string, strict: boolean): Buffer {
  const foreign = text.search(strict ? /[^ -`\n]/ : /[^ -`\s]/);
  if (foreign >= 0 && strict) refuseCharacter('uuencode character', text, foreign);
  const lines = text
    .replace(/[^ -`\n]/g, '')
    .split('\n')
    .filter(Boolean);
  return Buffer.concat(
    lines.map((line) => {
      const bytes = Buffer.from(
        line.slice(1).replace(/./g, (char) => BASE64_DIGITS[uuValue(char)]),
        'base64',
      );
      if (strict && bytes.length < uuValue(line[0])) fail('short uuencode data', 'TCL BINARY DECODE SHORT');
      return bytes.subarray(0, uuValue(line[0]));
    }),
  );
}

function fromBase64(text: string, strict: boolean): Buffer {
  const digits = /^[A-Za-z\d+/]*/.exec(text)![0].length;
  const padding = /^=*/.exec(text.slice(digits))![0].length;
  const end = digits + (digits % 4 < 2 ? 0 : Math.min(padding, 4 - (digits % 4)));
  if (strict && (end < text.length || digits % 4 === 1))
    refuseCharacter('base64 character', text, Math.min(end, text.length - 1));
  return Buffer.from(text.replace(/[^A-Za-z\d+/=]/g, ''), 'base64');
}

function fromHex(text: string, strict: boolean): Buffer {
  const foreign = text.search(strict ? /[^\da-f]/i : /[^\da-f\s]/i);
  return foreign < 0
    ? Buffer.from(text.replace(/\s/g, ''), 'hex')
    : refuseCharacter('hexadecimal digit', text, foreign);
}

function decoder(codec: string, decode: (text: string, strict: boolean) => Buffer): Table {
  return {
    [`${codec} ?options? data`]: (_m, args) =>
      decode(
        toStr(args[args.length - 1]),
        args.length === 2 && choose(args[0], ['-strict']) === '-strict',
      ).toString('latin1'),
  };
}

/** `binary encode` and `binary decode`. */
export const binaryCodecs: Table = {
  ...ensemble('decode', {
    ...decoder('base64', fromBase64),
    ...decoder('hex', fromHex),
    ...decoder('uuencode', fromUuencode),
  }),
  ...ensemble('encode', {
    ...wrapping('base64', 0, toBase64),
    'hex data': (_m, [data]) => bytesOf(data).toString('hex'),
    ...wrapping('uuencode', 61, toUuencode),
  }),
};
