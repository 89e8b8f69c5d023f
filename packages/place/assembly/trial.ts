// One thread's copy of the placement, and the trial of a move on it. Packs outside its region stay where the step found them.

import { NONE, Records, unbound, View } from '../../kernel/assembly/view';
import { Box, follow, lanesOf, total } from './boxes';
import { relocate, rents, tenants } from './crowding';
import {
  netPacks,
  netStart,
  packNets,
  packNetStart,
  pinToPin,
  positionOf,
  slotPoints,
  slotSite,
  width,
} from './problem';
import { allows, occupants, occupy } from './rules';
import { links, linkStart } from './weights';

/** The most packs that one move may shift. */
export const MAX_MOVED = 4096;
/** For a larger net, the packs of one move are priced each as if it moved alone. */
const SMALL_NET = 16;

/** What a unit of a link's weight costs for each picosecond, in tiles of wire. */
export let linkPrice: f32 = 0;

/** By pack: the slot that it pays `inertia` to leave, if that is not zero. */
export let homes = unbound<View<i32>>();
export let inertia: f32 = 0;

export let points = unbound<View<u64>>();
export let slots = unbound<View<i32>>();
export let boxes = unbound<Records<Box>>();
let moved = unbound<View<i32>>();
let targets = unbound<View<i32>>();
let movedCount = 0;
let mark = 0;

/** `space` is the thread's own. */
export function openTrials(space: usize, packs: i32, nets: i32): void {
  boxes = changetype<Records<Box>>(space);
  points = changetype<View<u64>>(boxes.from(nets));
  slots = changetype<View<i32>>(points.from(packs));
  moved = slots.from(packs);
  targets = moved.from(MAX_MOVED);
  mark = 0;
}

/** The change in weighted delay if a pack went from one point to another. Its links to `other` keep their lengths. */
function linkChange(pack: i32, other: i32, from: u64, to: u64): f32 {
  const both = i32x4.replace_lane(i32x4.splat(<i32>to), 1, <i32>from);
  const strides = i32x4.splat(1 | (width << 16));
  let change: f32 = 0;
  for (let at = linkStart[pack], end = linkStart[pack + 1]; at < end; at++) {
    const link = links[at];
    if (link.pack == other) continue;
    const distances = i16x8.abs(i16x8.sub(both, v128.load32_splat(points.address(link.pack))));
    const indexes = i32x4.dot_i16x8_s(distances, strides);
    change +=
      link.weight * (pinToPin[i32x4.extract_lane(indexes, 0)] - pinToPin[i32x4.extract_lane(indexes, 1)]);
  }
  return change;
}

function homeChange(pack: i32, slot: i32): f32 {
  return inertia * <f32>(i32(slots[pack] == homes[pack]) - i32(slot == homes[pack]));
}

/** Moves a pack to a slot, and any pack there to its own, if that is legal and costs less than `limit`. */
export function trySwap(pack: i32, slot: i32, limit: f32): bool {
  const other = occupants[slot];
  const from = points[pack];
  const to = slotPoints[slot];
  const here = lanesOf(from);
  const there = lanesOf(to);
  const now = ++mark;
  let parts = i32x4.splat(0);
  for (let at = packNetStart[pack], end = packNetStart[pack + 1]; at < end; at++) {
    const box = boxes[packNets[at]];
    box.mark = now;
    parts = i32x4.add(parts, box.change(i16x8.min_s(box.without(here), there)));
  }
  let delay = linkChange(pack, other, from, to);
  let rent: f32 = 0;
  if (other == NONE) {
    const source = positionOf(from);
    const target = positionOf(to);
    rent = rents[target] * <f32>tenants[target] - rents[source] * <f32>(tenants[source] - 1);
  } else {
    for (let at = packNetStart[other], end = packNetStart[other + 1]; at < end; at++) {
      const box = boxes[packNets[at]];
      // A net on both keeps its box, so what was counted for it above is taken back.
      if (box.mark == now) parts = i32x4.sub(parts, box.change(i16x8.min_s(box.without(here), there)));
      else parts = i32x4.add(parts, box.change(i16x8.min_s(box.without(there), here)));
    }
    delay += linkChange(other, pack, to, from);
  }
  if (inertia > 0) rent += homeChange(pack, slot) + (other == NONE ? 0 : homeChange(other, slots[pack]));
  if (total(parts) + linkPrice * delay + rent >= limit) return false;

  const home = slots[pack];
  occupy(slot, pack);
  occupy(home, other);
  // A site that only loses a pack stays legal.
  if (!allows(slotSite[slot]) || (other != NONE && !allows(slotSite[home]))) {
    occupy(slot, other);
    occupy(home, pack);
    return false;
  }
  slots[pack] = slot;
  points[pack] = to;
  follow(boxes, points, pack, from);
  if (other == NONE) relocate(positionOf(from), positionOf(to));
  else {
    slots[other] = home;
    points[other] = from;
    follow(boxes, points, other, to);
  }
  return true;
}

