// Turns positions into delays, and delays into a weight for each connection. The weight is a flow: each endpoint sends
// more the less slack it has, and each cell passes that back, mostly to its latest input. So a connection that many
// critical paths share weighs more than one that only one path takes.

import { exp2 } from '../../kernel/assembly/numbers';
import { NONE, Records, unbound, View } from '../../kernel/assembly/view';
import {
  Arc,
  arcCount,
  arcs,
  arrivals,
  domains,
  ends,
  groupCount,
  groups,
  perSpan,
  scoreTiming,
  vertexCount,
  wireCount,
  wireDelays,
} from '../../sta/assembly/timer';
import { connectionCount, delayBetween, drivers, extraDelays, loadPins, loads, packCount } from './problem';

/** One end of a connection that is heavy enough to follow between timing updates. */
@unmanaged
export class Link {
  pack: i32;
  weight: f32;
}

/** A flow below this share of the worst endpoint's is not followed. */
const LEAST_FLOW: f32 = 1e-4;

/** By connection. It remembers earlier updates, so a path that has just been fixed does not slip back at once. */
export let weights = unbound<View<f32>>();
/** The share of the old weight that stays. */
export let memory: f32 = 0;
/** A slack of one over this share of the period makes a flow smaller by a factor of e. */
export let sharpness: f32 = 1;

// By vertex of the timer: its flow, and its first arc.
export let flows = unbound<View<f32>>();
export let firstArcs = unbound<View<i32>>();
/** By connection, and one more. */
export let wireFlows = unbound<View<f32>>();

/** The connections that are heavy enough to follow, and after the last of all, how many they are. */
export let heavy = unbound<View<i32>>();
export let linkStart = unbound<View<i32>>();
export let links = unbound<Records<Link>>();

/** Numbers the timer's wires as the connections are, and folds the others into its arcs. */
export function startTiming(scratch: View<i32>): void {
  for (let pin = 0; pin < wireCount; pin++) scratch[pin] = NONE;
  for (let at = 0; at < connectionCount; at++) scratch[loadPins[at]] = at;
  for (let at = 0; at < arcCount; at++) {
    const arc = arcs[at];
    const connection = scratch[arc.wire];
    if (connection == NONE) arc.cell += wireDelays[arc.wire];
    arc.wire = connection == NONE ? connectionCount : connection;
    firstArcs[arc.to + 1] += 1;
  }
  for (let vertex = 0; vertex < vertexCount; vertex++) firstArcs[vertex + 1] += firstArcs[vertex];
  wireDelays[connectionCount] = 0;
}

export function timePlacement(points: View<u64>): f32 {
  for (let at = 0; at < connectionCount; at++)
    wireDelays[at] = <i32>(delayBetween(points[drivers[at]], points[loads[at]]) + extraDelays[at]);
  return scoreTiming();
}

function shareOf(arc: Arc, scale: f32): f32 {
  return exp2(scale * <f32>(arrivals[arc.from] + wireDelays[arc.wire] + arc.cell - arrivals[arc.to]));
}

function findFlows(): void {
  flows.clear(vertexCount);
  wireFlows.clear(connectionCount + 1);
  const steepness = sharpness * <f32>Math.LOG2E;
  for (let at = 0; at < groupCount; at++) {
    const group = groups[at];
    for (let end = group.firstEnd; end < group.lastEnd; end++) {
      const slack = <f32>(group.budget - ends[end].margin) - <f32>arrivals[ends[end].vertex];
      flows[ends[end].vertex] += exp2(-steepness * slack * perSpan[group.domain]);
    }
  }
  for (let vertex = vertexCount - 1; vertex >= 0; vertex--) {
    if (flows[vertex] < LEAST_FLOW) continue;
    const scale = steepness * perSpan[domains[vertex]];
    let sum: f32 = 1e-9;
    for (let at = firstArcs[vertex]; at < firstArcs[vertex + 1]; at++) sum += shareOf(arcs[at], scale);
    for (let at = firstArcs[vertex]; at < firstArcs[vertex + 1]; at++) {
      const flow = (flows[vertex] / sum) * shareOf(arcs[at], scale);
      flows[arcs[at].from] += flow;
      wireFlows[arcs[at].wire] += flow;
    }
  }
  wireFlows[connectionCount] = 0;
}

function sumOf(lanes: v128): f32 {
  const pairs = f32x4.add(lanes, f32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/**
 * Call it after `timePlacement`. It lists the connections whose weight is at least `least` times the mean, and gives
 * the sum of all weights.
 */
export function updateWeights(least: f32): f32 {
  findFlows();
  // Both arrays have zeros past their ends, up to a whole vector.
  let most = f32x4.splat(1e-9);
  for (let at = 0; at < connectionCount; at += 4) most = f32x4.pmax(most, v128.load(wireFlows.address(at)));
  most = f32x4.pmax(most, f32x4.shuffle(most, most, 2, 3, 0, 1));
  most = f32x4.pmax(most, f32x4.shuffle(most, most, 1, 0, 3, 2));
  const fresh = f32x4.div(f32x4.splat(1 - memory), most);
  let sums = f32x4.splat(1e-9);
  for (let at = 0; at < connectionCount; at += 4) {
    const kept = f32x4.mul(v128.load(weights.address(at)), f32x4.splat(memory));
    // A weight that faded for ever would become a denormal number, and those are slow.
    const weight = f32x4.pmax(
      f32x4.add(kept, f32x4.mul(v128.load(wireFlows.address(at)), fresh)),
      f32x4.splat(1e-20),
    );
    v128.store(weights.address(at), weight);
    sums = f32x4.add(sums, weight);
  }
  const bound = (least * sumOf(sums)) / <f32>connectionCount;
  let count = 0;
  for (let at = 0; at < connectionCount; at++) {
    heavy[count] = at;
    count += i32(weights[at] >= bound) & i32(drivers[at] != loads[at]);
  }
  heavy[connectionCount] = count;
  return sumOf(sums);
}

function addLink(pack: i32, other: i32, weight: f32): void {
  const link = links[linkStart[pack + 1]];
  linkStart[pack + 1] += 1;
  link.pack = other;
  link.weight = weight;
}

/** Lists the heavy connections by pack, and gives the weighted sum of the delays that their lengths make. */
export function linkPacks(): f32 {
  const count = heavy[connectionCount];
  linkStart.clear(packCount + 2);
  for (let at = 0; at < count; at++) {
    linkStart[drivers[heavy[at]] + 2] += 1;
    linkStart[loads[heavy[at]] + 2] += 1;
  }
  for (let pack = 2; pack < packCount + 2; pack++) linkStart[pack] += linkStart[pack - 1];
  let sum: f32 = 1;
  for (let at = 0; at < count; at++) {
    const id = heavy[at];
    addLink(drivers[id], loads[id], weights[id]);
    addLink(loads[id], drivers[id], weights[id]);
    sum += weights[id] * (<f32>wireDelays[id] - extraDelays[id]);
  }
  return sum;
}
