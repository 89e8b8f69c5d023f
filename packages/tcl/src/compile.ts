// Turns scripts into closures. They catch nothing: when an error is thrown, `m.site` still names the command
// that failed, and the next call or body on the way out writes it into `errorInfo`.
import { cachedIfRepeated } from './cache.ts';
import { List } from './containers.ts';
import { type Result, Signal, TclError, fail, valueOf } from './errors.ts';
import { isTraced } from './execution-traces.ts';
import { type HotCode, compileHotScript } from './hot/writer.ts';
import { HOT_RUNS, checkListLength, checkStringLength } from './limits.ts';
import type { Machine } from './machine.ts';
import type { Command, Implementation, Namespace } from './namespace.ts';
import { type CommandNode, Parser, type Part, type ScriptPart, type Site, type Word } from './parser.ts';
import { Source } from './source.ts';
import { type Value, elements, toStr } from './value.ts';
import { VariableRef } from './variables.ts';

/** A compiled script. */
export type Code = (m: Machine) => Result;
/** A compiled word or expression. */
export type Getter = (m: Machine) => Value;

/** An argument as a command sees it when it specialises itself for one call site. */
export class Operand {
  constructor(
    readonly get: Getter,
    readonly literal: Value | undefined = undefined,
    readonly parts: readonly Part[] | undefined = undefined,
    /** Present if the word is one scalar variable. */
    private readonly ref: VariableRef | undefined = undefined,
  ) {}

  /** The same as `get`. V8 can inline this, and most words then cost no call. */
  read(m: Machine): Value {
    return this.literal ?? this.ref?.plain(m)?.value ?? this.get(m);
  }
}

export const BUS_INDEX = /^(?:-?\d+(?::-?\d+)?|\*)$/;
const PLAIN_INTEGER = /^(?:0|-?[1-9]\d{0,14})$/;

export function compileParts(parts: readonly Part[]): Getter {
  const getters = parts.map(compilePart);
  if (getters.length === 1) return getters[0];
  return (m) => {
    let text = '';
    for (let i = 0; i < getters.length; i++) {
      const part = parts[i];
      text += typeof part === 'string' ? part : toStr(getters[i](m));
    }
    checkStringLength(text.length);
    return text;
  };
}

export function compilePart(part: Part): Getter {
  if (typeof part === 'string') return () => part;
  if (part.kind === 'script') return compileSubstitution(part);
  const ref = new VariableRef(part.name);
  if (part.index) {
    const index = compileParts(part.index);
    return (m) => ref.get(m, toStr(index(m)));
  }
  return (m) => ref.plain(m)?.value ?? ref.get(m);
}

/** The word of a substitution such as `[$i]`, where only the value tells an index from a command. */
export function mayBeBusIndex({ commands }: ScriptPart): readonly Part[] | undefined {
  const only = commands.length === 1 && commands[0].words.length === 1 ? commands[0].words[0] : undefined;
  return only && !only.expand && Array.isArray(only.content) ? only.content : undefined;
}

function compileSubstitution(part: ScriptPart): Getter {
  const { commands, text } = part;
  const isIndex = BUS_INDEX.test(text);
  const script = new Script(commands);
  if (!isIndex && !mayBeBusIndex(part)) return (m) => valueOf(script.run(m));
  return (m) => {
    if (!m.busIndices) return valueOf(script.run(m));
    const name = isIndex ? text : toStr(compileWord(commands[0].words[0]).read(m));
    return BUS_INDEX.test(name) ? `[${name}]` : valueOf(m.invoke(name, []));
  };
}

export function constant(literal: Value): Operand {
  return new Operand(() => literal, literal);
}

export function compileOperand(parts: readonly Part[]): Operand {
  const [first] = parts;
  if (parts.length > 1 || typeof first === 'string' || first.kind !== 'variable' || first.index)
    return new Operand(compileParts(parts), undefined, parts);
  const ref = new VariableRef(first.name);
  return new Operand((m) => ref.get(m), undefined, parts, ref);
}

export function compileWord(word: Word): Operand {
  const { content } = word;
  return (word.compiled ??= Array.isArray(content)
    ? compileOperand(content)
    : constant(typeof content === 'string' && PLAIN_INTEGER.test(content) ? Number(content) : content));
}

/** The variable that a word names, if its name is fixed or is a fixed array's element, as in `a($i)`. */
export function compileReference({ literal, parts }: Operand): [VariableRef, index?: Getter] | undefined {
  if (literal !== undefined) return [new VariableRef(toStr(literal))];
  const [first, last] = [parts![0], parts![parts!.length - 1]];
  if (typeof first !== 'string' || typeof last !== 'string' || !last.endsWith(')')) return undefined;
  const open = first.indexOf('(');
  if (open < 0) return undefined;
  const index = [first.slice(open + 1), ...parts!.slice(1, -1), last.slice(0, -1)];
  return [new VariableRef(first.slice(0, open)), compileParts(index.filter((part) => part !== ''))];
}

