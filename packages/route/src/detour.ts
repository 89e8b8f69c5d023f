import { createFanout, NONE, type Device } from '@weft/device';
import { MinHeap } from './heap.ts';
import type { Tree } from './tree.ts';

/** A route that is still too quick is worse than one that is too slow by as much. */
const SHORT_WEIGHT = 2;
const LONG_WEIGHT = 0.5;
/** A node is tried again by another way only if that promises this many picoseconds better. */
const RETRY_GAIN = 60;
const MAX_STEPS = 20_000;

/** A way from the tree to a node. Unlike the quickest ways, two of them may want one node. */
interface Way {
  readonly node: number;
  readonly pip: number;
  readonly delay: number;
  readonly before?: Way;
}

/** By node. */
export interface Obstacles {
  readonly occupancy: Uint16Array;
  /** Whether it is in the funnel of a pin that has no alternative. */
  readonly reserved: Uint8Array;
}

/** The lookahead from a node to a pin at a position. */
function remaining({ graph, geometry, estimate }: Device, node: number, x: number, y: number): number {
  const { x0, x1, y0, y1, nodeClass } = graph;
  // A node that nothing leaves has no box.
  if (x0[node] > x1[node]) return Infinity;
  const dx = Math.max(x0[node] - x, x - x1[node], 0);
  const dy = Math.max(y0[node] - y, y - y1[node], 0);
  return estimate.fromClass[nodeClass[node]][dy * geometry.width + dx];
}

function passes(way: Way | undefined, node: number): boolean {
  for (let at = way; at; at = at.before) if (at.node === node) return true;
  return false;
}

/**
 * The PIPs of a route to a sink that takes at least `least`, over wires that nothing else uses. It heads away
 * from the sink until the lookahead says that the way back will do.
 */
export function findDetour(
  device: Device,
  { occupancy, reserved }: Obstacles,
  tree: Tree,
  sink: number,
  least: number,
): number[] | undefined {
  const { graph } = device;
  const { access } = tree.demand.sinks[sink];
  const [x, y] = [graph.x0[access[0].node], graph.y0[access[0].node]];
  const [heap, fanout, ways, promises] = [
    new MinHeap(),
    createFanout(graph),
    [] as Way[],
    new Map<number, number>(),
  ];
  const push = (way: Way): void => {
    const rest = graph.classes[graph.nodeClass[way.node]].terminal
      ? Infinity
      : remaining(device, way.node, x, y);
    const excess = way.delay + rest + access[0].slow - least;
    // A way that spent the sink's only approach too soon could never end.
    if (excess < 0 && way.before && reserved[way.node]) return;
    const promise = rest + (excess < 0 ? -SHORT_WEIGHT * excess : LONG_WEIGHT * excess);
    if (!(promise < (promises.get(way.node) ?? Infinity) - RETRY_GAIN) || passes(way.before, way.node))
      return;
    promises.set(way.node, promise);
    heap.push(promise, ways.push(way) - 1);
  };
  for (let entry = 0; entry < tree.size; entry++)
    push({ node: tree.node[entry], pip: tree.pip[entry], delay: tree.delay[entry] });

  for (let step = 0; heap.size > 0 && step < MAX_STEPS; step++) {
    const before = ways[heap.pop()];
    for (let i = graph.expand(before.node, before.pip, x, y, fanout) - 1; i >= 0; i--) {
      const [node, pip] = [fanout.node[i], fanout.pip[i]];
      if (occupancy[node] > 0) continue;
      if (tree.fence && !tree.fence.area[graph.pipPosition!(pip)]) continue;
      const way = { node, pip, before, delay: before.delay + graph.hopDelay(before.pip, pip, 'slow') };
      if (way.delay + (access.find((entry) => entry.node === node)?.slow ?? -Infinity) < least) {
        push(way);
        continue;
      }
      const pips: number[] = [];
      for (let at: Way = way; at.before && at.pip !== NONE; at = at.before) pips.push(at.pip);
      return pips.reverse();
    }
  }
  return undefined;
}
