// Turns scripts into closures. They catch nothing: when an error is thrown, `m.site` still names the command
// that failed, and the next call or body on the way out writes it into `errorInfo`.
import { cached } from './cache.ts';
import { List } from './containers.ts';
import { type Result, Signal, TclError, fail, valueOf } from './errors.ts';
import { isTraced } from './execution-traces.ts';
import { checkListLength, checkStringLength } from './limits.ts';
import type { Machine } from './machine.ts';
import type { Command, Implementation, Namespace } from './namespace.ts';
import { type CommandNode, Parser, type Part, type ScriptPart, type Word } from './parser.ts';
import { Source } from './source.ts';
import { type Value, elements, toStr } from './value.ts';
import { VariableRef } from './variables.ts';

/** A compiled script. */
export type Code = (m: Machine) => Result;
/** A compiled word or expression. */
export type Getter = (m: Machine) => Value;

export interface Script {
  commands: readonly CommandNode[];
  run: Code;
}

/** An argument as a command sees it when it specialises itself for one call site. */
export interface Operand {
  get: Getter;
  literal: Value | undefined;
  parts?: readonly Part[];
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
  const code = sequence(commands.map(compileCommand));
  if (BUS_INDEX.test(text)) return (m) => (m.busIndices ? `[${text}]` : valueOf(code(m)));
  const parts = mayBeBusIndex(part);
  if (!parts) return (m) => valueOf(code(m));
  return (m) => {
    if (!m.busIndices) return valueOf(code(m));
    const name = toStr(compileWord(commands[0].words[0]).get(m));
    return BUS_INDEX.test(name) ? `[${name}]` : valueOf(m.invoke(name, []));
  };
}

function constant(literal: Value): Operand {
  return { get: () => literal, literal };
}

export function compileWord(word: Word): Operand {
  const { content } = word;
  return (word.compiled ??= Array.isArray(content)
    ? { get: compileParts(content), literal: undefined, parts: content }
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
  const getters = operands.map((operand) => operand.get);
  const [a, b, c] = getters;
  if (getters.length === 1) return (m) => [a(m)];
  if (getters.length === 2) return (m) => [a(m), b(m)];
  if (getters.length === 3) return (m) => [a(m), b(m), c(m)];
  return (m) => {
    const values = new Array<Value>(getters.length);
    for (let i = 0; i < getters.length; i++) values[i] = getters[i](m);
    return values;
  };
}

function compileGeneric({ words, fault }: CommandNode): Code {
  if (fault) return () => fail(fault.message, fault.errorCode);
  const operands = words.map(compileWord);
  return (m) => {
    const values: Value[] = [];
    for (let i = 0; i < operands.length; i++) {
      const value = operands[i].get(m);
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

function compileCommand(node: CommandNode): Code {
  let code: Code;
  let boundTo: Implementation['run'] | null | undefined;
  let boundIn: Namespace | undefined;
  let boundAt = -1;

  const bind = (m: Machine): void => {
    const { words } = node;
    const fixed = words.length > 0 && !words.some((word) => word.expand);
    const literal = fixed ? compileWord(words[0]).literal : undefined;
    const command = literal === undefined ? undefined : m.findCommand(toStr(literal));
    const direct = command && !isTraced(m, command) ? command.run : null;
    if (direct !== boundTo || command?.ensemble)
      code = direct ? compileCall(m, command!, toStr(literal!), node) : compileGeneric(node);
    boundTo = direct;
    boundAt = m.epoch;
    boundIn = m.frame.namespace;
  };

  return (m) => {
    const outer = m.site;
    m.site = node;
    m.commandCount++;
    if (boundAt !== m.epoch || boundIn !== m.frame.namespace) bind(m);
    const result = code(m);
    m.site = outer;
    return result;
  };
}

function sequence(commands: readonly Code[]): Code {
  if (commands.length === 1) return commands[0];
  return (m) => {
    let result: Result = '';
    for (let i = 0; i < commands.length; i++) {
      result = commands[i](m);
      if (typeof result === 'object' && result instanceof Signal) break;
    }
    return result;
  };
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
  return { commands, run: sequence(commands.map(compileCommand)) };
}

const compileText = cached((text) => compileSource(new Source(text)));

/** A list is one command already. Not printing it keeps its handles alive. */
class ListCommand implements CommandNode, Script {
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

export function compileScript(script: Value): Script {
  if (script instanceof Source) return (script.script ??= compileSource(script));
  if (!(script instanceof List) || script.style === 'verbatim') return compileText(toStr(script));
  return new ListCommand(script);
}
