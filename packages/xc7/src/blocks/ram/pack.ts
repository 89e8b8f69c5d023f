import { flatten, type Cell, type Design, type FlatNetlist, type Pack } from '@weft/ir';
import type { Target } from '../../chip/target.ts';
import type { Site, Tile } from '../../chip/tiles.ts';
import { library } from '../../library/library.ts';
import { chainsOf, label, locatedChain, refuseCascade, TILE_ROWS } from '../hard-cells.ts';
import { locatedSite } from '../location.ts';
import { halvesOf, modeOf, SIDES } from './mode.ts';
import { CASCADES, sitesOf } from './pins.ts';

export const RAM_TYPES = ['RAMB18E1', 'RAMB36E1'];
/** A slot is half of a tile. */
export const RAM_KIND = 'RAMB18';

export const ramTiles = (target: Target): Tile[] =>
  ['BRAM_L', 'BRAM_R'].flatMap((type) => target.chip().tilesOfType(type));

export const halfSites = (target: Target): Site[] => ramTiles(target).flatMap((tile) => sitesOf(tile).halves);

/** An upper block's output shows its cascade input for half of the addresses, whatever lies below it. */
function checkCascades(cell: Cell, flat: FlatNetlist): void {
  for (const side of SIDES) {
    if (modeOf(cell)[side].extension !== 'UPPER') continue;
    const lower = flat.pin(cell.name, `CASCADEIN${side}`)?.net.drivers[0]?.cell;
    const output = flat.pin(cell.name, `DO${side}DO[0]`)?.net;
    const isRead = output !== undefined && output.loads.length + output.ports.length > 0;
    if (lower ? modeOf(lower)[side].extension === 'LOWER' : !isRead) continue;
    const needed = `CASCADEIN${side} must come from a RAMB36E1 where it is "LOWER"`;
    refuseCascade(cell, `RAM_EXTENSION_${side} of ${label(cell)} is "UPPER", so its ${needed}.`);
  }
}

/** A RAMB36E1 is in the pack of its lower half. An empty pack keeps the upper one for it. */
function wholePacks(
  chain: readonly Cell[],
  sites: readonly Site[] | undefined,
  isTaken: (name: string) => boolean,
): Pack[] {
  return chain.flatMap((cell, n) => {
    let filler = `${cell.name}/upper`;
    while (isTaken(filler)) filler += '_';
    return [cell.name, filler].map((name, index): Pack => ({
      name,
      kind: RAM_KIND,
      cells: index === 0 ? { ram: cell.name } : {},
      macro: { root: chain[0].name, dx: 0, dy: TILE_ROWS * n, index },
      ...(sites && { slots: [sitesOf(sites[n].tile).halves[index].name] }),
    }));
  });
}

export function packRams({ netlist }: Design, target: Target): Pack[] {
  const flat = flatten(netlist, library);
  const cells = flat.cells.filter(({ type }) => RAM_TYPES.includes(type));
  if (cells.length === 0) return [];
  const [halves, wholes] = [halfSites(target), ramTiles(target).map((tile) => sitesOf(tile).whole)];
  const chains = chainsOf(flat, cells, CASCADES);
  for (const cell of cells) checkCascades(cell, flat);
  return chains.flatMap((chain): Pack[] => {
    if (halvesOf(chain[0]) === 2)
      return wholePacks(chain, locatedChain(chain, wholes), (name) => flat.pinsOf(name).length > 0);
    const [{ name }, site] = [chain[0], locatedSite(chain[0], halves)];
    return [{ name, kind: RAM_KIND, cells: { ram: name }, ...(site && { slots: [site.name] }) }];
  });
}
