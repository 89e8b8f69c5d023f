// A* from the open tree to one of its sinks, on a blend of delay and congestion.

import { NONE, Records, unbound, View } from '../../kernel/assembly/view';
import {
  baseCosts,
  driveOf,
  Flag,
  hasLoading,
  hasRuns,
  height,
  hopDelay,
  memberTile,
  memberWire,
  nodeCount,
  nodeShape,
  nodeTile,
  outEnd,
  outFar,
  outlines,
  outNear,
  outStart,
  pinRows,
  pipCapacitance,
  pipDelay,
  pipTarget,
  remaining,
  runTo,
  shapeExits,
  shapeStart,
  solePip,
  sourceOf,
  tieCount,
  tieReach,
  tieTiles,
  tieWires,
  tilePipBase,
  tileWires,
  tileX,
  tileY,
  width,
  wireNode,
} from './graph';
import { heapSize, leastCost, openHeap, pop, push } from './heap';
import { listAround } from './neighbourhood';
import { accesses, Entry, Sink } from './nets';
import { dearness, Label, pressure, seat, usage } from './seat';
import { claim, extend, stake, tree, treeSize } from './tree';

/** How far the search trusts the lookahead. More is faster, and less finds better routes. */
const GREED: f32 = 1.2;
const CRITICAL_GREED: f32 = 0.95;
/** The lookahead knows nothing of congestion, so it is scaled up as that grows dearer. */
const PRESSED_GREED: f32 = 0.1;
/** How many more nodes a search tries once it has a route, and how many more if all depends on its delay. */
const GRACE: f32 = 20;
const CRITICAL_GRACE: f32 = 150;

/** A tree larger than this is searched from only near the sink, unless the connection is this critical. */
const LARGE_TREE = 150;
const WHOLE_TREE_CRITICALITY: f32 = 0.7;
/** The urgency that a sink gets when its route would use up more than its slack. */
const HURRIED: f32 = 0.97;
/** How much more the delay that a branch adds to other sinks counts than its own, since they may be many. */
const STAKE: f32 = 2;
const MAX_GOALS = 8;

/** The least share of the costs of congestion that a connection pays, however critical it is. */
export let leastShare: f32 = 0;
/** How much further from its goal than the tree a search may stray, by the lookahead, in base costs. */
export let stray: f32 = 0;

// The search in hand. Its first labels are the goals: the mouth of each pin's funnel, the pin, and the funnel's cost.
let labels = unbound<Records<Label>>();
let labelCount = 0;
let lowGoals = i32x4.splat(0);
let highGoals = i32x4.splat(0);
let goalX = 0;
let goalY = 0;
let urgency: f32 = 0;
let share: f32 = 0;
let rebate: f32 = 0;
let greed: f32 = 0;
/** A node with any of these flags is passed by, and so is one whose lookahead is greater. */
let shunned = 0;
let limit: f32 = 0;
let fence: usize = 0;
// The best route so far: its cost, its pin, its last label, and the PIP from there into the funnel.
let bestCost: f32 = 0;
let bestPin = NONE;
let bestLabel = NONE;
let bestPip = NONE;
let pathLength = 0;

/**
 * The last nodes before a pin often have one way in each, so a route to the pin must take them all. A search aims at
 * the mouth of that funnel: one that aimed at the pin would flood the chip before paying for a dear mouth.
 * This gives what the cheapest funnel costs beyond the lookahead, without which a search would go on hoping for less.
 */
function aim(sink: Sink): f32 {
  let least: f32 = Infinity;
  shunned = Flag.TERMINAL | Flag.SPUR;
  for (let goal = 0; goal < MAX_GOALS; goal++) labels[goal].node = NONE;
  for (let goal = 0; goal < min(sink.accessCount, MAX_GOALS); goal++) {
    const pin = accesses[sink.firstAccess + goal].node;
    // The lookahead stops short of the pin, so only what a pin takes beyond the quickest counts.
    let cost = urgency * <f32>(accesses[sink.firstAccess + goal].delay - accesses[sink.firstAccess].delay);
    let node: i32;
    let from = pin;
    do {
      node = from;
      cost += dearness(usage[node], outlines[node].kind, share, rebate);
      const pip = solePip(node);
      from = pip == NONE ? NONE : sourceOf(pip);
    } while (from != NONE && !usage[from].isInTree);
    if (from != NONE) {
      cost += urgency * <f32>tree[usage[from].index].delay;
      if (cost >= bestCost) continue;
      bestCost = cost;
      bestPin = pin;
      continue;
    }
    // Two pins may share a mouth, and the first label that matches is the one that counts.
    let place = 0;
    while (place < goal && labels[place].node != node) place++;
    if (place < goal && labels[place].cost <= cost) continue;
    labels[place].node = node;
    labels[place].pip = pin;
    labels[place].cost = cost;
    if (node == pin) shunned = Flag.TERMINAL;
    least = min(least, cost - (node == pin ? 0 : (1 - urgency) * baseCosts[outlines[node].kind]));
  }
  lowGoals = i32x4(labels[0].node, labels[1].node, labels[2].node, labels[3].node);
  highGoals = i32x4(labels[4].node, labels[5].node, labels[6].node, labels[7].node);
  labelCount = MAX_GOALS;
  return least;
}

