import type { Node, Wire } from './graph.ts';

/** A way to compute a LUT's output from `leaves`, by taking in the LUTs of `inner`. */
export interface Cut {
  readonly leaves: readonly Wire[];
  readonly inner: readonly Node[];
}

/** Paths that meet again can bring a cut back under the limit, so the search may pass it by this much. */
const SLACK = 2;

/** The cuts of `root` with at most `size` leaves that take in one to `reach` LUTs. */
export function cutsOf(root: Node, size: number, reach: number, movable: (node: Node) => boolean): Cut[] {
  const cuts: Cut[] = [{ leaves: [...new Set(root.inputs)], inner: [] }];
  for (const { leaves, inner } of cuts) {
    if (inner.length === reach) continue;
    for (const leaf of leaves) {
      const { driver } = leaf;
      if (!driver?.truth) continue;
      const taken = [...inner, driver];
      const next = [...new Set([...leaves, ...driver.inputs])].filter(
        (wire) => !wire.driver || !taken.includes(wire.driver),
      );
      if (next.length > size + (taken.length < reach ? SLACK : 0) || !movable(driver)) continue;
      const seen = (cut: Cut): boolean =>
        cut.inner.length === taken.length && taken.every((node) => cut.inner.includes(node));
      if (!cuts.some(seen)) cuts.push({ leaves: next, inner: taken });
    }
  }
  return cuts.filter(({ leaves, inner }) => inner.length > 0 && leaves.length <= size);
}
