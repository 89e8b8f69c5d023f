import { NONE, type Geometry } from '@weft/device';
import type { Block } from '../blocks/block.ts';
import type { Target } from '../chip/target.ts';
import type { Site } from '../chip/tiles.ts';

/** In lengths of a switch box. About a fifth of the wire that starts at one, since detours and pins take the rest. */
const WIRE_SUPPLY = 60;

/** The slots of a part. A site of a block has one, unless its kind names several. */
export class Sites implements Geometry {
  readonly width: number;
  readonly height: number;
  readonly wireSupply = WIRE_SUPPLY;
  readonly kinds: string[] = [];
  readonly slotCount: number;
  readonly slotKind: Uint8Array;
  readonly slotX: Uint16Array;
  readonly slotY: Uint16Array;
  readonly slotSite: Int32Array;
  readonly siteStart: Int32Array;
  /** By `slotSite`. */
  readonly sites: Site[] = [];
  /** By kind. */
  readonly blocks: Block[] = [];
  /** By `slotSite`: what follows the site's name in the names of its slots. */
  private readonly suffixes: (readonly string[])[] = [];
  private readonly byName = new Map<string, number>();

  constructor(target: Target, blocks: readonly Block[]) {
    const chip = target.chip();
    [this.width, this.height] = [chip.width, chip.height];
    const prohibited = new Set(chip.header.prohibited);
    const [kinds, xs, ys, sites, starts]: number[][] = [[], [], [], [], []];
    for (const block of blocks) {
      for (const slotKind of block.slotKinds) {
        const slots = slotKind.slots ?? [{ kind: slotKind.kind, suffix: '' }];
        for (const { kind } of slots)
          if (!this.kinds.includes(kind)) this.blocks[this.kinds.push(kind) - 1] = block;
        const [ids, suffixes] = [
          slots.map(({ kind }) => this.kinds.indexOf(kind)),
          slots.map(({ suffix }) => suffix),
        ];
        for (const { site, row = 0 } of slotKind.sites(target)) {
          if (prohibited.has(site.name)) continue;
          this.byName.set(site.name, starts.push(kinds.length) - 1);
          for (const id of ids) {
            kinds.push(id);
            xs.push(site.tile.x);
            ys.push(site.tile.y + row);
            sites.push(this.sites.length);
          }
          this.sites.push(site);
          this.suffixes.push(suffixes);
        }
      }
    }
    this.slotCount = kinds.length;
    this.slotKind = new Uint8Array(kinds);
    this.slotX = new Uint16Array(xs);
    this.slotY = new Uint16Array(ys);
    this.slotSite = new Int32Array(sites);
    this.siteStart = new Int32Array([...starts, kinds.length]);
  }

  slotName(slot: number): string {
    const site = this.slotSite[slot];
    return this.sites[site].name + this.suffixes[site][slot - this.siteStart[site]];
  }

  findSlot(name: string): number {
    const cut = name.includes('/') ? name.indexOf('/') : name.length;
    const site = this.byName.get(name.slice(0, cut));
    const index = site === undefined ? NONE : this.suffixes[site].indexOf(name.slice(cut));
    return site === undefined || index === NONE ? NONE : this.siteStart[site] + index;
  }
}