function estimate(node: i32): f32 {
  return remaining(outlines[node], node < tieCount ? 0 : goalX, node < tieCount ? 0 : goalY);
}

/** Starts the search from the tree, and gives how near that already comes. */
function plant(isLocal: bool): f32 {
  const starts = seat.scratch;
  let nearest: f32 = Infinity;
  for (let at = 0, count = isLocal ? listAround(goalX, goalY, starts) : treeSize; at < count; at++) {
    const place = isLocal ? starts[at] : at;
    const entry = tree[place];
    if (outlines[entry.node].flags & shunned) continue;
    const rest = estimate(entry.node);
    if (rest == Infinity) continue;
    const label = labels[labelCount];
    label.node = entry.node;
    label.pip = entry.pip;
    label.parent = ~place;
    label.cost = urgency * <f32>max(entry.delay, 0);
    nearest = rest < nearest ? rest : nearest;
    push(label.cost + greed * rest, labelCount++);
  }
  return nearest;
}

/** Offers the search the PIPs of one wire, up to `end`. `base` is the cost of getting there from label `parent`. */
function relax(parent: i32, tile: i32, wire: i32, end: i32, base: f32, drive: f32): void {
  if (fence != 0 && !changetype<View<u8>>(fence)[<i32>tileY[tile] * width + tileX[tile]]) return;
  const nodes = wireNode.from(tileWires[tile]);
  const mark = seat.search;
  for (let entry = outStart[wire]; entry < end; entry++) {
    const next = nodes[pipTarget[entry]];
    const reached = base + urgency * pipDelay[entry] + (hasLoading ? drive * pipCapacitance[entry] : 0);
    const lanes = i32x4.splat(next);
    const goals = i16x8.narrow_i32x4_s(i32x4.eq(lowGoals, lanes), i32x4.eq(highGoals, lanes));
    if (v128.any_true(goals)) {
      const goal = labels[ctz(i16x8.bitmask(goals))];
      if (reached + goal.cost >= bestCost) continue;
      bestCost = reached + goal.cost;
      bestPin = goal.pip;
      bestLabel = parent;
      bestPip = tilePipBase[tile] + entry;
      continue;
    }
    const outline = outlines[next];
    if (outline.flags & shunned) continue;
    const rest = remaining(outline, goalX, goalY);
    if (rest > limit) continue;
    const own = usage[next];
    if (own.isInTree) continue;
    const cost = reached + dearness(own, outline.kind, share, rebate);
    if (own.mark != mark) {
      if (!(cost + greed * rest < bestCost)) continue;
      own.mark = mark;
      own.index = labelCount++;
    } else if (!(cost < labels[own.index].cost) || heapSize > nodeCount) continue;
    const label = labels[own.index];
    label.node = next;
    label.pip = tilePipBase[tile] + entry;
    label.parent = parent;
    label.cost = cost;
    push(cost + greed * rest, own.index);
  }
}

/** A constant starts at the tie-offs beside its load. */
function expandTies(parent: i32, node: i32): void {
  const reach = tieReach[node];
  for (let y = max(goalY - reach, 0); y <= min(goalY + reach, height - 1); y++) {
    for (let at = 2 * max(goalX - reach, 0); at < 2 * min(goalX + reach + 1, width); at++) {
      const tile = tieTiles[2 * y * width + at];
      if (tile != NONE)
        relax(parent, tile, tieWires[tieCount * tile + node], outEnd[tieWires[tieCount * tile + node]], 0, 0);
    }
  }
}

