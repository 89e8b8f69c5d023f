import type { Cell, Properties } from './design.ts';
import { WeftError } from './errors.ts';

const LITERAL = /^\d+'h([0-9a-f]+)$/i;

/** A bit vector as a cell parameter, such as `16'h00FF`. */
export function bitsParam(value: bigint | number, width: number): string {
  const digits = BigInt.asUintN(width, BigInt(value)).toString(16).toUpperCase();
  return `${width}'h${digits.padStart(Math.ceil(width / 4), '0')}`;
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
