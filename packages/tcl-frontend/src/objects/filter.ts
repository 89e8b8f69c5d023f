import { parseFlag, WeftError } from '@weft/ir';
import type { Matcher } from './patterns.ts';

/** A compiled `-filter` expression, given a way to read one object's properties. */
export type Filter = (property: (name: string) => string) => boolean;

const MAX_NESTING = 100;
const TOKEN = /\s*(&&|\|\||[=!][=~]|[<>]=?|[!()]|"(?:[^"\\]|\\.)*"|\{[^{}]*\}|[^\s()&|=!<>"]+)/y;
const ORDERINGS: Readonly<Record<string, (a: number, b: number) => boolean>> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

function number(text: string): number {
  return text.trim() === '' ? NaN : Number(text);
}

/** Booleans have many spellings, and one that is not set is false. */
function equal(value: string, wanted: string): boolean {
  if (value === wanted || number(value) === number(wanted)) return true;
  const flag = parseFlag(wanted);
  return flag !== undefined && flag === (value === '' ? false : parseFlag(value));
}

class Parser {
  private readonly tokens: string[] = [];
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly matcher: (pattern: string) => Matcher,
    private readonly nocase: boolean,
  ) {
    const end = text.trimEnd().length;
    for (let offset = 0; offset < end; offset = TOKEN.lastIndex) {
      TOKEN.lastIndex = offset;
      this.tokens.push(TOKEN.exec(text)?.[1] ?? this.fail(`cannot read '${text.slice(offset).trim()}'`));
    }
  }

  parse(): Filter {
    if (this.tokens.length === 0) return () => true;
    const filter = this.either(0);
    return this.at < this.tokens.length ? this.fail(`did not expect '${this.tokens[this.at]}'`) : filter;
  }

  private either(depth: number): Filter {
    const terms = [this.both(depth)];
    while (this.accept('||')) terms.push(this.both(depth));
    return (property) => terms.some((term) => term(property));
  }

  private both(depth: number): Filter {
    const terms = [this.term(depth)];
    while (this.accept('&&')) terms.push(this.term(depth));
    return (property) => terms.every((term) => term(property));
  }

  private term(depth: number): Filter {
    if (depth > MAX_NESTING) this.fail(`it nests deeper than the limit of ${MAX_NESTING}`);
    if (this.accept('!')) {
      const inner = this.term(depth + 1);
      return (property) => !inner(property);
    }
    if (!this.accept('(')) return this.comparison();
    const inner = this.either(depth + 1);
    return this.accept(')') ? inner : this.fail("a ')' is missing");
  }

  private comparison(): Filter {
    const name = this.operand('a property');
    const operator = this.tokens[this.at] ?? '';
    if (!/^([=!][=~]|[<>]=?)$/.test(operator)) return (property) => parseFlag(property(name)) === true;
    this.at++;
    const wanted = this.operand('a value');
    const ordering = ORDERINGS[operator];
    if (ordering) return (property) => ordering(number(property(name)), number(wanted));
    const fold = (text: string): string => (this.nocase ? text.toLowerCase() : text);
    const test: Matcher = operator[1] === '~' ? this.matcher(wanted) : (v) => equal(fold(v), fold(wanted));
    return (property) => test(property(name)) === (operator[0] === '=');
  }

  private operand(what: string): string {
    const token = this.tokens[this.at++];
    if (token === undefined || /^[&|=!<>()]/.test(token)) this.fail(`${what} is missing`);
    return /^(".*"|\{.*\})$/s.test(token) ? token.slice(1, -1) : token;
  }

  private accept(token: string): boolean {
    if (this.tokens[this.at] !== token) return false;
    this.at++;
    return true;
  }

  private fail(problem: string): never {
    const shown = this.text.length > 200 ? `${this.text.slice(0, 200)}...` : this.text;
    throw new WeftError('Tcl 1-6', `The filter '${shown}' is malformed: ${problem}.`);
  }
}

/** `matcher` compiles the patterns of `=~` and `!~`. */
export function compileFilter(text: string, matcher: (pattern: string) => Matcher, nocase = false): Filter {
  return new Parser(text, matcher, nocase).parse();
}
