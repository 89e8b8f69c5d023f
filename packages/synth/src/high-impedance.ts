// slang reads `z` as `x` everywhere but in `assign a = b ? c : 'z`, and warns. So that the rest float too,
// each such literal becomes a choice, made by a marked wire, between itself with ones and with zeros.
// `normalise` turns the bits that differ back into `z`.

/** Names the marked wire, and its attribute. */
export const Z_MARK = 'weft_z';
export const Z_WARNING = /^High-impedance state/;

const LITERAL = /(?<![=!]=\??\s*)(?<![\w$])(\d+)?\s*'(?:[zZ]|([sS]?)([bodhBODH])\s*([\da-fA-FxXzZ?_]+))/g;
const DIGIT_BITS: Readonly<Record<string, number>> = { b: 1, o: 3, h: 4 };
/** A register that starts at `z` has its driver off, and so has one that starts at `x`. */
const INITIALISER = /(?<![\w$])(initial|reg|logic|var)\b(?!.*\b(assign|always\w*|wire)\b)[^<(]*=\s*$/s;

function choice(literal: string, width: string | undefined, sign = '', base = '', digits = 'z'): string {
  const bare = digits.replaceAll('_', '');
  if (!/[z?]/i.test(bare)) return literal;
  const lines = literal.replace(/[^\n]/g, '');
  if (/^[z?]+$/i.test(bare))
    return `${lines}(${Z_MARK} ? ${width ? `{${width}{1'b1}} : {${width}{1'b0}}` : "'1 : '0"})`;
  const step = DIGIT_BITS[base.toLowerCase()];
  const padded = /^[z?]/i.test(bare) ? bare.padStart(Math.ceil(Number(width ?? 32) / step), 'z') : bare;
  const spell = (digit: string): string => `${width ?? ''}'${sign}${base}${padded.replace(/[z?]/gi, digit)}`;
  return `${lines}(${Z_MARK} ? ${spell((2 ** step - 1).toString(16))} : ${spell('0')})`;
}

/** A place in a text, from 1. Columns count bytes. */
export interface Place {
  readonly line: number;
  readonly column: number;
}

function offsetOf(text: string, { line, column }: Place): number {
  const lines = text.split('\n', line);
  const before = Buffer.from(lines.pop() ?? '')
    .subarray(0, column - 1)
    .toString();
  return [...lines, before].join('\n').length;
}

export function isInitialiser(text: string, place: Place): boolean {
  const before = text.slice(0, offsetOf(text, place));
  return INITIALISER.test(before.slice(before.lastIndexOf(';') + 1));
}

/** Rewrites from each place to the end of its statement, and declares the wire. Lines keep their numbers. */
export function markHighImpedance(text: string, places: readonly Place[]): string {
  const offsets = places.map((place) => offsetOf(text, place)).sort((a, b) => b - a);
  const marked = offsets.reduce((rest, start) => {
    const end = rest.indexOf(';', start) + 1 || rest.length;
    return rest.slice(0, start) + rest.slice(start, end).replace(LITERAL, choice) + rest.slice(end);
  }, text);
  return marked.replace(/(?<![\w$\\])endmodule\b/g, `(* ${Z_MARK} *) wire ${Z_MARK}; endmodule`);
}
