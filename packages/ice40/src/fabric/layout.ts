import { NONE, placedSlot } from '@weft/device';
import { WeftError, type Cell, type Design, type FlatNetlist } from '@weft/ir';
import { viewPacks, type Members, type Packed } from './packs.ts';
import type { Sites, Slot } from './sites.ts';

/** A placed design: what is in each pack, and where it stands. */
export class Layout {
  readonly flat: FlatNetlist;
  readonly slots = new Map<Packed, Slot>();
  private readonly byCell: ReadonlyMap<string, Packed>;

  constructor(
    sites: Sites,
    readonly design: Design,
  ) {
    const { flat, packs, byCell } = viewPacks(design);
    this.flat = flat;
    this.byCell = byCell;
    for (const packed of packs) {
      const id = placedSlot(design, sites, packed.pack.name);
      if (id === NONE || sites.slots[id].kind !== packed.pack.kind)
        throw new WeftError('iCE40 1-5', `'${packed.pack.name}' is not placed on a slot of its kind.`);
      this.slots.set(packed, sites.slots[id]);
    }
  }

  find(cell: Cell): { members: Members; slot: Slot } {
    const members = this.byCell.get(cell.name) as Packed;
    return { members, slot: this.slots.get(members) as Slot };
  }
}
