// Setup timing for the placer and the router, in one sweep each way. `src/timer.ts` compiles the graph.

import { Records, unbound, View } from '../../kernel/assembly/view';

/** A wire and the cell delay that follows it. The arcs are in topological order of `to`. */
@unmanaged
export class Arc {
  from: i32;
  to: i32;
  wire: i32;
  cell: i32;
}

@unmanaged
export class End {
  vertex: i32;
  /** What it adds to its arrival: setup time, uncertainty and clock skew. */
  margin: i32;
}

/** The ends of the paths that one clock edge launches, and that have one requirement. */
@unmanaged
export class Group {
  firstEnd: i32;
  lastEnd: i32;
  domain: i32;
  requirement: i32;
  isConstrained: i32;
  /** Between the registers of one clock. */
  isInternal: i32;
  longest: i32;
  budget: i32;
}

export let arcs = unbound<Records<Arc>>();
export let arcCount: i32 = 0;
export let ends = unbound<Records<End>>();
export let groups = unbound<Records<Group>>();
export let groupCount: i32 = 0;

// By vertex.
export let vertexCount: i32 = 0;
export let seeds = unbound<View<i32>>();
export let domains = unbound<View<i32>>();
export let arrivals = unbound<View<i32>>();
export let required = unbound<View<i32>>();

// By domain: one over the time that criticality is a share of, and the share of its period that it needs.
export let domainCount: i32 = 0;
export let perSpan = unbound<View<f32>>();
export let reachedShares = unbound<View<f32>>();

// By load pin: its delay, which the caller keeps up to date, its slack against the longest path, and from 0 to 1 on the longest path.
export let wireCount: i32 = 0;
export let wireDelays = unbound<View<i32>>();
export let slacks = unbound<View<i32>>();
export let criticality = unbound<View<f32>>();

/** A typical period, which puts the paths of unconstrained clocks on the scale of the others. */
const TYPICAL_PERIOD: f32 = 10_000;
const FOREVER = 1 << 30;

function forward(): void {
  arrivals.copy(seeds, vertexCount);
  for (let at = 0; at < arcCount; at++) {
    const arc = arcs[at];
    arrivals[arc.to] = max(arrivals[arc.to], arrivals[arc.from] + wireDelays[arc.wire] + arc.cell);
  }
  for (let at = 0; at < groupCount; at++) {
    const group = groups[at];
    let longest = 1;
    for (let end = group.firstEnd; end < group.lastEnd; end++)
      longest = max(longest, arrivals[ends[end].vertex] + ends[end].margin);
    group.longest = longest;
  }
}

function setBudgets(scale: f32): void {
  // An unconstrained clock is held to the period that it reaches.
  reachedShares.clear(domainCount);
  for (let at = 0; at < groupCount; at++) {
    const group = groups[at];
    const share = <f32>group.longest / <f32>group.requirement;
    if (!group.isConstrained) reachedShares[group.domain] = max(reachedShares[group.domain], share);
  }
  for (let vertex = 0; vertex < vertexCount; vertex++) required[vertex] = FOREVER;
  for (let domain = 0; domain < domainCount; domain++) perSpan[domain] = 1;
  for (let at = 0; at < groupCount; at++) {
    const group = groups[at];
    const allowed = <f32>group.requirement * (group.isConstrained ? scale : reachedShares[group.domain]);
    const budget = (group.budget = max(group.longest, <i32>min(allowed, <f32>(FOREVER >> 1))));
    // A long allowance, such as a multicycle's, must not make all the domain's other paths look urgent.
    const span = group.isInternal && budget < 2 * group.longest ? budget : group.longest;
    perSpan[group.domain] = min(perSpan[group.domain], 1 / <f32>span);
    for (let end = group.firstEnd; end < group.lastEnd; end++)
      required[ends[end].vertex] = min(required[ends[end].vertex], budget - ends[end].margin);
  }
}

/** Finds the arrivals, and gives a score that falls as timing improves. The tightest clock always counts. */
export function scoreTiming(): f32 {
  forward();
  let tightest: f32 = 0;
  let unconstrained: f32 = 0;
  let crossing: f32 = 0;
  for (let at = 0; at < groupCount; at++) {
    const group = groups[at];
    const share = <f32>group.longest / <f32>group.requirement;
    const typical = <f32>group.longest / TYPICAL_PERIOD;
    if (!group.isConstrained) unconstrained += typical;
    else if (group.isInternal) tightest = max(tightest, share);
    // A crossing between unrelated clocks can ask for a picosecond, which must not drown the rest.
    else crossing = max(crossing, min(share, 1 + typical));
  }
  setBudgets(min<f32>(max(tightest, crossing), 1));
  return max(tightest, min<f32>(crossing, 1)) + max<f32>(crossing - 1, 0) + unconstrained;
}

/** Call it after `scoreTiming`. */
export function findCriticality(): void {
  criticality.clear(wireCount);
  memory.fill(slacks.address(0), 0x3f, 4 * wireCount);
  // Floats that are not negative are ordered as their bits are, and integers compare without a branch.
  const bits = changetype<View<i32>>(criticality);
  for (let at = arcCount - 1; at >= 0; at--) {
    const arc = arcs[at];
    const time = required[arc.to] - wireDelays[arc.wire] - arc.cell;
    required[arc.from] = min(required[arc.from], time);
    const share: f32 = 1 - (<f32>time - <f32>arrivals[arc.from]) * perSpan[domains[arc.to]];
    slacks[arc.wire] = min(slacks[arc.wire], time - arrivals[arc.from]);
    bits[arc.wire] = max(bits[arc.wire], reinterpret<i32>(share));
  }
}
