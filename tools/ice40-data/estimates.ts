// Measures the delay tables that guide the placer and the router, by shortest paths from sample wires.

import { NONE } from '../../packages/device/src/index.ts';
import type { ChipFile, GradeFile } from '../../packages/ice40/src/chip/format.ts';
import { isSpan, Role } from '../../packages/ice40/src/chip/wires.ts';
import type { Graph } from '../../packages/ice40/src/fabric/graph.ts';
import type { Figures } from '../../packages/ice40/src/timing/figures.ts';
import { MinHeap } from '../../packages/route/src/heap.ts';

const SAMPLES = 48;

/** For each tile, the least delay from entering `start` to entering a local track there. */
function delaysFrom(graph: Graph, chip: ChipFile, start: number, startVia: number): Float64Array {
  const size = graph.maxFanout;
  const out = { pip: new Int32Array(size), node: new Int32Array(size), delay: new Int32Array(size) };
  const best = new Float64Array(graph.nodeCount).fill(Infinity);
  const via = new Int32Array(graph.nodeCount);
  const done = new Uint8Array(graph.nodeCount);
  const byTile = new Float64Array(chip.tiles.length).fill(Infinity);
  const heap = new MinHeap();
  [best[start], via[start]] = [0, startVia];
  for (heap.push(0, start); heap.size > 0;) {
    const node = heap.pop();
    if (done[node]) continue;
    done[node] = 1;
    for (let y = graph.y0[node]; y <= graph.y1[node]; y++) {
      for (let x = graph.x0[node]; x <= graph.x1[node]; x++) {
        for (let i = graph.expand(node, via[node], x, y, out) - 1; i >= 0; i--) {
          const [next, delay] = [out.node[i], best[node] + out.delay[i]];
          const tile = y * chip.width + x;
          if (graph.nodeClass[next] === Role.Local) byTile[tile] = Math.min(byTile[tile], delay);
          if (!isSpan(graph.nodeClass[next]) || delay >= best[next]) continue;
          [best[next], via[next]] = [delay, out.pip[i]];
          heap.push(delay, next);
        }
      }
    }
  }
  return byTile;
}

/** The mean for each distance. One that no sample reached takes the figure of a shorter one. */
class Means {
  private readonly total: Float64Array;
  private readonly count: Float64Array;

  constructor(private readonly chip: ChipFile) {
    this.total = new Float64Array(chip.tiles.length);
    this.count = new Float64Array(chip.tiles.length);
  }

  add(byTile: Float64Array, x0: number, x1: number, y0: number, y1: number): void {
    const { width, tiles } = this.chip;
    byTile.forEach((delay, tile) => {
      if (delay === Infinity || tiles[tile] === 'io') return;
      const [x, y] = [tile % width, Math.floor(tile / width)];
      const at = Math.max(y0 - y, y - y1, 0) * width + Math.max(x0 - x, x - x1, 0);
      this.total[at] += delay;
      this.count[at]++;
    });
  }

  table(lastHop: number, perTile: number): number[] {
    const table: number[] = [];
    this.count.forEach((count, at) => {
      const shorter = Math.max(
        at % this.chip.width > 0 ? table[at - 1] : 0,
        table[at - this.chip.width] ?? 0,
      );
      table.push(Math.round(count > 0 ? this.total[at] / count + lastHop : shorter + perTile));
    });
    return table;
  }
}

/** `SAMPLES` of the items, spread by the golden ratio so that they do not fall in step with the tiles. */
function spread<T>(items: readonly T[]): T[] {
  return Array.from({ length: SAMPLES }, (_, i) => items[Math.floor(((i * 0.618034) % 1) * items.length)]);
}

export function measureEstimates(graph: Graph, chip: ChipFile, figures: Figures): Omit<GradeFile, 'cells'> {
  const toPin = figures('InMux').slow;
  const perTile = figures('Odrv12').slow / 12;

  const pinToPin = new Means(chip);
  const logicTiles = chip.tiles.flatMap((kind, tile) => (kind === 'logic' ? [tile] : []));
  spread(logicTiles).forEach((tile, i) => {
    const [x, y] = [tile % chip.width, Math.floor(tile / chip.width)];
    pinToPin.add(delaysFrom(graph, chip, graph.findNode(x, y, `lutff_${i % 8}/out`), NONE), x, x, y, y);
  });

  const fromClass = graph.classes.map(({ terminal }, role) => {
    // The other classes reach only pins in their own box, so their tables stop at distance zero.
    if (!isSpan(role) && role !== Role.Output) return [terminal ? 0 : toPin];
    const means = new Means(chip);
    const nodes = [...graph.nodeClass.keys()].filter(
      (node) => graph.nodeClass[node] === role && graph.x0[node] <= graph.x1[node],
    );
    for (const node of spread(nodes))
      means.add(
        delaysFrom(graph, chip, node, NONE),
        graph.x0[node],
        graph.x1[node],
        graph.y0[node],
        graph.y1[node],
      );
    return means.table(toPin, perTile);
  });
  return { pinToPin: pinToPin.table(toPin, perTile), fromClass };
}
