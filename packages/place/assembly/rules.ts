// Which slots a pack may take, and which packs may share a site. `SiteTraits` says what the rules mean.

import { NONE, Records, unbound, View } from '../../kernel/assembly/view';
import { siteStart, slotSite } from './problem';

@unmanaged
export class Traits {
  keys: v128;
  inputs: v128;
  needs: i32;
  asks: i32;
  blocks: i32;
  inputCount: i32;
  takenTracks: i32;
  /** The range of `choices` that it is drawn from, if it is limited or of a sparse kind. */
  firstChoice: i32;
  choiceCount: i32;
  /** The address of its zone's open sites, or 0. */
  zone: usize;
}

/** By pack: how it may move. One that is `LISTED` may take only its choices. */
export const enum Freedom {
  FREE = 0,
  ZONED = 1,
  LISTED = 2,
  IN_MACRO = 4,
  FIXED = 8,
  /** Its kind has too few slots for one to be found by chance. */
  SPARSE = 16,
}

export let traits = unbound<Records<Traits>>();
export let freedoms = unbound<View<u8>>();
export let controlSets = unbound<View<u16>>();
export let choices = unbound<View<i32>>();
export let stackingDistance: i32 = 0;
export let trackLimit: i32 = 0;
export let sharedTrackLimit: i32 = 0;

// By slot. A thread touches only the sites of its own region.
export let offers = unbound<View<i32>>();
export let barred = unbound<View<u8>>();
export let occupants = unbound<View<i32>>();
export let occupantSets = unbound<View<u16>>();

export function mayTake(pack: i32, slot: i32): bool {
  const freedom = freedoms[pack];
  const own = traits[pack];
  if (freedom & Freedom.FIXED) return false;
  if (freedom & Freedom.LISTED) {
    for (let at = 0; at < own.choiceCount; at++) if (choices[own.firstChoice + at] == slot) return true;
    return false;
  }
  return !(freedom & Freedom.ZONED) || (changetype<View<u8>>(own.zone)[slotSite[slot]] == 1 && !barred[slot]);
}

export function occupy(slot: i32, pack: i32): void {
  occupants[slot] = pack;
  occupantSets[slot] = pack == NONE ? 0 : controlSets[pack];
}

/** A quick test that catches most illegal moves: whether another of the site's first eight slots has a rival control set. */
export function clashes(pack: i32, slot: i32): bool {
  const own = controlSets[pack];
  if (own == 0) return false;
  const site = slotSite[slot];
  const first = siteStart[site];
  const sets = v128.load(occupantSets.address(first));
  const agreeing = i16x8.bitmask(v128.or(i16x8.eq(sets, i16x8.splat(own)), i16x8.eq(sets, i16x8.splat(0))));
  return (~(agreeing | (1 << min(slot - first, 8))) & ((1 << min(siteStart[site + 1] - first, 8)) - 1)) != 0;
}

function distinctInputs(first: i32, end: i32): i32 {
  let count = 0;
  for (let slot = first; slot < end; slot++) {
    if (occupants[slot] == NONE) continue;
    const own = traits[occupants[slot]];
    for (let input = 0; input < own.inputCount; input++) {
      const net = i32x4.splat(load<i32>(changetype<usize>(own) + 4 * input, offsetof<Traits>('inputs')));
      let seen = i32x4.bitmask(i32x4.eq(own.inputs, net)) & ((1 << input) - 1);
      for (let other = first; other < slot; other++)
        if (occupants[other] != NONE) seen |= i32x4.bitmask(i32x4.eq(traits[occupants[other]].inputs, net));
      count += i32(seen == 0);
    }
  }
  return count;
}

export function allows(site: i32): bool {
  const first = siteStart[site];
  const end = siteStart[site + 1];
  // Keys agree if the greatest is the least that is not zero. Less one, a zero is the greatest of all.
  const one = i32x4.splat(1);
  let greatest = i32x4.splat(0);
  let least = i32x4.splat(-1);
  let faults = 0;
  let pins = 0;
  let taken = 0;
  for (let slot = first; slot < end; slot++) {
    const pack = occupants[slot];
    if (pack == NONE) continue;
    const own = traits[pack];
    greatest = i32x4.max_u(greatest, own.keys);
    least = i32x4.min_u(least, i32x4.sub(own.keys, one));
    faults |= own.needs & ~offers[slot];
    pins += own.inputCount;
    taken = max(taken, own.takenTracks);
    if (own.asks != 0 && occupants[slot - stackingDistance] != NONE)
      faults |= own.asks & traits[occupants[slot - stackingDistance]].blocks;
  }
  if (faults != 0 || !i32x4.all_true(i32x4.eq(i32x4.add(least, one), greatest))) return false;
  return pins + taken <= trackLimit || distinctInputs(first, end) + taken <= sharedTrackLimit;
}
