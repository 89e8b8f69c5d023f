import { cached } from './cache.ts';
import { List } from './containers.ts';
import { type Result, Signal, TclError, valueOf } from './errors.ts';
import { checkListLength, checkStringLength } from './limits.ts';
import type { Machine } from './machine.ts';
import type { Namespace } from './namespace.ts';
import { type CommandNode, Parser, type Part, type ScriptPart, type Word } from './parser.ts';
import { Source } from './source.ts';
import { traceCommand } from './trace.ts';
import { type Value, elements, toList, toStr } from './value.ts';
import { VariableRef } from './variables.ts';

/** A compiled script or expression. */
export type Code = (m: Machine) => Result;
/** A compiled word. */
export type Getter = (m: Machine) => Value;

/** An argument as a command sees it when it specialises itself for one call site. */
export interface Operand {
  get: Getter;
  literal: Value | undefined;
}

const BUS_INDEX = /^(?:-?\d+(?::-?\d+)?|\*)$/;
const PLAIN_INTEGER = /^(?:0|-?[1-9]\d{0,14})$/;

export function compileParts(parts: readonly Part[]): Getter {
  const getters = parts.map(compilePart);
  if (getters.length === 1) return getters[0];
  return (m) => {
    let text = '';
    for (let i = 0; i < getters.length; i++) text += toStr(getters[i](m));
    checkStringLength(text.length);
    return text;
  };
}

export function compilePart(part: Part): Getter {
  if (typeof part === 'string') return () => part;
  if (part.kind === 'script') return compileSubstitution(part);
  const ref = new VariableRef(part.name);
  if (!part.index) return (m) => ref.get(m);
  const index = compileParts(part.index);
  return (m) => ref.get(m, toStr(index(m)));
}

function compileSubstitution({ commands, text }: ScriptPart): Getter {
  const code = sequence(commands.map(compileCommand));
  if (BUS_INDEX.test(text)) return (m) => (m.busIndices ? `[${text}]` : valueOf(code(m)));
  const only = commands.length === 1 && commands[0].words.length === 1 ? commands[0].words[0] : undefined;
  if (!only || only.expand || !Array.isArray(only.content)) return (m) => valueOf(code(m));
  // In `led[$i]`, only the value tells an index from a command.
  const word = compileParts(only.content);
  return (m) => {
    if (!m.busIndices) return valueOf(code(m));
    const name = toStr(word(m));
    return BUS_INDEX.test(name) ? `[${name}]` : valueOf(m.invoke(name, []));
  };
}

function compileWord({ content }: Word): Operand {
  if (Array.isArray(content)) return { get: compileParts(content), literal: undefined };
  const literal = typeof content === 'string' && PLAIN_INTEGER.test(content) ? Number(content) : content;
  return { get: () => literal, literal };
}

function compileCommand(node: CommandNode): Code {
  const operands = node.words.map(compileWord);
  const expands = node.words.map((word) => word.expand);
  const site = { text: node.text, file: node.file, line: node.line };
  const fixedName = expands.includes(true) ? undefined : operands[0].literal;

  const generic: Code = (m) => {
    const words: Value[] = [];
    for (let i = 0; i < operands.length; i++) {
      const value = operands[i].get(m);
      if (!expands[i]) words.push(value);
      else for (const item of elements(value)) checkListLength(words.push(item));
    }
    return words.length === 0 ? '' : m.invoke(toStr(words.shift()!), words);
  };

  const bind = (m: Machine): Code => {
    const name = toStr(fixedName!);
    const command = m.findCommand(name);
    if (!command) return generic;
    const args = operands.slice(1);
    const special = command.specialise?.(args);
    if (special) return special;
    const getters = args.map((operand) => operand.get);
    return (m) => {
      const epoch = m.epoch;
      const values = new Array<Value>(getters.length);
      for (let i = 0; i < getters.length; i++) values[i] = getters[i](m);
      // An argument may have redefined the command.
      return epoch === m.epoch ? command.run(m, values, name) : m.invoke(name, values);
    };
  };

  let run = generic;
  let boundIn: Namespace | undefined;
  let boundAt = -1;
  return (m) => {
    const outer = m.site;
    if (site.file !== undefined) m.site = site;
    try {
      if (fixedName !== undefined && (boundAt !== m.epoch || boundIn !== m.frame.namespace)) {
        run = bind(m);
        boundAt = m.epoch;
        boundIn = m.frame.namespace;
      }
      const result = run(m);
      m.site = outer;
      return result;
    } catch (error) {
      m.site = outer;
      throw traceCommand(error, site);
    }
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
function compileSource(source: Source): Code {
  const parser = new Parser(source);
  const commands: Code[] = [];
  try {
    for (let node; (node = parser.command());) commands.push(compileCommand(node));
  } catch (error) {
    if (!(error instanceof TclError)) throw error;
    const start = parser.commandStart;
    const site = { text: source.text.slice(start, parser.at), file: source.file, line: source.lineAt(start) };
    commands.push(() => {
      throw traceCommand(new TclError(error.message, { errorCode: error.errorCode }), site);
    });
  }
  return sequence(commands);
}

const compileText = cached((text) => compileSource(new Source(text)));

export function compileScript(script: Value): Code {
  if (script instanceof Source) return (script.script ??= compileSource(script));
  if (!(script instanceof List) || script.style === 'verbatim') return compileText(toStr(script));
  // A list is one command already. Not printing it keeps its handles alive.
  const [name, ...args] = toList(script);
  return (m) => {
    try {
      return name === undefined ? '' : m.invoke(toStr(name), args);
    } catch (error) {
      throw traceCommand(error, { text: toStr(script), file: undefined, line: 1 });
    }
  };
}
