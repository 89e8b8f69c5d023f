import { NONE, placedSlot, type PinAccess } from '@weft/device';
import { flatten, lookup, once, rows, type Cell, type Design, type FlatNetlist, type Pack } from '@weft/ir';
import type { Block } from '../blocks/block.ts';
import type { Chip } from '../chip/chip.ts';
import type { Target } from '../chip/target.ts';
import type { Site } from '../chip/tiles.ts';
import { library } from '../library/library.ts';
import type { Sites } from './sites.ts';

export interface PlacedPack {
  readonly pack: Pack;
  readonly block: Block;
  readonly site: Site;
  /** Of its slot in the site. */
  readonly index: number;
  readonly cells: Readonly<Record<string, Cell | undefined>>;
}

/** A placed design, by site. */
export class Layout {
  readonly chip: Chip;
  readonly flat: FlatNetlist;
  readonly packs: PlacedPack[] = [];
  /** Every PIP of the routes. */
  readonly pips = once((): ReadonlySet<number> => {
    const all = new Set<number>();
    for (const { pips } of rows(this.design.routes))
      for (let at = 0; at < pips.length; at++) all.add(pips[at]);
    return all;
  });
  private readonly byCell = new Map<string, PlacedPack>();

  constructor(
    readonly target: Target,
    sites: Sites,
    readonly design: Design,
  ) {
    this.chip = target.chip();
    this.flat = flatten(design.netlist, library);
    for (const pack of rows(design.packs)) {
      const slot = placedSlot(design, sites, pack.name);
      if (slot === NONE) continue;
      const cells: Record<string, Cell | undefined> = {};
      const site = sites.slotSite[slot];
      const block = sites.blocks[sites.slotKind[slot]];
      const placed = { pack, block, site: sites.sites[site], index: slot - sites.siteStart[site], cells };
      for (const role in pack.cells) {
        cells[role] = lookup(design.netlist.cells, pack.cells[role]);
        this.byCell.set(pack.cells[role], placed);
      }
      this.packs.push(placed);
    }
  }

  packsOf(block: Block): PlacedPack[] {
    return this.packs.filter((placed) => placed.block === block);
  }

  /** Between an edit and the next placement, a cell may have no place. */
  isPlaced(cell: Cell): boolean {
    return this.byCell.has(cell.name);
  }

  placeOf(cell: Cell): PlacedPack {
    const placed = this.byCell.get(cell.name);
    if (!placed) throw new Error(`'${cell.name}' is not placed`);
    return placed;
  }

  /** `extra` adds a delay inside the site. */
  access(site: Site, pin: string, extra = { slow: 0, fast: 0 }): PinAccess {
    const entry = site.pins[pin];
    if (!entry) throw new Error(`${site.name} has no pin ${pin}`);
    const node = this.chip.nodeAt(site.tile.index, entry.wire);
    return { node, slow: entry.slow + extra.slow, fast: entry.fast + extra.fast };
  }

  /** Whether a route passes through a site between two of its pins. */
  passesThrough(site: Site, input: string, output: string): boolean {
    const [from, to] = [input, output].map(
      (pin) => site.tile.type.detail().wires[site.pins[pin]?.wire ?? NONE],
    );
    return this.pips().has(this.chip.findPip(site.tile, from, to));
  }
}
