import { NONE } from '@weft/device';
import { memo, once } from '@weft/ir';
import {
  fromJson,
  GROUND,
  NODE_CLASSES,
  PIP_BITS,
  PIP_KINDS,
  PIP_MASK,
  POWER,
  type ChipArrays,
  type Header,
  type NodeClassName,
  type PipKind,
  type Sections,
} from './format.ts';
import { TileType, type Site, type Tile } from './tiles.ts';

export interface Wire {
  readonly tile: Tile;
  readonly name: string;
}

export interface Pip {
  readonly id: number;
  readonly tile: Tile;
  /** Names of wires in the tile. */
  readonly source: string;
  readonly target: string;
  readonly kind: PipKind;
  /** What selects a PIP of kind `bits`. */
  readonly feature: string | undefined;
}

/** Quicker than reading the result from a file. */
function layDownShapes(arrays: ChipArrays, { types }: Header): Int32Array {
  const { tileType, tileWires } = arrays;
  const wireNode = new Int32Array(tileWires[tileType.length]);
  const offset = new Int32Array(tileType.length);
  tileType.forEach((type, tile) => {
    const { firstWire, ties } = types[type];
    offset[tile] = tileWires[tile] - firstWire;
    ties?.forEach((wire, level) => (wireNode[tileWires[tile] + wire] = level ? POWER : GROUND));
  });
  for (let tile = 0; tile < tileType.length; tile++) layDownTile(arrays, tile, offset, wireNode);
  return wireNode;
}

/** A small function that is called often is optimised sooner than one long loop. */
function layDownTile(arrays: ChipArrays, tile: number, offset: Int32Array, wireNode: Int32Array): void {
  const { tileNodes, nodeShape, shapeStart, shapeDead, memberTile, memberWire } = arrays;
  for (let node = tileNodes[tile], last = tileNodes[tile + 1]; node < last; node++) {
    const shape = nodeShape[node];
    for (let at = shapeStart[shape], end = shapeDead[shape]; at < end; at++)
      wireNode[offset[tile + memberTile[at]] + memberWire[at]] = node;
  }
}

/** A die, by name and by number. It lists every PIP, and `Graph` offers the router those that it may take. */
export class Chip {
  readonly arrays: ChipArrays;
  readonly header: Header;
  /** In switch boxes. */
  readonly width: number;
  readonly height: number;
  readonly nodeCount: number;
  readonly types: readonly TileType[];
  /** In rows from the top, `header.gridWidth` to a row. */
  readonly tiles: readonly Tile[];
  readonly sites: readonly Site[];
  /** By node: the tile that drives it. */
  readonly nodeTile: Int32Array;
  /** By live wire of each tile, from `tileWires`. */
  readonly wireNode: Int32Array;
  /** By tile: where its type's PIPs start in the arrays that all types share. */
  readonly tilePips: Int32Array;

  readonly tilesOfType = memo((type: string): readonly Tile[] =>
    this.tiles.filter((tile) => tile.type.name === type),
  );
  readonly sitesOfType = memo((type: string): readonly Site[] =>
    this.sites.filter((site) => site.type === type),
  );
  private readonly tileIndex = once(() => new Map(this.tiles.map((tile) => [tile.name, tile])));
  private readonly siteIndex = once(() => new Map(this.sites.map((site) => [site.name, site])));

  constructor(sections: Sections) {
    const arrays = (this.arrays = sections as ChipArrays);
    const header = (this.header = fromJson<Header>(sections.header));
    const { tileType, tileNodes } = arrays;
    [this.width, this.height, this.nodeCount] = [header.width, header.height, arrays.nodeShape.length];
    this.types = header.types.map((type, id) => new TileType(type, id, arrays));
    this.nodeTile = new Int32Array(this.nodeCount);
    this.tilePips = new Int32Array(tileType.length);
    const sites: Site[] = [];
    this.tiles = header.tileNames.map((name, index) => {
      const type = this.types[tileType[index]];
      const tile: Tile = {
        index,
        name,
        type,
        gridX: index % header.gridWidth,
        gridY: Math.floor(index / header.gridWidth),
        x: arrays.tileX[index],
        y: arrays.tileY[index],
        clockRegion: header.clockRegions[arrays.tileRegion[index] - 1],
        sites: [],
      };
      if (type.header.hasSites) {
        for (const { local, type: siteType, pins } of type.sites())
          sites.push(
            (tile.sites[tile.sites.length] = {
              name: header.siteNames[sites.length],
              type: siteType,
              local,
              pins,
              tile,
            }),
          );
      }
      this.nodeTile.fill(index, tileNodes[index], tileNodes[index + 1]);
      this.tilePips[index] = type.header.firstPip;
      return tile;
    });
    this.sites = sites;
    this.wireNode = layDownShapes(arrays, header);
  }

