import {
  NONE,
  SEVERAL,
  type Corner,
  type Fanout,
  type GraphTables,
  type NodeClass,
  type RoutingGraph,
} from '@weft/device';
import type { Chip } from './chip.ts';
import { GROUND, NODE_CLASSES, PIP_BITS, POWER, type ChipArrays, type NodeClassName } from './format.ts';
import type { Tile } from './tiles.ts';

/** About each class's delay, and more for the long wires, which are few. */
const COSTS: Readonly<Record<NodeClassName, number>> = {
  output: 100,
  single: 120,
  double: 130,
  quad: 160,
  hex: 180,
  'long across': 320,
  'long up': 320,
  bypass: 140,
  bounce: 30,
  feed: 100,
  block: 100,
  constant: 100,
  pin: 20,
};
/** A pin of a tall tile may have feeds this many rows from where it stands. */
const TALL_TILE = 5;
const MAX_FANOUT = 2048;
/** A one needs only the load's own tie-off, which is its default. */
const TIE_REACH = Int32Array.of(1, 0);
export const BUFG_INPUT = /^CLK_BUFG_BUFGCTRL\d+_I0$/;

/** The PIPs that the router may take. Delays are the PIPs' own, plus an Elmore term for what each one drives. */
export class Graph implements RoutingGraph {
  readonly nodeCount: number;
  readonly maxFanout = MAX_FANOUT;
  readonly x0: Uint16Array;
  readonly x1: Uint16Array;
  readonly y0: Uint16Array;
  readonly y1: Uint16Array;
  readonly nodeClass: Uint8Array;
  readonly classes: readonly NodeClass[] = NODE_CLASSES.map((name) => ({
    name,
    cost: COSTS[name],
    terminal: name === 'pin',
    feed: name === 'feed',
  }));
  private readonly arrays: ChipArrays;
  /** By position: how many rows away the pins of its switch box may stand. */
  private readonly pinRows: Uint8Array;
  /** By position: its switch box, and the DSP tile beside it, which has tie-offs of its own. */
  private readonly switchBox: Int32Array;
  private readonly dspTile: Int32Array;

  /** By PIP of a tile type: its delay into the wire that it drives in a tile from the middle of the die. */
  private readonly typicalDelay: Float32Array;
  /** By wire of a tile type: the PIP into it, `NONE` or `SEVERAL`. */
  private readonly soleEntry: Int32Array;

  constructor(private readonly chip: Chip) {
    const { nodeCount, width, height } = chip;
    this.arrays = chip.arrays;
    this.nodeCount = nodeCount;
    this.x0 = new Uint16Array(nodeCount);
    this.x1 = new Uint16Array(nodeCount).fill(width, GROUND, POWER + 1);
    this.y0 = new Uint16Array(nodeCount);
    this.y1 = new Uint16Array(nodeCount).fill(height, GROUND, POWER + 1);
    this.nodeClass = new Uint8Array(nodeCount).fill(this.arrays.shapeClass[0], GROUND, POWER + 1);
    this.pinRows = new Uint8Array(width * height).fill(TALL_TILE);
    this.switchBox = new Int32Array(width * height).fill(NONE);
    this.dspTile = new Int32Array(width * height).fill(NONE);
    for (const { index, x, y, type } of chip.tiles) {
      this.placeNodes(index, x, y);
      if (type.name.startsWith('CLBL')) this.pinRows[y * width + x] = 0;
      else if (type.name.startsWith('DSP_'))
        for (let row = y; row < y + TALL_TILE; row++) this.dspTile[row * width + x] = index;
      else if (type.header.ties) this.switchBox[y * width + x] = index;
    }
    this.typicalDelay = new Float32Array(this.arrays.pipSlow);
    this.soleEntry = new Int32Array(this.arrays.outEnd.length).fill(NONE);
    const offCentre = ({ x, y }: Tile): number => Math.abs(x - width / 2) + Math.abs(y - height / 2);
    const central: (Tile | undefined)[] = [];
    for (const tile of chip.tiles) {
      const other = central[this.arrays.tileType[tile.index]];
      if (!other || offCentre(tile) < offCentre(other)) central[this.arrays.tileType[tile.index]] = tile;
    }
    for (const tile of central) if (tile) this.indexPips(tile);
  }

