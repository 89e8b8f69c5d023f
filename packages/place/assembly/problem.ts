// The chip and the packed design. `src/kernel.ts` binds these, and `Problem` says what they mean.

import { NONE, unbound, View } from '../../kernel/assembly/view';

export let width: i32 = 0;
export let height: i32 = 0;
export let pinToPin = unbound<View<f32>>();

/** By slot. */
export let slotPoints = unbound<View<u64>>();
export let slotSite = unbound<View<i32>>();
export let slotIndex = unbound<View<u8>>();
export let siteStart = unbound<View<i32>>();
/** The slots of each kind at each position. */
export let gridStart = unbound<View<i32>>();
export let gridSlots = unbound<View<i32>>();

// By pack.
export let packCount: i32 = 0;
export let kinds = unbound<View<u8>>();
export let roots = unbound<View<i32>>();
export let steps = unbound<View<u8>>();
export let memberStart = unbound<View<i32>>();
export let members = unbound<View<i32>>();

// The packs on each net, and the nets on each pack.
export let netCount: i32 = 0;
export let netStart = unbound<View<i32>>();
export let netPacks = unbound<View<i32>>();
export let packNetStart = unbound<View<i32>>();
export let packNets = unbound<View<i32>>();

// By connection.
export let connectionCount: i32 = 0;
export let drivers = unbound<View<i32>>();
export let loads = unbound<View<i32>>();
export let loadPins = unbound<View<i32>>();
export let extraDelays = unbound<View<f32>>();

/** A net with many pins needs more wire than half the way round its box. */
export function netWeight(size: i32): f32 {
  return size < 4 ? 1 : 0.3 + 0.41 * sqrt<f32>(<f32>size);
}

/**
 * A position is held as x, y, -x and -y in 16 bits each. The least of each over a net's packs is then the
 * net's box, and takes one instruction to find.
 */
export function xOf(point: u64): i32 {
  return (<i32>point) & 0xffff;
}

export function yOf(point: u64): i32 {
  return (<i32>point) >> 16;
}

export function positionOf(point: u64): i32 {
  return yOf(point) * width + xOf(point);
}

export function delayBetween(a: u64, b: u64): f32 {
  return pinToPin[abs(yOf(a) - yOf(b)) * width + abs(xOf(a) - xOf(b))];
}

/** `NONE` if the chip has no such slot. */
export function slotAt(kind: i32, x: i32, y: i32, index: i32): i32 {
  if (<u32>x >= <u32>width || <u32>y >= <u32>height) return NONE;
  const key = (kind * height + y) * width + x;
  return <u32>index < <u32>(gridStart[key + 1] - gridStart[key]) ? gridSlots[gridStart[key] + index] : NONE;
}
