import { CLASSES, type CharTest, charTest, toLower, toUpper } from '../characters.ts';
import { MAX_NESTING } from '../limits.ts';
import { characterNamed, toAdvanced } from './posix.ts';
import { type Anchor, type Flags, type Node, refusePattern } from './syntax.ts';

const MAX_REPEAT = 255;
const CONTROLS: Record<string, number> = { a: 7, b: 8, B: 92, e: 27, f: 12, n: 10, r: 13, t: 9, v: 11 };
const SHORTHANDS: Record<string, string> = { d: CLASSES.digit, s: CLASSES.space, w: CLASSES.wordchar };
const ANCHORS: Record<string, Anchor> = { A: 'textStart', Z: 'textEnd', m: 'm', M: 'M', y: 'y', Y: 'Y' };
const EMBEDDED: Record<string, Flags> = {
  b: {},
  e: {},
  c: { ignoreCase: false },
  i: { ignoreCase: true },
  m: { lineStop: true, lineAnchor: true },
  n: { lineStop: true, lineAnchor: true },
  p: { lineStop: true, lineAnchor: false },
  q: {},
  s: { lineStop: false, lineAnchor: false },
  t: { expanded: false },
  w: { lineStop: false, lineAnchor: true },
  x: { expanded: true },
};

const member = (code: number): string => `\\u{${code.toString(16)}}`;

/** Reads Tcl's advanced regular expressions. */
export class PatternParser {
  /** The groups by number, each entered once it is closed. */
  readonly groups: (Node | undefined)[] = [undefined];
  readonly flags: Flags;
  hasBackrefs = false;
  private at = 0;
  private depth = 0;
  private lookaheads = 0;

  constructor(
    private text: string,
    flags: Flags,
  ) {
    this.flags = { ...flags };
  }

  parse(): Node {
    if (this.readPrefixes()) {
      const items = this.text.slice(this.at).split('');
      return { kind: 'sequence', items: items.map((char) => this.literal(char.charCodeAt(0))) };
    }
    const node = this.choice();
    return this.at < this.text.length ? refusePattern('EPAREN') : node;
  }

