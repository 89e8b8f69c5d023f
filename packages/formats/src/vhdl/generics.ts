// Parameters as generics, whose types an instance and its component must agree on.

import type { Library } from '@weft/device';
import { specOf, typedParameters, typeOfSpec, type TypedValue } from '../netlist/parameters.ts';
import { identifier, quoted } from './names.ts';

export interface Generic {
  readonly name: string;
  readonly type: string;
  readonly value: string;
}

function bits(value: bigint, width: number): Omit<Generic, 'name'> {
  const digits = (radix: number, length: number): string =>
    BigInt.asUintN(width, value).toString(radix).toUpperCase().padStart(length, '0');
  if (width === 1) return { type: 'bit', value: `'${digits(2, 1)}'` };
  return {
    type: 'bit_vector',
    value: width % 4 === 0 ? `X"${digits(16, width / 4)}"` : `B"${digits(2, width)}"`,
  };
}

function real(value: number): Omit<Generic, 'name'> {
  return { type: 'real', value: String(value).replace(/^(-?\d+)(?=e|$)/, '$1.0') };
}

function genericOf(
  library: Library,
  primitive: string,
  name: string,
  typed: TypedValue,
): Omit<Generic, 'name'> {
  const spec = specOf(library, primitive, name);
  if (typed.type === 'text') return { type: 'string', value: quoted(typed.value) };
  if (spec?.type === 'bits' && typeof typed.value === 'bigint') return bits(typed.value, spec.width);
  if (typed.type === 'bits') return bits(typed.value, typed.width);
  const wanted = spec ? typeOfSpec(spec) : typed.type;
  return wanted === 'real' || typed.type === 'real'
    ? real(Number(typed.value))
    : { type: 'integer', value: `${typed.value}` };
}

export function genericsOf(
  library: Library,
  primitive: string,
  params: Readonly<Record<string, string>>,
  which: 'all' | 'changed',
): Generic[] {
  return typedParameters(library, primitive, params, which).map(([name, typed]) => ({
    name: identifier(name),
    ...genericOf(library, primitive, name, typed),
  }));
}
