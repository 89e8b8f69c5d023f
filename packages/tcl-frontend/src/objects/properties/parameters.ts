// The parameters of primitives, as scripts read and write them.

import type { Library, ParameterSpec, ParameterSpecs } from '@weft/device';
import { bitsParam, paramText, parseFlag, parseLiteral, type Cell } from '@weft/ir';
import { toDecimal } from '../../arguments.ts';
import { own, type PropertyType } from './class.ts';

export interface Parameter {
  /** As the primitive spells it. */
  readonly name: string;
  readonly spec: ParameterSpec;
}

const STORED_BITS = /^(\d+)'h([0-9a-f]+)$/i;

const upperNames = new WeakMap<ParameterSpecs, ReadonlyMap<string, Parameter>>();

function declared(library: Library, type: string): ReadonlyMap<string, Parameter> | undefined {
  const specs = library.parameters?.(type);
  if (specs && !upperNames.has(specs))
    upperNames.set(
      specs,
      new Map(Object.entries(specs).map(([name, spec]) => [name.toUpperCase(), { name, spec }])),
    );
  return specs && upperNames.get(specs);
}

/** `name` is in upper case. A parameter that the library does not describe keeps the form that it has. */
export function findParameter(
  library: Library,
  cell: Pick<Cell, 'type' | 'params'>,
  name: string,
): Parameter | undefined {
  const known = declared(library, cell.type)?.get(name);
  const value = own(cell.params, name);
  if (known || value === undefined) return known;
  const width = STORED_BITS.exec(value)?.[1];
  return {
    name,
    spec: width ? { type: 'bits', width: Number(width), fallback: '' } : { type: 'string', fallback: '' },
  };
}

export function parameterNames(library: Library, cell: Pick<Cell, 'type' | 'params'>): string[] {
  const others = Object.keys(cell.params).filter((name) => name === name.toUpperCase());
  return [...(declared(library, cell.type)?.keys() ?? []), ...others];
}

export function parameterType({ spec }: Parameter): PropertyType {
  return spec.type !== 'bits' ? spec.type : spec.width === 1 ? 'binary' : 'hex';
}

const isNumeric = (choices: readonly string[]): boolean => choices.every((choice) => /^\d+$/.test(choice));

/** By stored text. A filter reads the same few values over and over. */
const spellings = new WeakMap<ParameterSpec, Map<string, string>>();
const MAX_SPELLINGS = 4096;

/** Its value in Vivado's spelling: `1'b0`, `16'h00FF`, `5`, `10.000` or a word. */
export function readParameter(cell: Cell, parameter: Parameter): string {
  const { name, spec } = parameter;
  const text = own(cell.params, name);
  if (text === undefined) return spec.fallback;
  let known = spellings.get(spec);
  if (!known || known.size > MAX_SPELLINGS) spellings.set(spec, (known = new Map<string, string>()));
  let spelt = known.get(text);
  if (spelt === undefined) known.set(text, (spelt = spell(cell, parameter, text)));
  return spelt;
}

function spell(cell: Cell, { name, spec }: Parameter, text: string): string {
  const [, width, digits] = STORED_BITS.exec(text) ?? [];
  const bits = digits ? BigInt(`0x${digits}`) : undefined;
  const whole = bits !== undefined && width === '32' ? BigInt.asIntN(32, bits) : bits;
  if (spec.type === 'bits') {
    const value = bits ?? parseLiteral(text);
    return value === undefined ? text : spec.width === 1 ? `1'b${value & 1n}` : bitsParam(value, spec.width);
  }
  if (spec.type === 'int') return `${whole ?? text}`;
  if (spec.type === 'double') {
    const value = Number(whole ?? text);
    return Number.isNaN(value) ? text : Number(value.toFixed(3)) === value ? value.toFixed(3) : `${value}`;
  }
  if (spec.type === 'enum' && bits !== undefined) {
    const isSame = (choice: string): boolean =>
      parseLiteral(choice) === bits || (bits < 2n && parseFlag(choice) === (bits === 1n));
    const choice = spec.choices.find(isSame) ?? (isNumeric(spec.choices) ? `${bits}` : undefined);
    if (choice !== undefined) return choice;
  }
  return paramText(cell, name, '');
}

type Parsed = { stored: string } | { rule: string };

/** Bare digits are binary if there is one for each bit, and else decimal, unless they could as well be hexadecimal. */
function parseBits(width: number, text: string): Parsed {
  const flag = width === 1 ? parseFlag(text) : undefined;
  const isBinary = text.length === width && /^[01]+$/.test(text);
  const value = flag === undefined ? parseLiteral(isBinary ? `0b${text}` : text) : BigInt(flag);
  if (value === undefined || value >> BigInt(width) !== 0n)
    return { rule: width === 1 ? "a bit, such as 1'b0" : `a number of ${width} bits, such as ${width}'h1` };
  if (text.length === Math.ceil(width / 4) && /^\d+$/.test(text) && value > 9n)
    return { rule: `given with its base, as ${width}'h${text} or ${width}'d${value}` };
  return { stored: bitsParam(value, width) };
}

/** The form that a cell stores, or what the value should have been. */
export function parseParameter({ spec }: Parameter, written: string): Parsed {
  const text = (written === '' ? spec.fallback : written).replace(/^"(.*)"$/s, '$1');
  const flag = parseFlag(text);
  if (spec.type === 'string') return { stored: text };
  if (spec.type === 'bits') return parseBits(spec.width, text);
  if (spec.type === 'enum') {
    const isSame = (choice: string): boolean =>
      choice.toUpperCase() === text.toUpperCase() ||
      (/^(TRUE|FALSE)$/.test(choice) && parseFlag(choice) === flag);
    const choice = spec.choices.find(isSame);
    if (choice === undefined) return { rule: `one of ${spec.choices.join(', ')}` };
    return { stored: isNumeric(spec.choices) ? bitsParam(Number(choice), 32) : choice };
  }
  const value = toDecimal(text);
  const isWhole = spec.type === 'int';
  if (
    typeof value === 'number' &&
    value >= spec.min &&
    value <= spec.max &&
    (!isWhole || Number.isInteger(value))
  )
    return { stored: isWhole ? bitsParam(value, 32) : value.toFixed(6) };
  return { rule: `a ${isWhole ? 'whole ' : ''}number from ${spec.min} to ${spec.max}` };
}