  /** Reads directors and embedded options, and says whether the rest is plain text. */
  private readPrefixes(): boolean {
    if (this.accept('***=')) return true;
    this.accept('***:');
    const letters = this.take(/\(\?([a-z]+)/iy)?.[1] ?? '';
    for (const letter of letters) {
      Object.assign(this.flags, EMBEDDED[letter] ?? refusePattern('BADOPT'));
    }
    if (letters !== '' && !this.accept(')')) refusePattern('BADOPT');
    const flavour = letters.match(/[beq]/g)?.at(-1);
    if (flavour === 'b' || flavour === 'e')
      this.text = this.text.slice(0, this.at) + toAdvanced(this.text.slice(this.at), flavour);
    return flavour === 'q';
  }

  private choice(): Node {
    if (++this.depth > MAX_NESTING) refusePattern('ETOOBIG');
    const branches: Node[] = [];
    do {
      const items: Node[] = [];
      for (let char; (char = this.peek()) !== undefined && char !== '|' && char !== ')';) {
        items.push(this.constraint() ?? this.quantified(this.atom()));
      }
      branches.push({ kind: 'sequence', items });
    } while (this.accept('|'));
    this.depth--;
    return branches.length === 1 ? branches[0] : { kind: 'choice', items: branches };
  }

  private enclosed(): Node {
    const inner = this.choice();
    return this.accept(')') ? inner : refusePattern('EPAREN');
  }

  private constraint(): Node | undefined {
    const { lineAnchor } = this.flags;
    if (this.accept('^')) return { kind: 'anchor', anchor: lineAnchor ? 'lineStart' : 'start' };
    if (this.accept('$')) return { kind: 'anchor', anchor: lineAnchor ? 'lineEnd' : 'textEnd' };
    const [, escape, side, sense] = this.take(/\\([AZmMyY])|\[\[:([<>]):\]\]|\(\?([=!])/y) ?? [];
    if (escape || side) return { kind: 'anchor', anchor: ANCHORS[escape ?? (side === '<' ? 'm' : 'M')] };
    if (!sense) return undefined;
    this.lookaheads++;
    const inner = this.enclosed();
    this.lookaheads--;
    return { kind: 'lookahead', inner, positive: sense === '=' };
  }

  private atom(): Node {
    if (this.take(/[*+?]|\{\d/y)) refusePattern('BADRPT');
    if (this.accept('(?:')) return this.enclosed();
    const char = this.text[this.at++];
    if (char === '.') return this.set('', true);
    if (char === '[') return this.bracket();
    if (char === '\\') return this.escape();
    if (char !== '(') return this.literal(char.charCodeAt(0));
    if (this.lookaheads > 0) return this.enclosed();
    const index = this.groups.push(undefined) - 1;
    return (this.groups[index] = { kind: 'group', inner: this.enclosed(), index });
  }

  private quantified(inner: Node): Node {
    this.peek();
    const mark = this.take(/[*+?]|\{(?=\d)/y)?.[0];
    if (mark === undefined) return inner;
    let min = +(mark === '+');
    let max = mark === '?' ? 1 : Infinity;
    let exact = false;
    if (mark === '{') {
      const [, low, comma, high] = this.take(/(\d+)(,?)(\d*)/y)!;
      exact = comma === '';
      min = Number(low);
      max = exact ? min : high === '' ? Infinity : Number(high);
      if (this.peek() === undefined) refusePattern('EBRACE');
      if (!this.accept('}') || min > max || (max < Infinity ? max : min) > MAX_REPEAT) refusePattern('BADBR');
    }
    const prefers = this.accept('?') ? 'short' : 'long';
    return { kind: 'repeat', inner, min, max, prefers: exact ? undefined : prefers };
  }

  private escape(): Node {
    const letter = this.take(/[dsw]/iy)?.[0];
    if (letter) return this.set(SHORTHANDS[letter.toLowerCase()], letter < 'a');
    const start = this.at;
    const digits = this.take(/[1-9]\d*/y)?.[0];
    if (digits && (digits.length === 1 || Number(digits) < this.groups.length)) {
      const group = this.groups[Number(digits)];
      if (!group || this.lookaheads > 0) refusePattern('ESUBREG');
      this.hasBackrefs = true;
      return { kind: 'backref', group, index: Number(digits) };
    }
    this.at = start;
    const code = this.escapedCode();
    if (code <= 0xffff) return this.literal(code);
    const pair = String.fromCodePoint(code);
    return { kind: 'sequence', items: [0, 1].map((i) => this.literal(pair.charCodeAt(i))) };
  }

  private escapedCode(): number {
    const hex = this.take(/x[\da-fA-F]{1,2}|u[\da-fA-F]{1,4}|U[\da-fA-F]{1,8}/y)?.[0];
    if (hex) return Math.min(parseInt(hex.slice(1), 16), 0x10ffff);
    const octal = this.take(/[0-3][0-7]{0,2}|[4-7][0-7]?/y)?.[0];
    if (octal) return parseInt(octal, 8);
    const control = this.take(/c./sy)?.[0];
    if (control) return control.charCodeAt(1) & 31;
    const char = this.text[this.at++] ?? refusePattern('EESCAPE');
    return /[a-z\d]/i.test(char) ? (CONTROLS[char] ?? refusePattern('EESCAPE')) : char.charCodeAt(0);
  }

  private bracket(): Node {
    const negated = this.accept('^');
    let members = '';
    for (let first = true; first || !this.accept(']'); first = false) {
      if (!first && this.take(/-(?=[^\]])/y)) refusePattern('ERANGE');
      const from = this.bracketItem();
      if (typeof from === 'string') members += from;
      else if (!this.take(/-(?!\])/y)) members += member(from);
      else {
        const to = this.bracketItem();
        if (typeof to === 'string' || to < from) refusePattern('ERANGE');
        members += `${member(from)}-${member(to)}`;
      }
    }
    return this.set(members, negated);
  }

  /** One character's code, or the members of a class. */
  private bracketItem(): number | string {
    const [, mark, name] = this.take(/\[([:.=])(.*?)\1\]/sy) ?? [];
    if (mark === ':') {
      if (this.flags.ignoreCase && (name === 'upper' || name === 'lower')) return CLASSES.alnum;
      if (name === 'cntrl') return CLASSES.control;
      if (name === 'control' || name === 'wordchar' || !Object.hasOwn(CLASSES, name)) refusePattern('ECTYPE');
      return CLASSES[name as keyof typeof CLASSES];
    }
    if (mark)
      return name.length === 1 ? name.charCodeAt(0) : (characterNamed(name) ?? refusePattern('ECOLLATE'));
    if (this.at >= this.text.length || this.take(/\[[:.=]/y)) refusePattern('EBRACK');
    if (!this.accept('\\')) return this.text.charCodeAt(this.at++);
    const letter = this.take(/[dsw]/y)?.[0];
    return letter ? SHORTHANDS[letter] : this.escapedCode();
  }

  private literal(code: number): Node {
    return { kind: 'char', test: this.anyCase((other) => other === code) };
  }

  private set(members: string, negated: boolean): Node {
    const has = this.anyCase(charTest(`[${members}]`));
    const stop = this.flags.lineStop ? 10 : -1;
    return { kind: 'char', test: negated ? (code) => code !== stop && !has(code) : has };
  }

  private anyCase(test: CharTest): CharTest {
    if (!this.flags.ignoreCase) return test;
    return (code) => {
      if (test(code)) return true;
      if (code < 128) return (code | 32) >= 97 && (code | 32) <= 122 && test(code ^ 32);
      const char = String.fromCharCode(code);
      return test(toLower(char).charCodeAt(0)) || test(toUpper(char).charCodeAt(0));
    };
  }

  /** The next character that counts. */
  private peek(): string | undefined {
    while (this.take(/\(\?#[^)]*\)?/y) || (this.flags.expanded && this.take(/\s+|#[^\n]*/y)));
    return this.text[this.at];
  }

  private accept(word: string): boolean {
    if (!this.text.startsWith(word, this.at)) return false;
    this.at += word.length;
    return true;
  }

  private take(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.at;
    const match = sticky.exec(this.text);
    if (match) this.at = sticky.lastIndex;
    return match;
  }
}
