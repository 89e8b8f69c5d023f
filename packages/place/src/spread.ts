import type { Extent } from '@weft/device';

/**
 * Spreads packs of one kind over the slots by cutting the chip in two again and again. Each cut leaves
 * packs on the side where they are, but for those nearest to it that a full side has no room for.
 */
export class Spreader {
  /** The slots below and left of each corner in the extent. */
  private readonly capacity: Int32Array;
  private readonly stride: number;

  /** `room` gives the slots at a position. */
  constructor(
    private readonly extent: Extent,
    room: (x: number, y: number) => number,
    private readonly packs: Int32Array,
  ) {
    const { x0, y0, x1, y1 } = extent;
    const stride = (this.stride = x1 - x0 + 2);
    const capacity = (this.capacity = new Int32Array(stride * (y1 - y0 + 2)));
    for (let y = y0; y <= y1; y++)
      for (let x = x0, at = (y - y0 + 1) * stride + 1; x <= x1; x++, at++)
        capacity[at] = room(x, y) + capacity[at - 1] + capacity[at - stride] - capacity[at - stride - 1];
  }

  spread(x: Float64Array, y: Float64Array, toX: Int32Array, toY: Int32Array): void {
    const { packs, extent } = this;
    const cut = (first: number, end: number, x0: number, x1: number, y0: number, y1: number): void => {
      if (first === end) return;
      if (x1 - x0 === 1 && y1 - y0 === 1) {
        for (let i = first; i < end; i++) {
          toX[packs[i]] = x0;
          toY[packs[i]] = y0;
        }
        return;
      }
      const across = x1 - x0 >= y1 - y0;
      const position = across ? x : y;
      const line = across ? (x0 + x1) >> 1 : (y0 + y1) >> 1;
      const whole = this.slotsIn(x0, x1, y0, y1);
      const low = across ? this.slotsIn(x0, line, y0, y1) : this.slotsIn(x0, x1, y0, line);
      const count = end - first;
      const fill = Math.max(1, count / whole);
      let below = 0;
      for (let i = first; i < end; i++) if (position[packs[i]] < line - 0.5) below++;
      below = Math.max(Math.min(below, Math.round(low * fill)), count - Math.round((whole - low) * fill));
      const middle = first + below;
      select(packs, position, first, end, middle);
      if (across) {
        cut(first, middle, x0, line, y0, y1);
        cut(middle, end, line, x1, y0, y1);
      } else {
        cut(first, middle, x0, x1, y0, line);
        cut(middle, end, x0, x1, line, y1);
      }
    };
    cut(0, packs.length, extent.x0, extent.x1 + 1, extent.y0, extent.y1 + 1);
  }

  private slotsIn(x0: number, x1: number, y0: number, y1: number): number {
    const { capacity, stride, extent } = this;
    const low = (y0 - extent.y0) * stride - extent.x0;
    const high = (y1 - extent.y0) * stride - extent.x0;
    return capacity[high + x1] - capacity[high + x0] - capacity[low + x1] + capacity[low + x0];
  }
}

/** Reorders a range so that no item before `middle` has a greater key than any from there on. */
function select(items: Int32Array, keys: Float64Array, first: number, end: number, middle: number): void {
  if (middle <= first || middle >= end) return;
  for (let low = first, high = end - 1; low < high;) {
    const pivot = keys[items[(low + high) >> 1]];
    let i = low;
    let j = high;
    while (i <= j) {
      while (keys[items[i]] < pivot) i++;
      while (keys[items[j]] > pivot) j--;
      if (i > j) break;
      const item = items[i];
      items[i++] = items[j];
      items[j--] = item;
    }
    if (middle <= j) high = j;
    else if (middle >= i) low = i;
    else return;
  }
}
