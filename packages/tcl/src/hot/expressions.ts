import { compileNode } from '../expr/compile.ts';
import { BINARY, UNARY, compare } from '../expr/operators.ts';
import type { ExpressionNode } from '../expr/parser.ts';
import { toBoolean } from '../number.ts';
import type { Writer } from './writer.ts';

const COMPARISONS: Record<string, string> = {
  '<': '<',
  '>': '>',
  '<=': '<=',
  '>=': '>=',
  '==': '===',
  '!=': '!==',
};
/** The operators that JavaScript has too, with the same meaning for 32-bit integers. */
const NATIVE = ['+', '-', '&', '|', '^'];
const MAX_CHAIN = 50;

export const isInt32 = (name: string): string => `typeof ${name} === 'number' && (${name} | 0) === ${name}`;

export function writeTruth(writer: Writer, value: string): string {
  return `(${value} === 1 || (${value} !== 0 && ${writer.call(toBoolean, value)}))`;
}

function writeOperation(writer: Writer, operator: string, left: string, operand: ExpressionNode): string {
  if (operator === '&&' || operator === '||') {
    const result = writer.value(`${writeTruth(writer, left)} ? 1 : 0`);
    writer.line(`if (${result} === ${operator === '&&' ? 1 : 0}) {`);
    writer.line(`${result} = ${writeTruth(writer, writeExpression(writer, operand))} ? 1 : 0; }`);
    return result;
  }
  const right = writeExpression(writer, operand);
  const sign = COMPARISONS[operator];
  if (sign) {
    const numbers = `typeof ${left} === 'number' && typeof ${right} === 'number'`;
    return writer.value(
      `(${numbers} ? ${left} ${sign} ${right} : ${writer.call(compare, left, right)} ${sign} 0) ? 1 : 0`,
    );
  }
  const general = writer.call(BINARY[operator], left, right);
  if (!NATIVE.includes(operator)) return writer.value(general);
  return writer.value(`${isInt32(left)} && ${isInt32(right)} ? ${left} ${operator} ${right} : ${general}`);
}

export function writeExpression(writer: Writer, node: ExpressionNode): string {
  if (node.kind === 'literal') return writer.constant(node.value);
  if (node.kind === 'word') return writer.parts(node.parts);
  if (node.kind === 'unary')
    return writer.value(writer.call(UNARY[node.operator], writeExpression(writer, node.operand)));
  if (node.kind === 'choice') {
    const result = writer.value("''");
    writer.line(`if ${writeTruth(writer, writeExpression(writer, node.test))} {`);
    writer.line(`${result} = ${writeExpression(writer, node.yes)}; } else {`);
    writer.line(`${result} = ${writeExpression(writer, node.no)}; }`);
    return result;
  }
  if (node.kind === 'call' || node.rest.length > MAX_CHAIN)
    return writer.value(writer.call(compileNode(node), 'm'));
  return node.rest.reduce(
    (left, { operator, operand }) => writeOperation(writer, operator, left, operand),
    writeExpression(writer, node.first),
  );
}
