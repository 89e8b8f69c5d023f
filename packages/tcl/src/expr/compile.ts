import { cached } from '../cache.ts';
import { type Getter, compileParts, compileValues } from '../compile.ts';
import { valueOf } from '../errors.ts';
import type { Machine } from '../machine.ts';
import type { Command, Namespace } from '../namespace.ts';
import { asNumeric, toBoolean } from '../number.ts';
import { Source } from '../source.ts';
import { Handle, type Value, toStr } from '../value.ts';
import { BINARY, UNARY, add, compare, domainError, multiply, remainder, subtract } from './operators.ts';
import { type ExpressionNode, ExpressionParser } from './parser.ts';

export type Condition = (m: Machine) => boolean;

export interface CompiledExpression {
  root: ExpressionNode;
  /** Its result may be a number that is still spelled as a string. */
  value: Getter;
  holds: Condition;
}

// Each operator has a closure of its own, since V8 learns types and inlines calls for each function's text.
const COMPARISONS: Record<string, (left: Getter, right: Getter) => Condition> = {
  '<': (left, right) => (m) => compare(left(m), right(m)) < 0,
  '>': (left, right) => (m) => compare(left(m), right(m)) > 0,
  '<=': (left, right) => (m) => compare(left(m), right(m)) <= 0,
  '>=': (left, right) => (m) => compare(left(m), right(m)) >= 0,
  '==': (left, right) => (m) => compare(left(m), right(m)) === 0,
  '!=': (left, right) => (m) => compare(left(m), right(m)) !== 0,
  eq: (left, right) => (m) => toStr(left(m)) === toStr(right(m)),
  ne: (left, right) => (m) => toStr(left(m)) !== toStr(right(m)),
};

const ARITHMETIC: Record<string, (left: Getter, right: Getter) => Getter> = {
  '+': (left, right) => (m) => add(left(m), right(m)),
  '-': (left, right) => (m) => subtract(left(m), right(m)),
  '*': (left, right) => (m) => multiply(left(m), right(m)),
  '%': (left, right) => (m) => remainder(left(m), right(m)),
};

/** Longer chains run as a loop, and not as closures inside one another. */
const LONGEST_NESTED_CHAIN = 8;

/** The code for a node whose result is a truth by its nature. */
function compileTest(node: ExpressionNode): Condition | undefined {
  if (node.kind !== 'chain') return undefined;
  const { first, rest } = node;
  const { operator } = rest[0];
  if (operator === '&&' || operator === '||') {
    const tests = [first, ...rest.map((link) => link.operand)].map(compileCondition);
    const decisive = operator === '||';
    return (m) => {
      for (let i = 0; i < tests.length; i++) if (tests[i](m) === decisive) return decisive;
      return !decisive;
    };
  }
  return rest.length === 1 ? COMPARISONS[operator]?.(compileNode(first), compileNode(rest[0].operand)) : undefined;
}

function compileCondition(node: ExpressionNode): Condition {
  const test = compileTest(node);
  if (test) return test;
  const value = compileNode(node);
  return (m) => toBoolean(value(m));
}

function compileCall(name: string, args: readonly ExpressionNode[]): Getter {
  const values = compileValues(args.map((arg) => ({ get: compileNode(arg), literal: undefined })));
  let command: Command | undefined;
  let boundIn: Namespace | undefined;
  let boundAt = -1;
  return (m) => {
    const given = values(m);
    if (boundAt !== m.epoch || boundIn !== m.frame.namespace) {
      command = m.findCommand(name);
      boundAt = m.epoch;
      boundIn = m.frame.namespace;
    }
    return valueOf(command ? m.execute(command, given, name) : m.invoke(name, given));
  };
}

function compileChain({ first, rest }: ExpressionNode & { kind: 'chain' }): Getter {
  const start = compileNode(first);
  const links = rest.map(({ operator, operand }) => ({ operator, apply: BINARY[operator], right: compileNode(operand) }));
  if (links.length > LONGEST_NESTED_CHAIN) return (m) => links.reduce((value, { apply, right }) => apply(value, right(m)), start(m));
  return links.reduce<Getter>((left, { operator, apply, right }) => ARITHMETIC[operator]?.(left, right) ?? ((m) => apply(left(m), right(m))), start);
}

function compileNode(node: ExpressionNode): Getter {
  switch (node.kind) {
    case 'literal': {
      const { value } = node;
      return () => value;
    }
    case 'word':
      return compileParts(node.parts);
    case 'unary': {
      const [apply, operand] = [UNARY[node.operator], compileNode(node.operand)];
      return (m) => apply(operand(m));
    }
    case 'choice': {
      const [test, yes, no] = [compileCondition(node.test), compileNode(node.yes), compileNode(node.no)];
      return (m) => (test(m) ? yes(m) : no(m));
    }
    case 'call':
      return compileCall(node.name, node.args);
    case 'chain': {
      const test = compileTest(node);
      return test ? (m) => (test(m) ? 1 : 0) : compileChain(node);
    }
  }
}

function compileSource(source: Source): CompiledExpression {
  const root = new ExpressionParser(source).whole();
  const test = compileTest(root);
  if (test) return { root, value: (m) => (test(m) ? 1 : 0), holds: test };
  const value = compileNode(root);
  return { root, value, holds: (m) => toBoolean(value(m)) };
}

const compileText = cached((text) => compileSource(new Source(text)));

export function compileExpression(expression: Value): CompiledExpression {
  if (!(expression instanceof Source)) return compileText(toStr(expression));
  return (expression.expression ??= compileSource(expression));
}

/** What `expr` gives for the value of its expression: a number in its plain form, if it is one. */
export function normalise(value: Value): Value {
  if (typeof value === 'number' && !Number.isNaN(value)) return value;
  const number = value instanceof Handle ? undefined : asNumeric(value);
  return Number.isNaN(number) ? domainError() : (number ?? value);
}
