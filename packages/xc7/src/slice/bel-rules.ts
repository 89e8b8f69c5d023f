// Holds the packs of slices to their cells' BELs, and off the BELs that are prohibited.

import { NONE } from '@weft/device';
import { floorplanOf, lookup, type Design, type Pack } from '@weft/ir';
import { fixedSeat, SLICE_BELS } from './fixed.ts';
import { D, type Role } from './slice.ts';
import { REGISTER_SLOT } from './slices.ts';

// The features of a slot: which quarter it is, and then the BELs there that a cell may use.
export const QUARTER_BITS = 0b1111;
const BIT: Readonly<Record<Role, number>> = {
  ...{ lut: 1 << 4, lut5: 1 << 5, ff: 1 << 6, ff5: 1 << 7 },
  ...{ f7: 1 << 8, f8: 1 << 9, carry: 1 << 10 },
};
export const BEL_FEATURES = 11;

/** The quarter that a pack must have, if any, and the BELs that it may come to use. */
export function belNeeds({ netlist }: Design, { kind, cells }: Pack): number {
  let [quarter, roles] = [0, 0];
  for (const role in cells) {
    const cell = lookup(netlist.cells, cells[role]);
    const seat = cell && fixedSeat(cell);
    if (seat) quarter = 1 << seat.quarter;
    // A lone register takes whichever flip-flop its neighbour leaves.
    if (kind === REGISTER_SLOT) roles = seat ? BIT[seat.role] : BIT.ff | BIT.ff5;
    else roles |= BIT[role as Role] | (cell?.type === 'LUT6_2' ? BIT.lut5 : 0);
  }
  return quarter | roles;
}

/** What a slice's slot offers, by its place in the slice. */
export const belOffers = (index: number): number =>
  ((1 << BEL_FEATURES) - 1 - QUARTER_BITS) | (1 << (index & D));

/** Takes the prohibited BELs out of `offers`. `firstSlot` is `NONE` for a site that is no slice. */
export function prohibitBels(design: Design, offers: Int32Array, firstSlot: (site: string) => number): void {
  for (const [site, bel] of floorplanOf(design).prohibited.map((name) => name.split('/'))) {
    const [seat, first] = [SLICE_BELS.get(bel), bel ? firstSlot(site) : NONE];
    if (!seat || first === NONE) continue;
    for (const slot of [first + seat.quarter, first + seat.quarter + 4]) offers[slot] &= ~BIT[seat.role];
  }
}
