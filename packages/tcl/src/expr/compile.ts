import { cached } from '../cache.ts';
import { type Getter, compilePart, compileParts } from '../compile.ts';
import { fail, valueOf } from '../errors.ts';
import { isSpace } from '../escapes.ts';
import type { Machine } from '../machine.ts';
import { asNumeric, parseBooleanWord, parseNumber, toBoolean } from '../number.ts';
import { Parser } from '../parser.ts';
import { Source } from '../source.ts';
import { Handle, type Value, toStr } from '../value.ts';
import { BINARY, UNARY, domainError } from './operators.ts';

// From the loosest binding to the tightest. In 8.6 the six equality tests share a level.
const LEVELS = ['||', '&&', '|', '^', '&', '== != eq ne in ni', '< > <= >=', '<< >>', '+ -', '* / %', '**'];
const PRECEDENCE = new Map(LEVELS.flatMap((names, level) => names.split(' ').map((name) => [name, level])));
const OPERATOR = /\*\*|<<|>>|[<>=!]=|&&|\|\||[-+*/%<>&|^]|(?:eq|ne|in|ni)(?![a-zA-Z])/y;
const NUMBER = /0x[\da-f]+|0b[01]+|0o[0-7]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;
const BAREWORD = /(?:\w|::)+/y;
const MAX_SHOWN = 60;

class ExpressionParser extends Parser {
  whole(): Getter {
    if (this.peek() === undefined) this.refuse('empty expression');
    const code = this.conditional();
    if (this.peek() === ')') this.refuse('unbalanced close paren');
    if (this.peek() !== undefined) this.refuseLeftover();
    return code;
  }

  private conditional(): Getter {
    const test = this.binary(0);
    if (!this.accept('?')) return test;
    const yes = this.nest(() => this.conditional());
    if (!this.accept(':')) this.refuse('missing operator ":"', true);
    const no = this.nest(() => this.conditional());
    return (m) => (toBoolean(test(m)) ? yes(m) : no(m));
  }

  private binary(lowest: number): Getter {
    let left = this.operand();
    for (;;) {
      const operator = this.match(OPERATOR);
      const level = PRECEDENCE.get(operator) ?? -1;
      if (level < lowest) return left;
      this.at += operator.length;
      left = combine(
        operator,
        left,
        operator === '**' ? this.nest(() => this.binary(level)) : this.binary(level + 1),
      );
    }
  }

  private operand(): Getter {
    const char = this.peek();
    if (char === undefined) this.refuse('missing operand', true);
    if ('+-~!'.includes(char) && this.match(OPERATOR) !== '!=') {
      this.at++;
      const apply = UNARY[char];
      const inner = this.nest(() => this.operand());
      return (m) => apply(inner(m));
    }
    if (this.accept('(')) {
      if (this.peek() === ')') this.refuse('empty subexpression', true);
      const inner = this.nest(() => this.conditional());
      this.closeParenthesis();
      return inner;
    }
    if (char === '[') return compilePart(this.bracketed());
    if (char === '"') return compileParts(this.quoted());
    if (char === '{') return compilePart(this.braced().text);
    if (char !== '$') return this.literalOrCall(char);
    const variable = this.variable();
    return variable === '$' ? this.refuse('invalid character "$"') : compilePart(variable);
  }

  private literalOrCall(char: string): Getter {
    const digits = this.match(NUMBER);
    const word = this.match(BAREWORD);
    const number = parseNumber(digits);
    if (
      number !== undefined &&
      (word.length <= digits.length || /^(eq|ne|in|ni)/.test(word.slice(digits.length)))
    ) {
      this.at += digits.length;
      // `0x10 eq 16` compares the spellings.
      const literal = toStr(number) === digits || !this.nearStringOperator(digits) ? number : digits;
      return () => literal;
    }
    if (word === '' || this.match(OPERATOR) === word) {
      if (word !== '' || '*/%<>=!&|^?:,)'.includes(char)) this.refuse('missing operand', true);
      this.refuse(`invalid character "${char}"`);
    }
    this.at += word.length;
    if (this.accept('(')) return this.call(`tcl::mathfunc::${word}`);
    if (parseNumber(word) === undefined && parseBooleanWord(word) === undefined) this.refuseBareword(word);
    return () => word;
  }

  /** Whether the text has an operator that could see how a number is spelled. */
  private nearStringOperator(digits: string): boolean {
    return digits !== '' && (this.comparesStrings ??= /eq|ne|in|ni|[<>=]/.test(this.text));
  }
  private comparesStrings: boolean | undefined;

  private call(name: string): Getter {
    const args: Getter[] = [];
    if (this.peek() !== ')') {
      do args.push(this.nest(() => this.conditional()));
      while (this.accept(','));
    }
    this.closeParenthesis();
    return (m) =>
      valueOf(
        m.invoke(
          name,
          args.map((arg) => arg(m)),
        ),
      );
  }

  private closeParenthesis(): void {
    if (this.peek() === undefined) this.refuse('unbalanced open paren');
    if (!this.accept(')')) this.refuseLeftover();
  }

  private peek(): string | undefined {
    while (isSpace(this.text.charCodeAt(this.at)) || this.text.startsWith('\\\n', this.at)) this.at++;
    return this.text[this.at];
  }

  private accept(char: string): boolean {
    if (this.peek() !== char) return false;
    this.at++;
    return true;
  }

  private match(pattern: RegExp): string {
    this.peek();
    pattern.lastIndex = this.at;
    return pattern.exec(this.text)?.[0] ?? '';
  }

  private refuseLeftover(): never {
    const word = this.match(BAREWORD);
    if (/^[a-z]/i.test(word)) this.refuseBareword(word);
    if (this.peek() === '=') this.refuse('incomplete operator "="');
    this.refuse('missing operator', true);
  }

  private refuseBareword(word: string): never {
    const advice = `;\nshould be "$${word}" or "{${word}}" or "${word}(...)" or ...`;
    this.refuse(`invalid bareword "${word}"`, false, advice);
  }

  private refuse(problem: string, mark = false, advice = ''): never {
    const { text, at } = this;
    const before = (at > MAX_SHOWN ? '...' : '') + text.slice(Math.max(0, at - MAX_SHOWN), at);
    const after = text.slice(at, at + MAX_SHOWN) + (text.length > at + MAX_SHOWN ? '...' : '');
    const marker = mark ? '_@_' : '';
    fail(
      `${problem}${mark ? ' at _@_' : ''}\nin expression "${before}${marker}${after}"${advice}`,
      'TCL PARSE EXPR',
    );
  }
}

function combine(operator: string, left: Getter, right: Getter): Getter {
  if (operator === '&&') return (m) => +(toBoolean(left(m)) && toBoolean(right(m)));
  if (operator === '||') return (m) => +(toBoolean(left(m)) || toBoolean(right(m)));
  const apply = BINARY[operator];
  return (m) => apply(left(m), right(m));
}

const compileText = cached((text) => new ExpressionParser(new Source(text)).whole());

/** The code for an expression. Its result may be a number that is still spelled as a string. */
export function compileExpression(expression: Value): Getter {
  if (!(expression instanceof Source)) return compileText(toStr(expression));
  return (expression.expression ??= new ExpressionParser(expression).whole());
}

export function evaluate(m: Machine, expression: Value): Value {
  const value = compileExpression(expression)(m);
  if (Number.isFinite(value)) return value;
  const number = value instanceof Handle ? undefined : asNumeric(value);
  return Number.isNaN(number) ? domainError() : (number ?? value);
}
