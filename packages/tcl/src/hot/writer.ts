// A script that has run often becomes one JavaScript function, in which loops, arithmetic, variables and list
// access are written out. Closures cost a call for each word, which alone is more than tclsh's time for a loop.
// No text of the script enters the function's source: everything but small integers is passed in as a constant.
import {
  BUS_INDEX,
  CallSite,
  type Code,
  compileOperand,
  compileParts,
  compileWord,
  mayBeBusIndex,
} from '../compile.ts';
import { type Result, Signal, TclError } from '../errors.ts';
import { isTraced } from '../execution-traces.ts';
import type { Machine } from '../machine.ts';
import type { Command, Namespace } from '../namespace.ts';
import type { CommandNode, Part, Word } from '../parser.ts';
import { toStr } from '../value.ts';
import { type Layout, VariableRef } from '../variables.ts';
import { INLINE_COMMANDS } from './commands.ts';

/** V8 does not optimise a function much larger than this many statements. The rest stays as closures. */
const MAX_STATEMENTS = 600;
const MAX_DEPTH = 30;

export class HotCode {
  /** The commands that are written out, by the names that they were called by. */
  readonly assumed = new Map<string, Command>();
  run!: Code;
  epoch: number;
  private brokenAt = -1;
  private readonly namespace: Namespace;
  private readonly layout: Layout | undefined;

  constructor(m: Machine) {
    this.epoch = m.epoch;
    this.namespace = m.frame.namespace;
    this.layout = m.frame.layout;
  }

  fits({ frame }: Machine): boolean {
    return frame.layout === this.layout && frame.namespace === this.namespace;
  }

  /** Whether those names still mean those commands, in a new epoch. */
  holds(m: Machine): boolean {
    if (this.brokenAt === m.epoch) return false;
    const same = [...this.assumed].every(
      ([name, command]) => m.findCommand(name) === command && !isTraced(m, command),
    );
    if (same) this.epoch = m.epoch;
    else this.brokenAt = m.epoch;
    return same;
  }
}

/** Where a signal goes from the code being written. */
export interface Exits {
  /** The statement that passes on the signal held in a JavaScript variable. */
  signal(name: string): string;
  /** The statements for `break` and `continue`, inside a loop that is written out. */
  break?: string;
  continue?: string;
}

const THROWN: Exits = { signal: (name) => `throw ${name};` };

/** Each method that writes a value returns a JavaScript name or literal, which is safe to use twice. */
export class Writer {
  exits: Exits = { signal: (name) => `{ m.site = outer; return ${name}; }` };
  /** The command that is running. */
  site = 'outer';
  private readonly lines: string[] = [];
  private readonly constants: unknown[] = [];
  private names = 0;
  private depth = 0;
  readonly hot: HotCode;

  constructor(private readonly m: Machine) {
    this.hot = new HotCode(m);
  }

  finish(result: string): HotCode {
    const constants = this.constants.map((_, i) => `const k${i} = constants[${i}];`).join('');
    const body = `const outer = m.site, slots = m.frame.slots; let v, unseen;\n${this.lines.join('\n')}\nm.site = outer; return ${result};`;
    const make = new Function('constants', `'use strict'; ${constants} return (m) => { ${body} };`);
    this.hot.run = (make as (constants: unknown[]) => (m: Machine) => Result)(this.constants);
    return this.hot;
  }

  line(text: string): void {
    this.lines.push(text);
  }

  constant(value: unknown): string {
    if (typeof value === 'number' && value > 0 && (value | 0) === value) return `${value}`;
    const known = typeof value === 'number' ? -1 : this.constants.indexOf(value);
    return `k${known < 0 ? this.constants.push(value) - 1 : known}`;
  }

  name(prefix = 't'): string {
    return prefix + this.names++;
  }

  value(expression: string): string {
    const name = this.name();
    this.line(`let ${name} = ${expression};`);
    return name;
  }

  call(callee: unknown, ...args: string[]): string {
    const call = `${this.constant(callee)}(${args.join()})`;
    return args[0] === 'm' ? this.opaque(call) : call;
  }

  /**
   * `unseen` holds the list that the latest `lset` made, for as long as only its variable has it. The next `lset`
   * may then edit it in place. It is forgotten when it is used as a value, and when code runs that might use it.
   */
  opaque(call: string): string {
    return `(unseen = undefined, ${call})`;
  }

