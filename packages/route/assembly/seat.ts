// What each thread has to itself: a copy of what every node costs, and room for its searches.

import { Records, unbound, View } from '../../kernel/assembly/view';
import { baseCosts } from './graph';
import { Entry } from './nets';

@unmanaged
export class Usage {
  /** The last search that met the node. */
  mark: i32;
  /** Its label in that search, or its entry while it is in the open tree. */
  index: i32;
  /** What overuse has added to its base cost. Infinite for a node that may not be taken. */
  history: f32;
  occupancy: u16;
  isInTree: u8;
  /** How many kept routes use it. */
  keepers: u8;
}

/** The best way to a node that a search has found. */
@unmanaged
export class Label {
  node: i32;
  pip: i32;
  /** A label, or the complement of the entry for a node of the tree. */
  parent: i32;
  /** Negative once the node is settled. */
  cost: f32;
}

@unmanaged
export class Seat {
  usage: Records<Usage>;
  labels: Records<Label>;
  heap: View<u64>;
  tree: Records<Entry>;
  ripped: Records<Entry>;
  /** A word for each entry of the tree, and one for each sink of a net. */
  scratch: View<i32>;
  /** By entry: the greatest urgency of the sinks that it leads to. */
  stakes: View<f32>;
  order: View<i32>;
  /** Room for the last entry of each bin, and then for the one before each entry in its bin. */
  bins: View<i32>;
  /** The number of its last search. */
  search: i32;
  /** It fills a cache line, since each thread writes to its own. */
  spare: v128;
}

export let seats = unbound<Records<Seat>>();
export let seatCount: i32 = 0;

/** How much dearer a node is for each other net on it. */
export let pressure: f32 = 0;
/** What a kept route's node costs other nets beyond its base cost. */
export let toll: f32 = 0;

// Those of the seat that this thread has.
export let seat = unbound<Seat>();
export let usage = unbound<Records<Usage>>();

export function takeSeat(number: i32): void {
  seat = seats[number];
  usage = seat.usage;
}

/** What a connection pays for a node. It bears `share` of the price, less `rebate` of the base cost. */
export function dearness(own: Usage, kind: i32, share: f32, rebate: f32): f32 {
  const base = baseCosts[kind];
  const price = base + own.history + toll * <f32>own.keepers;
  return share * price * (1 + pressure * <f32>own.occupancy) - rebate * base;
}

/** A bit for each node that seat 0 sees several nets on. It fits in a cache, which `usage` does not. */
export let sharedBits = unbound<View<u32>>();

/** Call it from seat 0 when a node's occupancy has changed. */
export function noteUse(node: i32): void {
  sharedBits[node >> 5] = (sharedBits[node >> 5] & ~(1 << node)) | (u32(usage[node].occupancy > 1) << node);
}

export function isShared(node: i32): bool {
  return (sharedBits[node >> 5] & (1 << node)) != 0;
}
