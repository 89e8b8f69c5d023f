import { NONE } from '@weft/device';
import { once } from '@weft/ir';
import { FeatureTable } from './feature-table.ts';
import {
  fromJson,
  type ChipArrays,
  type SiteTemplate,
  type TypeDetail,
  type TypeHeader,
  type Window,
} from './format.ts';

/** What all tiles of a kind share. Names and features are read on first use. */
export class TileType {
  readonly name: string;
  readonly detail: () => TypeDetail;
  readonly sites: () => readonly SiteTemplate[];
  readonly features: () => FeatureTable;
  /** By wire: the PIPs of the type that drive it. */
  readonly drivers: () => readonly (readonly number[])[];
  private readonly wireIndex: () => ReadonlyMap<string, number>;

  constructor(
    readonly header: TypeHeader,
    id: number,
    arrays: ChipArrays,
  ) {
    this.name = header.name;
    this.detail = once(() => fromJson<TypeDetail>(arrays[`detail ${id}`]));
    this.sites = once(() => fromJson<SiteTemplate[]>(arrays[`sites ${id}`]));
    this.features = once(
      () =>
        new FeatureTable(
          this.detail().features,
          arrays[`rows ${id}`] as Int32Array,
          arrays[`bits ${id}`] as Int32Array,
        ),
    );
    this.wireIndex = once(() => new Map(this.detail().wires.map((wire, i) => [wire, i])));
    this.drivers = once(() => {
      const drivers = Array.from({ length: header.liveWires }, (): number[] => []);
      for (let pip = 0; pip < header.pipCount; pip++)
        drivers[arrays.pipTarget[header.firstPip + pip]].push(pip);
      return drivers;
    });
  }

  findWire(name: string): number {
    return this.wireIndex().get(name) ?? NONE;
  }
}

export interface Tile {
  readonly index: number;
  readonly name: string;
  readonly type: TileType;
  /** In the database's grid of tiles, where y grows downwards. */
  readonly gridX: number;
  readonly gridY: number;
  /** The nearest switch box, as in `INT_L_X4Y9`. */
  readonly x: number;
  readonly y: number;
  readonly clockRegion: string | undefined;
  /** Sorted by prefix, x and y. Tie-offs are left out. */
  readonly sites: Site[];
}

export interface Site extends SiteTemplate {
  /** Such as `SLICE_X12Y10`. */
  readonly name: string;
  readonly tile: Tile;
}

/** Where a tile's bits lie on a bus. `frames` is 0 if it has none there. */
export function windowOf({ tileWindows }: ChipArrays, tile: number, bus: number): Window {
  const at = 8 * tile + 4 * bus;
  return {
    address: tileWindows[at],
    frames: tileWindows[at + 1],
    offset: tileWindows[at + 2],
    words: tileWindows[at + 3],
  };
}
