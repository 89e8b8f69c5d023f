import { WeftError } from '@weft/ir';
import type { Tile } from '../chip/tiles.ts';

/** The features of a design, as FASM lists them. A feature that takes no index has the value 1. */
export class Features {
  readonly byTile = new Map<Tile, Map<string, bigint>>();

  /** Turns a feature on, or with a value sets the indexes of its one bits. It fails if the database lacks it. */
  set(tile: Tile, name: string, value: bigint | number | boolean = true): void {
    const feature = tile.type.features().byName.get(name);
    const bits = BigInt(value);
    if (!feature || bits >> BigInt(feature.width) !== 0n)
      throw new WeftError('Bitgen 1-5', `The device data has no bits for ${tile.name}.${name}.`);
    if (bits === 0n) return;
    const own = this.byTile.get(tile) ?? new Map<string, bigint>();
    this.byTile.set(tile, own.set(name, bits | (own.get(name) ?? 0n)));
  }

  /** `set` for the features whose names start with `prefix` and a dot. */
  under(tile: Tile, prefix: string): (name: string, value?: bigint | number | boolean) => void {
    return (name, value) => this.set(tile, `${prefix}.${name}`, value);
  }
}
