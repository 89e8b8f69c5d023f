// Cuts the chip into rectangles with about equal numbers of movable packs, each of which one thread anneals alone.

import { Records, unbound, View } from '../../kernel/assembly/view';
import { height, packCount, width, xOf, yOf } from './problem';
import { Freedom, freedoms } from './rules';

@unmanaged
export class Region {
  x: i32;
  y: i32;
  width: i32;
  height: i32;
  /** Its range of `regionPacks`. */
  first: i32;
  count: i32;
  // The moves of its last sweep.
  legal: i32;
  kept: i32;

  @inline
  holds(x: i32, y: i32): bool {
    return (<u32>(x - this.x) < <u32>this.width) & (<u32>(y - this.y) < <u32>this.height);
  }
}

export let regions = unbound<Records<Region>>();
export let regionPacks = unbound<View<i32>>();
/** The cuts change from step to step, so that a pack can cross any line. */
export let regionColumns: i32 = 1;
export let regionRows: i32 = 1;
/** By grid position: the number of movable packs, and then the region. */
export let regionMap = unbound<View<i32>>();

function packsIn(x: i32, y: i32, columns: i32, rows: i32): i32 {
  let count = 0;
  for (let row = y; row < y + rows; row++)
    for (let column = x; column < x + columns; column++) count += regionMap[row * width + column];
  return count;
}

/** Cuts one column of regions, which holds `left` packs, into its rows. */
function cutRows(column: i32, x: i32, columns: i32, left: i32, first: i32): void {
  for (let row = 0, y = 0; row < regionRows; row++) {
    const region = regions[column * regionRows + row];
    const share = left / (regionRows - row);
    region.x = x;
    region.y = y;
    region.width = columns;
    region.first = first;
    region.count = 0;
    let count = 0;
    for (; y < height; y++) {
      const more = packsIn(x, y, columns, 1);
      if (row < regionRows - 1 && count + more / 2 > share) break;
      count += more;
      for (let at = y * width + x, end = at + columns; at < end; at++)
        regionMap[at] = column * regionRows + row;
    }
    region.height = y - region.y;
    left -= count;
    first += count;
  }
}

export function cutRegions(points: View<u64>): void {
  regionMap.clear(width * height);
  let movable = 0;
  for (let pack = 0; pack < packCount; pack++) {
    const isMovable = i32(!(freedoms[pack] & Freedom.FIXED));
    regionMap[yOf(points[pack]) * width + xOf(points[pack])] += isMovable;
    movable += isMovable;
  }
  for (let column = 0, x = 0, first = 0; column < regionColumns; column++) {
    const share = (movable - first) / (regionColumns - column);
    const start = x;
    let count = 0;
    for (; x < width; x++) {
      const more = packsIn(x, 0, 1, height);
      if (column < regionColumns - 1 && count + more / 2 > share) break;
      count += more;
    }
    cutRows(column, start, x - start, count, first);
    first += count;
  }
  for (let pack = 0; pack < packCount; pack++) {
    if (freedoms[pack] & Freedom.FIXED) continue;
    const region = regions[regionMap[yOf(points[pack]) * width + xOf(points[pack])]];
    regionPacks[region.first + region.count++] = pack;
  }
}
