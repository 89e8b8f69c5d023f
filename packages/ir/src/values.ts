import type { Cell, Properties } from './design.ts';
import { WeftError } from './errors.ts';

const LITERAL = /^\d+'h([0-9a-f]+)$/i;

/** A bit vector as a cell parameter, such as `16'h00FF`. */
export function bitsParam(value: bigint | number, width: number): string {
  const digits = BigInt.asUintN(width, BigInt(value)).toString(16).toUpperCase();
  return `${width}'h${digits.padStart(Math.ceil(width / 4), '0')}`;
}

const RADIXES: Readonly<Record<string, string>> = { b: '0b', o: '0o', d: '', h: '0x' };
const MAX_LITERAL_LENGTH = 4096;

/** A whole number as Verilog or Tcl writes it, such as `8'hFF`, `4'b01_10`, `0x1F` or `12`. It must fit the width that it states. */
export function parseLiteral(text: string): bigint | undefined {
  if (text.length > MAX_LITERAL_LENGTH) return undefined;
  const [, width, radix, digits] = /^(\d*)'([bodh])([\da-f_]+)$/.exec(text.toLowerCase()) ?? [];
  const spelt = digits ? RADIXES[radix] + digits.replaceAll('_', '') : text;
  if (!/^(0b[01]+|0o[0-7]+|0x[\da-f]+|\d+)$/i.test(spelt) || (radix === 'd' && /\D/.test(spelt)))
    return undefined;
  const value = BigInt(spelt);
  return !width || value >> BigInt(width) === 0n ? value : undefined;
}

/** A numeric parameter. Lattice's `"0b0101"` strings and plain decimals count as numbers. */
export function paramBits(cell: Cell, name: string, fallback = 0n): bigint {
  const text = cell.params[name];
  if (text === undefined) return fallback;
  const literal = LITERAL.exec(text);
  if (literal) return BigInt(`0x${literal[1]}`);
  const spelt = text.trim();
  if (/^(0b[01]+|0x[0-9a-f]+|\d+)$/i.test(spelt)) return BigInt(spelt);
  throw new WeftError(
    'Netlist 1-1',
    `${name} of cell '${cell.name}' must be a number, not '${text}'.`,
    cell.source,
  );
}

export function paramInt(cell: Cell, name: string, fallback = 0): number {
  return Number(paramBits(cell, name, BigInt(fallback)));
}

/** A text parameter. Verilog turns a string into bits when it passes through a sized parameter. */
export function paramText(cell: Cell, name: string, fallback: string): string {
  const text = cell.params[name] ?? fallback;
  const digits = LITERAL.exec(text)?.[1];
  if (digits === undefined) return text;
  return Buffer.from(digits.length % 2 ? `0${digits}` : digits, 'hex')
    .toString('latin1')
    .replace(/^\0+/, '');
}

/** Reads a Boolean property as XDC and HDL spell it, or gives `undefined` for anything else. */
export function parseFlag(value: string): boolean | undefined {
  if (/^(true|yes|on|1)$/i.test(value)) return true;
  return /^(false|no|off|0)$/i.test(value) ? false : undefined;
}

export function hasFlag(properties: Properties, name: string): boolean {
  return parseFlag(properties[name]?.value ?? '') === true;
}
