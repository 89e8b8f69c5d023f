// The copies that packing makes of a cell are named after it, as in Vivado: `q_reg_rep`, `lut_replica_1`.
// A shift register's `_Q31` is a copy that gives its last tap.

import { lookup, type Cell, type Design } from '@weft/ir';
import { scopeOf, type Kind } from './model.ts';
import { cellsFrom, type Candidate } from './names.ts';

export function replicasOf(design: Design, name: string): Cell[] {
  const { source } = lookup(design.netlist.cells, name) ?? {};
  return cellsFrom(design, `${name}_`).filter(
    (cell): cell is Cell =>
      'type' in cell &&
      /^_(rep|replica|Q31)(_\d+)?$/.test(cell.name.slice(name.length)) &&
      cell.source?.line === source?.line,
  );
}

/** Adds the copies of cells, and the same pins of those copies, and the nets that they drive. */
export function withReplicas(design: Design, kind: Kind, items: readonly Candidate[]): Candidate[] {
  const copies = cellsFrom(design, '').flatMap(
    ({ name }) => /^(.*)_(?:rep|replica|Q31)(?:_\d+)?$/.exec(name)?.[1] ?? [],
  );
  const twins = new Map<string, string[]>();
  const pair = (own: string, twin: string): unknown => twins.set(own, [...(twins.get(own) ?? []), twin]);
  for (const name of new Set(copies)) {
    const original = lookup(design.netlist.cells, name);
    for (const copy of original ? replicasOf(design, name) : []) {
      if (kind !== 'net') pair(name, copy.name);
      else
        for (const pin of ['O', 'Q'])
          if (original?.pins[pin] && copy.pins[pin]) pair(original.pins[pin], copy.pins[pin]);
    }
  }
  const names = items.flatMap(({ name }) => {
    if (kind !== 'pin') return [name, ...(twins.get(name) ?? [])];
    return [name, ...(twins.get(scopeOf(name)) ?? []).map((copy) => copy + name.slice(scopeOf(name).length))];
  });
  return [...new Set(names)].map((name) => ({ name }));
}
