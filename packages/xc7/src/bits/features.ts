import { WeftError } from '@weft/ir';
import type { Tile } from '../chip/tiles.ts';

/** The features of a design, as FASM lists them. A feature that takes no index has the value 1. */
export class Features {
  readonly byTile = new Map<Tile, Map<string, bigint>>();

  /** Turns a feature on, or with a value sets the indexes of its one bits. It fails if the database lacks it. */
  set(tile: Tile, name: string, value: bigint | number | boolean = true): void {
    const feature = tile.type.features().byName.get(name);
    const bits = typeof value === 'boolean' ? (value ? 1n : 0n) : BigInt(value);
    if (!feature || (bits !== 1n && bits >> BigInt(feature.width) !== 0n))
      throw new WeftError('Bitgen 1-5', `The device data has no bits for ${tile.name}.${name}.`);
    if (bits === 0n) return;
    let own = this.byTile.get(tile);
    if (!own) this.byTile.set(tile, (own = new Map()));
    const before = own.get(feature.name);
    own.set(feature.name, before === undefined ? bits : bits | before);
  }

  /** `set` for the features whose names start with `prefix` and a dot. */
  under(tile: Tile, prefix: string): (name: string, value?: bigint | number | boolean) => void {
    return (name, value) => this.set(tile, `${prefix}.${name}`, value);
  }
}
