// Turns positions into delays, and delays into a weight for each connection.

import { exp2, log2 } from '../../kernel/assembly/numbers';
import { Records, unbound, View } from '../../kernel/assembly/view';
import {
  arcCount,
  arcs,
  arrivals,
  criticality,
  domains,
  ends,
  findCriticality,
  groupCount,
  groups,
  perSpan,
  required,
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

/** By connection. It remembers earlier updates, so a path that has just been fixed does not slip back at once. */
export let weights = unbound<View<f32>>();
export let linkStart = unbound<View<i32>>();
export let links = unbound<Records<Link>>();

export let sharpness: f32 = 1;
export let memory: f32 = 0;
export let leastWeight: f32 = 0;
export let mode: i32 = 0;
export let flowPower: f32 = 1;
export let flows = unbound<View<f32>>();
export let sums = unbound<View<f32>>();
export let arcShares = unbound<View<f32>>();
export let wireFlows = unbound<View<f32>>();

export function timePlacement(points: View<u64>): f32 {
  for (let at = 0; at < connectionCount; at++)
    wireDelays[loadPins[at]] = <i32>(delayBetween(points[drivers[at]], points[loads[at]]) + extraDelays[at]);
  return scoreTiming();
}

function findFlows(): void {
  flows.clear(vertexCount);
  sums.clear(vertexCount);
  wireFlows.clear(wireCount);
  const k = sharpness * 1.4427;
  if (mode == 2) for (let v = 0; v < vertexCount; v++) sums[v] = 0;
  for (let at = 0; at < arcCount; at++) {
    const arc = arcs[at];
    const slack = arrivals[arc.to] - arrivals[arc.from] - wireDelays[arc.wire] - arc.cell;
    let share = exp2(-k * <f32>slack * perSpan[domains[arc.to]]);
    if (mode == 2) share *= max<f32>(sums[arc.from], 1);
    arcShares[at] = share;
    sums[arc.to] += share;
  }
  for (let at = 0; at < groupCount; at++) {
    const group = groups[at];
    for (let end = group.firstEnd; end < group.lastEnd; end++) {
      const vertex = ends[end].vertex;
      const slack = group.budget - ends[end].margin - arrivals[vertex];
      flows[vertex] += exp2(-k * <f32>slack * perSpan[group.domain]) * (mode == 2 ? max<f32>(sums[vertex], 1) : 1);
    }
  }
  for (let at = arcCount - 1; at >= 0; at--) {
    const arc = arcs[at];
    if (flows[arc.to] < 1e-9) continue;
    const flow = (flows[arc.to] * arcShares[at]) / sums[arc.to];
    flows[arc.from] += flow;
    wireFlows[arc.wire] += flow;
  }
}

/** Call it after `timePlacement`. It gives the weighted sum of the delays. */
export function updateWeights(): f32 {
  if (mode == 0) findCriticality();
  else findFlows();
  let most: f32 = 1e-20;
  if (mode != 0) for (let at = 0; at < connectionCount; at++) most = max(most, wireFlows[loadPins[at]]);
  let sum: f32 = 1;
  for (let at = 0; at < connectionCount; at++) {
    const pin = loadPins[at];
    const now =
      mode == 0 ? exp2(sharpness * log2(criticality[pin] + 1e-6)) : exp2(flowPower * log2(wireFlows[pin] / most + 1e-20));
    const weight = memory * weights[at] + (1 - memory) * now;
    weights[at] = weight;
    sum += weight * (<f32>wireDelays[pin] - extraDelays[at]);
  }
  return sum;
}

export function linkPacks(least: f32): void {
  linkStart.clear(packCount + 2);
  for (let at = 0; at < connectionCount; at++) {
    const isHeavy = i32(weights[at] >= least) & i32(drivers[at] != loads[at]);
    linkStart[drivers[at] + 2] += isHeavy;
    linkStart[loads[at] + 2] += isHeavy;
  }
  for (let pack = 2; pack < packCount + 2; pack++) linkStart[pack] += linkStart[pack - 1];
  for (let at = 0; at < connectionCount; at++) {
    if (weights[at] < least || drivers[at] == loads[at]) continue;
    addLink(drivers[at], loads[at], weights[at]);
    addLink(loads[at], drivers[at], weights[at]);
  }
}

function addLink(pack: i32, other: i32, weight: f32): void {
  const link = links[linkStart[pack + 1]];
  linkStart[pack + 1] += 1;
  link.pack = other;
  link.weight = weight;
}
