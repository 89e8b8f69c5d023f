// Takes over the routes that the nets come with.

import { NONE, View } from '../../kernel/assembly/view';
import { Flag, outlines, solePip, sourceOf, targetOf } from './graph';
import { accesses, Hold, Net, netCount, nets, pool, poolTop, sinks } from './nets';
import { noteUse, seatCount, seats, takeSeat, usage } from './seat';
import { addEntry, claim, closeTree, extend, openPruned, openTree, tree, treeSize } from './tree';

function reserveFunnels(net: Net): void {
  for (let at = net.firstSink; at < net.firstSink + net.sinkCount; at++) {
    let node = sinks[at].accessCount == 1 ? accesses[sinks[at].firstAccess].node : NONE;
    while (node != NONE && node != net.source && !(outlines[node].flags & Flag.RESERVED)) {
      outlines[node].flags |= <u8>Flag.RESERVED;
      const pip = solePip(node);
      node = pip == NONE ? NONE : sourceOf(pip);
    }
  }
}

/** Builds the tree, less what leads to no sink. */
function adopt(net: Net, pips: View<i32>): void {
  openTree();
  addEntry(net.source, NONE, NONE, net.sourceDelay);
  for (let at = 0; at < net.size; at++) {
    const from = usage[sourceOf(pips[at])];
    const node = targetOf(pips[at]);
    if (from.isInTree && !usage[node].isInTree) extend(from.index, pips[at], node);
  }
  for (let at = net.firstSink; at < net.firstSink + net.sinkCount; at++) {
    sinks[at].allowance = i32.MAX_VALUE;
    if (!claim(sinks[at])) sinks[at].entry = NONE;
  }
  net.size = treeSize;
  closeTree(net);
  openPruned(net, tree);
  closeTree(net);
  net.first = poolTop[0];
  net.size = treeSize;
  pool.from(net.first).copy(tree, treeSize);
  poolTop[0] += treeSize;
}

export function adoptRoutes(pips: View<i32>): void {
  takeSeat(0);
  for (let at = 0; at < netCount; at++) {
    const net = nets[at];
    reserveFunnels(net);
    adopt(net, pips.from(net.first));
    if (net.hold == Hold.LOCKED) net.locked = net.size;
    if (net.hold == Hold.KEPT) net.kept = net.size;
    for (let entry = 0; entry < net.size; entry++) {
      for (let other = 0; other < seatCount; other++) {
        const own = seats[other].usage[tree[entry].node];
        own.occupancy++;
        if (entry < net.locked) own.history = Infinity;
        else if (entry < net.kept) own.keepers++;
      }
      noteUse(tree[entry].node);
    }
  }
}
