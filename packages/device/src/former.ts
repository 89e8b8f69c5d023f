import { lookup, rows, type Layout, type Pack } from '@weft/ir';

/** Where cells lay before the edits. Packing heeds it, so that what the edits did not touch can stay there. */
export interface Former {
  packOf(cell: string): Pack | undefined;
  slotOf(cell: string): string | undefined;
  /** For cells that could share a slot but need not: whether they did, or are both new. */
  mayJoin(a: string, b: string): boolean;
}

const indexes = new WeakMap<Layout['packs'], Map<string, Pack>>();

function indexOf(packs: Layout['packs']): Map<string, Pack> {
  let index = indexes.get(packs);
  if (!index) indexes.set(packs, (index = new Map()));
  if (index.size === 0)
    for (const pack of rows(packs)) for (const role in pack.cells) index.set(pack.cells[role], pack);
  return index;
}

/** With no layout, every cell is new. */
export function formerOf(layout: Layout | undefined): Former {
  const index = layout && indexOf(layout.packs);
  const packOf = (cell: string): Pack | undefined => index?.get(cell);
  return {
    packOf,
    slotOf: (cell) => layout && lookup(layout.placement, packOf(cell)?.name ?? '')?.slot,
    mayJoin: (a, b) => packOf(a) === packOf(b),
  };
}
