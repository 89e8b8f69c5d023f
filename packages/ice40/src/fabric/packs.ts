import {
  CONST0,
  CONST1,
  flatten,
  lookup,
  rows,
  type Cell,
  type Design,
  type FlatNetlist,
  type Pack,
  type Table,
} from '@weft/ir';
import { library, lutNets } from '../library/library.ts';
import { FLIP_FLOPS } from '../library/primitives.ts';

/** The cells of a pack by role. A logic cell has any of the first three, and any other pack the last. */
export interface Members {
  readonly lut?: Cell;
  readonly carry?: Cell;
  readonly ff?: Cell;
  readonly cell?: Cell;
}

export interface Packed extends Members {
  readonly pack: Pack;
}

export interface PackView {
  readonly flat: FlatNetlist;
  readonly packs: readonly Packed[];
  /** By the name of any member. */
  readonly byCell: ReadonlyMap<string, Packed>;
}

const views = new WeakMap<Table<Pack>, PackView>();

export function viewPacks(design: Design): PackView {
  const flat = flatten(design.netlist, library);
  const known = views.get(design.packs);
  if (known?.flat === flat) return known;
  const byCell = new Map<string, Packed>();
  const cellOf = (name: string | undefined): Cell | undefined =>
    name === undefined ? undefined : lookup(design.netlist.cells, name);
  const packs = rows(design.packs).map((pack) => {
    const { lut, carry, ff, cell } = pack.cells;
    const packed = { pack, lut: cellOf(lut), carry: cellOf(carry), ff: cellOf(ff), cell: cellOf(cell) };
    for (const role in pack.cells) byCell.set(pack.cells[role], packed);
    return packed;
  });
  const view = { flat, packs, byCell };
  views.set(design.packs, view);
  return view;
}

/** The signals that all flip-flops of a tile share. One that is absent is left open. */
export function controlNets(ff: Cell): { clock?: string; enable?: string; reset?: string } {
  const unless = (net: string | undefined, idle: string): string | undefined =>
    net === idle ? undefined : net;
  const { C, E, R, S } = ff.pins;
  return { clock: unless(C, CONST0), enable: unless(E, CONST1), reset: unless(R ?? S, CONST0) };
}

/** Equal for flip-flops that may share a tile. */
export function controlKey(ff: Cell): string {
  const { clock, enable, reset } = controlNets(ff);
  return `${FLIP_FLOPS.get(ff.type)?.fallingEdge}\n${clock}\n${enable}\n${reset}`;
}

/** The nets that enter a logic cell from its tile's local tracks, one for each input that they take. */
export function trackNets({ lut, carry, ff }: Members, isCarry: (net: string) => boolean): string[] {
  const fixed = carry
    ? [carry.pins.I0, carry.pins.I1].filter((net) => net !== undefined && net !== CONST0)
    : [];
  const data = lut ? lutNets(lut) : ff?.pins.D === undefined ? [] : [ff.pins.D];
  return [...fixed, ...data.filter((net) => !fixed.includes(net) && !isCarry(net))];
}

export function isCarryNet(flat: FlatNetlist, net: string): boolean {
  return flat.net(net)?.drivers[0]?.cell.type === 'SB_CARRY';
}
