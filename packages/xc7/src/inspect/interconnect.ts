// Wires, nodes and PIPs under Vivado's names.

import { NONE } from '@weft/device';
import { memo, once } from '@weft/ir';
import type { Chip } from '../chip/chip.ts';
import { PIP_ARROWS, PIP_BITS, PIP_MASK, POWER } from '../chip/format.ts';
import type { Tile, TileType } from '../chip/tiles.ts';
import { addTo, splitName } from './names.ts';

/** The chip has a PIP for each way through a two-way one. Both have one name. */
interface PipNames {
  readonly byIndex: readonly string[];
  readonly distinct: readonly string[];
  /** Of the way that the name reads. */
  readonly index: ReadonlyMap<string, number>;
}

export class Interconnect {
  readonly pipNames = memo((type: TileType): PipNames => {
    const { pipSource, pipTarget, pipArrow } = this.chip.arrays;
    const { wires } = type.detail();
    const { firstPip, pipCount } = type.header;
    const index = new Map<string, number>();
    const byIndex = Array.from({ length: pipCount }, (_, pip) => {
      const at = firstPip + pip;
      const ends = [wires[pipSource[at]], wires[pipTarget[at]]];
      const isBackward = pipArrow[at] >= PIP_ARROWS.length;
      const name = `${type.name}.${(isBackward ? ends.reverse() : ends).join(PIP_ARROWS[pipArrow[at] % PIP_ARROWS.length])}`;
      if (!isBackward) index.set(name, pip);
      return name;
    });
    return { byIndex, distinct: [...index.keys()], index };
  });

  /** For a wire that only passes through, counted over all types: the shapes that hold it, by offset from their tile. */
  private readonly passingShapes = once(() => {
    const { shapeStart, shapeDead, memberTile, memberWire } = this.chip.arrays;
    const byWire = new Map<number, Map<number, Set<number>>>();
    shapeDead.forEach((first, shape) => {
      for (let at = first; at < shapeStart[shape + 1]; at++) {
        const offsets = byWire.get(memberWire[at]) ?? new Map<number, Set<number>>();
        byWire.set(
          memberWire[at],
          offsets.set(memberTile[at], (offsets.get(memberTile[at]) ?? new Set<number>()).add(shape)),
        );
      }
    });
    return byWire;
  });

  /** By wire: the pins on it, each as the place of its site in the tile and its name. */
  private readonly pinsByWire = memo((type: TileType) => {
    const byWire = new Map<number, (readonly [site: number, pin: string])[]>();
    type.sites().forEach(({ pins }, site) => {
      for (const [name, pin] of Object.entries(pins)) if (pin) addTo(byWire, pin.wire, [site, name]);
    });
    return byWire;
  });

  constructor(readonly chip: Chip) {}

  findWire(name: string): { tile: Tile; wire: number } | undefined {
    const [owner, member] = splitName(name);
    const tile = this.chip.findTile(owner);
    const wire = tile?.type.findWire(member) ?? NONE;
    return tile && wire !== NONE ? { tile, wire } : undefined;
  }

  wireName(tile: Tile, wire: number): string {
    return `${tile.name}/${tile.type.detail().wires[wire]}`;
  }

  /** `NONE` for a wire that reaches no PIP and no pin in any tile. */
  nodeId(name: string): number {
    const found = this.findWire(name);
    if (!found) return NONE;
    const { index, type } = found.tile;
    if (found.wire < type.header.liveWires) return this.chip.nodeAt(index, found.wire);
    const { tileNodes, nodeShape } = this.chip.arrays;
    for (const [offset, shapes] of this.passingShapes().get(type.header.firstWire + found.wire) ?? []) {
      for (let node = tileNodes[index - offset]; node < tileNodes[index - offset + 1]; node++)
        if (shapes.has(nodeShape[node])) return node;
    }
    return NONE;
  }

  /** The router joins all tie-offs of a level. Here each is a node of its own, as in Vivado. */
  nodeOfWire(wire: string): string[] {
    const node = this.nodeId(wire);
    return node === NONE ? [] : [node <= POWER ? wire : this.chip.nodeName(node)];
  }

  wiresOfNode(name: string): string[] {
    const node = this.nodeId(name);
    return node <= POWER ? [name] : this.chip.wiresOf(node).map((wire) => `${wire.tile.name}/${wire.name}`);
  }

  /** The wires after which the nodes that start in a tile are named. */
  rootsIn({ index, type }: Tile): string[] {
    const { tileNodes, nodeShape, shapeRoot } = this.chip.arrays;
    const roots: number[] = [...(type.header.ties ?? [])];
    for (let node = tileNodes[index]; node < tileNodes[index + 1]; node++)
      roots.push(shapeRoot[nodeShape[node]]);
    const { wires } = type.detail();
    return roots.map((wire) => wires[wire]);
  }

  pipId(name: string): number {
    const [owner, member] = splitName(name);
    const tile = this.chip.findTile(owner);
    const pip = tile && this.pipNames(tile.type).index.get(member);
    return tile && pip !== undefined ? (tile.index << PIP_BITS) | pip : NONE;
  }

  pipName(pip: number): string {
    const { name, type } = this.chip.tiles[pip >> PIP_BITS];
    return `${name}/${this.pipNames(type).byIndex[pip & PIP_MASK]}`;
  }

  /** The wire that drives a PIP, and the one that it drives. */
  pipEnds(pip: number): [string, string] {
    const { tile, source, target } = this.chip.pip(pip);
    return [`${tile.name}/${source}`, `${tile.name}/${target}`];
  }

  pipsInto(name: string): number[] {
    const found = this.findWire(name);
    return found?.tile.type.drivers()[found.wire]?.map((pip) => (found.tile.index << PIP_BITS) | pip) ?? [];
  }

  pipsFrom(name: string): number[] {
    const found = this.findWire(name);
    if (!found) return [];
    const { firstWire, firstPip } = found.tile.type.header;
    const [start, end] = this.chip.arrays.outStart.subarray(firstWire + found.wire);
    return Array.from(
      { length: end - start },
      (_, i) => (found.tile.index << PIP_BITS) | (start + i - firstPip),
    );
  }

  /** The pins on a wire, but for those of a tie-off. */
  sitePinsOn(name: string): string[] {
    const found = this.findWire(name);
    const pins = found && this.pinsByWire(found.tile.type).get(found.wire);
    return pins?.map(([site, pin]) => `${found?.tile.sites[site].name}/${pin}`) ?? [];
  }
}