  findTile(name: string): Tile | undefined {
    return this.tileIndex().get(name);
  }

  findSite(name: string): Site | undefined {
    return this.siteIndex().get(name);
  }

  /** The node of a wire that has a PIP or a site pin in this tile, or else `NONE`. */
  node(tile: Tile, wire: string): number {
    const index = tile.type.findWire(wire);
    return index === NONE || index >= tile.type.header.liveWires ? NONE : this.nodeAt(tile.index, index);
  }

  nodeAt(tile: number, wire: number): number {
    return this.wireNode[this.arrays.tileWires[tile] + wire];
  }

  /** `NONE` if the site has no such pin. */
  pinNode(site: Site, pin: string): number {
    const wire = site.pins[pin]?.wire;
    return wire === undefined ? NONE : this.nodeAt(site.tile.index, wire);
  }

  nodeClass(node: number): NodeClassName {
    return NODE_CLASSES[this.arrays.shapeClass[this.arrays.nodeShape[node]]];
  }

  nodeName(node: number): string {
    if (node <= POWER) return node === GROUND ? 'GND' : 'VCC';
    const { name, type } = this.tiles[this.nodeTile[node]];
    return `${name}/${type.detail().wires[this.arrays.shapeRoot[this.arrays.nodeShape[node]]]}`;
  }

  /** Every wire of a node. The two constants list none. */
  wiresOf(node: number): Wire[] {
    const wires: Wire[] = [];
    this.eachWire(node, (tile, wire) => wires.push({ tile, name: tile.type.detail().wires[wire] }));
    return wires;
  }

  pipsFrom(node: number): number[] {
    const { outStart } = this.arrays;
    const pips: number[] = [];
    this.eachWire(node, ({ index, type: { header } }, wire) => {
      for (let at = outStart[header.firstWire + wire]; at < outStart[header.firstWire + wire + 1]; at++)
        pips.push((index << PIP_BITS) | (at - header.firstPip));
    });
    return pips;
  }

  pipsInto(node: number): number[] {
    const pips: number[] = [];
    this.eachWire(node, ({ index, type }, wire) => {
      if (wire < type.header.liveWires)
        for (const pip of type.drivers()[wire]) pips.push((index << PIP_BITS) | pip);
    });
    return pips;
  }

  pipsIn({ index, type }: Tile): number[] {
    return Array.from({ length: type.header.pipCount }, (_, pip) => (index << PIP_BITS) | pip);
  }

  findPip(tile: Tile, source: string, target: string): number {
    const [from, to] = [tile.type.findWire(source), tile.type.findWire(target)];
    const first = tile.type.header.firstPip;
    const drivers = tile.type.drivers();
    const pip = drivers[to]?.find((candidate) => this.arrays.pipSource[first + candidate] === from);
    return pip === undefined ? NONE : (tile.index << PIP_BITS) | pip;
  }

  /** Where a PIP is in the arrays that all types share. */
  pipEntry(pip: number): number {
    return this.tilePips[pip >> PIP_BITS] + (pip & PIP_MASK);
  }

  pipSource(pip: number): number {
    return this.nodeAt(pip >> PIP_BITS, this.arrays.pipSource[this.pipEntry(pip)]);
  }

  pipTarget(pip: number): number {
    return this.nodeAt(pip >> PIP_BITS, this.arrays.pipTarget[this.pipEntry(pip)]);
  }

  pipKind(pip: number): PipKind {
    return PIP_KINDS[this.arrays.pipKind[this.pipEntry(pip)]];
  }

  /** Whether the router may take it. */
  isRoutable(pip: number): boolean {
    const entry = this.pipEntry(pip);
    const { firstWire } = this.tiles[pip >> PIP_BITS].type.header;
    return entry < this.arrays.outEnd[firstWire + this.arrays.pipSource[entry]];
  }

  pip(id: number): Pip {
    const [tile, entry, kind] = [this.tiles[id >> PIP_BITS], this.pipEntry(id), this.pipKind(id)];
    const { wires, pipFeatures } = tile.type.detail();
    const [source, target] = [wires[this.arrays.pipSource[entry]], wires[this.arrays.pipTarget[entry]]];
    const feature = kind === 'bits' ? (pipFeatures[id & PIP_MASK] ?? `${target}.${source}`) : undefined;
    return { id, tile, source, target, kind, feature };
  }

  private eachWire(node: number, visit: (tile: Tile, wire: number) => void): void {
    const { nodeShape, shapeStart, memberTile, memberWire } = this.arrays;
    for (let at = shapeStart[nodeShape[node]]; at < shapeStart[nodeShape[node] + 1]; at++) {
      const tile = this.tiles[this.nodeTile[node] + memberTile[at]];
      visit(tile, memberWire[at] - tile.type.header.firstWire);
    }
  }
}
