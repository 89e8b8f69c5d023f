// The tree that this thread is working on. It is a copy, which goes back to the pool when it is done.

import { NONE, Records, unbound, View } from '../../kernel/assembly/view';
import { driveOf, entryOf, hasLoading, hopDelay, pipCapacitance } from './graph';
import { accesses, Entry, Net, Sink, sinks } from './nets';
import { seat, usage } from './seat';

export let tree = unbound<Records<Entry>>();
export let treeSize: i32 = 0;

export function openTree(): void {
  tree = seat.tree;
  treeSize = 0;
}

export function addEntry(node: i32, pip: i32, parent: i32, delay: i32): i32 {
  const entry = tree[treeSize];
  entry.node = node;
  entry.pip = pip;
  entry.parent = parent;
  entry.delay = delay;
  seat.stakes[treeSize] = 0;
  usage[node].isInTree = 1;
  usage[node].index = treeSize;
  return treeSize++;
}

export function extend(parent: i32, pip: i32, node: i32): i32 {
  const from = tree[parent];
  return addEntry(node, pip, parent, from.delay + hopDelay(from.node, from.pip, pip, node));
}

/** Marks a sink as reached, if the tree does reach it. */
export function claim(sink: Sink): bool {
  for (let at = sink.firstAccess; at < sink.firstAccess + sink.accessCount; at++) {
    const own = usage[accesses[at].node];
    if (!own.isInTree) continue;
    sink.entry = own.index;
    sink.delay = tree[own.index].delay + accesses[at].delay;
    return true;
  }
  return false;
}

/** Notes a reached sink's urgency on its way from the source. */
export function stake(sink: Sink): void {
  if (!hasLoading) return;
  for (let at = sink.entry; at != NONE && seat.stakes[at] < sink.urgency; at = tree[at].parent)
    seat.stakes[at] = sink.urgency;
}

/**
 * Opens the part of a net's tree that is locked or leads to a reached sink. In `seat.scratch`, it leaves where each
 * entry went, or `NONE`.
 */
export function openPruned(net: Net, entries: Records<Entry>): void {
  const places = seat.scratch;
  for (let at = 0; at < net.size; at++) places[at] = at < net.locked ? 0 : NONE;
  for (let at = net.firstSink; at < net.firstSink + net.sinkCount; at++)
    for (let entry = sinks[at].entry; entry != NONE && places[entry] == NONE; entry = entries[entry].parent)
      places[entry] = 0;
  openTree();
  for (let at = 0; at < net.size; at++) {
    const entry = entries[at];
    if (places[at] != NONE)
      places[at] = addEntry(entry.node, entry.pip, at == 0 ? NONE : places[entry.parent], entry.delay);
  }
  for (let at = net.firstSink; at < net.firstSink + net.sinkCount; at++) {
    if (sinks[at].entry != NONE) sinks[at].entry = places[sinks[at].entry];
    stake(sinks[at]);
  }
}

/** Adds to each hop what the other branches from its node load it with. */
function addSideLoads(net: Net): void {
  const loads = changetype<View<f32>>(seat.scratch);
  loads.clear(treeSize);
  for (let at = 1; at < treeSize; at++) loads[tree[at].parent] += pipCapacitance[entryOf(tree[at].pip)];
  for (let at = 1; at < treeSize; at++) {
    const entry = tree[at];
    const from = tree[entry.parent];
    const others = driveOf(from.node, from.pip) * (loads[entry.parent] - pipCapacitance[entryOf(entry.pip)]);
    entry.delay = from.delay + hopDelay(from.node, from.pip, entry.pip, entry.node) + <i32>(others + 0.5);
  }
  for (let at = net.firstSink; at < net.firstSink + net.sinkCount; at++)
    if (sinks[at].entry != NONE) claim(sinks[at]);
}

export function closeTree(net: Net): void {
  if (hasLoading) addSideLoads(net);
  for (let at = 0; at < treeSize; at++) usage[tree[at].node].isInTree = 0;
}
