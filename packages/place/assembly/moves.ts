// The random moves of annealing, each of which keeps the placement legal and stays in its region.

import { below, draw, log2 } from '../../kernel/assembly/numbers';
import { NONE, unbound } from '../../kernel/assembly/view';
import { lanesOf } from './boxes';
import {
  gridSlots,
  gridStart,
  height,
  kinds,
  members,
  memberStart,
  packNets,
  packNetStart,
  roots,
  siteStart,
  slotAt,
  slotIndex,
  slotPoints,
  slotSite,
  steps,
  width,
  xOf,
  yOf,
} from './problem';
import { Region, regionPacks } from './regions';
import { choices, clashes, Freedom, freedoms, mayTake, occupants, traits } from './rules';
import { addToMove, beginMove, boxes, homes, inertia, points, slots, tryMove, trySwap } from './trial';
import { links, linkStart } from './weights';

export let temperature: f32 = 0;
export let range: i32 = 1;

// Of 256 moves: how many aim beside a critical neighbour, aim into a net's box, and swap two whole sites.
const AIMED = 64;
const CENTRED = 64;
const WHOLE_SITE = 8;
/** Of 16 turns of a macro's pack, how many move the macro. That is about once for each site that it has. */
const MACRO = 2;

const HELD = Freedom.ZONED | Freedom.LISTED | Freedom.IN_MACRO | Freedom.FIXED;

let region = unbound<Region>();

/** The nearest of a few slots drawn at random, or the first that is in range. */
function drawNear(pack: i32): i32 {
  const own = traits[pack];
  const point = points[pack];
  let best = NONE;
  for (let i = 0, least = i32.MAX_VALUE; i < 6 && least > range; i++) {
    const slot = choices[own.firstChoice + <i32>(<u32>draw() % own.choiceCount)];
    const x = xOf(slotPoints[slot]);
    const y = yOf(slotPoints[slot]);
    const distance = abs(x - xOf(point)) + abs(y - yOf(point));
    if (distance == 0 || distance >= least || !region.holds(x, y)) continue;
    best = slot;
    least = distance;
  }
  return best;
}

/** `bits` is a whole draw. */
function drawSlot(pack: i32, bits: u64): i32 {
  const point = points[pack];
  const kind = (<i32>bits) & 0xff;
  let centre = point;
  let reach = range;
  if (kind < AIMED) {
    const count = linkStart[pack + 1] - linkStart[pack];
    if (count > 0) {
      centre = points[links[linkStart[pack] + below(bits >> 8, count)].pack];
      reach = 1;
    }
  } else if (kind < AIMED + CENTRED) {
    const count = packNetStart[pack + 1] - packNetStart[pack];
    if (count > 0) {
      const rest = boxes[packNets[packNetStart[pack] + below(bits >> 8, count)]].without(lanesOf(point));
      const high = i16x8.neg(i32x4.shuffle(rest, rest, 1, 1, 1, 1));
      centre = <u32>i32x4.extract_lane(i16x8.min_s(i16x8.max_s(lanesOf(point), rest), high), 0);
      reach = 1;
    }
  }
  const x = xOf(centre) + below((bits >> 16) & 0xff00, 2 * reach + 1) - reach;
  const y = yOf(centre) + below((bits >> 24) & 0xff00, 2 * reach + 1) - reach;
  if (!region.holds(x, y) || (x | (y << 16)) == <i32>point) return NONE;
  const key = (<i32>kinds[pack] * height + y) * width + x;
  const count = gridStart[key + 1] - gridStart[key];
  return count == 0 ? NONE : gridSlots[gridStart[key] + below((bits >> 32) & 0xff00, count)];
}

function proposeSites(slotA: i32, slotB: i32): bool {
  const a = siteStart[slotSite[slotA]];
  const b = siteStart[slotSite[slotB]];
  const size = siteStart[slotSite[slotA] + 1] - a;
  if (siteStart[slotSite[slotB] + 1] - b != size) return false;
  beginMove();
  for (let i = 0; i < 2 * size; i++) {
    const pack = occupants[(i & 1 ? a : b) + (i >> 1)];
    if (pack == NONE) continue;
    const slot = (i & 1 ? b : a) + (i >> 1);
    if (freedoms[pack] & HELD && (freedoms[pack] & Freedom.IN_MACRO || !mayTake(pack, slot))) return false;
    addToMove(pack, slot);
  }
  return true;
}

