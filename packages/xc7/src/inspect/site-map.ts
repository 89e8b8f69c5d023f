// Every site of a die, tie-offs included, and its clock regions.

import { memo, once } from '@weft/ir';
import { regionOf } from '../blocks/clocks/kinds.ts';
import type { Chip } from '../chip/chip.ts';
import { fromJson, type SitePin } from '../chip/format.ts';
import type { Site, Tile } from '../chip/tiles.ts';
import { addTo } from './names.ts';
import type { SiteData } from './site-data.ts';

/** A box in the grid of tiles, with its edges. */
export interface Region {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

export class SiteMap {
  readonly names = once(() => this.chip.tiles.flatMap((tile) => this.sitesIn(tile).map(({ name }) => name)));
  readonly pipNames = memo((type: string): readonly string[] => Object.keys(this.data().pips[type] ?? {}));
  readonly regions = once((): ReadonlyMap<string, Region> => {
    const boxes = new Map<string, Region>();
    for (const { clockRegion, gridX: x, gridY: y } of this.chip.tiles) {
      if (!clockRegion) continue;
      const { left = x, right = x, top = y } = boxes.get(clockRegion) ?? {};
      boxes.set(clockRegion, { left: Math.min(left, x), right: Math.max(right, x), top, bottom: y });
    }
    return boxes;
  });
  readonly sitesByRegion = once((): ReadonlyMap<string | undefined, readonly string[]> => {
    const sites = new Map<string | undefined, string[]>();
    for (const tile of this.chip.tiles)
      for (const site of this.sitesIn(tile)) addTo(sites, regionOf(site), site.name);
    return sites;
  });

  private readonly data = once(() => fromJson<SiteData>(this.chip.arrays.siteData));
  private readonly tieOffTiles = once(
    () =>
      new Map(Object.entries(this.data().tieOffs).map(([tile, site]) => [site, this.chip.findTile(tile)])),
  );

  constructor(private readonly chip: Chip) {}

  find(name: string): Site | undefined {
    const tile = name.startsWith('TIEOFF') ? this.tieOffTiles().get(name) : undefined;
    return tile ? this.tieOffIn(tile) : this.chip.findSite(name);
  }

  sitesIn(tile: Tile): readonly Site[] {
    const tieOff = this.tieOffIn(tile);
    return tieOff ? [...tile.sites, tieOff] : tile.sites;
  }

  tieOffIn(tile: Tile): Site | undefined {
    const { ties } = tile.type.header;
    const name = ties && this.data().tieOffs[tile.name];
    if (!ties || !name) return undefined;
    const [HARD0, HARD1] = ties.map((wire): SitePin => ({ wire, direction: 'out', slow: 0, fast: 0 }));
    return { name, tile, type: 'TIEOFF', local: 'X0Y0', pins: { HARD0, HARD1 } };
  }

  /** The pin that a PIP inside a site drives. */
  pipTarget({ type }: Site, pip: string): string | undefined {
    return this.pipNames(type).includes(pip) ? this.data().pips[type]?.[pip] : undefined;
  }

  /** The database gives no region for most tiles without sites, so those go by where they lie. */
  regionOfTile({ clockRegion, sites, gridX, gridY }: Tile): string | undefined {
    if (clockRegion !== undefined || sites.length > 0) return clockRegion;
    const inside = ({ left, right, top, bottom }: Region): boolean =>
      gridX >= left && gridX <= right && gridY >= top && gridY <= bottom;
    return [...this.regions()].find(([, box]) => inside(box))?.[0];
  }
}
