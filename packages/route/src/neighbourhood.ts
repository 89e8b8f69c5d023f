import { NONE, type Geometry, type RoutingGraph } from '@weft/device';
import type { Tree } from './tree.ts';

/** A bin is this power of two wide and tall. */
const BIN_BITS = 1;

/** Finds the entries of a large tree that lie near a position, so that each sink need not look at all of them. */
export class Neighbourhood {
  private readonly columns: number;
  private readonly rows: number;
  /** By bin: its last entry. By entry: the one before it in its bin. */
  private readonly last: Int32Array;
  private readonly before: number[] = [];
  private readonly found: number[] = [];

  constructor(
    private readonly graph: RoutingGraph,
    { width, height }: Geometry,
  ) {
    this.columns = (width >> BIN_BITS) + 1;
    this.rows = (height >> BIN_BITS) + 1;
    this.last = new Int32Array(this.columns * this.rows).fill(NONE);
  }

  /** Call this when the tree is pruned, or is another. */
  clear(): void {
    if (this.before.length > 0) this.last.fill(NONE);
    this.before.length = 0;
  }

  /** The source, and the entries out to one ring of bins past the nearest. */
  around(tree: Tree, x: number, y: number): readonly number[] {
    const { columns, rows, last, before, found } = this;
    const { x0, x1, y0, y1, nodeClass, classes } = this.graph;
    for (let entry = before.length; entry < tree.size; entry++) {
      const node = tree.node[entry];
      const isStart = entry > 0 && x0[node] <= x1[node] && !classes[nodeClass[node]].terminal;
      const bin = (y0[node] >> BIN_BITS) * columns + (x0[node] >> BIN_BITS);
      before.push(isStart ? last[bin] : NONE);
      if (isStart) last[bin] = entry;
    }
    found.length = 0;
    found.push(0);
    const [column, row] = [x >> BIN_BITS, y >> BIN_BITS];
    // A source that is everywhere, as a constant's is, makes it useless to look far.
    const source = tree.node[0];
    const isNear = x0[source] <= x && x <= x1[source] && y0[source] <= y && y <= y1[source];
    for (let ring = 0, end = isNear ? 1 : columns + rows; ring <= end; ring++) {
      for (let r = Math.max(row - ring, 0); r <= Math.min(row + ring, rows - 1); r++) {
        const stride = Math.abs(r - row) === ring ? 1 : 2 * ring;
        for (let c = column - ring; c <= column + ring; c += stride) {
          if (c < 0 || c >= columns) continue;
          for (let entry = last[r * columns + c]; entry !== NONE; entry = before[entry]) found.push(entry);
        }
      }
      if (found.length > 1) end = Math.min(end, ring + 1);
    }
    return found;
  }
}
