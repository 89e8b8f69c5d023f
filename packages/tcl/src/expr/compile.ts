import { cachedIfRepeated } from '../cache.ts';
import { type Getter, Operand, compileOperand, compileParts, compileValues, constant } from '../compile.ts';
import { valueOf } from '../errors.ts';
import type { Machine } from '../machine.ts';
import type { Command, Namespace } from '../namespace.ts';
import { asNumeric, toBoolean } from '../number.ts';
import { Source } from '../source.ts';
import { Handle, type Value, toStr } from '../value.ts';
import { BINARY, UNARY, add, compare, domainError, multiply, remainder, subtract } from './operators.ts';
import { and, not, or, shiftLeft, shiftRight, xor } from './operators.ts';
import { type ExpressionNode, ExpressionParser } from './parser.ts';

export type Condition = (m: Machine) => boolean;

export interface CompiledExpression {
  root: ExpressionNode;
  /** Its result may be a number that is still spelled as a string. */
  value: Getter;
  holds: Condition;
}

// Each operator has a closure of its own, since V8 learns types and inlines calls for each function's text.
const COMPARISONS: Record<string, (left: Operand, right: Operand) => Condition> = {
  '<': (left, right) => (m) => compare(left.read(m), right.read(m)) < 0,
  '>': (left, right) => (m) => compare(left.read(m), right.read(m)) > 0,
  '<=': (left, right) => (m) => compare(left.read(m), right.read(m)) <= 0,
  '>=': (left, right) => (m) => compare(left.read(m), right.read(m)) >= 0,
  '==': (left, right) => (m) => compare(left.read(m), right.read(m)) === 0,
  '!=': (left, right) => (m) => compare(left.read(m), right.read(m)) !== 0,
  eq: (left, right) => (m) => toStr(left.read(m)) === toStr(right.read(m)),
  ne: (left, right) => (m) => toStr(left.read(m)) !== toStr(right.read(m)),
};

const ARITHMETIC: Record<string, (left: Operand, right: Operand) => Getter> = {
  '+': (left, right) => (m) => add(left.read(m), right.read(m)),
  '-': (left, right) => (m) => subtract(left.read(m), right.read(m)),
  '*': (left, right) => (m) => multiply(left.read(m), right.read(m)),
  '%': (left, right) => (m) => remainder(left.read(m), right.read(m)),
  '&': (left, right) => (m) => and(left.read(m), right.read(m)),
  '|': (left, right) => (m) => or(left.read(m), right.read(m)),
  '^': (left, right) => (m) => xor(left.read(m), right.read(m)),
  '<<': (left, right) => (m) => shiftLeft(left.read(m), right.read(m)),
  '>>': (left, right) => (m) => shiftRight(left.read(m), right.read(m)),
};

/** Longer chains run as a loop, and not as closures inside one another. */
const LONGEST_NESTED_CHAIN = 8;

/** Makes the code for a substitution. */
type Filler = (node: ExpressionNode & { kind: 'word' }) => Getter;

function operandOf(node: ExpressionNode, fill?: Filler): Operand {
  if (node.kind === 'literal') return constant(node.value);
  return node.kind === 'word' && !fill ? compileOperand(node.parts) : new Operand(compileNode(node, fill));
}

/** The code for a node whose result is a truth by its nature. */
function compileTest(node: ExpressionNode, fill?: Filler): Condition | undefined {
  if (node.kind === 'unary' && node.operator === '!') {
    const operand = operandOf(node.operand, fill);
    return (m) => not(operand.read(m)) === 1;
  }
  if (node.kind !== 'chain') return undefined;
  const { first, rest } = node;
  const { operator } = rest[0];
  if (operator === '&&' || operator === '||') {
    const tests = [first, ...rest.map((link) => link.operand)].map((each) => compileCondition(each, fill));
    const decisive = operator === '||';
    return (m) => {
      for (let i = 0; i < tests.length; i++) if (tests[i](m) === decisive) return decisive;
      return !decisive;
    };
  }
  return rest.length === 1
    ? COMPARISONS[operator]?.(operandOf(first, fill), operandOf(rest[0].operand, fill))
    : undefined;
}

function compileCondition(node: ExpressionNode, fill?: Filler): Condition {
  const test = compileTest(node, fill);
  if (test) return test;
  const value = operandOf(node, fill);
  return (m) => toBoolean(value.read(m));
}

function compileCall(name: string, args: readonly Operand[]): Getter {
  const values = compileValues(args);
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

function combine(left: Operand, { operator, right }: { operator: string; right: Operand }): Operand {
  const apply = BINARY[operator];
  return new Operand(ARITHMETIC[operator]?.(left, right) ?? ((m) => apply(left.read(m), right.read(m))));
}

function compileChain({ first, rest }: ExpressionNode & { kind: 'chain' }, fill?: Filler): Getter {
  const start = operandOf(first, fill);
  const links = rest.map(({ operator, operand }) => ({ operator, right: operandOf(operand, fill) }));
  if (links.length <= LONGEST_NESTED_CHAIN) return links.reduce(combine, start).get;
  return (m) =>
    links.reduce((value, { operator, right }) => BINARY[operator](value, right.read(m)), start.read(m));
}

export function compileNode(node: ExpressionNode, fill?: Filler): Getter {
  const test = compileTest(node, fill);
  if (test) return (m) => (test(m) ? 1 : 0);
  switch (node.kind) {
    case 'literal':
      return constant(node.value).get;
    case 'word':
      return fill?.(node) ?? compileParts(node.parts);
    case 'unary': {
      const [apply, operand] = [UNARY[node.operator], operandOf(node.operand, fill)];
      return (m) => apply(operand.read(m));
    }
    case 'choice': {
      const [holds, yes, no] = [
        compileCondition(node.test, fill),
        operandOf(node.yes, fill),
        operandOf(node.no, fill),
      ];
      return (m) => (holds(m) ? yes : no).read(m);
    }
    case 'call':
      return compileCall(
        node.name,
        node.args.map((arg) => operandOf(arg, fill)),
      );
    case 'chain':
      return compileChain(node, fill);
  }
}

function compileSource(source: Source): CompiledExpression {
  const root = new ExpressionParser(source).whole();
  const test = compileTest(root);
  if (test) return { root, value: (m) => (test(m) ? 1 : 0), holds: test };
  const value = compileNode(root);
  return { root, value, holds: (m) => toBoolean(value(m)) };
}

const compileText = cachedIfRepeated((text) => compileSource(new Source(text)));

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
