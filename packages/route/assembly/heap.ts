// A four-way heap of integers by cost. A key is the cost's bits above the item, since those order as costs do.

import { unbound, View } from '../../kernel/assembly/view';

const LAST: u64 = u64.MAX_VALUE;

let keys = unbound<View<u64>>();
export let heapSize: i32 = 0;

export function openHeap(space: View<u64>): void {
  keys = space;
  heapSize = 0;
}

/** The heap must not be empty. */
export function leastCost(): f32 {
  return reinterpret<f32>(<u32>(keys[0] >> 32));
}

/** `cost` must not be negative. */
export function push(cost: f32, item: i32): void {
  const key = ((<u64>reinterpret<u32>(cost)) << 32) | (<u32>item);
  let at = heapSize++;
  while (at > 0) {
    const parent = (at - 1) >> 2;
    if (keys[parent] <= key) break;
    keys[at] = keys[parent];
    at = parent;
  }
  keys[at] = key;
}

export function pop(): i32 {
  const top = keys[0];
  const size = --heapSize;
  const key = keys[size];
  // With these, every node has four children, and the least is found without a branch.
  keys[size] = LAST;
  keys[size + 1] = LAST;
  keys[size + 2] = LAST;
  let at = 0;
  for (let first = 1; first < size; first = 4 * at + 1) {
    const a = first + i32(keys[first + 1] < keys[first]);
    const b = first + 2 + i32(keys[first + 3] < keys[first + 2]);
    const child = select<i32>(b, a, keys[b] < keys[a]);
    if (keys[child] >= key) break;
    keys[at] = keys[child];
    at = child;
  }
  keys[at] = key;
  return <i32>top;
}
