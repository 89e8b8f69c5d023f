import { cached } from './cache.ts';

/** Tcl's character classes, each as the inside of a JavaScript bracket expression. */
export const CLASSES = {
  alnum: '\\p{L}\\p{Nd}',
  alpha: '\\p{L}',
  ascii: '\\0-\\x7f',
  blank: ' \\t',
  control: '\\p{Cc}\\p{Cf}\\p{Co}',
  digit: '\\p{Nd}',
  graph: '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}',
  lower: '\\p{Ll}',
  print: '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Z}',
  punct: '\\p{P}',
  space: '\\s\\x85\\u180e\\u200b\\u2060',
  upper: '\\p{Lu}',
  wordchar: '\\p{L}\\p{Nd}\\p{Pc}',
  xdigit: '0-9a-fA-F',
} as const;

export type CharTest = (code: number) => boolean;

/** The test for a JavaScript pattern of one character. It remembers its answers for ASCII. */
export const charTest = cached((source): CharTest => {
  const pattern = new RegExp(source, 'u');
  const known = new Int8Array(128);
  const test: CharTest = (code) => pattern.test(String.fromCharCode(code));
  return (code) => (code < 128 ? (known[code] ||= test(code) ? 1 : -1) > 0 : test(code));
});

export function classTest(name: keyof typeof CLASSES): CharTest {
  return charTest(`[${CLASSES[name]}]`);
}

const NOT_ASCII = /[\x80-\uffff]/;

/** Tcl maps one character to one, so that indices stay valid: `ß` does not become `SS`. */
function mapCase(text: string, convert: (text: string) => string): string {
  return Array.from(text, (char) => (convert(char).length === char.length ? convert(char) : char)).join('');
}

export function toLower(text: string): string {
  return NOT_ASCII.test(text) ? mapCase(text, (part) => part.toLowerCase()) : text.toLowerCase();
}

export function toUpper(text: string): string {
  return NOT_ASCII.test(text) ? mapCase(text, (part) => part.toUpperCase()) : text.toUpperCase();
}

/** The digraphs such as `ǆ` have a title form between their upper and lower one. Georgian has none. */
export function toTitle(char: string): string {
  if (/[\u01c4-\u01cc\u01f1-\u01f3]/.test(char)) return String.fromCharCode(toUpper(char).charCodeAt(0) + 1);
  return /[\u10d0-\u10ff]/.test(char) ? char : toUpper(char);
}
