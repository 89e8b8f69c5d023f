// The IR keeps a parameter as text. Files give it a type.

import type { Library, ParameterSpec } from '@weft/device';
import { bitsParam } from '@weft/ir';
import { MAX_BUS_WIDTH } from './module.ts';

export type TypedValue =
  | { readonly type: 'bits'; readonly width: number; readonly value: bigint }
  | { readonly type: 'integer'; readonly value: bigint }
  | { readonly type: 'real' | 'text'; readonly value: string };

const PREFIXES: Readonly<Record<string, string>> = { b: '0b', o: '0o', d: '', h: '0x' };
const DIGITS: Readonly<Record<string, RegExp>> = { b: /^[01]+$/, o: /^[0-7]+$/, d: /^\d+$/, h: /^[\da-f]+$/ };

/** A sized literal, such as `4'b10x1`. An unknown digit reads as 0. The value may not fit the width. */
export function parseLiteral(text: string): { width: number; value: bigint } | undefined {
  const [, size, base, rest] = /^(\d+) ?'s?([bodh]) ?([\da-fx_]+)$/.exec(text.toLowerCase()) ?? [];
  const [width, digits] = [Number(size), rest?.replaceAll('_', '').replaceAll('x', '0')];
  if (!(width > 0 && width <= MAX_BUS_WIDTH) || digits.length > MAX_BUS_WIDTH || !DIGITS[base].test(digits))
    return undefined;
  return { width, value: BigInt(PREFIXES[base] + digits) };
}

export function specOf(library: Library, type: string, name: string): ParameterSpec | undefined {
  const specs = library.parameters?.(type);
  return specs && Object.hasOwn(specs, name) ? specs[name] : undefined;
}

export function typeOfSpec(spec: ParameterSpec): TypedValue['type'] {
  if (spec.type === 'enum') return spec.choices.every((choice) => /^\d+$/.test(choice)) ? 'integer' : 'text';
  return ({ bits: 'bits', int: 'integer', double: 'real', string: 'text' } as const)[spec.type];
}

/** Verilog turns a string into bits when it passes through a sized parameter. */
function spelledBy(value: bigint): string | undefined {
  const digits = value.toString(16);
  const text = Buffer.from(digits.length % 2 ? `0${digits}` : digits, 'hex').toString('latin1');
  return /^[ -~]+$/.test(text) ? text : undefined;
}

/** A parameter in the type that its primitive declares, where its value allows. */
export function typedValue(text: string, spec: ParameterSpec | undefined): TypedValue {
  const wanted = spec && typeOfSpec(spec);
  const literal = parseLiteral(text);
  if (literal) {
    const { width, value } = literal;
    const word = wanted === 'text' ? spelledBy(value) : undefined;
    if (word !== undefined) return { type: 'text', value: word };
    if (wanted === undefined || wanted === 'bits' || value >> 32n > 0n) return { type: 'bits', ...literal };
    return { type: 'integer', value: width === 32 ? BigInt.asIntN(32, value) : value };
  }
  if (wanted === 'text') return { type: 'text', value: text };
  if (spec?.type === 'bits' && /^(0b[01]+|0x[\da-f]+|\d+)$/i.test(text))
    return { type: 'bits', width: spec.width, value: BigInt.asUintN(spec.width, BigInt(text)) };
  if (wanted && /^-?\d{1,9}$/.test(text)) return { type: 'integer', value: BigInt(text) };
  return { type: /^-?\d+\.\d+(e[-+]?\d+)?$/i.test(text) ? 'real' : 'text', value: text };
}

export function literalOf({ width, value }: { width: number; value: bigint }): string {
  return width === 1 ? `1'b${value}` : bitsParam(value, width);
}

function isDefault(typed: TypedValue, spec: ParameterSpec | undefined): boolean {
  // Libraries disagree on where a register starts, so that is always said.
  if (!spec || (spec.isContents && typed.type === 'bits' && typed.width === 1)) return false;
  const { type, value } = typedValue(spec.fallback, spec);
  return spec.type === 'double'
    ? Number(value) === Number(typed.value)
    : type === typed.type && value === typed.value;
}

/** A cell's parameters, by name: all that its primitive has, those that it sets, or those that differ from the defaults. */
export function typedParameters(
  library: Library,
  type: string,
  params: Readonly<Record<string, string>>,
  which: 'all' | 'set' | 'changed' = 'set',
): [string, TypedValue][] {
  const specs = (which === 'all' && library.parameters?.(type)) || {};
  const defaults = Object.fromEntries(Object.entries(specs).map(([name, { fallback }]) => [name, fallback]));
  return Object.entries({ ...defaults, ...params }).flatMap(([name, text]): [string, TypedValue][] => {
    const spec = specOf(library, type, name);
    const typed = typedValue(text, spec);
    return which === 'changed' && isDefault(typed, spec) ? [] : [[name, typed]];
  });
}
