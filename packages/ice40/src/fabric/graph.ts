import {
  NONE,
  type Corner,
  type Fanout,
  type GraphTables,
  type NodeClass,
  type RoutingGraph,
} from '@weft/device';
import { once } from '@weft/ir';
import type { ChipFile, GraphFile } from '../chip/format.ts';
import { nodeClasses, Role, roleOf, ROLES, staysInTile } from '../chip/wires.ts';
import type { Figures } from '../timing/figures.ts';
import { hopDelays, hopKinds, RUN_ROW, type HopDelays } from './hops.ts';

// A PIP's id is its tile above its index among the shapes' PIPs.
const SHIFT = 16;
const MASK = (1 << SHIFT) - 1;

/** The routing graph, stored once for each shape of tile. */
export class Graph implements RoutingGraph {
  readonly nodeCount: number;
  readonly maxFanout = 512;
  readonly x0: Uint16Array;
  readonly x1: Uint16Array;
  readonly y0: Uint16Array;
  readonly y1: Uint16Array;
  readonly nodeClass: Uint8Array;
  readonly classes: readonly NodeClass[];

  private readonly width: number;
  private readonly tileX: Uint16Array;
  private readonly tileY: Uint16Array;
  /** Where each tile's wires begin in `wireNode`. */
  private readonly tileStart: Int32Array;
  private readonly wireNode: Int32Array;
  /** For each node, its taps: the tile wires at which PIPs leave it. */
  private readonly tapStart: Int32Array;
  private readonly tapTile: Int32Array;
  private readonly tapWire: Int32Array;
  private readonly pipStart: Int32Array;
  private readonly pipTargetWire: Int32Array;
  /** By shape wire: the first of its PIPs that stays in the tile. */
  private readonly localStart: Int32Array;
  private readonly pipSourceWire: Uint16Array;
  private readonly pipKind: Uint8Array;
  /** By shape wire: its role, and whether a PIP drives it. */
  private readonly wireRole: Uint8Array;
  private readonly driven: Uint8Array;
  private readonly slow: HopDelays;
  private readonly fast: HopDelays;
  /** By node: its first place in `wireNode`, which names it. */
  private readonly firstWires = once(() => {
    const firsts = new Int32Array(this.nodeCount);
    for (let at = this.wireNode.length - 1; at >= 0; at--) firsts[this.wireNode[at]] = at;
    return firsts;
  });
  private readonly wireIndex: Map<string, number>[] = [];

  constructor(
    private readonly chip: ChipFile,
    private readonly file: GraphFile,
    figures: Figures,
  ) {
    const tiles = chip.tiles.length;
    this.width = chip.width;
    this.tileX = Uint16Array.from(chip.tiles, (_, tile) => tile % chip.width);
    this.tileY = Uint16Array.from(chip.tiles, (_, tile) => tile / chip.width);
    this.slow = hopDelays(figures, 'slow');
    this.fast = hopDelays(figures, 'fast');
    this.classes = nodeClasses(figures('LocalMux').slow);

    const roles = chip.wireNames.map(roleOf);
    this.wireRole = new Uint8Array(file.wireName.length).map((_, wire) => roles[file.wireName[wire]]);
    this.pipStart = file.pipStart;
    this.pipTargetWire = file.pipTarget;
    this.localStart = new Int32Array(file.wireName.length);
    this.driven = new Uint8Array(file.wireName.length);
    this.pipSourceWire = new Uint16Array(file.pipTarget.length);
    this.pipKind = new Uint8Array(file.pipTarget.length);
    for (let shape = 0; shape + 1 < file.wireStart.length; shape++) this.describeShape(shape);

    this.tileStart = new Int32Array(tiles);
    this.wireNode = file.nodeDelta.slice();
    this.nodeCount = this.decodeNodes();
    this.nodeClass = new Uint8Array(this.nodeCount);
    this.x0 = new Uint16Array(this.nodeCount).fill(0xffff);
    this.y0 = new Uint16Array(this.nodeCount).fill(0xffff);
    this.x1 = new Uint16Array(this.nodeCount);
    this.y1 = new Uint16Array(this.nodeCount);
    // Counts go two places up, so that filling in the taps leaves each node's start in its own place.
    this.tapStart = new Int32Array(this.nodeCount + 2);
    for (let tile = 0; tile < tiles; tile++) this.measureTile(tile);
    this.tapTile = new Int32Array(accumulate(this.tapStart));
    this.tapWire = new Int32Array(this.tapTile.length);
    for (let tile = 0; tile < tiles; tile++) this.listTaps(tile);
  }

