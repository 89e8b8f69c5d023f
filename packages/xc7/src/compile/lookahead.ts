// Measures how long it takes to reach a switch box's pin feeds, by distance, from each class of node.

import { createFanout, NONE } from '@weft/device';
import type { Chip } from '../chip/chip.ts';
import { classId, NODE_CLASSES } from '../chip/format.ts';
import { Graph } from '../chip/graph.ts';

/** Delays are measured this far, and grow evenly from there. */
const COLUMNS = 19;
const ROWS = 37;
const MARGIN = 4;
/** What a step aside costs a node that leads only to pins. It is finite, since a pin may have feeds in several rows. */
const FEED_STEP = 300;
const [OUTPUT, BYPASS, FEED, BLOCK] = (['output', 'bypass', 'feed', 'block'] as const).map(classId);

/** The logic tile with the most logic above and right of it. */
function findOrigin(chip: Chip): [number, number] {
  const { width, height } = chip;
  const logic = new Uint8Array(width * height);
  for (const { tile } of chip.sitesOfType('SLICEL')) logic[tile.y * width + tile.x] = 1;
  let [best, most] = [0, 0];
  for (let y = MARGIN; y + ROWS <= height; y++) {
    for (let x = MARGIN; x + COLUMNS <= width; x++) {
      let count = 0;
      for (let at = 0; at < ROWS * COLUMNS; at++)
        count += logic[(y + Math.floor(at / COLUMNS)) * width + x + (at % COLUMNS)];
      if (logic[y * width + x] && count > most) [best, most] = [y * width + x, count];
    }
  }
  return [best % width, Math.floor(best / width)];
}

/** Dijkstra's search from all nodes of a class at the origin. Gives the delays of the LUT feeds at each distance. */
function measure(graph: Graph, chip: Chip, from: number, [left, bottom]: [number, number]): number[][] {
  const { x0, x1, y0, y1, nodeClass, nodeCount } = graph;
  const found = Array.from({ length: COLUMNS * ROWS }, (): number[] => []);
  const [delay, via] = [new Int32Array(nodeCount).fill(2 ** 30), new Int32Array(nodeCount)];
  const out = createFanout(graph);
  const queue: (number[] | undefined)[] = [[]];
  for (let node = 0; node < nodeCount; node++) {
    if (nodeClass[node] !== from || x1[node] !== left || y1[node] !== bottom) continue;
    [delay[node], via[node]] = [0, NONE];
    queue[0]?.push(node);
  }
  const isLutFeed = new Map<number, boolean>();
  for (let time = 0; time < queue.length; time++) {
    for (const node of queue[time] ?? []) {
      if (delay[node] !== time) continue;
      const [dx, dy] = [x1[node] - left, y1[node] - bottom];
      if (nodeClass[node] === FEED) {
        const shape = chip.arrays.nodeShape[node];
        if (!isLutFeed.has(shape)) isLutFeed.set(shape, graph.nodeName(node).includes('/IMUX'));
        if (isLutFeed.get(shape) && dx >= 0 && dx < COLUMNS && dy >= 0 && dy < ROWS)
          found[dy * COLUMNS + dx].push(time);
        continue;
      }
      if (
        dx < -MARGIN ||
        dy < -MARGIN ||
        x0[node] > left + COLUMNS + MARGIN ||
        y0[node] > bottom + ROWS + MARGIN
      )
        continue;
      for (let i = graph.expand(node, via[node], NONE, NONE, out) - 1; i >= 0; i--) {
        const [next, arrival] = [out.node[i], time + out.delay[i]];
        if (arrival >= delay[next]) continue;
        [delay[next], via[next]] = [arrival, out.pip[i]];
        (queue[arrival] ??= []).push(next);
      }
    }
  }
  return found;
}

/** A table for the whole chip, from one over the measured distances. */
function extend(chip: Chip, measured: readonly number[], perColumn: number, perRow: number): Float32Array {
  const { width, height } = chip;
  const table = new Float32Array(width * height);
  for (let dy = 0, at = 0; dy < height; dy++) {
    for (let dx = 0; dx < width; dx++, at++) {
      const own = dx < COLUMNS && dy < ROWS ? measured[dy * COLUMNS + dx] : NaN;
      const stepped = Math.min(
        dx > 0 ? table[at - 1] + perColumn : Infinity,
        dy > 0 ? table[at - width] + perRow : Infinity,
      );
      table[at] = Number.isFinite(own) ? own : at > 0 ? stepped : 0;
    }
  }
  return table;
}

const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

/** The delay of a step along a line of measurements, past the first few. */
function slope(line: readonly number[]): number {
  const [near, far] = [
    line.findIndex((delay, at) => at >= 3 && delay > 0),
    line.findLastIndex((delay) => delay > 0),
  ];
  return (line[far] - line[near]) / (far - near);
}

/** One table for each class, and then the one from pin to pin. */
export function measureLookahead(chip: Chip): Float32Array {
  const graph = new Graph(chip);
  const origin = findOrigin(chip);
  const measured = NODE_CLASSES.slice(0, FEED).map((_, from) => measure(graph, chip, from, origin));
  const typical = measured[OUTPUT].map(mean);
  const perColumn = slope(typical.slice(0, COLUMNS));
  const perRow = slope(typical.filter((_, at) => at % COLUMNS === 0));
  const least = measured.map((found, id) => {
    const first = found.map((delays) => delays[0]);
    return id < BYPASS ? extend(chip, first, perColumn, perRow) : extend(chip, first, Infinity, Infinity);
  });
  const tables = NODE_CLASSES.map(
    (_, id) => least[id] ?? (id === BLOCK ? least[OUTPUT] : extend(chip, [], FEED_STEP, FEED_STEP)),
  );
  tables.push(extend(chip, typical, perColumn, perRow));
  const joined = new Float32Array(tables.length * tables[0].length);
  tables.forEach((table, id) => joined.set(table, id * table.length));
  return joined;
}