/** It leaves out the PIPs that can lead only to pins away from the goal. */
function expand(parent: i32, node: i32, via: i32, base: f32): void {
  const shape = nodeShape[node];
  const root = nodeTile[node];
  // A branch from the tree also slows the sinks that the tree has from there on.
  const start = labels[parent].parent;
  const drive: f32 = hasLoading
    ? driveOf(node, via) * (urgency + (start < 0 ? STAKE * seat.stakes[~start] : 0))
    : 0;
  for (let at = shapeStart[shape], last = shapeExits[shape]; at < last; at++) {
    const tile = root + memberTile[at];
    const wire = memberWire[at];
    let end = outFar[wire];
    if (<i32>tileX[tile] == goalX) {
      const beyond = abs(<i32>tileY[tile] - goalY) - pinRows[<i32>tileY[tile] * width + goalX];
      if (beyond <= 1) end = beyond <= 0 ? outEnd[wire] : outNear[wire];
    }
    if (end == outStart[wire]) continue;
    relax(
      parent,
      tile,
      wire,
      end,
      hasRuns && via != NONE ? base + urgency * <f32>runTo(via, tile) : base,
      drive,
    );
  }
}

/** With no bound, it finds any route that there is. */
function find(sink: Sink, isBounded: bool): bool {
  seat.search++;
  bestCost = Infinity;
  bestPin = NONE;
  const toll = aim(sink);
  if (toll == Infinity) return bestPin != NONE;
  openHeap(seat.heap);
  const nearest = plant(isBounded && treeSize > LARGE_TREE && urgency < WHOLE_TREE_CRITICALITY);
  // Without a bound, a search for a pin whose every approach is dear would flood the chip first.
  const horizon = isBounded ? nearest + stray * baseCosts[outlines[tree[0].node].kind] : f32.MAX_VALUE;
  if (isBounded) shunned |= Flag.RESERVED;
  let grace = <i32>((GRACE + CRITICAL_GRACE * urgency) * (1 + pressure));
  while (heapSize > 0 && leastCost() + toll < bestCost && grace > 0) {
    const at = pop();
    const label = labels[at];
    const cost = label.cost;
    if (cost < 0) continue;
    label.cost = -1;
    if (bestPin != NONE && usage[bestPin].occupancy == 0) grace--;
    const rest = estimate(label.node);
    limit = rest > horizon ? rest : horizon;
    if (label.node < tieCount) expandTies(at, label.node);
    else expand(at, label.node, label.pip, cost);
  }
  return bestPin != NONE;
}

/** Lists the route that was found, from the pin back, as PIPs and nodes in turn. Gives the entry that it starts from. */
function traceRoute(path: View<i32>): i32 {
  pathLength = 0;
  let node = bestPin;
  for (let pip = solePip(node); pip != NONE; pip = solePip(node)) {
    path[pathLength++] = pip;
    path[pathLength++] = node;
    node = sourceOf(pip);
    if (usage[node].isInTree) return usage[node].index;
  }
  path[pathLength++] = bestPip;
  path[pathLength++] = node;
  let label = labels[bestLabel];
  for (; label.parent >= 0; label = labels[label.parent]) {
    path[pathLength++] = label.pip;
    path[pathLength++] = label.node;
  }
  return ~label.parent;
}

/** Gives the entry that the route starts from, or `NONE`. The route is then in the heap's room. */
function search(sink: Sink): i32 {
  urgency = sink.urgency;
  share = max<f32>(1 - urgency, leastShare);
  rebate = share - (1 - urgency);
  greed = GREED + (CRITICAL_GREED - GREED) * urgency * urgency + PRESSED_GREED * share * pressure;
  return find(sink, true) || find(sink, false) ? traceRoute(changetype<View<i32>>(seat.heap)) : NONE;
}

/** The whole delay to a sink by the route that was found. */
function delayBy(path: View<i32>, start: Entry, sink: Sink): i32 {
  let delay = start.delay;
  for (let at = pathLength, node = start.node, via = start.pip; at > 0; at -= 2) {
    delay += hopDelay(node, via, path[at - 2], path[at - 1]);
    via = path[at - 2];
    node = path[at - 1];
  }
  let access = sink.firstAccess;
  while (accesses[access].node != bestPin) access++;
  return delay + accesses[access].delay;
}

/** Extends the open tree to a sink. It fails only if there is no path at any price. */
export function connect(sink: Sink, area: usize): bool {
  if (claim(sink)) return true;
  const pin = outlines[accesses[sink.firstAccess].node];
  const path = changetype<View<i32>>(seat.heap);
  labels = seat.labels;
  fence = area;
  goalX = pin.x;
  goalY = pin.y;
  let parent = search(sink);
  if (parent == NONE) return false;
  // A detour that would make its path the longest is better not taken than found out in the next round.
  if (urgency < HURRIED && delayBy(path, tree[parent], sink) > sink.allowance) {
    sink.urgency = HURRIED;
    parent = search(sink);
  }
  for (let at = pathLength; at > 0; at -= 2) {
    const own = usage[path[at - 1]];
    parent = own.isInTree ? own.index : extend(parent, path[at - 2], path[at - 1]);
  }
  claim(sink);
  stake(sink);
  return true;
}