  /** With `x` at `NONE`, nothing is left out. */
  expand(node: number, via: number, x: number, y: number, out: Fanout): number {
    if (node <= POWER) return this.expandConstant(node, x, y, out);
    const { nodeShape, shapeStart, shapeExits, memberTile, memberWire, tileX, tileY } = this.arrays;
    const { outBypasses, outFeeds, outEnd } = this.arrays;
    const shape = nodeShape[node];
    const root = this.chip.nodeTile[node];
    const drive = this.drive(via, shape);
    let count = 0;
    for (let at = shapeStart[shape], end = shapeExits[shape]; at < end; at++) {
      const tile = root + memberTile[at];
      const wire = memberWire[at];
      let last = x === NONE ? outEnd[wire] : outBypasses[wire];
      if (tileX[tile] === x) {
        // A bypass can bounce a signal into the next row.
        const beyond = Math.abs(tileY[tile] - y) - this.pinRows[tileY[tile] * this.chip.width + x];
        if (beyond <= 1) last = beyond <= 0 ? outEnd[wire] : outFeeds[wire];
      }
      count = this.list(tile, wire, last, drive, out, count);
    }
    return count;
  }

  tables(): GraphTables {
    const { arrays, chip, pinRows, soleEntry } = this;
    const { nodeShape, shapeStart, shapeExits, memberTile, memberWire, tileX, tileY, tileWires } = arrays;
    const { outStart, outEnd, pipSource, pipTarget, pipSlow, pipResistance, pipCapacitance } = arrays;
    const { shapeResistance, shapeCapacitance } = arrays;
    const [tieTiles, tieWires] = [new Int32Array(2 * pinRows.length), new Int32Array(2 * tileX.length)];
    for (let at = 0; at < tieTiles.length; at++) {
      const tile = (at & 1 ? this.switchBox : this.dspTile)[at >> 1];
      const header = tile === NONE ? undefined : chip.tiles[tile].type.header;
      tieTiles[at] = header?.ties ? tile : NONE;
      header?.ties?.forEach((wire, level) => (tieWires[2 * tile + level] = header.firstWire + wire));
    }
    return {
      ...{ nodeShape, nodeTile: chip.nodeTile, shapeStart, shapeExits, memberTile, memberWire },
      ...{ pipBits: PIP_BITS, tilePipBase: chip.tilePips.map((first, tile) => (tile << PIP_BITS) - first) },
      ...{ tileX, tileY, tileWires, wireNode: chip.wireNode, pinRows },
      ...{ outStart, outFar: arrays.outBypasses, outNear: arrays.outFeeds, outEnd },
      ...{ pipSource, pipTarget, pipDelay: this.typicalDelay },
      loading: { pipSlow, pipResistance, pipCapacitance, shapeResistance, shapeCapacitance },
      funnels: { shapeLive: arrays.shapeDead, soleEntry },
      ties: { tieCount: POWER + 1, tieTiles, tieWires, tieReach: TIE_REACH },
    };
  }

  hopDelay(via: number, pip: number, corner: Corner): number {
    const { nodeShape, pipSlow, pipFast } = this.arrays;
    const entry = this.chip.pipEntry(pip);
    const loading = this.loading(entry, this.drive(via, nodeShape[this.pipSource(pip)]), this.pipTarget(pip));
    return ((corner === 'slow' ? pipSlow : pipFast)[entry] + loading) | 0;
  }

  sideDelay(via: number, pip: number): number {
    const { nodeShape, pipCapacitance } = this.arrays;
    return this.drive(via, nodeShape[this.pipSource(pip)]) * pipCapacitance[this.chip.pipEntry(pip)];
  }

  solePip(node: number): number {
    const { nodeShape, shapeStart, shapeDead, memberTile, memberWire } = this.arrays;
    let found = NONE;
    for (let at = shapeStart[nodeShape[node]]; at < shapeDead[nodeShape[node]]; at++) {
      const entry = this.soleEntry[memberWire[at]];
      if (entry === NONE) continue;
      if (entry === SEVERAL || found !== NONE) return NONE;
      const tile = this.chip.nodeTile[node] + memberTile[at];
      found = (tile << PIP_BITS) - this.chip.tilePips[tile] + entry;
    }
    return found;
  }

  /** A clock may also pass through a global buffer that holds no cell. */
  pipsFrom(node: number): number[] {
    const { chip } = this;
    const passesBuffer = (pip: number): boolean =>
      chip.pipKind(pip) === 'through' && BUFG_INPUT.test(chip.pip(pip).source);
    return chip.pipsFrom(node).filter((pip) => chip.isRoutable(pip) || passesBuffer(pip));
  }

