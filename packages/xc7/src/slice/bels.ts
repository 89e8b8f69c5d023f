import type { Cell } from '@weft/ir';
import type { Layout } from '../fabric/layout.ts';
import { A, LETTERS } from './slice.ts';
import { placedSlices } from './slices.ts';

/** Vivado's name for the BEL of a placed cell, such as `A6LUT`, or `undefined` if it is not in a slice. */
export function sliceBel(layout: Layout, cell: Cell): string | undefined {
  const seat = placedSlices(layout).seats.get(cell);
  if (!seat) return undefined;
  const letter = LETTERS[seat.quarter];
  const f7 = seat.quarter === A ? 'F7AMUX' : 'F7BMUX';
  const bels = { lut: `${letter}6LUT`, lut5: `${letter}5LUT`, ff: `${letter}FF`, ff5: `${letter}5FF` };
  return { ...bels, f7, f8: 'F8MUX', carry: 'CARRY4' }[seat.role];
}
