// The lists that EDIF 2 0 0 (EIA-548) is made of.

import { WeftError, type SourceLocation } from '@weft/ir';

const MAX_NESTING = 100;

/** A string, as against an identifier or a number. */
export interface Text {
  readonly text: string;
}

export interface List {
  /** In lower case. */
  readonly keyword: string;
  readonly items: readonly Item[];
  readonly line: number;
}

export type Item = List | Text | string;

export const isList = (item: Item | undefined): item is List => typeof item === 'object' && 'keyword' in item;

export function listsOf({ items }: List, keyword: string): List[] {
  return items.filter((item): item is List => isList(item) && item.keyword === keyword);
}

export function listOf({ items }: List, keyword: string): List | undefined {
  return items.find((item): item is List => isList(item) && item.keyword === keyword);
}

/** `%34 37%` gives characters by their codes. */
function unescape(text: string): string {
  if (!text.includes('%')) return text;
  return text.replace(/%([\d\s]+)%/g, (whole, list: string) => {
    const codes = (list.match(/\d+/g) ?? []).map(Number);
    if (codes.length === 0 || codes.some((code) => code > 255)) return whole;
    const bytes = Buffer.from(codes);
    return bytes.toString(bytes.toString().includes('\uFFFD') ? 'latin1' : 'utf8');
  });
}

/** A string in plain ASCII. Anything else is given as the codes of its UTF-8 bytes. */
export function quoted(text: string): string {
  return `"${text.replace(/(?:[^ -~]|["%])+/g, (run) => `%${[...Buffer.from(run)].join(' ')}%`)}"`;
}

const [NEWLINE, SPACE, QUOTE, OPEN, CLOSE] = [...'\n "()'].map((letter) => letter.charCodeAt(0));

/** The one `edif` list of a file. */
export function parseEdif(text: string, file: string): List {
  let [at, line] = [0, 1];
  const fail = (problem: string, place: SourceLocation = { file, line }, id = 'EDIF 1-1'): never => {
    throw new WeftError(id, problem, place);
  };
  const skipSpace = (): void => {
    for (; text.charCodeAt(at) <= SPACE; at++) if (text.charCodeAt(at) === NEWLINE) line++;
  };
  const word = (): string => {
    const start = at;
    for (let code = text.charCodeAt(at); code > SPACE; code = text.charCodeAt(++at))
      if (code === OPEN || code === CLOSE || code === QUOTE) break;
    return text.slice(start, at);
  };
  const string = (): Text => {
    const end = text.indexOf('"', at + 1);
    if (end < 0) fail('This string has no closing quote.');
    const raw = text.slice(at + 1, end);
    for (; at <= end; at++) if (text.charCodeAt(at) === NEWLINE) line++;
    return { text: unescape(raw.replaceAll('\n', '')) };
  };
  const list = (depth: number): List => {
    if (depth > MAX_NESTING)
      fail(`Lists nest deeper than the limit of ${MAX_NESTING}.`, undefined, 'EDIF 1-2');
    const start = line;
    at++;
    skipSpace();
    const keyword = word().toLowerCase() || fail('A list must start with a keyword.');
    const items: Item[] = [];
    for (skipSpace(); text.charCodeAt(at) !== CLOSE; skipSpace()) {
      if (at >= text.length)
        fail(`The file ends inside the '${keyword.slice(0, 40)}' that starts on line ${start}.`);
      const code = text.charCodeAt(at);
      items.push(code === OPEN ? list(depth + 1) : code === QUOTE ? string() : word());
    }
    at++;
    return { keyword, items, line: start };
  };

  if (text.startsWith('XILINX-XDB'))
    fail('This is an NGC file. Weft reads only EDIF: convert it with ngc2edif.');
  skipSpace();
  if (/^(XlxV|`pragma protect)/.test(text.slice(at, at + 20)))
    fail('This netlist is encrypted, so Weft cannot read it.');
  if (!/^\(\s*edif\s/i.test(text.slice(at, at + 200)))
    fail("This is not EDIF: it does not start with '(edif'.");
  const root = list(1);
  skipSpace();
  if (at < text.length) fail('Text follows the end of the netlist. Is there a parenthesis too many?');
  return root;
}
