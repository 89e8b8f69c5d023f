import { NONE, type DelayEstimate, type Geometry, type RoutingGraph } from '@weft/device';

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
    const targets = this.targets(node);
    targets.forEach((target, at) => {
      out.node[at] = target;
      out.pip[at] = node * this.nodeCount + target;
      out.delay[at] = HOP;
    });
    return targets.length;
  }

  hopDelay(_via: number, _pip: number, corner: string): number {
    return corner === 'slow' ? HOP : HOP / 2;
  }

  pipSource(pip: number): number {
    return Math.floor(pip / this.nodeCount);
  }

  pipTarget(pip: number): number {
    return pip % this.nodeCount;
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
    return this.targets(from).includes(to) ? from * this.nodeCount + to : NONE;
  }

  private targets(node: number): number[] {
    const { tracks, perTile, size } = this;
    const index = node % perTile;
    const run = (from: number, to: number): number[] => {
      const nodes: number[] = [];
      for (let at = from; at < to; at++) nodes.push(node - index + at);
      return nodes;
    };
    if (this.nodeClass[node] !== TRACK) return this.nodeClass[node] === OUTPUT ? run(0, tracks) : [];
    const nodes = run(tracks + size.cells, perTile);
    for (const [dx, dy] of DIRECTIONS) {
      const [x, y] = [this.x0[node] + dx, this.y0[node] + dy];
      const first = (y * size.width + x) * perTile;
      if (x >= 0 && y >= 0 && x < size.width && y < size.height)
        nodes.push(first + index, first + ((index + 1) % tracks));
    }
    return nodes;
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
