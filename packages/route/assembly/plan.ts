// What the main thread does between two rounds: it prices the shared nodes, times the routes, and plans the next jobs.

import { NONE, Records, unbound, View } from '../../kernel/assembly/view';
import { criticality, findCriticality, scoreTiming, slacks, wireDelays } from '../../sta/assembly/timer';
import { exp2, log2 } from '../../kernel/assembly/numbers';
import { baseCosts, outlines } from './graph';
import { Entry, Net, netCount, nets, pool, poolTop, sinkCount, sinks } from './nets';
import { firstSeen, jobs, Job, Tally, tally } from './round';
import { isShared, seat, seatCount, seats, takeSeat, usage } from './seat';

/** What each overuse adds to a node's price, as a share of its base cost. */
const HISTORY: f32 = 0.4;
/** Below 1, so that two critical nets on one node still part in the end. */
const MAX_URGENCY: f32 = 0.99;
const URGENCY_EXPONENT: f32 = 5;
/** The share of its last value below which an urgency does not fall in one update. */
const URGENCY_MEMORY: f32 = 0.9;
/** The share of its slack that one connection may use up, since others on its path may do so too. */
const SLACK_SHARE: f32 = 0.7;
/** A job is seen once this many more sinks have been handed out, and this many for each of its own. */
const LAG = 24;
const LAG_PER_SINK = 4;

/** The order in which nets are routed. */
export let netOrder = unbound<View<i32>>();
/** By job: the sinks of all jobs before it. */
export let workBefore = unbound<View<i32>>();

/** The timer's score for the routes as they stand. */
export function timeRoutes(): f32 {
  for (let at = 0; at < sinkCount; at++) {
    const sink = sinks[at];
    // A pin with two nodes to reach has two sinks, one after the other.
    const isSecond = at > 0 && sinks[at - 1].pin == sink.pin;
    if (sink.entry != NONE)
      wireDelays[sink.pin] = isSecond ? max(wireDelays[sink.pin], sink.delay) : sink.delay;
  }
  return scoreTiming();
}

/** Call it after `timeRoutes`. */
export function updateUrgency(): void {
  findCriticality();
  for (let at = 0; at < sinkCount; at++) {
    const sink = sinks[at];
    const now = MAX_URGENCY * min<f32>(exp2(URGENCY_EXPONENT * log2(criticality[sink.pin] + 1e-6)), 1);
    const before = URGENCY_MEMORY * sink.urgency;
    sink.urgency = now > before ? now : before;
    const slack = <i32>(SLACK_SHARE * <f32>slacks[sink.pin]);
    sink.allowance = sink.entry == NONE ? i32.MAX_VALUE : sink.delay + slack;
  }
}

/** Raises the price of each shared node, and marks the nets that have one. */
export function blame(): void {
  takeSeat(0);
  const mark = ++seat.search;
  let count = 0;
  let worst: f32 = 0;
  for (let at = 0; at < netCount; at++) {
    const net = nets[at];
    const entries = pool.from(net.first);
    net.sharedCount = 0;
    for (let entry = 0; entry < net.size; entry++) {
      const node = entries[entry].node;
      if (!isShared(node)) continue;
      const own = usage[node];
      net.sharedCount++;
      if (own.mark == mark) continue;
      own.mark = mark;
      count++;
      const history = own.history + HISTORY * baseCosts[outlines[node].kind] * <f32>(own.occupancy - 1);
      for (let other = 0; other < seatCount; other++) seats[other].usage[node].history = history;
      if (history <= worst) continue;
      worst = history;
      tally[Tally.WORST_NODE] = node;
    }
  }
  tally[Tally.OVERUSED] = count;
}

/** About how many sinks its job would route. */
function countWork(net: Net, due: f32): i32 {
  let work = net.sharedCount;
  for (let at = net.firstSink; at < net.firstSink + net.sinkCount; at++) {
    const sink = sinks[at];
    sink.isDue = i16(sink.entry >= max(net.locked, net.kept) && criticality[sink.pin] > due);
    work += sink.entry == NONE ? sink.isWanted : sink.isDue;
  }
  return work;
}

/** Of two nets that share a node, the later must see what the earlier did, or both would leave it. */
function orderRivals(net: Net, number: i32, mark: i32): void {
  const entries = pool.from(net.first);
  for (let entry = 0; entry < net.size; entry++) {
    if (!isShared(entries[entry].node)) continue;
    const own = usage[entries[entry].node];
    if (own.mark == mark) jobs[own.index].seenBy = min(jobs[own.index].seenBy, number);
    own.mark = mark;
    own.index = number;
  }
}

/** Plans a job for each net that `blame` has marked, and if `isThorough` for those with a sink that is open or more critical than `due`. */
export function planRound(isThorough: bool, due: f32): void {
  takeSeat(0);
  const mark = ++seat.search;
  let count = 0;
  workBefore[0] = 0;
  // The nets that have just moved go last. One that always went first would push others aside in turn, and none would leave.
  for (let at = 0; at < 2 * netCount; at++) {
    const id = netOrder[at < netCount ? at : at - netCount];
    const net = nets[id];
    if (net.hasMoved != i32(at >= netCount)) continue;
    net.hasMoved = 0;
    const work = isThorough ? countWork(net, due) : net.sharedCount;
    if (work == 0) continue;
    const job = jobs[count];
    memory.fill(changetype<usize>(job), 0, offsetof<Job>());
    job.net = id;
    job.seenBy = i32.MAX_VALUE;
    if (net.sharedCount > 0) orderRivals(net, count, mark);
    workBefore[count + 1] = workBefore[count] + work;
    count++;
  }
  for (let number = 0; number <= count; number++) firstSeen[number] = NONE;
  for (let number = count - 1; number >= 0; number--) {
    const job = jobs[number];
    const end = workBefore[number + 1];
    const until = end + LAG + LAG_PER_SINK * (end - workBefore[number]);
    let low = number + 1;
    for (let high = count; low < high;) {
      const middle = (low + high) >> 1;
      if (workBefore[middle] < until) low = middle + 1;
      else high = middle;
    }
    job.seenBy = min(job.seenBy, low);
    job.nextSeen = firstSeen[job.seenBy];
    firstSeen[job.seenBy] = number;
  }
  tally[Tally.JOBS] = count;
  tally[Tally.WORK] = workBefore[count];
  tally[Tally.FAILED_JOB] = i32.MAX_VALUE;
}

/** Copies the trees, one after another, to a new pool. */
export function movePool(fresh: Records<Entry>): void {
  let top = 0;
  for (let at = 0; at < netCount; at++) {
    const net = nets[at];
    fresh.from(top).copy(pool.from(net.first), net.size);
    net.first = top;
    top += net.size;
  }
  poolTop[0] = top;
}

/** Writes each net's count of PIPs, and then those. Gives how many words that took. */
export function listPips(words: View<i32>): i32 {
  let top = 0;
  for (let at = 0; at < netCount; at++) {
    const net = nets[at];
    words[top++] = net.size - 1;
    for (let entry = 1; entry < net.size; entry++) words[top++] = pool[net.first + entry].pip;
  }
  return top;
}
