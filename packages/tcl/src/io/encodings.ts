import { isUtf8 } from 'node:buffer';
import { cached } from '../cache.ts';
import { fail } from '../errors.ts';
import { errorCodeOf } from '../value.ts';

const BUILT_IN = ['utf-8', 'iso8859-1', 'ascii', 'unicode'];
/** The code pages of one byte for a character that `TextDecoder` knows by Tcl's name. */
const CODE_PAGES = [
  ...[2, 3, 4, 5, 6, 7, 8, 10, 13, 14, 15].map((part) => `iso8859-${part}`),
  ...[1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258, 866].map((page) => `cp${page}`),
  'koi8-r',
  'koi8-u',
];

export function encodingNames(): string[] {
  return [...BUILT_IN, ...CODE_PAGES];
}

/** The character of each byte. */
const codePage = cached((name): string => {
  if (!CODE_PAGES.includes(name)) {
    const asian = /^(shiftjis|euc-|big5|gb|cp9[345]|iso2022|jis0|ksc|mac|cp[478]\d\d$)/.test(name);
    const message = asian ? `encoding "${name}" is not supported` : `unknown encoding "${name}"`;
    fail(message, errorCodeOf('TCL', 'LOOKUP', 'ENCODING', name));
  }
  // Without `stream`, Node 20 reads cp1252 as if it were Latin-1.
  return new TextDecoder(name).decode(
    Uint8Array.from({ length: 256 }, (_, byte) => byte),
    { stream: true },
  );
});

const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

export function decode(bytes: Buffer, encoding: string): string {
  if (encoding === 'utf-8' && isUtf8(bytes)) return bytes.toString();
  if (encoding === 'unicode') return bytes.toString('utf16le');
  const text = bytes.toString('latin1');
  // As in tclsh, a byte that is not UTF-8 stands for its Latin-1 character.
  if (encoding === 'utf-8')
    return text.replace(UTF8_SEQUENCE, (run) => Buffer.from(run, 'latin1').toString());
  if (encoding === 'binary' || BUILT_IN.includes(encoding)) return text;
  const page = codePage(encoding);
  return text.replace(/[\x80-\xff]/g, (char) => page[char.charCodeAt(0)]);
}

export function encode(text: string, encoding: string): Buffer {
  if (encoding === 'utf-8') return Buffer.from(text);
  if (encoding === 'unicode') return Buffer.from(text, 'utf16le');
  if (encoding === 'binary') return Buffer.from(text, 'latin1');
  const page = BUILT_IN.includes(encoding) ? '' : codePage(encoding);
  const bytes = text.replace(/[\x80-\uffff]/g, (char) => {
    if (encoding === 'iso8859-1') return char <= '\xff' ? char : '?';
    return page.includes(char) ? String.fromCharCode(page.indexOf(char)) : '?';
  });
  return Buffer.from(bytes, 'latin1');
}
