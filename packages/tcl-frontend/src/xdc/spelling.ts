// Names as Tcl text that finds the object again, and nothing else.

import { objectName, type TimingObject } from '@weft/ir';
import { formatList } from '@weft/tcl';

/** It holds no wildcard, is one element of a list, and cannot pass for an option. */
const PLAIN = /^(?![-#])[^\s*?\\{}"\p{C}]+$/u;

export const quote = (text: string): string => formatList(['', text]).slice('{} '.length);

/** A regular expression for one name. It holds no blank and no brace. */
function literal(name: string): string {
  return name.replace(/[^\w/]/gu, (letter) =>
    /[\s{}"\p{C}]/u.test(letter) && letter.length === 1
      ? `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`
      : /[!-~]/.test(letter)
        ? `\\${letter}`
        : letter,
  );
}

export interface Dialect {
  /** The queries for objects of one kind. */
  queries(kind: string, names: readonly string[]): string[];
  /** The command that joins the results of several. */
  readonly join: string;
}

const query = (kind: string, names: readonly string[], option = ''): string[] =>
  names.length === 0 ? [] : [`[get_${kind}s ${option}{${names.join(' ')}}]`];

export const XDC: Dialect = {
  join: 'list',
  queries: (kind, names) => [
    ...query(
      kind,
      names.filter((name) => PLAIN.test(name)),
    ),
    ...query(kind, names.filter((name) => !PLAIN.test(name)).map(literal), '-regexp '),
  ],
};

/** Its names have been made those of the Verilog netlist, and so are printable and have no blanks. */
export const SDC: Dialect = {
  join: 'concat',
  queries: (kind, names) =>
    query(
      kind,
      names.map((name) => (PLAIN.test(name) ? name : quote(name.replace(/[?\\]/g, '\\$&')))),
    ),
};

export function spell(dialect: Dialect, objects: readonly TimingObject[]): string {
  const parts = [...new Set(objects.map(({ kind }) => kind))].flatMap((kind) =>
    dialect.queries(kind, objects.filter((object) => object.kind === kind).map(objectName)),
  );
  return parts.length === 0 ? '{}' : parts.length === 1 ? parts[0] : `[${dialect.join} ${parts.join(' ')}]`;
}
