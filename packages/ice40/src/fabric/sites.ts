import { NONE, type Geometry } from '@weft/device';
import type { Block } from '../chip/format.ts';
import type { Target } from '../chip/target.ts';
import { KINDS, type Kind } from '../library/kinds.ts';

export const CELLS_PER_TILE = 8;

export interface Slot {
  readonly name: string;
  readonly kind: Kind;
  readonly x: number;
  readonly y: number;
  /** Which logic cell or pad of its tile it is, or which global network. */
  readonly z: number;
  readonly block?: Block;
}

export function logicSlot(x: number, y: number, z: number): string {
  return `LC_X${x}Y${y}/${z}`;
}

export function pinSlot(pin: string): string {
  return `IO_${pin}`;
}

export function globalSlot(network: number): string {
  return `GB_${network}`;
}

/** Blocks of a type are numbered in the order of the chip data. */
export function blockSlot(target: Target, block: Block): string {
  return `${block.type}_${target.blocksOf(block.type).indexOf(block)}`;
}

function sitesOf(target: Target): Slot[][] {
  const logic = target.tilesOf('logic').map(([x, y]) => {
    const slots: Slot[] = [];
    for (let z = 0; z < CELLS_PER_TILE; z++) slots.push({ name: logicSlot(x, y, z), kind: 'LC', x, y, z });
    return slots;
  });
  const io = target.tilesOf('io').map(([x, y]) =>
    [0, 1].flatMap((z): Slot[] => {
      const pin = target.pinAt([x, y, z]);
      return pin === undefined ? [] : [{ name: pinSlot(pin), kind: 'IO', x, y, z }];
    }),
  );
  const blocks = target.blocks
    .filter(({ type }) => KINDS.includes(type as Kind))
    .map((block): Slot => {
      // The chip data may name a corner, so a block stands where its pins are.
      const wires = Object.values(block.entries).filter(([, , name]) =>
        /^(lutff|fabout|slf_op|mult)/.test(name),
      );
      const median = (axis: 0 | 1): number =>
        wires.map((wire) => wire[axis]).sort((a, b) => a - b)[wires.length >> 1];
      return {
        name: blockSlot(target, block),
        kind: block.type as Kind,
        x: median(0),
        y: median(1),
        z: 0,
        block,
      };
    });
  const alone = [
    ...target.chip.networks.map(({ tile: [x, y] }, z): Slot => ({
      name: globalSlot(z),
      kind: 'GB',
      x,
      y,
      z,
    })),
    ...target.tilesOf('ramb').map(([x, y]): Slot => ({ name: `RAM_X${x}Y${y}`, kind: 'RAM', x, y, z: 0 })),
    ...blocks,
  ];
  return [...logic, ...io.filter((slots) => slots.length > 0), ...alone.map((slot) => [slot])];
}

export class Sites implements Geometry {
  readonly width: number;
  readonly height: number;
  /** Of the 144 tracks that cross a tile. Found by trial on densely connected netlists. */
  readonly wireSupply = 60;
  readonly kinds = KINDS;
  readonly slotCount: number;
  readonly slotKind: Uint8Array;
  readonly slotX: Uint16Array;
  readonly slotY: Uint16Array;
  readonly slotSite: Int32Array;
  readonly siteStart: Int32Array;
  readonly slots: Slot[] = [];
  private readonly byName = new Map<string, number>();

  constructor(target: Target) {
    const sites = sitesOf(target);
    this.width = target.chip.width;
    this.height = target.chip.height;
    this.slotCount = sites.reduce((count, slots) => count + slots.length, 0);
    this.slotKind = new Uint8Array(this.slotCount);
    this.slotX = new Uint16Array(this.slotCount);
    this.slotY = new Uint16Array(this.slotCount);
    this.slotSite = new Int32Array(this.slotCount);
    this.siteStart = new Int32Array(sites.length + 1);
    sites.forEach((slots, site) => {
      for (const slot of slots) {
        const id = this.slots.push(slot) - 1;
        this.byName.set(slot.name, id);
        this.slotKind[id] = KINDS.indexOf(slot.kind);
        this.slotX[id] = slot.x;
        this.slotY[id] = slot.y;
        this.slotSite[id] = site;
      }
      this.siteStart[site + 1] = this.slots.length;
    });
  }

  slotName(slot: number): string {
    return this.slots[slot].name;
  }

  findSlot(name: string): number {
    return this.byName.get(name) ?? NONE;
  }
}