export function beginMove(): void {
  movedCount = 0;
}

/** False if the move has grown too large. */
export function addToMove(pack: i32, slot: i32): bool {
  moved[movedCount] = pack;
  targets[movedCount] = slot;
  return ++movedCount < MAX_MOVED;
}

function netChange(): f32 {
  const now = ++mark;
  let parts = i32x4.splat(0);
  for (let i = 0; i < movedCount; i++) {
    const pack = moved[i];
    for (let at = packNetStart[pack], end = packNetStart[pack + 1]; at < end; at++) {
      const net = packNets[at];
      const box = boxes[net];
      if (box.mark == now) continue;
      box.mark = now;
      let least = lanesOf(points[pack]);
      if (box.size > SMALL_NET) least = i16x8.min_s(least, box.without(lanesOf(slotPoints[slots[pack]])));
      else
        for (let pin = netStart[net], last = netStart[net + 1]; pin < last; pin++)
          least = i16x8.min_s(least, v128.load64_zero(points.address(netPacks[pin])));
      parts = i32x4.add(parts, box.change(least));
    }
  }
  return total(parts);
}

function isLegal(): bool {
  for (let i = 0; i < movedCount; i++) occupy(slots[moved[i]], NONE);
  for (let i = 0; i < movedCount; i++) occupy(targets[i], moved[i]);
  let isAllowed = true;
  for (let i = 0, last = NONE, before = NONE; isAllowed && i < movedCount; i++) {
    const site = slotSite[targets[i]];
    if (site == last || site == before) continue;
    isAllowed = allows(site);
    before = last;
    last = site;
  }
  if (isAllowed) return true;
  for (let i = 0; i < movedCount; i++) occupy(targets[i], NONE);
  for (let i = 0; i < movedCount; i++) occupy(slots[moved[i]], moved[i]);
  return false;
}

/** As `trySwap`, for the move that has been built. */
export function tryMove(limit: f32): bool {
  let delay: f32 = 0;
  let rent: f32 = 0;
  // Each pack goes in turn, so a link between two of them changes twice, and the sum is right.
  for (let i = 0; i < movedCount; i++) {
    const pack = moved[i];
    const to = slotPoints[targets[i]];
    delay += linkChange(pack, NONE, points[pack], to);
    rent += relocate(positionOf(points[pack]), positionOf(to));
    if (inertia > 0) rent += homeChange(pack, targets[i]);
    points[pack] = to;
  }
  const isKept = netChange() + linkPrice * delay + rent < limit && isLegal();
  for (let i = 0; i < movedCount; i++) {
    const pack = moved[i];
    const from = slotPoints[slots[pack]];
    if (isKept) {
      slots[pack] = targets[i];
      follow(boxes, points, pack, from);
    } else {
      relocate(positionOf(points[pack]), positionOf(from));
      points[pack] = from;
    }
  }
  return isKept;
}
