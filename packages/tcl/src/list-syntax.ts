import { fail } from './errors.ts';
import { isSpace, readEscape } from './escapes.ts';
import { checkListLength } from './limits.ts';

export interface SplitOptions {
  /** What error messages call the text. */
  kind?: 'list' | 'dict';
  /** Receives the offset at which each element starts, the faulty one included. */
  starts?: number[];
}

export function splitList(text: string, { kind = 'list', starts }: SplitOptions = {}): string[] {
  const items: string[] = [];
  const code = `TCL VALUE ${kind === 'list' ? 'LIST' : 'DICTIONARY'}`;
  let at = 0;

  const readUntil = (quoted: boolean): string => {
    let item = '';
    let from = at;
    while (at < text.length && (quoted ? text[at] !== '"' : !isSpace(text.charCodeAt(at)))) {
      if (text[at] === '\\') {
        const [decoded, end] = readEscape(text, at);
        item += text.slice(from, at) + decoded;
        from = at = end;
      } else at++;
    }
    return item + text.slice(from, at);
  };
  const expectSpace = (delimiters: string): void => {
    if (at >= text.length || isSpace(text.charCodeAt(at))) return;
    const junk = text.slice(at, at + 20).split(/\s/)[0];
    fail(`${kind} element in ${delimiters} followed by "${junk}" instead of space`, `${code} JUNK`);
  };

  for (;;) {
    while (isSpace(text.charCodeAt(at))) at++;
    if (at >= text.length) return items;
    starts?.push(at);
    checkListLength(items.length + 1);
    if (text[at] === '{') {
      const from = ++at;
      for (let depth = 1; depth > 0; at++) {
        if (at >= text.length) fail(`unmatched open brace in ${kind}`, `${code} BRACE`);
        const char = text[at];
        if (char === '\\') at++;
        else if (char === '{') depth++;
        else if (char === '}') depth--;
      }
      items.push(text.slice(from, at - 1));
      expectSpace('braces');
    } else if (text[at] === '"') {
      at++;
      items.push(readUntil(true));
      if (at++ >= text.length) fail(`unmatched open quote in ${kind}`, `${code} QUOTE`);
      expectSpace('quotes');
    } else items.push(readUntil(false));
  }
}

const SPECIAL = /[ \t-\r{}[\]$;"\\]/;
const CONTROL_LETTERS: Record<string, string> = { '\n': 'n', '\t': 't', '\r': 'r', '\f': 'f', '\v': 'v' };

function survivesBraces(item: string): boolean {
  let depth = 0;
  for (let at = 0; at < item.length; at++) {
    const char = item[at];
    if (char === '{') depth++;
    else if (char === '}' && --depth < 0) return false;
    else if (char === '\\' && (++at === item.length || item[at] === '\n')) return false;
  }
  return depth === 0;
}

/** Quotes one element. A leading `#` matters only in the first, where `eval` would see a comment. */
export function quoteElement(item: string, first: boolean): string {
  const comment = first && item[0] === '#';
  if (item === '') return '{}';
  if (!comment && !SPECIAL.test(item)) return item;
  if (!survivesBraces(item)) {
    const escaped = item.replace(new RegExp(SPECIAL, 'g'), (char) => `\\${CONTROL_LETTERS[char] ?? char}`);
    return comment ? `\\${escaped}` : escaped;
  }
  if (comment || /^[{"]|[ \t-\r[$;\\]/.test(item)) return `{${item}}`;
  return item.replace(/["\]]/g, '\\$&');
}

/** The canonical text of a list, which is also safe to evaluate as one command. */
export function formatList(items: readonly string[]): string {
  return items.map((item, index) => quoteElement(item, index === 0)).join(' ');
}
