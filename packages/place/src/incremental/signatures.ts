// Random simulation. Two nets that agree for every pattern very likely compute the same function, however they do it.

import type { Library } from '@weft/device';
import { CONST1, type Cell, type FlatNet, type FlatNetlist } from '@weft/ir';

/** Of 32 patterns each. The later ones lean to ones or to zeros, which tells wide gates from constants. */
const WORDS = 6;

function hash(text: string, seed: number): number {
  let value = seed;
  for (let at = 0; at < text.length; at++) value = Math.imul(value ^ text.charCodeAt(at), 0x01000193);
  value = Math.imul(value ^ (value >>> 15), 0x2c1b3c6d);
  return Math.imul(value ^ (value >>> 12), 0x297a2d39) ^ (value >>> 15);
}

function patterns(name: string): Int32Array {
  const word = (at: number): number => hash(name, Math.imul(at + 1, 0x9e3779b1));
  const leaning = [word(4) | word(5) | word(6), word(7) & word(8) & word(9)];
  return Int32Array.of(word(0), word(1), word(2), word(3), ...leaning);
}

function lookUp(table: bigint, inputs: readonly Int32Array[]): Int32Array {
  const digits = table.toString(2).padStart(1 << inputs.length, '0');
  const values = new Int32Array(1 << inputs.length);
  return new Int32Array(WORDS).map((_, word) => {
    for (let row = 0; row < values.length; row++)
      values[row] = digits[digits.length - 1 - row] === '1' ? -1 : 0;
    for (let k = 0, size = values.length >> 1; size > 0; k++, size >>= 1)
      for (let row = 0; row < size; row++)
        values[row] = (values[2 * row] & ~inputs[k][word]) | (values[2 * row + 1] & inputs[k][word]);
    return values[0];
  });
}

/**
 * For each LUT and carry bit, a text that is the same for cells of the same function or its inverse. The outputs
 * of all other cells are the variables, and are known by name.
 */
export function signatures(flat: FlatNetlist, library: Library): Map<Cell, string> {
  const values: (Int32Array | undefined)[] = [new Int32Array(WORDS), new Int32Array(WORDS).fill(-1)];
  const found = new Map<Cell, string>();
  const isOpen = new Uint8Array(flat.nets.length);
  const netOf = (name: string): FlatNet => flat.net(name) ?? flat.net(CONST1)!;
  // With a stack of its own, since a carry chain may be longer than the call stack is deep.
  for (const root of flat.nets) {
    for (const pending = [root]; pending.length > 0;) {
      const net = pending[pending.length - 1];
      const driver = net.drivers.at(0);
      const logic = values[net.index] || !driver ? undefined : library.logic(driver.cell);
      const inputs = logic?.inputs.map(netOf) ?? [];
      const unknown = inputs.filter(({ index }) => !values[index]);
      if (unknown.length > 0 && !isOpen[net.index]) {
        isOpen[net.index] = 1;
        pending.push(...unknown);
        continue;
      }
      pending.pop();
      if (!driver || !logic || unknown.length > 0) {
        values[net.index] ??= patterns(driver ? `${driver.cell.name}/${driver.name}` : net.name);
        continue;
      }
      const own = (values[net.index] = lookUp(
        logic.table,
        inputs.map(({ index }) => values[index]!),
      ));
      found.set(
        driver.cell,
        `${library.primitives.get(driver.cell.type)?.category} ${own.map((word) => (own[0] & 1 ? ~word : word)).join()}`,
      );
    }
  }
  return found;
}