  expand(node: number, via: number, x: number, y: number, out: Fanout): number {
    const { tapTile, tapWire, tileX, tileY, pipStart, pipTargetWire, pipKind, wireNode } = this;
    const { entry, run } = this.slow;
    const goal = y * this.width + x;
    // A source has no run to pay for, and neither has the last kind of PIP.
    const runRow = via === NONE ? run.length - RUN_ROW : pipKind[via & MASK] * RUN_ROW;
    const viaTile = via === NONE ? 0 : via >> SHIFT;
    const viaX = tileX[viaTile];
    const viaY = tileY[viaTile];
    let count = 0;
    for (let tap = this.tapStart[node], lastTap = this.tapStart[node + 1]; tap < lastTap; tap++) {
      const tile = tapTile[tap];
      const wire = tapWire[tap];
      const first = pipStart[wire];
      const end = tile === goal ? pipStart[wire + 1] : this.localStart[wire];
      if (first === end) continue;
      const travelled = run[runRow + Math.max(Math.abs(tileX[tile] - viaX), Math.abs(tileY[tile] - viaY))];
      const base = this.tileStart[tile];
      for (let pip = first; pip < end; pip++, count++) {
        out.pip[count] = (tile << SHIFT) | pip;
        out.node[count] = wireNode[base + pipTargetWire[pip]];
        out.delay[count] = travelled + entry[pipKind[pip]];
      }
    }
    return count;
  }

  /** Each node is a shape of its own. */
  tables(): GraphTables {
    const { nodeCount, tapStart, tileX, tileY, wireNode, pipStart, localStart, pipKind, slow } = this;
    const nodeShape = new Int32Array(nodeCount);
    for (let node = 0; node < nodeCount; node++) nodeShape[node] = node;
    return {
      ...{
        nodeShape,
        nodeTile: new Int32Array(nodeCount),
        shapeStart: tapStart,
        shapeExits: tapStart.subarray(1),
      },
      ...{ memberTile: this.tapTile, memberWire: this.tapWire, pinRows: new Uint8Array(tileX.length) },
      ...{ pipBits: SHIFT, tilePipBase: this.tileStart.map((_, tile) => tile << SHIFT) },
      ...{ tileX, tileY, tileWires: this.tileStart, wireNode },
      ...{ outStart: pipStart, outFar: localStart, outNear: localStart, outEnd: pipStart.subarray(1) },
      ...{ pipSource: this.pipSourceWire, pipTarget: new Uint16Array(this.pipTargetWire) },
      pipDelay: new Float32Array(pipKind).map((kind) => slow.entry[kind]),
      runs: { pipRun: pipKind, runDelay: slow.run, runRow: RUN_ROW },
    };
  }

  hopDelay(via: number, pip: number, corner: Corner): number {
    const { entry, run } = corner === 'slow' ? this.slow : this.fast;
    const delay = entry[this.pipKind[pip & MASK]];
    if (via === NONE) return delay;
    const dx = Math.abs(this.tileX[via >> SHIFT] - this.tileX[pip >> SHIFT]);
    const dy = Math.abs(this.tileY[via >> SHIFT] - this.tileY[pip >> SHIFT]);
    return delay + run[this.pipKind[via & MASK] * RUN_ROW + Math.max(dx, dy)];
  }

  pipSource(pip: number): number {
    return this.wireNode[this.tileStart[pip >> SHIFT] + this.pipSourceWire[pip & MASK]];
  }

  pipTarget(pip: number): number {
    return this.wireNode[this.tileStart[pip >> SHIFT] + this.pipTargetWire[pip & MASK]];
  }

  pipTile(pip: number): number {
    return pip >> SHIFT;
  }

  pipPosition(pip: number): number {
    return pip >> SHIFT;
  }

  pipsFrom(node: number): number[] {
    const pips: number[] = [];
    for (let tap = this.tapStart[node]; tap < this.tapStart[node + 1]; tap++)
      for (let pip = this.pipStart[this.tapWire[tap]]; pip < this.pipStart[this.tapWire[tap] + 1]; pip++)
        pips.push((this.tapTile[tap] << SHIFT) | pip);
    return pips;
  }

  /** The bits of its tile that turn a PIP on. */
  pipBits(pip: number): Int32Array {
    const { bitStart, bits } = this.file;
    return bits.subarray(bitStart[pip & MASK], bitStart[(pip & MASK) + 1]);
  }

  nodeName(node: number): string {
    const at = this.firstWires()[node];
    let tile = 0;
    for (let step = 1 << 15; step > 0; step >>= 1) if (this.tileStart[tile + step] <= at) tile += step;
    const wire = this.file.wireStart[this.file.tileShape[tile]] + at - this.tileStart[tile];
    return `X${this.tileX[tile]}Y${this.tileY[tile]}/${this.chip.wireNames[this.file.wireName[wire]]}`;
  }

  pipName(pip: number): string {
    const tile = pip >> SHIFT;
    const first = this.file.wireStart[this.file.tileShape[tile]];
    const nameOf = (wire: number): string => this.chip.wireNames[this.file.wireName[first + wire]];
    const [from, to] = [nameOf(this.pipSourceWire[pip & MASK]), nameOf(this.pipTargetWire[pip & MASK])];
    return `X${this.tileX[tile]}Y${this.tileY[tile]}/${from}->${to}`;
  }

