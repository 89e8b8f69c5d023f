// The two halves of a step of annealing. Each is a task for all threads, and its result does not depend on how many there are.

import { takeJob } from '../../kernel/assembly/jobs';
import { seedRandom } from '../../kernel/assembly/numbers';
import { NONE, Records, unbound, View } from '../../kernel/assembly/view';
import { Box, measure, WEIGHT_UNIT } from './boxes';
import { tenants, updateRents } from './crowding';
import { sweep } from './moves';
import { netCount, netStart, netWeight, packCount, positionOf, slotPoints } from './problem';
import { cutRegions, regionColumns, regionPacks, regionRows, regions } from './regions';
import { occupy } from './rules';
import { boxes, openTrials, points, slots } from './trial';
import { linkPacks, timePlacement, updateWeights } from './weights';

/** A connection that is lighter than this share of the mean is not followed between timing updates. */
const LEAST_WEIGHT: f32 = 0.05;

/** The placement as the step finds it, and as it leaves it. */
export let placedSlots = unbound<View<i32>>();
export let placedPoints = unbound<View<u64>>();
export let nextSlots = unbound<View<i32>>();
export let nextPoints = unbound<View<u64>>();
export let placedBoxes = unbound<Records<Box>>();

/** The timer's score, the weighted sum of the delays, and the wire length. */
export let totals = unbound<View<f32>>();
export let isTimed: bool = false;
export let seed: i32 = 0;
export let triesPerRegion: i32 = 0;
/** By seat: the address of the space for its trials. */
export let trialSpaces = unbound<View<u32>>();

export function startAnnealing(): void {
  for (let pack = 0; pack < packCount; pack++) {
    const slot = placedSlots[pack];
    nextPoints[pack] = placedPoints[pack] = slotPoints[slot];
    tenants[positionOf(slotPoints[slot])] += 1;
    occupy(slot, pack);
  }
  for (let net = 0; net < netCount; net++) {
    const box = placedBoxes[net];
    box.size = netStart[net + 1] - netStart[net];
    box.mark = NONE;
    box.weights = <u64>(netWeight(box.size) * <f32>WEIGHT_UNIT) * 0x0001_0001_0001_0001;
  }
}

function surveyWires(): void {
  let length: f32 = 0;
  for (let net = 0; net < netCount; net++) {
    const box = placedBoxes[net];
    measure(box, net, placedPoints);
    length += box.weight() * <f32>box.span();
  }
  totals[2] = length;
  updateRents(placedBoxes);
  cutRegions(placedPoints);
}

function surveyTiming(): void {
  totals[0] = timePlacement(placedPoints);
  updateWeights(LEAST_WEIGHT);
  totals[1] = linkPacks();
}

export function survey(_seat: i32): void {
  for (let job = takeJob(); job < 2; job = takeJob()) {
    if (job == 1) surveyWires();
    else if (isTimed) surveyTiming();
  }
}

export function sweepRegions(seat: i32): void {
  for (let job = takeJob(); job < regionColumns * regionRows; job = takeJob()) {
    const region = regions[job];
    region.legal = region.kept = 0;
    if (region.count == 0) continue;
    openTrials(trialSpaces[seat], packCount, netCount);
    boxes.copy(placedBoxes, netCount);
    points.copy(placedPoints, packCount);
    slots.copy(placedSlots, packCount);
    seedRandom(seed + job);
    sweep(region, triesPerRegion);
    for (let at = region.first; at < region.first + region.count; at++) {
      const pack = regionPacks[at];
      nextSlots[pack] = slots[pack];
      nextPoints[pack] = points[pack];
    }
  }
}
