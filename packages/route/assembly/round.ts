// One round of negotiation, on all threads. Each job reroutes one net. It sees the changes of just those earlier jobs
// that the plan names, which are far enough back to be done already. So threads seldom wait, and the routes do not
// depend on how many there are.

import { signal, takeJob, waitFor } from '../../kernel/assembly/jobs';
import { NONE, Records, unbound, View } from '../../kernel/assembly/view';
import { heapSize, openHeap, pop, push } from './heap';
import { forgetBins } from './neighbourhood';
import { Entry, Net, nets, pool, poolSize, poolTop, sinks } from './nets';
import { connect } from './search';
import { noteUse, seat, seats, takeSeat, usage } from './seat';
import { closeTree, openPruned, tree, treeSize } from './tree';

@unmanaged
export class Job {
  net: i32;
  /** The first job that sees its changes, and the next job that that one is the first to see. */
  seenBy: i32;
  nextSeen: i32;
  isDone: i32;
  /** Its changes in `pool`: the entries that it added, and after them those that it ripped up. */
  firstAdded: i32;
  addedCount: i32;
  rippedCount: i32;
  /** How many of the first that it ripped up were kept ones. */
  keptCount: i32;
}

export let jobs = unbound<Records<Job>>();
/** By job, and one more for the end of the round: the first of those that it is the first to see, or `NONE`. */
export let firstSeen = unbound<View<i32>>();

export const enum Tally {
  JOBS,
  /** The first job that failed. Its `firstAdded` is then its sink, or `NONE` if the pool was full. */
  FAILED_JOB,
  OVERUSED,
  WORST_NODE,
  WORK,
}

export let tally = unbound<View<i32>>();

/** Marks the entries that cross a shared node, or hang from one that does, in `seat.scratch`. */
function markShared(net: Net): void {
  const entries = pool.from(net.first);
  const marks = seat.scratch;
  for (let at = 0; at < net.size; at++)
    marks[at] = at < net.locked ? 0 : marks[entries[at].parent] | i32(usage[entries[at].node].occupancy > 1);
}

/** Rips up the sinks that need it, and lists them in `seat.order`, the most urgent first. Gives how many. */
function openSinks(net: Net): i32 {
  markShared(net);
  openHeap(seat.heap);
  for (let at = net.firstSink; at < net.firstSink + net.sinkCount; at++) {
    const sink = sinks[at];
    if (sink.entry == NONE ? !sink.isWanted : !seat.scratch[sink.entry] && !sink.isDue) continue;
    sink.entry = NONE;
    sink.isDue = 0;
    push(1 - sink.urgency, at);
  }
  const count = heapSize;
  for (let at = 0; at < count; at++) seat.order[at] = pop();
  return count;
}

function release(entries: Records<Entry>, job: Job, step: i32): void {
  for (let at = 0; at < job.rippedCount; at++) {
    const own = usage[entries[at].node];
    own.occupancy -= <u16>step;
    if (at < job.keptCount) own.keepers -= <u8>step;
  }
}

/** Takes room in the pool, or gives `NONE`. */
function claimPool(count: i32): i32 {
  const first = atomic.add<i32>(poolTop.address(0), count);
  return first + count <= poolSize ? first : NONE;
}

function fail(number: i32, job: Job, sink: i32): void {
  job.addedCount = job.rippedCount = 0;
  job.firstAdded = sink;
  for (let seen = tally[Tally.FAILED_JOB]; number < seen;)
    seen = atomic.cmpxchg<i32>(tally.address(Tally.FAILED_JOB), seen, number);
}

function reroute(number: i32, job: Job): void {
  const net = nets[job.net];
  const count = openSinks(net);
  if (count == 0) return;
  net.hasMoved = 1;
  const entries = pool.from(net.first);
  openPruned(net, entries);
  // What is ripped up is free to this job at once, and to the others when they see its changes.
  const ripped = seat.ripped;
  for (let at = 0; at < net.size; at++) {
    if (seat.scratch[at] != NONE) continue;
    ripped[job.rippedCount++].node = entries[at].node;
    job.keptCount += i32(at < net.kept);
  }
  release(ripped, job, 1);
  const survivors = treeSize;
  let stuck = NONE;
  forgetBins();
  for (let at = 0; at < count && stuck == NONE; at++)
    if (!connect(sinks[seat.order[at]], net.fence)) stuck = seat.order[at];
  closeTree(net);
  release(ripped, job, -1);

  const first = stuck == NONE ? claimPool(treeSize + job.rippedCount) : NONE;
  if (first == NONE) return fail(number, job, stuck);
  pool.from(first).copy(tree, treeSize);
  pool.from(first + treeSize).copy(ripped, job.rippedCount);
  job.firstAdded = first + survivors;
  job.addedCount = treeSize - survivors;
  net.first = first;
  net.size = treeSize;
  net.kept -= job.keptCount;
}

/** Applies the changes that `number` is the first job to see. False if the round was halted. */
function catchUp(number: i32): bool {
  for (let at = firstSeen[number]; at != NONE; at = jobs[at].nextSeen) {
    const job = jobs[at];
    if (!waitFor(changetype<usize>(job) + offsetof<Job>('isDone'))) return false;
    const added = pool.from(job.firstAdded);
    for (let entry = 0; entry < job.addedCount; entry++) usage[added[entry].node].occupancy++;
    release(added.from(job.addedCount), job, 1);
    for (let entry = 0; seat == seats[0] && entry < job.addedCount + job.rippedCount; entry++)
      noteUse(added[entry].node);
  }
  return true;
}

export function routeRound(own: i32): void {
  takeSeat(own);
  const count = tally[Tally.JOBS];
  for (let next = 0; next <= count;) {
    const number = min(takeJob(), count);
    for (; next <= number; next++) if (!catchUp(next)) return;
    if (number == count) return;
    const job = jobs[number];
    if (number < atomic.load<i32>(tally.address(Tally.FAILED_JOB))) reroute(number, job);
    signal(changetype<usize>(job) + offsetof<Job>('isDone'));
  }
}