/** Code that gives the values of some operands. Array literals are much the quickest way to do that. */
export function compileValues(operands: readonly Operand[]): (m: Machine) => Value[] {
  const [a, b, c] = operands;
  if (operands.length === 0) return () => [];
  if (operands.length === 1) return (m) => [a.read(m)];
  if (operands.length === 2) return (m) => [a.read(m), b.read(m)];
  if (operands.length === 3) return (m) => [a.read(m), b.read(m), c.read(m)];
  return (m) => {
    const values = new Array<Value>(operands.length);
    for (let i = 0; i < operands.length; i++) values[i] = operands[i].read(m);
    return values;
  };
}

function compileGeneric({ words, fault }: CommandNode): Code {
  if (fault) return () => fail(fault.message, fault.errorCode);
  const operands = words.map(compileWord);
  return (m) => {
    const values: Value[] = [];
    for (let i = 0; i < operands.length; i++) {
      const value = operands[i].read(m);
      if (!words[i].expand) values.push(value);
      else for (const item of elements(value)) checkListLength(values.push(item));
    }
    return values.length === 0 ? '' : m.invoke(toStr(values.shift()!), values);
  };
}

function compileCall(m: Machine, command: Command, name: string, { words }: CommandNode): Code {
  const args = words.slice(1).map(compileWord);
  const special = command.specialise?.(args, m);
  if (special) return special;
  const values = compileValues(args);
  const { run } = command;
  return (m) => {
    const { epoch } = m;
    const given = values(m);
    // An argument may have redefined the command.
    return epoch === m.epoch ? run(m, given, name) : m.invoke(name, given);
  };
}

/** A command in a script, with the code for whatever its name meant last time. */
export class CallSite {
  private code: Code | undefined = undefined;
  private boundTo: Implementation['run'] | null | undefined = undefined;
  private boundIn: Namespace | undefined = undefined;
  private boundAt = -1;

  constructor(private readonly node: CommandNode) {}

  run(m: Machine): Result {
    const outer = m.site;
    m.site = this.node;
    m.commandCount++;
    if (this.boundAt !== m.epoch || this.boundIn !== m.frame.namespace) this.bind(m);
    const result = this.code!(m);
    m.site = outer;
    return result;
  }

  private bind(m: Machine): void {
    const { node } = this;
    const fixed = node.words.length > 0 && !node.words.some((word) => word.expand);
    const literal = fixed ? compileWord(node.words[0]).literal : undefined;
    const command = literal === undefined ? undefined : m.findCommand(toStr(literal));
    const direct = command && !isTraced(m, command) ? command.run : null;
    if (direct !== this.boundTo || command?.ensemble)
      this.code = direct ? compileCall(m, command!, toStr(literal!), node) : compileGeneric(node);
    this.boundTo = direct;
    this.boundAt = m.epoch;
    this.boundIn = m.frame.namespace;
  }
}

export class Script {
  private readonly sites: CallSite[];
  private hot: HotCode | undefined = undefined;
  private runs = 0;

  constructor(readonly commands: readonly CommandNode[]) {
    this.sites = commands.map((node) => new CallSite(node));
  }

  run(m: Machine): Result {
    const { sites, hot } = this;
    if (hot !== undefined && hot.fits(m)) return hot.run(m);
    if (++this.runs === HOT_RUNS) this.hot = compileHotScript(m, this.commands);
    let result: Result = '';
    for (let i = 0; i < sites.length; i++) {
      result = sites[i].run(m);
      if (typeof result === 'object' && result instanceof Signal) break;
    }
    return result;
  }
}

/** The commands before a syntax error still run, as in tclsh. */
function compileSource(source: Source): Script {
  const parser = new Parser(source);
  const commands: CommandNode[] = [];
  try {
    for (let node; (node = parser.command());) commands.push(node);
  } catch (fault) {
    if (!(fault instanceof TclError)) throw fault;
    const start = parser.commandStart;
    const text = source.text.slice(start, parser.faultAt + 1);
    commands.push({ words: [], text, file: source.file, line: source.lineAt(start), fault });
  }
  return new Script(commands);
}

const compileText = cachedIfRepeated((text) => compileSource(new Source(text)));

/** A list is one command already. Not printing it keeps its handles alive. */
class ListCommand implements CommandNode {
  readonly file = undefined;
  readonly line = 1;

  constructor(private readonly list: List) {}

  get text(): string {
    return toStr(this.list);
  }

  get words(): Word[] {
    return this.list.items.map((item) => ({ content: '', expand: false, compiled: constant(item) }));
  }

  get commands(): CommandNode[] {
    return [this];
  }

  run(m: Machine): Result {
    const outer = m.site;
    m.site = this;
    m.commandCount++;
    const result = m.call(this.list.items);
    m.site = outer;
    return result;
  }
}

/** Gives a body that is not in braces the place of its command, which its errors would otherwise lose. */
export function placed(body: Value, site: Site | undefined): Value {
  return typeof body === 'string' ? new Source(body, site?.file, site?.line) : body;
}

/** For a script that is written in another, and so is no list. */
export function compileBody(script: Value): Script {
  return script instanceof Source ? (script.script ??= compileSource(script)) : compileText(toStr(script));
}

export function compileScript(script: Value): Script | ListCommand {
  return script instanceof List && script.style !== 'verbatim'
    ? new ListCommand(script)
    : compileBody(script);
}
