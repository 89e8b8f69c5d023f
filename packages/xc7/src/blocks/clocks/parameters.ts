import { paramText, WeftError, type Cell } from '@weft/ir';

export function badParameter(cell: Cell, name: string, value: string | number, rule: string): WeftError {
  return new WeftError(
    'XC7 4-10',
    `${name} of ${cell.type} '${cell.name}' is ${value}, but ${rule}.`,
    cell.source,
  );
}

/** A parameter that is one of some words, by default the first. */
export function choice<Word extends string>(cell: Cell, name: string, words: readonly Word[]): Word {
  const text = paramText(cell, name, words[0]);
  const word = words.find((candidate) => candidate === text.toUpperCase());
  if (word === undefined)
    throw badParameter(cell, name, `"${text}"`, `it must be one of ${words.join(', ')}`);
  return word;
}

/** A parameter that is "TRUE" or "FALSE", or from VHDL a Boolean. */
export function flag(cell: Cell, name: string): boolean {
  const number = /^(?:\d+'h)?0*([01])$/.exec(cell.params[name] ?? '');
  return number ? number[1] === '1' : choice(cell, name, ['FALSE', 'TRUE']) === 'TRUE';
}

/** A real or whole parameter. One that came as 32 bits is signed. */
export function real(cell: Cell, name: string, fallback: number): number {
  const text = cell.params[name];
  if (text === undefined) return fallback;
  const [, width, digits] = /^(\d+)'h([0-9a-f]+)$/i.exec(text) ?? [];
  const value = digits
    ? Number(width === '32' ? BigInt.asIntN(32, BigInt(`0x${digits}`)) : BigInt(`0x${digits}`))
    : Number(text.trim() || NaN);
  if (!Number.isFinite(value)) throw badParameter(cell, name, `"${text}"`, 'it must be a number');
  return value;
}
