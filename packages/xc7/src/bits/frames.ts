import { WeftError } from '@weft/ir';
import type { Chip } from '../chip/chip.ts';
import { bitOf, busOf, frameOf, isClear, type Feature } from '../chip/feature-table.ts';
import { windowOf, type Tile } from '../chip/tiles.ts';
import type { Package } from '../compile/package.ts';
import type { Features } from './features.ts';

export const FRAME_WORDS = 101;
/** After each row, the loader expects this many frames that configure nothing. */
export const PAD_FRAMES = 2;

/** The configuration memory, in the order of loading and with its pad frames. */
export class Frames {
  readonly words: Uint32Array;
  /** By frame. A pad frame has `undefined`. */
  readonly addresses: (number | undefined)[] = [];
  readonly frameAt = new Map<number, number>();

  constructor(
    readonly chip: Chip,
    { frameRows }: Package,
  ) {
    for (const row of frameRows) {
      for (const { address, frames } of row)
        for (let minor = 0; minor < frames; minor++)
          this.frameAt.set(address + minor, this.addresses.push(address + minor) - 1);
      this.addresses.push(...new Array<undefined>(PAD_FRAMES).fill(undefined));
    }
    this.words = new Uint32Array(this.addresses.length * FRAME_WORDS);
  }

  /** Gives a function from a tile's packed feature bits to their places, counted in bits from the first frame. */
  locator(tile: Tile): (packed: number) => number {
    const origins = [0, 1].map((bus) => {
      const { address, offset } = windowOf(this.chip.arrays, tile.index, bus);
      return 32 * ((this.frameAt.get(address) ?? NaN) * FRAME_WORDS + offset);
    });
    return (packed) => origins[busOf(packed)] + 32 * FRAME_WORDS * frameOf(packed) + bitOf(packed);
  }

  bit(place: number): boolean {
    return ((this.words[place >>> 5] >>> (place & 31)) & 1) === 1;
  }

  /** Whether all the bits of a feature are as it needs them. One that the tile lacks is off. */
  has(tile: Tile, name: string): boolean {
    return this.value(tile, name) !== 0n;
  }

  /** A bit for each index of a feature that is on. */
  value(tile: Tile, name: string): bigint {
    const table = tile.type.features();
    const feature = table.byName.get(name);
    if (!feature) return 0n;
    const locate = this.locator(tile);
    let digits = '0b';
    for (let index = feature.width - 1; index >= 0; index--) {
      const bits = table.bitsOf(feature, index);
      digits +=
        bits.length > 0 && bits.every((packed) => this.bit(locate(packed)) !== isClear(packed)) ? 1 : 0;
    }
    return BigInt(digits);
  }

  /** Sets the bits of the features. It fails if one of them needs a bit clear that another sets. */
  assemble({ byTile }: Features): this {
    const cleared: { tile: Tile; feature: Feature; place: number }[] = [];
    for (const [tile, values] of byTile) {
      const [table, locate] = [tile.type.features(), this.locator(tile)];
      for (const [name, value] of values) {
        const feature = table.byName.get(name) as Feature;
        const digits = value === 1n ? '1' : value.toString(2);
        for (let index = 0; index < digits.length; index++) {
          if (digits[digits.length - 1 - index] === '0') continue;
          const bits = table.bitsOf(feature, index);
          if (bits.length === 0 || Number.isNaN(locate(bits[0])))
            throw new WeftError(
              'Bitgen 1-5',
              `The device data has no bits for ${tile.name}.${name}[${index}].`,
            );
          for (const packed of bits) {
            const place = locate(packed);
            if (isClear(packed)) cleared.push({ tile, feature, place });
            else this.words[place >>> 5] |= 1 << (place & 31);
          }
        }
      }
    }
    const clash = cleared.find(({ place }) => this.bit(place));
    if (clash)
      throw new WeftError(
        'Bitgen 1-6',
        `${clash.tile.name}.${clash.feature.name} needs a bit clear that another feature sets.`,
      );
    return this;
  }
}
