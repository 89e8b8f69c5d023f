import type { Operand } from './compile.ts';
import { TclError, fail } from './errors.ts';
import { isSpace, readEscape } from './escapes.ts';
import { MAX_NESTING } from './limits.ts';
import { Source } from './source.ts';

export interface VariablePart {
  kind: 'variable';
  name: string;
  index?: Part[];
}
export interface ScriptPart {
  kind: 'script';
  commands: CommandNode[];
  text: string;
}
export type Part = string | VariablePart | ScriptPart;

export interface Word {
  /** The word's text if it needs no substitution, and otherwise its parts. */
  content: string | Source | Part[];
  expand: boolean;
  compiled?: Operand;
}

/** A command's text, and where it stands. */
export interface Site {
  readonly text: string;
  readonly file: string | undefined;
  readonly line: number;
}

export interface CommandNode extends Site {
  readonly words: Word[];
  /** The syntax error that stands in its place. */
  readonly fault?: TclError;
}

export interface Substitutions {
  backslashes: boolean;
  commands: boolean;
  variables: boolean;
}
const ALL: Substitutions = { backslashes: true, commands: true, variables: true };

/** The text ended inside a brace, bracket or quote, so more input could make it valid. */
export class Incomplete extends TclError {}

function unclosedBrace(body: string): string {
  const hint = /\s#[^\n{]{0,200}\{/.test(body) ? ': possible unbalanced brace in comment' : '';
  return `missing close-brace${hint}`;
}

const VARIABLE_NAME = /(?:\w|::+)*/y;

/** Reads Tcl's word syntax. Scripts, expressions and `subst` share it. */
export class Parser {
  at = 0;
  /** Where the outermost command now being read starts. */
  commandStart = 0;
  /** Whether the text ended in a backslash and a line end. */
  continued = false;
  /** Where the syntax error lies, or the brace, bracket or quote that it leaves open. */
  faultAt = 0;
  readonly text: string;
  private depth = 0;

  constructor(readonly source: Source) {
    this.text = source.text;
  }

  /** The next command, or nothing at the end of the text or, if `nested`, at the closing bracket. */
  command(nested = false): CommandNode | undefined {
    const { text } = this;
    this.skipToCommand();
    if (this.at >= text.length || (nested && text[this.at] === ']')) return undefined;
    const start = this.at;
    if (!nested) this.commandStart = start;
    const line = this.source.lineAt(start);
    const words: Word[] = [];
    do {
      words.push(this.word(nested));
      this.skipBlanks();
    } while (!this.atCommandEnd(nested));
    return { words, text: text.slice(start, this.at), file: this.source.file, line };
  }

  /** Runs `read` one level deeper. */
  nest<T>(read: () => T): T {
    if (++this.depth > MAX_NESTING)
      this.malformed(`nesting is deeper than the limit of ${MAX_NESTING}`, 'TCL LIMIT NESTING');
    const result = read();
    this.depth--;
    return result;
  }

  braced(): Source {
    const { text } = this;
    const start = ++this.at;
    const joins: number[] = [];
    let joined = '';
    let from = start;
    let at = start;
    for (let depth = 1; depth > 0; at++) {
      if (at >= text.length) this.unclosed(unclosedBrace(text.slice(start)), start - 1);
      const code = text.charCodeAt(at);
      if (code === 123) depth++;
      else if (code === 125) depth--;
      else if (code === 92 && text[++at] === '\n') {
        joined += `${text.slice(from, at - 1)} `;
        joins.push(joined.length - 1);
        from = readEscape(text, at - 1)[1];
        at = from - 1;
      }
    }
    this.at = at;
    if (joins.length === 0) return this.source.slice(start, at - 1);
    return new Source(joined + text.slice(from, at - 1), this.source.file, this.source.lineAt(start), joins);
  }

  quoted(): Part[] {
    const start = this.at++;
    const parts = this.parts(() => this.text[this.at] === '"');
    if (this.at++ >= this.text.length) this.unclosed('missing "', start);
    return parts;
  }

  bracketed(): ScriptPart {
    const start = ++this.at;
    const commands: CommandNode[] = [];
    this.nest(() => {
      for (let command; (command = this.command(true));) commands.push(command);
    });
    if (this.at >= this.text.length) this.unclosed('missing close-bracket', start - 1);
    return { kind: 'script', commands, text: this.text.slice(start, this.at++) };
  }

