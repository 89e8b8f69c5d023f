import { NONE, slotIndexes, type Geometry } from '@weft/device';
import { Lists } from './lists.ts';

/** Finds slots by kind and position. */
export class SlotGrid {
  /** By `key`. */
  readonly slots: Lists;
  readonly byKind: Lists;
  /** By slot: its place in its list of `slots`. */
  readonly index: Uint8Array;
  readonly width: number;
  readonly height: number;

  constructor(geometry: Geometry) {
    const { width, height, kinds, slotCount, slotKind, slotX, slotY } = geometry;
    this.index = slotIndexes(geometry);
    this.width = width;
    this.height = height;
    const keys = new Int32Array(slotCount);
    for (let slot = 0; slot < slotCount; slot++)
      keys[slot] = (slotKind[slot] * height + slotY[slot]) * width + slotX[slot];
    this.slots = Lists.grouping(keys, kinds.length * height * width);
    this.byKind = Lists.grouping(new Int32Array(slotKind), kinds.length);
  }

  /** `NONE` off the chip. */
  key(kind: number, x: number, y: number): number {
    if (x < 0 || y < 0 || x >= this.width || y >= this.height) return NONE;
    return (kind * this.height + y) * this.width + x;
  }

  slotAt(kind: number, x: number, y: number, index: number): number {
    const key = this.key(kind, x, y);
    return key === NONE || index < 0 || index >= this.slots.size(key)
      ? NONE
      : this.slots.items[this.slots.start[key] + index];
  }
}
