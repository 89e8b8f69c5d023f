import type { Part } from '@weft/device';
import { flatten, lookup, pinName, rows, type Design, type FlatNetlist, type Pack } from '@weft/ir';

/** Where a pack lies in its macro. Carries climb. */
function isJustAbove(upper: Pack['macro'], lower: Pack['macro']): boolean {
  if (!upper || !lower || upper.root !== lower.root || upper.dx !== lower.dx) return false;
  return upper.dy === lower.dy ? upper.index === lower.index + 1 : upper.dy === lower.dy + 1;
}

/** A carry input is wired to the carry below it, and to nothing else. */
function* chainFaults(flat: FlatNetlist, part: Part, packOf: ReadonlyMap<string, Pack>): Iterable<string> {
  const isCarry = (type: string): boolean => part.library.primitives.get(type)?.category === 'carry';
  for (const cell of flat.cells.filter(({ type }) => isCarry(type))) {
    const driver = flat.pin(cell.name, 'CI')?.net.drivers.at(0);
    if (!driver) continue;
    const [upper, lower] = [cell, driver.cell].map(({ name }) => packOf.get(name)?.macro);
    if (!isCarry(driver.cell.type) || !isJustAbove(upper, lower))
      yield `The carry chain from ${pinName(driver)} to ${cell.name}/CI is split: no macro holds the one just above the other.`;
  }
}

const LOGIC_CELL_ROLES: Readonly<Record<string, string>> = { lut: 'lut', ff: 'register', carry: 'carry' };

/** A logic cell, as on iCE40, has one output, and its register reads its LUT by a wire of their own. */
function* logicCellFaults(
  { name, cells }: Pack,
  flat: FlatNetlist,
  design: Design,
  part: Part,
): Iterable<string> {
  for (const [role, member] of Object.entries(cells)) {
    const type = lookup(design.netlist.cells, member)?.type ?? '';
    if (part.library.primitives.get(type)?.category !== LOGIC_CELL_ROLES[role])
      yield `Pack '${name}' has the ${type} '${member}' as its ${role}.`;
  }
  if (!cells.lut || !cells.ff) return;
  const net = flat.pin(cells.ff, 'D')?.net;
  if (net?.drivers.at(0)?.cell.name !== cells.lut)
    yield `Pack '${name}' joins '${cells.ff}' to '${cells.lut}', which does not feed it.`;
  else if (net.loads.length + net.ports.length > 1)
    yield `Pack '${name}' joins '${cells.lut}' to '${cells.ff}', so its other loads cannot reach it.`;
}

export function* packingFaults(design: Design, part: Part): Iterable<string> {
  const { kinds } = part.device().geometry;
  const flat = flatten(design.netlist, part.library);
  const packOf = new Map<string, Pack>();
  const seats = new Map<string, string>();
  for (const pack of rows(design.packs)) {
    const { name, kind, cells, macro } = pack;
    if (!kinds.includes(kind)) yield `Pack '${name}' needs a slot of kind ${kind}, which ${part.name} lacks.`;
    for (const cell of Object.values(cells)) {
      const other = packOf.get(cell);
      if (other) yield `Cell '${cell}' is in both '${other.name}' and '${name}'.`;
      packOf.set(cell, pack);
    }
    if (kind === 'LC') yield* logicCellFaults(pack, flat, design, part);
    if (!macro) continue;
    const seat = JSON.stringify([macro.root, macro.dx, macro.dy, macro.index, kind]);
    if (seats.has(seat)) yield `Packs '${seats.get(seat)}' and '${name}' have the same place in their macro.`;
    seats.set(seat, name);
  }
  for (const { name } of flat.cells) if (!packOf.has(name)) yield `Cell '${name}' is in no pack.`;
  yield* chainFaults(flat, part, packOf);
}
