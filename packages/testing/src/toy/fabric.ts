import {
  createFanout,
  NONE,
  type DelayEstimate,
  type Geometry,
  type GraphTables,
  type RoutingGraph,
} from '@weft/device';
import { once } from '@weft/ir';

/** A ring of pads round a grid of logic tiles, whose first column holds RAMs. */
export interface ToySize {
  readonly width: number;
  readonly height: number;
  /** Logic cells in a tile. */
  readonly cells: number;
}

const KINDS = ['LC', 'IO', 'RAM'];
const [TRACK, OUTPUT, INPUT] = [0, 1, 2];
const HOP = 100;
/** A PIP's id is its tile, then this many bits for its entry. */
const PIP_BITS = 20;
const DIRECTIONS = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];

export function toyGeometry({ width, height, cells }: ToySize): Geometry {
  const slots: { name: string; kind: number; x: number; y: number; site: number }[] = [];
  const starts: number[] = [];
  let pads = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const isEdge = x % (width - 1) === 0 || y % (height - 1) === 0;
      const [kind, count] = isEdge ? [1, 2] : x === 1 ? [2, 1] : [0, cells];
      const site = starts.push(slots.length) - 1;
      for (let z = 0; z < count; z++)
        slots.push({ name: isEdge ? `IO_P${++pads}` : `${KINDS[kind]}_X${x}Y${y}/${z}`, kind, x, y, site });
    }
  }
  const byName = new Map(slots.map(({ name }, slot) => [name, slot]));
  return {
    width,
    height,
    wireSupply: 4 * cells,
    kinds: KINDS,
    slotCount: slots.length,
    slotKind: Uint8Array.from(slots, ({ kind }) => kind),
    slotX: Uint16Array.from(slots, ({ x }) => x),
    slotY: Uint16Array.from(slots, ({ y }) => y),
    slotSite: Int32Array.from(slots, ({ site }) => site),
    siteStart: Int32Array.from([...starts, slots.length]),
    slotName: (slot) => slots[slot].name,
    findSlot: (name) => byName.get(name) ?? NONE,
  };
}

/**
 * Each tile has tracks, which any of its outputs can drive and any of its inputs can read. A track leads to its
 * own number and the next in each neighbour. A tile's inputs are four for each cell, and then three controls.
 */
export class ToyGraph implements RoutingGraph {
  readonly nodeCount: number;
  readonly maxFanout: number;
  readonly x0: Uint16Array;
  readonly x1: Uint16Array;
  readonly y0: Uint16Array;
  readonly y1: Uint16Array;
  readonly nodeClass: Uint8Array;
  readonly classes = ['track', 'output', 'input'].map((name) => ({
    name,
    cost: HOP,
    terminal: name === 'input',
  }));
  private readonly tracks: number;
  private readonly perTile: number;
  /** Tiles are alike but for the neighbours that they lack. Each has its own wires, and then those of each neighbour. */
  private readonly wiring = once(() => this.wireTiles());

  constructor(private readonly size: ToySize) {
    const { width, height, cells } = size;
    this.tracks = 6 * cells + 8;
    this.perTile = this.tracks + 5 * cells + 3;
    this.maxFanout = this.perTile;
    const length = (this.nodeCount = width * height * this.perTile);
    const tileOf = (node: number): number => Math.floor(node / this.perTile);
    this.x0 = this.x1 = Uint16Array.from({ length }, (_, node) => tileOf(node) % width);
    this.y0 = this.y1 = Uint16Array.from({ length }, (_, node) => tileOf(node) / width);
    this.nodeClass = Uint8Array.from({ length }, (_, node) => {
      const past = (node % this.perTile) - this.tracks;
      return past < 0 ? TRACK : past < cells ? OUTPUT : INPUT;
    });
  }

  output(tile: number, index: number): number {
    return tile * this.perTile + this.tracks + index;
  }

  input(tile: number, index: number): number {
    return this.output(tile, this.size.cells + index);
  }

  expand(
    node: number,
    _via: number,
    _x: number,
    _y: number,
    out: Parameters<RoutingGraph['expand']>[4],
  ): number {
    const { nodeShape, nodeTile, outStart } = this.tables();
    const [first, end] = [outStart[nodeShape[node]], outStart[nodeShape[node] + 1]];
    for (let at = 0; at < end - first; at++) {
      out.pip[at] = (nodeTile[node] << PIP_BITS) + first + at;
      out.node[at] = this.pipTarget(out.pip[at]);
      out.delay[at] = HOP;
    }
    return end - first;
  }

  tables(): GraphTables {
    return this.wiring();
  }

  hopDelay(_via: number, _pip: number, corner: string): number {
    return corner === 'slow' ? HOP : HOP / 2;
  }