  /** A variable reference, or a plain `$` if no name follows. */
  variable(): VariablePart | '$' {
    const { text } = this;
    if (text[++this.at] === '{') {
      const end = text.indexOf('}', this.at);
      if (end < 0) this.unclosed('missing close-brace for variable name', this.at);
      const name = text.slice(this.at + 1, end);
      this.at = end + 1;
      return { kind: 'variable', name };
    }
    VARIABLE_NAME.lastIndex = this.at;
    const name = VARIABLE_NAME.exec(text)![0];
    this.at += name.length;
    if (text[this.at] !== '(') return name === '' ? '$' : { kind: 'variable', name };
    const open = this.at++;
    const index = this.nest(() => this.parts(() => text[this.at] === ')'));
    if (this.at++ >= text.length) this.unclosed('missing )', open);
    return { kind: 'variable', name, index };
  }

  parts(atEnd: () => boolean, allowed = ALL): Part[] {
    const { text } = this;
    const parts: Part[] = [];
    let literal = '';
    let from = this.at;
    while (this.at < text.length && !atEnd()) {
      const char = text[this.at];
      const start = this.at;
      let part: Part;
      if (char === '\\' && allowed.backslashes) [part, this.at] = readEscape(text, start);
      else if (char === '$' && allowed.variables) part = this.variable();
      else if (char === '[' && allowed.commands) part = this.bracketed();
      else {
        this.at++;
        continue;
      }
      literal += text.slice(from, start);
      from = this.at;
      if (typeof part === 'string') literal += part;
      else {
        if (literal !== '') parts.push(literal);
        parts.push(part);
        literal = '';
      }
    }
    literal += text.slice(from, this.at);
    if (literal !== '' || parts.length === 0) parts.push(literal);
    return parts;
  }

  private unclosed(message: string, at: number): never {
    this.faultAt = at;
    throw new Incomplete(message);
  }

  private malformed(message: string, errorCode?: string): never {
    this.faultAt = this.at;
    fail(message, errorCode);
  }

  private word(nested: boolean): Word {
    let expand = false;
    if (this.text.startsWith('{*}', this.at)) {
      this.at += 3;
      expand = !this.atWordEnd(nested);
      if (!expand) return { content: '*', expand, compiled: undefined };
    }
    const opener = this.text[this.at];
    if (opener === '{') {
      const content = this.braced();
      if (!this.atWordEnd(nested)) this.malformed('extra characters after close-brace');
      return { content, expand, compiled: undefined };
    }
    const parts = opener === '"' ? this.quoted() : this.parts(() => this.atWordEnd(nested));
    if (!this.atWordEnd(nested)) this.malformed('extra characters after close-quote');
    return {
      content: parts.length === 1 && typeof parts[0] === 'string' ? parts[0] : parts,
      expand,
      compiled: undefined,
    };
  }

  private atCommandEnd(nested: boolean): boolean {
    const char = this.text[this.at];
    return char === undefined || char === '\n' || char === ';' || (nested && char === ']');
  }

  private atWordEnd(nested: boolean): boolean {
    return isSpace(this.text.charCodeAt(this.at)) || this.atCommandEnd(nested) || this.atContinuation();
  }

  private atContinuation(): boolean {
    return this.text[this.at] === '\\' && this.text[this.at + 1] === '\n';
  }

  private skipContinuation(): void {
    this.at += 2;
    this.continued = this.at === this.text.length;
  }

  private skipBlanks(): void {
    for (;;) {
      const code = this.text.charCodeAt(this.at);
      if (code !== 10 && isSpace(code)) this.at++;
      else if (this.atContinuation()) this.skipContinuation();
      else return;
    }
  }

  private skipToCommand(): void {
    const { text } = this;
    for (;;) {
      this.skipBlanks();
      if (text[this.at] === '\n' || text[this.at] === ';') this.at++;
      else if (text[this.at] !== '#') return;
      else {
        while (this.at < text.length && text[this.at] !== '\n') {
          if (this.atContinuation()) this.skipContinuation();
          else this.at += text[this.at] === '\\' ? 2 : 1;
        }
      }
    }
  }
}

/** Whether a script can run as it is, or a shell should read another line. */
export function isComplete(script: string): boolean {
  const parser = new Parser(new Source(script));
  try {
    while (parser.command());
    return !parser.continued;
  } catch (error) {
    if (error instanceof TclError) return !(error instanceof Incomplete);
    throw error;
  }
}
