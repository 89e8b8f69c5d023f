import type { TimingGraph } from '../netlist/graph.ts';

/** For the registers that no clock reaches: the nodes as far back as their clock pins have a single source. */
export function unclockedRoots(
  { launches, checks, firstIn, endIn, from }: TimingGraph,
  hasClock: (node: number) => boolean,
  defined: Uint8Array,
): Set<number> {
  const roots = new Set<number>();
  const isBare = (node: number): boolean => !hasClock(node) && !defined[node];
  for (const uses of [launches, checks]) {
    for (const { clock } of uses) {
      if (hasClock(clock)) continue;
      let root = clock;
      while (endIn[root] - firstIn[root] === 1 && isBare(root) && isBare(from[firstIn[root]]))
        root = from[firstIn[root]];
      roots.add(root);
    }
  }
  return roots;
}
