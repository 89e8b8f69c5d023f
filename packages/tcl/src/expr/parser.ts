import { TclError } from '../errors.ts';
import { isSpace } from '../escapes.ts';
import { parseBooleanWord, parseNumber } from '../number.ts';
import { Incomplete, Parser, type Part } from '../parser.ts';
import { addContext } from '../trace.ts';
import { type Value, toStr } from '../value.ts';

/** Operators of one level make a flat `chain`, so that a long sum is not a deep tree. */
export type ExpressionNode =
  | { kind: 'literal'; value: Value }
  | { kind: 'word'; parts: Part[] }
  | { kind: 'unary'; operator: string; operand: ExpressionNode }
  | { kind: 'chain'; first: ExpressionNode; rest: { operator: string; operand: ExpressionNode }[] }
  | { kind: 'choice'; test: ExpressionNode; yes: ExpressionNode; no: ExpressionNode }
  | { kind: 'call'; name: string; args: ExpressionNode[] };

// From the loosest binding to the tightest. In 8.6 the six equality tests share a level.
const LEVELS = ['||', '&&', '|', '^', '&', '== != eq ne in ni', '< > <= >=', '<< >>', '+ -', '* / %', '**'];
const PRECEDENCE = new Map(LEVELS.flatMap((names, level) => names.split(' ').map((name) => [name, level])));
const FIRST_ARITHMETIC_LEVEL = LEVELS.indexOf('<< >>');
const OPERATOR = /\*\*|<<|>>|[<>=!]=|&&|\|\||[-+*/%<>&|^]|(?:eq|ne|in|ni)(?![a-zA-Z])/y;
const NUMBER = /0x[\da-f]+|0b[01]+|0o[0-7]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|nan\([\da-f ]+\)/iy;
const BAREWORD = /(?!_)(?:\w|::)+/y;
const SHOWN = 25;

function shorten(text: string): string {
  return text.length < SHOWN ? text : `${text.slice(0, SHOWN - 3)}...`;
}

/** A number keeps its spelling only where it could be compared as a string, as in `0x10 eq 16`. */
function asOperand(node: ExpressionNode, level: number): ExpressionNode {
  const compares = level < FIRST_ARITHMETIC_LEVEL && level > LEVELS.indexOf('&');
  if (compares || node.kind !== 'literal' || typeof node.value !== 'string') return node;
  return { kind: 'literal', value: parseNumber(node.value) ?? node.value };
}

export class ExpressionParser extends Parser {
  whole(): ExpressionNode {
    if (this.peek() === undefined) this.refuse('empty expression', 'EMPTY');
    const root = this.conditional();
    if (this.peek() === ')') this.refuse('unbalanced close paren', 'UNBALANCED', 1);
    if (this.peek() !== undefined) this.refuseLeftover();
    return root;
  }

