// The former layout, as cells lose their names or their places.

import { lookup, tableIndex, updateTable, withFields, type Design, type Layout, type Pack } from '@weft/ir';

const packsByCell = tableIndex<Pack>(({ cells }) => Object.values(cells));

export function packsHolding(packs: Layout['packs'], cells: Iterable<string>): Pack[] {
  const names = new Set([...cells].flatMap((cell) => packsByCell(packs, cell)));
  return [...names].map((name) => lookup(packs, name)!);
}

/** A disturbed design in which these cells have no former place, for a later cell of the same name to inherit. */
export function forgetPlaces(design: Design, names: ReadonlySet<string>): Design {
  if (!design.previous) return design;
  const { packs, placement, routes } = design.previous;
  const holders = packsHolding(packs, names).map((pack) => ({
    ...pack,
    cells: Object.fromEntries(Object.entries(pack.cells).filter(([, cell]) => !names.has(cell))),
  }));
  const empty = holders.filter(({ cells }) => Object.keys(cells).length === 0).map(({ name }) => name);
  const left = updateTable(updateTable(packs, holders), [], empty);
  const previous = { packs: left, placement: updateTable(placement, [], empty), routes };
  return withFields(design, { previous: left.some((shard) => shard.length > 0) ? previous : undefined });
}
