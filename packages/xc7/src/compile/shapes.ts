import { POWER, type NodeArrays } from '../chip/format.ts';
import { classifyNodes, wireExits } from './classes.ts';
import type { Grid } from './grid.ts';
import type { Nodes } from './nodes.ts';

/** Stores each node as one of the shapes that recur across the chip. `firstWire` numbers the wires of all types. */
export function findShapes(grid: Grid, nodes: Nodes, firstWire: readonly number[]): NodeArrays {
  const { types } = grid;
  const { tileType, tileX, tileY } = grid.arrays;
  const { nodeClass, box } = classifyNodes(grid, nodes);
  const exits = types.map(wireExits);
  const nodeShape = new Int32Array(nodes.count);
  const shapes = new Map<number, { id: number; key: number[] }[]>();
  // Shape 0 is that of the two constants, which have no wires of their own.
  const [start, exitEnd, liveEnd, roots, classes] = [[0, 0], [0], [0], [0], [nodeClass[POWER]]];
  const [boxes, resistance, capacitance] = [[0, grid.width, 0, grid.height], [0], [0]];
  const [memberTile, memberWire]: number[][] = [[], []];

  const addShape = (node: number, key: readonly number[]): number => {
    let [ohms, farads] = [0, 0];
    for (const [group, ends] of [exitEnd, liveEnd, start].entries()) {
      for (let at = nodes.start[node]; at < nodes.start[node + 1]; at++) {
        const [type, wire] = [tileType[nodes.memberTile[at]], nodes.memberWire[at]];
        if ((exits[type][wire] ? 0 : wire < types[type].liveWires ? 1 : 2) !== group) continue;
        memberTile.push(nodes.memberTile[at] - nodes.tile[node]);
        memberWire.push(firstWire[type] + wire);
        ohms += types[type].resistance[wire];
        farads += types[type].capacitance[wire];
      }
      ends.push(memberTile.length);
    }
    boxes.push(...key.slice(0, 4));
    classes.push(nodeClass[node]);
    resistance.push(ohms);
    capacitance.push(farads);
    return roots.push(nodes.root[node]) - 1;
  };

  const key: number[] = [];
  for (let node = POWER + 1; node < nodes.count; node++) {
    const tile = nodes.tile[node];
    key.length = 0;
    for (let edge = 0; edge < 4; edge++) key.push(box[4 * node + edge] - (edge < 2 ? tileX : tileY)[tile]);
    key.push(nodeClass[node], nodes.root[node]);
    for (let at = nodes.start[node]; at < nodes.start[node + 1]; at++)
      key.push(nodes.memberTile[at] - tile, firstWire[tileType[nodes.memberTile[at]]] + nodes.memberWire[at]);
    let hash = 0;
    for (const part of key) hash = Math.imul(hash ^ part, 0x01000193) ^ (hash >>> 15);
    let alike = shapes.get(hash >> 1);
    if (!alike) shapes.set(hash >> 1, (alike = []));
    let shape = alike.find(
      (other) => other.key.length === key.length && other.key.every((part, i) => part === key[i]),
    );
    if (!shape) alike.push((shape = { id: addShape(node, key), key: key.slice() }));
    nodeShape[node] = shape.id;
  }

  return {
    tileNodes: nodes.tileNodes,
    nodeShape,
    shapeStart: new Int32Array(start),
    shapeExits: new Int32Array(exitEnd),
    shapeDead: new Int32Array(liveEnd),
    memberTile: new Int32Array(memberTile),
    memberWire: new Int32Array(memberWire),
    shapeRoot: new Uint16Array(roots),
    shapeClass: new Uint8Array(classes),
    shapeBox: new Int16Array(boxes),
    shapeResistance: new Float32Array(resistance),
    shapeCapacitance: new Float32Array(capacitance),
  };
}
