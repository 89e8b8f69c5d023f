// The bits of a bitstream, and the routes that they make. It notes what is read, so that it can tell what is not.

import { NONE } from '@weft/device';
import { groupBy } from '@weft/ir';
import { deserialise } from '../bits/file.ts';
import { Image } from '../bits/image.ts';
import type { ChipFile } from '../chip/format.ts';
import type { Graph } from '../fabric/graph.ts';

export class Configuration {
  readonly image: Image;
  readonly faults: string[] = [];
  private readonly seen: Image;
  /** By node: the PIP that drives it. */
  private readonly via: Int32Array;
  private readonly followed = new Set<number>();

  constructor(
    readonly chip: ChipFile,
    readonly graph: Graph,
    bytes: Uint8Array,
  ) {
    [this.image, this.seen] = [new Image(chip), new Image(chip)];
    deserialise(bytes, this.image);
    this.via = new Int32Array(graph.nodeCount).fill(NONE);
    chip.tiles.forEach((_, tile) => this.findPips(tile));
  }

  bitAt(place: number): boolean {
    this.seen.setAt(place);
    return this.image.isSetAt(place);
  }

  bit(x: number, y: number, bit: number): boolean {
    return this.bitAt(this.image.placeOf(x, y, bit));
  }

  isOn(x: number, y: number, setting: string): boolean {
    return this.image.bitsOf(x, y, setting).every((bit) => this.bit(x, y, bit));
  }

  /** The node at which the route to `node` starts, which is `node` itself if it has none. */
  root(node: number): number {
    let at = node;
    // The count only ends a ring.
    for (let hops = 0; this.via[at] !== NONE && hops < this.via.length; hops++) {
      this.followed.add(at);
      at = this.graph.pipSource(this.via[at]);
    }
    return at;
  }

  /** Call it once all else has been read. */
  findStrays(): void {
    const { graph, via } = this;
    const stray = via.findIndex((pip, node) => pip !== NONE && !this.followed.has(node));
    if (stray >= 0) this.faults.push(`The PIP ${graph.pipName(via[stray])} is on, and leads to no cell.`);
    this.image.banks.forEach(({ bytes, width }, bank) => {
      const at = bytes.findIndex((byte, i) => (byte & ~this.seen.banks[bank].bytes[i]) !== 0);
      if (at >= 0)
        this.faults.push(
          `Nothing accounts for a bit in row ${Math.floor((8 * at) / width)} of bank ${bank}.`,
        );
    });
  }

  /** The PIPs into one wire share a field of bits, and the one whose pattern the field holds is on. */
  private findPips(tile: number): void {
    const { graph, image, via } = this;
    const [x, y] = [tile % this.chip.width, Math.floor(tile / this.chip.width)];
    if (this.chip.tiles[tile] === '') return;
    const isSet = image.tileBits(x, y);
    const touched = isSet.includes(1)
      ? graph.pipsIn(tile).filter((pip) => graph.pipBits(pip).some((bit) => isSet[bit]))
      : [];
    for (const [node, pips] of groupBy(touched, (pip) => graph.pipTarget(pip))) {
      const field = new Set(pips.flatMap((pip) => [...graph.pipBits(pip)].filter((bit) => isSet[bit])));
      const fits = (bits: Int32Array): boolean =>
        bits.length === field.size && bits.every((bit) => isSet[bit]);
      const pip = pips.find((candidate) => fits(graph.pipBits(candidate)));
      if (pip === undefined) continue;
      for (const bit of field) this.bit(x, y, bit);
      if (via[node] !== NONE) this.faults.push(`${graph.nodeName(node)} has more than one driver.`);
      via[node] = pip;
    }
  }
}
