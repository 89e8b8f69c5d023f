import { formerOf, type Bounds } from '@weft/device';
import { flatten, lookup, type Cell, type Design, type Pack } from '@weft/ir';
import { controlKey, isCarryNet, trackNets, type Members } from '../fabric/packs.ts';
import { TRACKS } from '../fabric/site-rules.ts';
import { CELLS_PER_TILE } from '../fabric/sites.ts';
import { library } from '../library/library.ts';
import { FLIP_FLOPS } from '../library/primitives.ts';
import type { Chain } from './carries.ts';
import type { SlotChoices } from './slots.ts';

/** A clock, an enable and a reset may each take a track. */
const CONTROL_TRACKS = 3;

function toPack(members: Members): Pack {
  const cells: Record<string, string> = {};
  for (const role of ['ff', 'lut', 'carry'] as const) if (members[role]) cells[role] = members[role].name;
  return { name: cells.ff ?? cells.lut ?? cells.carry, kind: 'LC', cells };
}

/** Groups LUTs, carries and flip-flops into logic cells, and the cells of each chain into a macro. */
export function packLogic(
  design: Design,
  chains: readonly Chain[],
  slots: SlotChoices,
  bounds: Bounds,
): Pack[] {
  const flat = flatten(design.netlist, library);
  const cellOf = (name: string | undefined): Cell | undefined => lookup(design.netlist.cells, name ?? '');
  const former = formerOf(design.previous);
  // A logic cell has one output, so a flip-flop joins a LUT only as its sole load.
  const registerOf = (lut: Cell | undefined, isChained: boolean): Cell | undefined => {
    const net = flat.net(lut?.pins.O);
    if (!lut || !net || net.loads.length !== 1 || net.ports.length > 0) return undefined;
    const [{ cell, name }] = net.loads;
    if (name !== 'D' || !FLIP_FLOPS.has(cell.type)) return undefined;
    const [own, spot] = [bounds.spotOf(cell), bounds.spotOf(lut)];
    if (own !== undefined && own === spot) return cell;
    if (bounds.pblockOf(cell) !== bounds.pblockOf(lut)) return undefined;
    // A fixed flip-flop takes a free LUT along, but no chain.
    if (own !== undefined) return spot === undefined && !isChained && !slots.has(lut.name) ? cell : undefined;
    // A free one could bring a fixed LUT's tile controls that those held there lack.
    return (former.packOf(lut.name) ? former.mayJoin(lut.name, cell.name) : spot === undefined)
      ? cell
      : undefined;
  };

  const packs: Pack[] = [];
  const packed = new Set<Cell | undefined>();
  const add = (members: Members, extra?: Partial<Pack>): void => {
    packs.push(Object.assign(toPack(members), extra));
    packed.add(members.lut).add(members.ff);
  };

  for (const chain of chains) {
    let root: string | undefined;
    for (let dy = 0; dy * CELLS_PER_TILE < chain.length; dy++) {
      const tile = chain
        .slice(dy * CELLS_PER_TILE, (dy + 1) * CELLS_PER_TILE)
        .map((link) => ({ carry: cellOf(link.carry), lut: cellOf(link.lut) }));
      const registers = tile.map(({ lut }) => registerOf(lut, true));
      const keys = registers.map((ff) => ff && controlKey(ff));
      // A register that no edit has touched outvotes all those that one has.
      const weights = registers.map((ff) => (ff?.edited ? 1 : CELLS_PER_TILE));
      const votes = (key: string | undefined): number =>
        key ? keys.reduce((sum, other, at) => sum + (other === key ? weights[at] : 0), 0) : 0;
      const winner = keys.reduce((best, key) => (votes(key) > votes(best) ? key : best));
      const tracks = tile.flatMap((members) => trackNets(members, (net) => isCarryNet(flat, net))).length;
      tile.forEach((members, index) => {
        const joins = keys[index] === winner && tracks + CONTROL_TRACKS <= TRACKS;
        const all = { ...members, ff: joins ? registers[index] : undefined };
        root ??= toPack(all).name;
        add(all, { macro: { root, dx: 0, dy, index } });
      });
    }
  }
  for (const lut of flat.cells)
    if (lut.type === 'SB_LUT4' && !packed.has(lut)) add({ lut, ff: registerOf(lut, false) });
  for (const ff of flat.cells) if (FLIP_FLOPS.has(ff.type) && !packed.has(ff)) add({ ff });
  return packs;
}
