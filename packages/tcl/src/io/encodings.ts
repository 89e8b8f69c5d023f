import { fail } from '../errors.ts';
import { errorCodeOf } from '../value.ts';

export const ENCODINGS: ReadonlyMap<string, BufferEncoding> = new Map([
  ['utf-8', 'utf8'],
  ['iso8859-1', 'latin1'],
  ['ascii', 'latin1'],
  ['unicode', 'utf16le'],
]);

function nodeName(encoding: string): BufferEncoding {
  if (encoding === 'binary') return 'latin1';
  return (
    ENCODINGS.get(encoding) ??
    fail(`unknown encoding "${encoding}"`, errorCodeOf('TCL', 'LOOKUP', 'ENCODING', encoding))
  );
}

export function decode(bytes: Buffer, encoding: string): string {
  return bytes.toString(nodeName(encoding));
}

export function encode(text: string, encoding: string): Buffer {
  const unmappable =
    encoding === 'ascii' ? /[\x80-\uffff]/g : encoding === 'iso8859-1' ? /[\u0100-\uffff]/g : undefined;
  return Buffer.from(unmappable ? text.replace(unmappable, '?') : text, nodeName(encoding));
}