  pipPosition(pip: number): number {
    const { tileX, tileY } = this.arrays;
    return tileY[pip >> PIP_BITS] * this.chip.width + tileX[pip >> PIP_BITS];
  }

  pipSource(pip: number): number {
    return this.chip.pipSource(pip);
  }

  pipTarget(pip: number): number {
    return this.chip.pipTarget(pip);
  }

  nodeName(node: number): string {
    return this.chip.nodeName(node);
  }

  pipName(pip: number): string {
    const { tile, source, target } = this.chip.pip(pip);
    return `${tile.name}/${source}->${target}`;
  }

  findPip(name: string): number {
    const [, tileName = '', source, target] = /^(\w+)\/(\w+)->(\w+)$/.exec(name) ?? [];
    const tile = this.chip.findTile(tileName);
    return tile ? this.chip.findPip(tile, source, target) : NONE;
  }

  private indexPips({ index, type }: Tile): void {
    const { tileWires, outStart, outEnd, pipTarget } = this.arrays;
    const first = type.header.firstWire;
    for (let wire = first; wire < first + tileWires[index + 1] - tileWires[index]; wire++)
      for (let entry = outStart[wire]; entry < outEnd[wire]; entry++) {
        const target = pipTarget[entry];
        this.typicalDelay[entry] += this.loading(entry, 0, this.chip.wireNode[tileWires[index] + target]);
        this.soleEntry[first + target] = this.soleEntry[first + target] === NONE ? entry : SEVERAL;
      }
  }

  private placeNodes(tile: number, x: number, y: number): void {
    const { tileNodes, nodeShape, shapeBox, shapeClass } = this.arrays;
    const { x0, x1, y0, y1, nodeClass } = this;
    for (let node = tileNodes[tile], end = tileNodes[tile + 1]; node < end; node++) {
      const shape = nodeShape[node];
      x0[node] = x + shapeBox[4 * shape];
      x1[node] = x + shapeBox[4 * shape + 1];
      y0[node] = y + shapeBox[4 * shape + 2];
      y1[node] = y + shapeBox[4 * shape + 3];
      nodeClass[node] = shapeClass[shape];
    }
  }

  /** The resistance behind the PIPs that leave a node. */
  private drive(via: number, shape: number): number {
    const { pipResistance, shapeResistance } = this.arrays;
    return (via === NONE ? 0 : pipResistance[this.chip.pipEntry(via)]) + shapeResistance[shape];
  }

  private loading(entry: number, drive: number, target: number): number {
    const { nodeShape, pipCapacitance, pipResistance, shapeResistance, shapeCapacitance } = this.arrays;
    const shape = nodeShape[target];
    return (
      drive * pipCapacitance[entry] +
      (pipResistance[entry] + shapeResistance[shape] / 2) * shapeCapacitance[shape]
    );
  }

  private list(tile: number, wire: number, end: number, drive: number, out: Fanout, first: number): number {
    const { tileWires, outStart, pipTarget, pipCapacitance } = this.arrays;
    const { wireNode } = this.chip;
    const { typicalDelay } = this;
    const wires = tileWires[tile];
    const toId = (tile << PIP_BITS) - this.chip.tilePips[tile];
    let count = first;
    for (let entry = outStart[wire]; entry < end; entry++, count++) {
      out.pip[count] = toId + entry;
      out.node[count] = wireNode[wires + pipTarget[entry]];
      out.delay[count] = typicalDelay[entry] + drive * pipCapacitance[entry];
    }
    return count;
  }

  /** A constant starts at the tie-offs beside its load. */
  private expandConstant(level: number, x: number, y: number, out: Fanout): number {
    const { width, height, tiles } = this.chip;
    let count = 0;
    const add = (tile: number): void => {
      const header = tile === NONE ? undefined : tiles[tile].type.header;
      if (!header?.ties) return;
      const wire = header.firstWire + header.ties[level];
      count = this.list(tile, wire, this.arrays.outEnd[wire], 0, out, count);
    };
    add(this.dspTile[y * width + x]);
    const reach = TIE_REACH[level];
    for (let row = Math.max(y - reach, 0); row <= Math.min(y + reach, height - 1); row++)
      for (let column = Math.max(x - reach, 0); column <= Math.min(x + reach, width - 1); column++)
        add(this.switchBox[row * width + column]);
    return count;
  }
}
