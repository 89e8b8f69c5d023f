// Gathers packs into slices, before placement and after.

import { lookup, rows, type Cell, type Design, type Pack } from '@weft/ir';
import type { Site } from '../chip/tiles.ts';
import type { Layout } from '../fabric/layout.ts';
import { LETTERS, Slice, type Role } from './slice.ts';

/** A quarter of a slice, and a place beside it for a register that its bypass pin feeds. */
export const LUT_SLOT = 'LUT';
export const REGISTER_SLOT = 'FF';

export interface Seat {
  readonly slice: Slice;
  readonly quarter: number;
  readonly role: Role;
}

function seatsOf(slices: Iterable<Slice>): Map<Cell, Seat> {
  const seats = new Map<Cell, Seat>();
  for (const slice of slices) {
    slice.quarters.forEach((cells, quarter) => {
      for (const role in cells)
        seats.set(cells[role as Role] as Cell, { slice, quarter, role: role as Role });
    });
  }
  return seats;
}

export interface PackedSlices {
  /** Each pack that is in no macro has a slice to itself. */
  readonly ofPack: ReadonlyMap<Pack, { readonly slice: Slice; readonly quarter: number }>;
  readonly seats: ReadonlyMap<Cell, Seat>;
}

const packed = new WeakMap<Design['packs'], PackedSlices & { netlist: Design['netlist'] }>();

export function packedSlices({ packs, netlist }: Design): PackedSlices {
  const known = packed.get(packs);
  if (known?.netlist === netlist) return known;
  const slices = new Map<string, Slice>();
  const ofPack = new Map<Pack, { slice: Slice; quarter: number }>();
  for (const pack of rows(packs)) {
    if (pack.kind !== LUT_SLOT && pack.kind !== REGISTER_SLOT) continue;
    const key = pack.macro ? `${pack.macro.root}\n${pack.macro.dy}` : pack.name;
    const [slice, quarter] = [slices.get(key) ?? new Slice(), pack.macro?.index ?? 0];
    slices.set(key, slice);
    for (const role in pack.cells)
      slice.quarters[quarter][role as Role] = lookup(netlist.cells, pack.cells[role]);
    ofPack.set(pack, { slice, quarter });
  }
  const result = { ofPack, seats: seatsOf(slices.values()), netlist };
  packed.set(packs, result);
  return result;
}

export interface PlacedSlices {
  readonly bySite: ReadonlyMap<Site, Slice>;
  readonly seats: ReadonlyMap<Cell, Seat>;
}

const placed = new WeakMap<Layout, PlacedSlices>();

export function placedSlices(layout: Layout): PlacedSlices {
  const known = placed.get(layout);
  if (known) return known;
  const bySite = new Map<Site, Slice>();
  for (const kind of [LUT_SLOT, REGISTER_SLOT]) {
    for (const { pack, site, index, cells } of layout.packs) {
      if (pack.kind !== kind) continue;
      const slice = bySite.get(site) ?? new Slice();
      bySite.set(site, slice);
      if (kind === LUT_SLOT) Object.assign(slice.quarters[index], cells);
      else if (cells.ff) slice.addLoneRegister(index - LETTERS.length, cells.ff);
    }
  }
  const result = { bySite, seats: seatsOf(bySite.values()) };
  placed.set(layout, result);
  return result;
}
