// `expr $i * 2` substitutes first and parses the result, each time. As long as what is substituted is a number,
// the parse is always the same, so it is done once with holes in it.
import { type Getter, type Operand, compileOperand, compileValues } from '../compile.ts';
import { asNumeric, toFloat } from '../number.ts';
import type { Part, VariablePart } from '../parser.ts';
import { Source } from '../source.ts';
import { type Value, doubles, toStr } from '../value.ts';
import { compileNode } from './compile.ts';
import { type ExpressionNode, ExpressionParser } from './parser.ts';

const HOLE = '\0';
/** Operators that treat numbers as numbers, digits, calls, and holes that touch none of the digits or names. */
const ARITHMETIC = /^(?:[-+*/%<>=!&|^~?:(), ]|(?<![\w.\0])(?:[\d.]+|[a-z]\w*(?=\()|\0)(?![\w.\0]))+$/;

/** `otherwise` evaluates the text when something else was substituted. A syntax error is thrown here. */
export function compileUnbraced(
  words: readonly Operand[],
  otherwise: (text: string) => Getter,
): Getter | undefined {
  const parts = words.flatMap(({ literal, parts }, i): Part[] => [
    i > 0 ? ' ' : '',
    ...(parts ?? [toStr(literal!)]),
  ]);
  const template = parts.map((part) => (typeof part === 'string' ? part : HOLE)).join('');
  const holes = parts.filter((part) => typeof part !== 'string');
  const pieces = template.split(HOLE);
  if (
    pieces.length !== holes.length + 1 ||
    template.length > 1000 ||
    !ARITHMETIC.test(template) ||
    /\0 *\(/.test(template)
  )
    return undefined;
  let numbers: Value[] = [];
  const text = pieces.map((piece, i) => (i === 0 ? piece : `\${${i - 1}}${piece}`)).join('');
  const fill = ({ parts: [part] }: ExpressionNode & { kind: 'word' }): Getter => {
    const index = Number((part as VariablePart).name);
    return () => numbers[index];
  };
  const evaluate = compileNode(new ExpressionParser(new Source(text)).whole(), fill);
  const substitute = compileValues(holes.map((part) => compileOperand([part])));
  return (m) => {
    const values = substitute(m);
    let plain = doubles.precision === 0;
    for (let i = 0; plain && i < values.length; i++) {
      const number = asNumeric(values[i]);
      plain = number !== undefined && Number.isFinite(toFloat(number));
    }
    if (!plain)
      return otherwise(pieces.map((piece, i) => (i === 0 ? piece : toStr(values[i - 1]) + piece)).join(''))(
        m,
      );
    // A function may come back here.
    const outer = numbers;
    numbers = values;
    try {
      return evaluate(m);
    } finally {
      numbers = outer;
    }
  };
}
