import { CONST0, CONST1, isConstant } from '@weft/ir';

/** A truth table as digits: the one at `i` is its value when input `k` is bit `k` of `i`. */
export interface LutFunction<Input> {
  readonly inputs: readonly Input[];
  readonly digits: readonly string[];
}

export const digitsOf = (value: bigint, width: number): string[] =>
  [...value.toString(2).padStart(width, '0')].reverse();

export const valueOf = (digits: readonly string[]): bigint => BigInt(`0b${[...digits].reverse().join('')}`);

/** What is left of a table with one input held at a level. */
export function cofactor(digits: readonly string[], input: number, level: number): string[] {
  return digits.filter((_, row) => ((row >> input) & 1) === level);
}

/** Drops the inputs that are constant, and then those that the table ignores. */
export function reduce<Input extends { readonly net: string | undefined }>(
  given: LutFunction<Input>,
): LutFunction<Input> {
  const inputs = [...given.inputs];
  let { digits } = given;
  const drop = (input: number, level: number): void => {
    digits = cofactor(digits, input, level);
    inputs.splice(input, 1);
  };
  for (let input = inputs.length - 1; input >= 0; input--)
    if (isConstant(inputs[input].net)) drop(input, [CONST0, CONST1].indexOf(inputs[input].net ?? ''));
  for (let input = inputs.length - 1; input >= 0; input--)
    if (digits.every((digit, row) => digit === digits[row ^ (1 << input)])) drop(input, 0);
  return { inputs, digits };
}