  private conditional(): ExpressionNode {
    const test = this.binary(0);
    if (!this.accept('?')) return test;
    const yes = this.nest(() => this.conditional());
    if (!this.accept(':')) {
      if (!/^[),]?$/.test(this.peek() ?? '')) this.refuseLeftover();
      this.refuseMissing('operator ":"');
    }
    return { kind: 'choice', test, yes, no: this.nest(() => this.conditional()) };
  }

  private binary(lowest: number): ExpressionNode {
    let left = this.operand();
    for (let previous = -1; ;) {
      const operator = this.operator();
      const level = PRECEDENCE.get(operator) ?? -1;
      if (level < lowest) return left;
      this.at += operator.length;
      const right = operator === '**' ? this.nest(() => this.binary(level)) : this.binary(level + 1);
      const link = { operator, operand: asOperand(right, level) };
      if (level === previous && left.kind === 'chain') left.rest.push(link);
      else left = { kind: 'chain', first: asOperand(left, level), rest: [link] };
      previous = level;
    }
  }

  private operator(): string {
    const char = this.peek();
    if (char === undefined || char === ')') return '';
    return char === '+' || char === '-' || char === '/' || char === '%' ? char : this.match(OPERATOR);
  }

  private operand(): ExpressionNode {
    const char = this.peek();
    if (char === undefined) this.refuseMissing('operand');
    const whole = char >= '1' && char <= '9' ? this.plainInteger() : undefined;
    if (whole !== undefined) return { kind: 'literal', value: whole };
    if ('+-~!'.includes(char) && this.match(OPERATOR) !== '!=') {
      this.at++;
      return { kind: 'unary', operator: char, operand: this.nest(() => this.operand()) };
    }
    if (this.accept('(')) {
      if (this.peek() === undefined) this.refuse('unbalanced open paren', 'UNBALANCED');
      if (this.peek() === ')') this.refuse('empty subexpression at _@_', 'EMPTY');
      const inner = this.nest(() => this.conditional());
      this.closeParenthesis();
      return inner;
    }
    return '["{$'.includes(char) ? this.substituted(char) : this.literalOrCall(char);
  }

  /** An expression that is not in braces is parsed each time, and is mostly made of these. */
  private plainInteger(): number | undefined {
    let [value, end] = [0, this.at];
    for (let digit; (digit = this.text.charCodeAt(end) - 48) >= 0 && digit <= 9; end++)
      value = 10 * value + digit;
    if (end - this.at > 15 || (end < this.text.length && !' )+-*/%'.includes(this.text[end])))
      return undefined;
    this.at = end;
    return value;
  }

  private substituted(char: string): ExpressionNode {
    let parts: Part[];
    try {
      if (char === '{') return { kind: 'literal', value: this.braced().text };
      parts = char === '"' ? this.quoted() : [char === '[' ? this.bracketed() : this.variable()];
    } catch (error) {
      if (!(error instanceof TclError) || error.errorCode !== 'NONE') throw error;
      this.at = this.faultAt;
      this.refuse(error.message, 'UNBALANCED', +(error instanceof Incomplete));
    }
    if (char === '$' && parts[0] === '$') {
      this.at--;
      this.refuse('invalid character "$"', 'BADCHAR', 1);
    }
    return parts.length === 1 && typeof parts[0] === 'string'
      ? { kind: 'literal', value: parts[0] }
      : { kind: 'word', parts };
  }

  private literalOrCall(char: string): ExpressionNode {
    const digits = this.match(NUMBER);
    const word = this.match(BAREWORD);
    const number = parseNumber(digits);
    if (
      number !== undefined &&
      (word.length <= digits.length || /^(eq|ne|in|ni)/.test(word.slice(digits.length)))
    ) {
      this.at += digits.length;
      const plain = typeof number === 'number' && Number.isSafeInteger(number) && toStr(number) === digits;
      return { kind: 'literal', value: plain ? number : digits };
    }
    if (char === ')' && this.text.slice(0, this.at).trim() === '')
      this.refuse('unbalanced close paren', 'UNBALANCED', 1);
    if (this.match(OPERATOR) !== '' && (word === '' || this.match(OPERATOR) === word))
      this.refuseMissing('operand');
    if (word === '')
      return '?:,)'.includes(char) ? this.refuseMissing('operand') : this.refuseCharacter(char);
    const start = this.at;
    this.at += word.length;
    if (this.accept('(')) return this.call(`tcl::mathfunc::${word}`);
    if (parseNumber(word) !== undefined || parseBooleanWord(word) !== undefined)
      return { kind: 'literal', value: word };
    this.at = start;
    this.refuseBareword(word);
  }

  private call(name: string): ExpressionNode {
    const args: ExpressionNode[] = [];
    if (this.peek() !== ')' && this.peek() !== undefined) {
      do {
        const next = this.peek();
        if (next === ')' || next === undefined || (next === ',' && args.length === 0))
          this.refuseMissing('function argument');
        args.push(this.nest(() => this.conditional()));
      } while (this.accept(','));
    }
    this.closeParenthesis();
    return { kind: 'call', name, args };
  }

  private closeParenthesis(): void {
    if (this.peek() === undefined) this.refuse('unbalanced open paren', 'UNBALANCED');
    if (!this.accept(')')) this.refuseLeftover();
  }

  private peek(): string | undefined {
    const { text } = this;
    for (; this.at < text.length; this.at++) {
      const char = text[this.at];
      if (char === '\\' ? text[this.at + 1] !== '\n' : !isSpace(text.charCodeAt(this.at))) return char;
    }
    return undefined;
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

  /** Refuses what follows a whole operand. */
  private refuseLeftover(): never {
    const char = this.peek()!;
    if (char === ',') this.refuse('unexpected "," outside function argument list', 'SURPRISE', 1);
    if (char === ':') this.refuse('unexpected operator ":" without preceding "?"', 'SURPRISE', 1);
    const start = this.at;
    // An operand that is wrong in itself is the first complaint.
    if (!'([{"$!~'.includes(char) && !/^\w+\s*\(/.test(this.text.slice(start))) this.literalOrCall(char);
    this.at = start;
    this.refuseMissing('operator');
  }

  private refuseCharacter(char: string): never {
    if (char === '=') this.refuse('incomplete operator "="', 'PARTOP', 1);
    this.refuse(`invalid character "${char}"`, 'BADCHAR', 1);
  }

  private refuseBareword(word: string): never {
    const name = shorten(word);
    const radix = /^0o?[0-7]*[89]|^0o(?![0-7])/.test(word)
      ? 'octal'
      : /^0b[01]*(?:[2-9]|$)|^0b(?![01])/.test(word)
        ? 'binary'
        : '';
    const advice = `;\nshould be "$${name}" or "{${name}}" or "${name}(...)" or ...`;
    const code = radix ? `BADNUMBER ${radix.toUpperCase()}` : 'BAREWORD';
    this.refuse(
      `invalid bareword "${name}"`,
      code,
      word.length,
      advice + (radix && ` (invalid ${radix} number?)`),
    );
  }

  private refuseMissing(what: string): never {
    this.refuse(`missing ${what} at _@_`, 'MISSING');
  }

  /** Shows the `length` characters at fault, and some on either side. */
  private refuse(problem: string, code: string, length = 0, advice = ''): never {
    const { text, at } = this;
    const before = at < SHOWN ? text.slice(0, at) : `...${text.slice(at - SHOWN + 3, at)}`;
    const marker = problem.endsWith('_@_') ? '_@_' : '';
    const shown = before + shorten(text.slice(at, at + length)) + marker + shorten(text.slice(at + length));
    const error = new TclError(`${problem}\nin expression "${shown}"${advice}`, {
      errorCode: `TCL PARSE EXPR ${code}`,
    });
    throw addContext(error, `(parsing expression "${shorten(text)}")`);
  }
}