  pipSource(pip: number): number {
    return this.nodeAt(pip, this.tables().pipSource);
  }

  pipTarget(pip: number): number {
    return this.nodeAt(pip, this.tables().pipTarget);
  }

  nodeName(node: number): string {
    return `X${this.x0[node]}Y${this.y0[node]}/${this.classes[this.nodeClass[node]].name}${node % this.perTile}`;
  }

  pipName(pip: number): string {
    return `${this.nodeName(this.pipSource(pip))}->${this.nodeName(this.pipTarget(pip))}`;
  }

  findPip(name: string): number {
    const [from, to] = [...name.matchAll(/X(\d+)Y(\d+)\/[a-z]+(\d+)/g)].map(
      ([, x, y, index]) => (+y * this.size.width + +x) * this.perTile + +index,
    );
    const out = createFanout(this);
    const at = out.node
      .subarray(0, from < this.nodeCount ? this.expand(from, NONE, NONE, NONE, out) : 0)
      .indexOf(to);
    return at < 0 ? NONE : out.pip[at];
  }

  private nodeAt(pip: number, wires: Uint16Array): number {
    const { tileWires, wireNode } = this.tables();
    return wireNode[tileWires[pip >> PIP_BITS] + wires[pip & ((1 << PIP_BITS) - 1)]];
  }

  /** The wires that a wire drives, in a tile that has neighbours on the given sides. */
  private targets(wire: number, sides: number): number[] {
    const { tracks, perTile, size } = this;
    const run = (from: number, to: number): number[] =>
      Array.from({ length: to - from }, (_, at) => from + at);
    if (wire >= tracks) return wire < tracks + size.cells ? run(0, tracks) : [];
    const onward = DIRECTIONS.flatMap((_, side) =>
      sides & (1 << side) ? [wire, (wire + 1) % tracks].map((track) => (side + 1) * perTile + track) : [],
    );
    return [...run(tracks + size.cells, perTile), ...onward];
  }

  private wireTiles(): GraphTables {
    const { perTile, nodeCount } = this;
    const { width, height } = this.size;
    const tiles = Int32Array.from({ length: width * height }, (_, tile) => tile);
    const beside = (tile: number, [dx, dy]: number[]): number => {
      const [x, y] = [(tile % width) + dx, Math.floor(tile / width) + dy];
      return x >= 0 && y >= 0 && x < width && y < height ? y * width + x : NONE;
    };
    const sides = tiles.map((tile) =>
      DIRECTIONS.reduce((bits, step, side) => bits | (Number(beside(tile, step) !== NONE) << side), 0),
    );
    const types = [...new Set(sides)];
    const lists = types.flatMap((type) =>
      Array.from({ length: perTile }, (_, wire) => this.targets(wire, type)),
    );
    const outStart = new Int32Array(lists.length + 1);
    lists.forEach(({ length }, wire) => (outStart[wire + 1] = outStart[wire] + length));
    const [wires, outEnd] = [outStart.map((_, wire) => wire), outStart.subarray(1)];
    const nodeTile = new Int32Array(nodeCount).map((_, node) => node / perTile);
    const around = [[0, 0], ...DIRECTIONS];
    const tileWires = tiles.map((tile) => tile * around.length * perTile);
    return {
      nodeShape: nodeTile.map((tile, node) => types.indexOf(sides[tile]) * perTile + (node % perTile)),
      ...{ nodeTile, shapeStart: wires, shapeExits: wires.subarray(1) },
      ...{
        memberTile: new Int32Array(wires.length),
        memberWire: wires,
        pinRows: new Uint8Array(tiles.length),
      },
      ...{ pipBits: PIP_BITS, tilePipBase: tiles.map((tile) => tile << PIP_BITS), tileWires },
      tileX: Uint16Array.from(tiles, (tile) => tile % width),
      tileY: Uint16Array.from(tiles, (tile) => tile / width),
      wireNode: new Int32Array(around.length * nodeCount).map((_, at) => {
        const block = Math.floor(at / perTile);
        return (
          beside(Math.floor(block / around.length), around[block % around.length]) * perTile + (at % perTile)
        );
      }),
      ...{ outStart, outFar: outEnd, outNear: outEnd, outEnd },
      pipSource: new Uint16Array(lists.flatMap((targets, wire) => targets.map(() => wire % perTile))),
      pipTarget: new Uint16Array(lists.flat()),
      pipDelay: new Float32Array(outStart[lists.length]).fill(HOP),
    };
  }
}

export function toyEstimate({ width, height }: ToySize): DelayEstimate {
  const table = (hops: number): Float32Array =>
    Float32Array.from(
      { length: width * height },
      (_, at) => HOP * (hops + (at % width) + Math.floor(at / width)),
    );
  return { pinToPin: table(2), fromClass: [table(1), table(2), table(0)] };
}
