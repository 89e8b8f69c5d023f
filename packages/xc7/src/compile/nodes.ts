// Joins the wires of all tiles into nodes.

import { NONE } from '@weft/device';
import { GROUND, POWER } from '../chip/format.ts';
import { isSwitchBox, type Grid } from './grid.ts';
import type { RawConnection } from './source.ts';
import type { CompiledType } from './tile-type.ts';

export interface Nodes {
  readonly count: number;
  readonly wireNode: Int32Array;
  readonly tileNodes: Int32Array;
  /** By node: the tile that drives it, and its wire there. */
  readonly tile: Int32Array;
  readonly root: Uint16Array;
  /** By node: the range of its wires, dead ones too, in `memberTile` and `memberWire`. */
  readonly start: Int32Array;
  readonly memberTile: Int32Array;
  readonly memberWire: Uint16Array;
}

/** By wire of the whole chip: the first wire of its node. */
function joinWires(grid: Grid, base: Int32Array, connections: readonly RawConnection[]): Int32Array {
  const { types, gridWidth, gridHeight } = grid;
  const { tileType } = grid.arrays;
  const leader = new Int32Array(base[tileType.length]).map((_, wire) => wire);
  const find = (start: number): number => {
    let wire = start;
    while (leader[wire] !== wire) wire = leader[wire] = leader[leader[wire]];
    return wire;
  };
  // The variants of a type have the same wires.
  const indexes = new Map(types.map(({ name, wires }) => [name, new Map(wires.map((wire, i) => [wire, i]))]));
  const tilesOf = new Map(types.map(({ name }): [string, number[]] => [name, []]));
  tileType.forEach((type, tile) => tilesOf.get(types[type].name)?.push(tile));
  for (const { tile_types, grid_deltas, wire_pairs } of connections) {
    const [here, there] = tile_types.map((name) => indexes.get(name));
    if (!here || !there) continue;
    const near = wire_pairs.map(([wire]) => here.get(wire) ?? NONE);
    const far = wire_pairs.map(([, wire]) => there.get(wire) ?? NONE);
    if (near.includes(NONE) || far.includes(NONE))
      throw new Error(`A connection of ${tile_types.join(' and ')} names a wire that they lack`);
    for (const tile of tilesOf.get(tile_types[0]) ?? []) {
      const [x, y] = [(tile % gridWidth) + grid_deltas[0], Math.floor(tile / gridWidth) + grid_deltas[1]];
      const other = y * gridWidth + x;
      if (x < 0 || y < 0 || x >= gridWidth || y >= gridHeight) continue;
      if (types[tileType[other]].name !== tile_types[1]) continue;
      for (let i = 0; i < near.length; i++) {
        const a = find(base[tile] + near[i]);
        const b = find(base[other] + far[i]);
        leader[Math.max(a, b)] = Math.min(a, b);
      }
    }
  }
  for (let wire = 0; wire < leader.length; wire++) leader[wire] = leader[leader[wire]];
  return leader;
}

/** By live wire: its claim to name its node. Vivado names a node after the wire that is driven. */
function rootRanks({ name, liveWires, arcs, sites }: CompiledType): Uint8Array {
  const ranks = new Uint8Array(liveWires).fill(1);
  for (const { target } of arcs) ranks[target] = isSwitchBox(name) ? 3 : 2;
  for (const { pins } of sites)
    for (const pin of Object.values(pins)) if (pin?.direction === 'out') ranks[pin.wire] = 4;
  return ranks;
}

export function findNodes(grid: Grid, connections: readonly RawConnection[]): Nodes {
  const { types } = grid;
  const { tileType, tileWires } = grid.arrays;
  const tiles = tileType.length;
  const base = new Int32Array(tiles + 1);
  tileType.forEach((type, tile) => (base[tile + 1] = base[tile] + types[type].wires.length));
  const leader = joinWires(grid, base, connections);

  // These three are by leader.
  const rank = new Uint8Array(leader.length);
  const rootWire = new Int32Array(leader.length);
  const nodeOf = new Int32Array(leader.length).fill(NONE);
  const ranks = types.map(rootRanks);
  for (let tile = 0; tile < tiles; tile++) {
    const own = ranks[tileType[tile]];
    for (let wire = 0, at = base[tile]; wire < own.length; wire++, at++) {
      if (own[wire] <= rank[leader[at]]) continue;
      rank[leader[at]] = own[wire];
      rootWire[leader[at]] = at;
    }
    types[tileType[tile]].ties?.forEach(
      (wire, level) => (nodeOf[leader[base[tile] + wire]] = level ? POWER : GROUND),
    );
  }

  const tileNodes = new Int32Array(tiles + 1);
  const [nodeTile, root] = [new Int32Array(tileWires[tiles]), new Uint16Array(tileWires[tiles])];
  let count = POWER + 1;
  for (let tile = 0; tile < tiles; tile++) {
    tileNodes[tile] = count;
    for (let wire = 0, at = base[tile]; wire < ranks[tileType[tile]].length; wire++, at++) {
      if (rootWire[leader[at]] !== at || nodeOf[leader[at]] !== NONE) continue;
      nodeTile[count] = tile;
      root[count] = wire;
      nodeOf[leader[at]] = count++;
    }
  }
  tileNodes[tiles] = count;

  const start = new Int32Array(count + 2);
  for (let at = 0; at < leader.length; at++) if (nodeOf[leader[at]] > POWER) start[nodeOf[leader[at]] + 2]++;
  for (let node = 2; node < start.length; node++) start[node] += start[node - 1];
  const [memberTile, memberWire] = [new Int32Array(start[count + 1]), new Uint16Array(start[count + 1])];
  const wireNode = new Int32Array(tileWires[tiles]);
  for (let tile = 0; tile < tiles; tile++) {
    const { liveWires } = types[tileType[tile]];
    for (let wire = 0, at = base[tile]; at < base[tile + 1]; wire++, at++) {
      const node = nodeOf[leader[at]];
      if (wire < liveWires) wireNode[tileWires[tile] + wire] = node;
      if (node <= POWER) continue;
      memberTile[start[node + 1]] = tile;
      memberWire[start[node + 1]++] = wire;
    }
  }
  return { count, wireNode, tileNodes, tile: nodeTile, root, start, memberTile, memberWire };
}