function shifted(pack: i32, dx: i32, dy: i32, shift: i32): i32 {
  const x = xOf(points[pack]) + dx;
  const y = yOf(points[pack]) + dy;
  return region.holds(x, y) ? slotAt(kinds[pack], x, y, slotIndex[slots[pack]] + shift) : NONE;
}

function isInStep(pack: i32, shift: i32): bool {
  return steps[pack] == 0 ? shift == 0 : shift % <i32>steps[pack] == 0;
}

/** Whether all of a macro lies where the macro of `root` is going. */
function isCovered(rival: i32, root: i32, dx: i32, dy: i32, shift: i32): bool {
  for (let at = memberStart[rival]; at < memberStart[rival + 1]; at++) {
    const member = members[at];
    const behind = shifted(member, -dx, -dy, -shift);
    if (!region.holds(xOf(points[member]), yOf(points[member]))) return false;
    if (behind == NONE || occupants[behind] == NONE || roots[occupants[behind]] != root) return false;
  }
  return true;
}

/**
 * Moves a macro so that one pack of it comes near a slot. Each pack in its way goes back along the move, to
 * the first slot that the macro leaves. So does another macro, if all of it is in the way.
 */
function proposeShift(lead: i32, aim: i32): bool {
  const root = roots[lead];
  const step = <i32>steps[lead];
  const shift = step == 0 ? 0 : (<i32>slotIndex[aim] / step - <i32>slotIndex[slots[lead]] / step) * step;
  const dx = xOf(slotPoints[aim]) - xOf(points[lead]);
  const dy = yOf(slotPoints[aim]) - yOf(points[lead]);
  beginMove();
  for (let at = memberStart[root], covered = NONE; at < memberStart[root + 1]; at++) {
    const pack = members[at];
    if (!region.holds(xOf(points[pack]), yOf(points[pack]))) return false;
    const slot = shifted(pack, dx, dy, shift);
    if (slot == NONE || !mayTake(pack, slot) || !addToMove(pack, slot)) return false;
    const other = occupants[slot];
    if (other == NONE || roots[other] == root) continue;
    let last = pack;
    for (let behind: i32; (behind = shifted(last, -dx, -dy, -shift)) != NONE; last = occupants[behind])
      if (occupants[behind] == NONE || roots[occupants[behind]] != root) break;
    const rival = roots[other];
    if (rival != NONE) {
      if (last != pack || !isInStep(other, shift)) return false;
      if (rival != covered && !isCovered(rival, root, dx, dy, shift)) return false;
      covered = rival;
    }
    if (!mayTake(other, slots[last]) || !addToMove(other, slots[last])) return false;
  }
  return true;
}

/** Tries a move for each of a region's packs in turn, `tries` in all. */
export function sweep(own: Region, tries: i32): void {
  region = own;
  let legal = 0;
  let kept = 0;
  const heat = temperature * <f32>Math.LN2;
  for (let i = 0, at = <i32>(<u32>draw() % own.count); i < tries; i++) {
    const pack = regionPacks[own.first + at];
    if (++at == own.count) at = 0;
    if (inertia > 0 && slots[pack] == homes[pack] && linkStart[pack] == linkStart[pack + 1]) continue;
    const bits = draw();
    const freedom = freedoms[pack];
    if (freedom & Freedom.IN_MACRO && ((<i32>(bits >> 8)) & 15) >= MACRO) continue;
    const slot = freedom & (Freedom.LISTED | Freedom.SPARSE) ? drawNear(pack) : drawSlot(pack, bits);
    if (slot == NONE) continue;
    // The most that the move may cost, which Metropolis's rule draws from an exponential distribution.
    const limit = heat * (16 - log2(<f32>(<i32>(bits >> 48) + 1))) + 1e-3;
    if (freedom & Freedom.IN_MACRO) {
      if (proposeShift(pack, slot)) tryMove(limit);
    } else if (((<i32>bits) & 0xff) >= 256 - WHOLE_SITE && !(freedom & Freedom.SPARSE)) {
      if (proposeSites(slots[pack], slot)) tryMove(limit);
    } else {
      const other = occupants[slot];
      if (clashes(pack, slot) || (freedom & HELD && !mayTake(pack, slot))) continue;
      if (other != NONE) {
        if (freedoms[other] & HELD && (freedoms[other] & Freedom.IN_MACRO || !mayTake(other, slots[pack])))
          continue;
        if (clashes(other, slots[pack])) continue;
      }
      legal++;
      kept += i32(trySwap(pack, slot, limit));
    }
  }
  own.legal = legal;
  own.kept = kept;
}