  findPip(name: string): number {
    const [, x, y, from, to] = /^X(\d+)Y(\d+)\/([\w/]+)->([\w/]+)$/.exec(name) ?? [];
    const tile = Number(y) * this.width + Number(x);
    const shape = Number(x) < this.width ? (this.file.tileShape[tile] ?? NONE) : NONE;
    const source = shape === NONE ? undefined : this.wiresOf(shape).get(from);
    if (source === undefined) return NONE;
    const [wire, target] = [this.file.wireStart[shape] + source, this.wiresOf(shape).get(to)];
    for (let pip = this.pipStart[wire]; pip < this.pipStart[wire + 1]; pip++)
      if (this.pipTargetWire[pip] === target) return (tile << SHIFT) | pip;
    return NONE;
  }

  /** Every PIP of a tile. */
  pipsIn(tile: number): number[] {
    const { tileShape, wireStart } = this.file;
    if (tileShape[tile] === NONE) return [];
    const [first, end] = [0, 1].map((next) => this.pipStart[wireStart[tileShape[tile] + next]]);
    return Array.from({ length: end - first }, (_, i) => (tile << SHIFT) | (first + i));
  }

  /** The node of a wire by IceStorm's name for it in a tile, or `NONE`. */
  findNode(x: number, y: number, name: string): number {
    const tile = y * this.width + x;
    const wire = this.wiresOf(this.file.tileShape[tile]).get(name);
    return wire === undefined ? NONE : this.wireNode[this.tileStart[tile] + wire];
  }

  private wiresOf(shape: number): ReadonlyMap<string, number> {
    const { wireStart, wireName } = this.file;
    return (this.wireIndex[shape] ??= new Map(
      Array.from(wireName.subarray(wireStart[shape], wireStart[shape + 1]), (id, wire) => [
        this.chip.wireNames[id],
        wire,
      ]),
    ));
  }

  private describeShape(shape: number): void {
    const { wireStart, tileShape } = this.file;
    const kinds = hopKinds(this.chip.tiles[tileShape.indexOf(shape)] === 'io');
    const first = wireStart[shape];
    for (let wire = first; wire < wireStart[shape + 1]; wire++) {
      this.localStart[wire] = this.pipStart[wire];
      for (let pip = this.pipStart[wire]; pip < this.pipStart[wire + 1]; pip++) {
        const target = first + this.pipTargetWire[pip];
        if (!staysInTile(this.wireRole[target])) this.localStart[wire] = pip + 1;
        this.driven[target] = 1;
        this.pipSourceWire[pip] = wire - first;
        this.pipKind[pip] = kinds[this.wireRole[wire] * ROLES + this.wireRole[target]];
      }
    }
  }

  /** Undoes the differences in `wireNode`, and returns the number of nodes. */
  private decodeNodes(): number {
    const { tileShape, wireStart } = this.file;
    const { wireNode } = this;
    const previous = new Int32Array(wireStart.length).fill(NONE);
    let at = 0;
    let highest = 0;
    for (let tile = 0; tile < tileShape.length; tile++) {
      const shape = tileShape[tile];
      this.tileStart[tile] = at;
      if (shape === NONE) continue;
      const back = previous[shape] === NONE ? 0 : at - previous[shape];
      previous[shape] = at;
      const end = at + wireStart[shape + 1] - wireStart[shape];
      highest = Math.max(highest, addEarlier(wireNode, at, end, back));
      at = end;
    }
    return highest + 1;
  }

  private measureTile(tile: number): void {
    const { x0, x1, y0, y1, pipStart, wireRole, wireNode } = this;
    const shape = this.file.tileShape[tile];
    if (shape === NONE) return;
    const x = this.tileX[tile];
    const y = this.tileY[tile];
    const end = this.file.wireStart[shape + 1];
    for (let wire = this.file.wireStart[shape], at = this.tileStart[tile]; wire < end; wire++, at++) {
      const node = wireNode[at];
      this.nodeClass[node] = wireRole[wire];
      if (pipStart[wire] < pipStart[wire + 1]) this.tapStart[node + 2]++;
      else if (wireRole[wire] < Role.DataPin || !this.driven[wire]) continue;
      if (x < x0[node]) x0[node] = x;
      if (x > x1[node]) x1[node] = x;
      if (y < y0[node]) y0[node] = y;
      y1[node] = y;
    }
  }

  private listTaps(tile: number): void {
    const { pipStart, tapStart, tapTile, tapWire, wireNode } = this;
    const shape = this.file.tileShape[tile];
    if (shape === NONE) return;
    const end = this.file.wireStart[shape + 1];
    for (let wire = this.file.wireStart[shape], at = this.tileStart[tile]; wire < end; wire++, at++) {
      if (pipStart[wire] === pipStart[wire + 1]) continue;
      const tap = tapStart[wireNode[at] + 1]++;
      tapTile[tap] = tile;
      tapWire[tap] = wire;
    }
  }
}

/** Adds to each value the one `back` places before it, unless `back` is 0, and returns the highest. */
function addEarlier(values: Int32Array, start: number, end: number, back: number): number {
  let highest = 0;
  for (let at = start; at < end; at++) {
    if (back > 0) values[at] += values[at - back];
    if (values[at] > highest) highest = values[at];
  }
  return highest;
}

/** Turns counts into running totals, and returns the last. */
function accumulate(counts: Int32Array): number {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
  return counts[counts.length - 1];
}
