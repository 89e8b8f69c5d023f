// Evaluates syntax trees step by step, where compile.ts turns them into closures. See steps.ts.
import { BUS_INDEX, compileWord, mayBeBusIndex } from './compile.ts';
import { type Result, Signal, fail, valueOf } from './errors.ts';
import { isTraced, tracedSteps } from './execution-traces.ts';
import { BINARY, UNARY } from './expr/operators.ts';
import type { ExpressionNode } from './expr/parser.ts';
import { checkListLength, checkStringLength } from './limits.ts';
import type { Machine } from './machine.ts';
import type { Command } from './namespace.ts';
import { toBoolean } from './number.ts';
import type { CommandNode, Part } from './parser.ts';
import type { Steps } from './steps.ts';
import { Invocation } from './tasks.ts';
import { type Value, elements, toStr } from './value.ts';
import { refTo } from './variables.ts';

export function* executionSteps(m: Machine, command: Command, args: readonly Value[], name: string): Steps {
  if (isTraced(m, command)) return yield* tracedSteps(m, command, args, name);
  return command.steps ? yield* command.steps(m, args, name) : command.run(m, args, name);
}

export function* partSteps(m: Machine, part: Part): Steps<Value> {
  if (typeof part === 'string') return part;
  if (part.kind === 'variable')
    return refTo(part.name).get(m, part.index && toStr(yield* partsSteps(m, part.index)));
  if (m.busIndices) {
    if (BUS_INDEX.test(part.text)) return `[${part.text}]`;
    const word = mayBeBusIndex(part);
    if (word) {
      const name = toStr(yield* partsSteps(m, word));
      return BUS_INDEX.test(name) ? `[${name}]` : valueOf(yield new Invocation([name]));
    }
  }
  return valueOf(yield* scriptSteps(m, part.commands));
}

function* partsSteps(m: Machine, parts: readonly Part[]): Steps<Value> {
  if (parts.length === 1) return yield* partSteps(m, parts[0]);
  let text = '';
  for (const part of parts) text += toStr(yield* partSteps(m, part));
  checkStringLength(text.length);
  return text;
}

function runsCommands(part: Part): boolean {
  return typeof part !== 'string' && (part.kind === 'script' || (part.index?.some(runsCommands) ?? false));
}

export function* scriptSteps(m: Machine, commands: readonly CommandNode[]): Steps {
  const outer = m.site;
  let result: Result = '';
  for (const node of commands) {
    m.site = node;
    m.commandCount++;
    if (node.fault) fail(node.fault.message, node.fault.errorCode);
    const words: Value[] = [];
    for (const word of node.words) {
      const { content } = word;
      const slow = Array.isArray(content) && content.some(runsCommands);
      const value = slow ? yield* partsSteps(m, content) : compileWord(word).get(m);
      if (!word.expand) words.push(value);
      else for (const item of elements(value)) checkListLength(words.push(item));
    }
    if (words.length === 0) continue;
    const name = toStr(words.shift()!);
    const command = m.findCommand(name);
    if (!command) result = yield* m.rescue(name, words);
    else if (command.steps || isTraced(m, command)) result = yield* executionSteps(m, command, words, name);
    else result = command.run(m, words, name);
    if (result instanceof Signal) break;
  }
  m.site = outer;
  return result;
}

export function* expressionSteps(m: Machine, node: ExpressionNode): Steps<Value> {
  switch (node.kind) {
    case 'literal':
      return node.value;
    case 'word':
      return yield* partsSteps(m, node.parts);
    case 'unary':
      return UNARY[node.operator](yield* expressionSteps(m, node.operand));
    case 'choice':
      return yield* expressionSteps(m, toBoolean(yield* expressionSteps(m, node.test)) ? node.yes : node.no);
    case 'call': {
      const words: Value[] = [node.name];
      for (const arg of node.args) words.push(yield* expressionSteps(m, arg));
      return valueOf(yield new Invocation(words));
    }
    case 'chain': {
      let value = yield* expressionSteps(m, node.first);
      for (const { operator, operand } of node.rest) {
        if (operator !== '&&' && operator !== '||')
          value = BINARY[operator](value, yield* expressionSteps(m, operand));
        else if (toBoolean(value) === (operator === '||')) value = +(operator === '||');
        else value = +toBoolean(yield* expressionSteps(m, operand));
      }
      return value;
    }
  }
}
