// Gives each node the class and the box by which the router guesses its way.

import { NONE } from '@weft/device';
import { classId, GROUND, POWER, type NodeClassName } from '../chip/format.ts';
import { isSwitchBox, type Grid } from './grid.ts';
import type { Nodes } from './nodes.ts';
import type { CompiledType } from './tile-type.ts';

const SWITCH_BOX_WIRES: readonly (readonly [RegExp, NodeClassName])[] = [
  [/^LOGIC_OUTS/, 'output'],
  [/^[NSEW][LR]1/, 'single'],
  [/^[NSEW]{2}2/, 'double'],
  [/^[EW]{2}4/, 'quad'],
  [/^[NS][NSEW]6/, 'hex'],
  [/^LH/, 'long across'],
  [/^LV/, 'long up'],
  [/^(BYP|FAN)_ALT/, 'bypass'],
  [/BOUNCE|^GFAN/, 'bounce'],
  [/^(IMUX|CTRL|CLK|BYP|FAN)(_L)?\d/, 'feed'],
  [/^GCLK/, 'block'],
];
const [FEED, BLOCK, CONSTANT, PIN] = (['feed', 'block', 'constant', 'pin'] as const).map(classId);

/** By live wire: the class that its name gives, or `NONE`. */
export function wireClasses({ name, wires, liveWires }: CompiledType): number[] {
  return wires.slice(0, liveWires).map((wire) => {
    const found = isSwitchBox(name) && SWITCH_BOX_WIRES.find(([pattern]) => pattern.test(wire));
    return found ? classId(found[1]) : NONE;
  });
}

/** By wire: whether a routable PIP leaves it. */
export function wireExits({ wires, arcs }: CompiledType): Uint8Array {
  const exits = new Uint8Array(wires.length);
  for (const { source, routable } of arcs) if (routable) exits[source] = 1;
  return exits;
}

/** The routable PIPs outside the switch boxes, as pairs of nodes. */
function blockEdges({ types, arrays }: Grid, { wireNode }: Nodes): number[] {
  const edges: number[] = [];
  arrays.tileType.forEach((type, tile) => {
    if (isSwitchBox(types[type].name)) return;
    const base = arrays.tileWires[tile];
    for (const { source, target, routable } of types[type].arcs)
      if (routable && wireNode[base + source] > POWER)
        edges.push(wireNode[base + source], wireNode[base + target]);
  });
  return edges;
}

/** Repeats `step` over the edges until it changes nothing. */
function settle(edges: readonly number[], step: (from: number, to: number) => boolean): void {
  for (let changed = true; changed;) {
    changed = false;
    for (let i = 0; i < edges.length; i += 2) if (step(edges[i], edges[i + 1])) changed = true;
  }
}

export function classifyNodes(grid: Grid, nodes: Nodes): { nodeClass: Uint8Array; box: Int16Array } {
  const { tileType, tileX, tileY } = grid.arrays;
  const { count, start, memberTile, memberWire } = nodes;
  const [classes, exits] = [grid.types.map(wireClasses), grid.types.map(wireExits)];
  const nodeClass = new Uint8Array(count).fill(CONSTANT, GROUND, POWER + 1);
  const box = new Int16Array(4 * count);
  /** Whether its name or its way to the switch boxes has settled a node's class and box. */
  const known = new Uint8Array(count).fill(1, GROUND, POWER + 1);

  for (let node = POWER + 1; node < count; node++) {
    // Of its wires, only the most telling count: those in a switch box, and those with a way out.
    let [best, named, hasExit] = [-1, NONE, 0];
    for (let at = start[node]; at < start[node + 1]; at++) {
      const tile = memberTile[at];
      const exit = exits[tileType[tile]][memberWire[at]];
      const own = classes[tileType[tile]][memberWire[at]] ?? NONE;
      const rank = (own === NONE ? 0 : 2) + exit;
      hasExit |= exit;
      if (own !== NONE && (named === NONE || tile === nodes.tile[node])) named = own;
      if (rank < best) continue;
      const edge = 4 * node;
      box[edge] = rank > best ? tileX[tile] : Math.min(box[edge], tileX[tile]);
      box[edge + 1] = rank > best ? tileX[tile] : Math.max(box[edge + 1], tileX[tile]);
      box[edge + 2] = rank > best ? tileY[tile] : Math.min(box[edge + 2], tileY[tile]);
      box[edge + 3] = rank > best ? tileY[tile] : Math.max(box[edge + 3], tileY[tile]);
      best = rank;
    }
    nodeClass[node] = !hasExit ? PIN : named === NONE ? FEED : named;
    known[node] = Number(named !== NONE);
  }

  const edges = blockEdges(grid, nodes);
  const leadsToPins = (node: number): boolean => nodeClass[node] === FEED || nodeClass[node] === PIN;
  settle(edges, (from, to) => {
    if (known[from] || leadsToPins(to)) return false;
    [nodeClass[from], known[from]] = [BLOCK, 1];
    return true;
  });
  // A pin stands where the switch box that feeds it does, which for a tall tile is not where the tile is.
  settle(edges, (from, to) => {
    if (known[to] || !known[from] || nodeClass[from] !== FEED) return false;
    box.copyWithin(4 * to, 4 * from, 4 * from + 4);
    known[to] = 1;
    return true;
  });
  return { nodeClass, box };
}