  private shown(value: string): string {
    this.line(`if (typeof ${value} === 'object' && ${value} === unseen) unseen = undefined;`);
    return value;
  }

  isSignal(name: string): string {
    return `(typeof ${name} === 'object' && ${name} instanceof ${this.constant(Signal)})`;
  }

  within<T>(exits: Exits, write: () => T): T {
    const outer = this.exits;
    this.exits = exits;
    try {
      return write();
    } finally {
      this.exits = outer;
    }
  }

  /** An expression for what `ref.plain` gives. */
  plain(ref: VariableRef): string {
    const general = `${this.constant(ref)}.plain(m)`;
    const slot =
      ref.index === undefined && !ref.base.includes('::') ? this.m.frame.layout?.get(ref.base) : undefined;
    if (slot === undefined) return general;
    return `((v = slots[${slot}]) !== undefined && v.value !== undefined && v.watchers === undefined ? v : ${general})`;
  }

  read(ref: VariableRef): string {
    return this.value(`${this.plain(ref)}?.value ?? ${this.opaque(`${this.constant(ref)}.get(m)`)}`);
  }

  assign(ref: VariableRef, value: string): string {
    return this.value(
      `(v = ${this.plain(ref)}) !== undefined ? (v.value = ${value}) : ${this.opaque(`${this.constant(ref)}.set(m, ${value})`)}`,
    );
  }

  word(word: Word): string {
    const { literal, parts } = compileWord(word);
    return literal === undefined ? this.parts(parts!) : this.constant(literal);
  }

  /** For a list that is only looked into. */
  glance(word: Word): string {
    const { parts } = compileWord(word);
    return parts ? this.substitute(parts) : this.word(word);
  }

  parts(parts: readonly Part[]): string {
    return this.shown(this.substitute(parts));
  }

  private substitute(parts: readonly Part[]): string {
    const [part] = parts;
    if (parts.length > 1 || typeof part === 'string') return this.value(this.call(compileParts(parts), 'm'));
    if (part.kind === 'variable' && !part.index) return this.read(new VariableRef(part.name));
    if (part.kind === 'variable' || BUS_INDEX.test(part.text) || mayBeBusIndex(part))
      return this.value(this.call(compileOperand(parts).get, 'm'));
    return this.within(THROWN, () => this.script(part.commands));
  }

  script(commands: readonly CommandNode[]): string {
    const result = this.value("''");
    for (const node of commands) this.command(node, result);
    return result;
  }

  private command(node: CommandNode, result: string): void {
    const { site: outer, depth, lines } = this;
    const start = lines.length;
    const hot = this.constant(this.hot);
    let value: string | undefined;
    this.line(`if (m.epoch === ${hot}.epoch || ${hot}.holds(m)) {`);
    this.line(`m.site = ${(this.site = this.constant(node))}; m.commandCount++;`);
    this.depth++;
    try {
      value = depth < MAX_DEPTH && start < MAX_STATEMENTS ? this.inline(node) : undefined;
    } catch (error) {
      // The general form reports a faulty call, if it is ever reached.
      if (!(error instanceof TclError)) throw error;
    }
    [this.site, this.depth] = [outer, depth];
    if (value === undefined) lines.length = start;
    else this.line(`${result} = ${value}; m.site = ${outer}; } else`);
    this.line(
      `{ ${result} = ${this.opaque(`${this.constant(new CallSite(node))}.run(m)`)}; if ${this.isSignal(result)} ${this.exits.signal(result)} }`,
    );
  }

  private inline(node: CommandNode): string | undefined {
    const { words } = node;
    const name =
      words.length === 0 || words.some((word) => word.expand) ? undefined : compileWord(words[0]).literal;
    const command = name === undefined ? undefined : this.m.findCommand(toStr(name));
    const write =
      command && !isTraced(this.m, command) ? INLINE_COMMANDS.get(command.builtIn ?? '') : undefined;
    const value = write?.(this, words.slice(1), node);
    if (value !== undefined) this.hot.assumed.set(toStr(name!), command!);
    return value;
  }
}

/** Gives nothing for a script in which no command would be written out. */
export function compileHotScript(m: Machine, commands: readonly CommandNode[]): HotCode | undefined {
  const writer = new Writer(m);
  const result = writer.script(commands);
  return writer.hot.assumed.size > 0 ? writer.finish(result) : undefined;
}
