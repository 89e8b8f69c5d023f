// What the parameters of primitives may be, for the commands that read and change them.

interface Common {
  /** What an absent parameter stands for, as a script reads it. */
  readonly fallback: string;
  /** It is stored data or a start value, so packing, routes and timing do not depend on it. */
  readonly isContents?: boolean;
}

export type ParameterSpec = Common &
  (
    | { readonly type: 'bits'; readonly width: number }
    | { readonly type: 'int' | 'double'; readonly min: number; readonly max: number }
    | { readonly type: 'enum'; readonly choices: readonly string[] }
    | { readonly type: 'string' }
  );

/** By name. */
export type ParameterSpecs = Readonly<Record<string, ParameterSpec>>;

/** Bit `k` of a piece's `parameter` is bit `first + step * k` of a parameter of the primitive that was split. */
export interface PieceBits {
  readonly parameter: string;
  readonly width: number;
  readonly first: number;
  readonly step: number;
}

/** Builders of specs, for a family's table. */
export const parameter = {
  bits(width: number, value = 0n): ParameterSpec {
    const digits = value.toString(16).toUpperCase();
    const fallback = width === 1 ? `1'b${digits}` : `${width}'h${digits.padStart(Math.ceil(width / 4), '0')}`;
    return { type: 'bits', width, fallback };
  },
  contents: (width: number, value = 0n): ParameterSpec => ({
    ...parameter.bits(width, value),
    isContents: true,
  }),
  int: (min: number, max: number, value = min): ParameterSpec => ({
    type: 'int',
    min,
    max,
    fallback: `${value}`,
  }),
  double(min: number, max: number, value = min): ParameterSpec {
    return { type: 'double', min, max, fallback: value.toFixed(3) };
  },
  /** The first of the words is the default. Choices that are all whole numbers are stored as numbers. */
  oneOf(words: string): ParameterSpec {
    const choices = words.split(' ');
    return { type: 'enum', choices, fallback: choices[0] };
  },
  text: (fallback: string): ParameterSpec => ({ type: 'string', fallback }),
};
