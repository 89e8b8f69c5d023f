// Finds the entries of a large tree that lie near a position, so that each sink need not look at all of them.

import { NONE, View } from '../../kernel/assembly/view';
import { Flag, height, outlines, tieCount, width } from './graph';
import { seat } from './seat';
import { tree, treeSize } from './tree';

/** A bin is this power of two wide and tall. */
const BIN_BITS = 1;

let binned = 0;

/** Call this for each tree. */
export function forgetBins(): void {
  binned = 0;
}

/** Lists the source, and the entries out to one ring of bins past the nearest. Gives how many. */
export function listAround(x: i32, y: i32, found: View<i32>): i32 {
  const columns = (width >> BIN_BITS) + 1;
  const rows = (height >> BIN_BITS) + 1;
  const last = seat.bins;
  const before = last.from(columns * rows);
  if (binned == 0) for (let bin = 0; bin < columns * rows; bin++) last[bin] = NONE;
  for (binned = max(binned, 1); binned < treeSize; binned++) {
    const outline = outlines[tree[binned].node];
    if (outline.flags & (Flag.TERMINAL | Flag.SPUR)) continue;
    const middle = (<i32>outline.y + (outline.rows >> 1)) >> BIN_BITS;
    const bin = middle * columns + ((<i32>outline.x + (outline.columns >> 1)) >> BIN_BITS);
    before[binned] = last[bin];
    last[bin] = binned;
  }
  let count = 1;
  found[0] = 0;
  const column = x >> BIN_BITS;
  const row = y >> BIN_BITS;
  // A source that is everywhere, as a constant's or a global's is, makes it useless to look far.
  const source = outlines[tree[0].node];
  const isNear =
    tree[0].node < tieCount || (<u32>(x - source.x) <= source.columns && <u32>(y - source.y) <= source.rows);
  for (let ring = 0, end = isNear ? 1 : columns + rows; ring <= end; ring++) {
    for (let r = max(row - ring, 0); r <= min(row + ring, rows - 1); r++) {
      const stride = abs(r - row) == ring ? 1 : 2 * ring;
      for (let c = column - ring; c <= column + ring; c += stride) {
        if (<u32>c >= <u32>columns) continue;
        for (let entry = last[r * columns + c]; entry != NONE; entry = before[entry]) found[count++] = entry;
      }
    }
    if (count > 1) end = min(end, ring + 1);
  }
  return count;
}
