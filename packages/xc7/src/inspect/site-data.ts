// What only scripts ask about sites. It is a section of the compiled die, parsed on first use.

import { toJson } from '../chip/format.ts';
import { readJson, type RawSiteType, type RawTile } from '../compile/source.ts';
import { siteTypePath } from '../compile/tile-type.ts';
import type { Database } from '../data/database.ts';

export interface SiteData {
  /** By tile. */
  readonly tieOffs: Readonly<Record<string, string | undefined>>;
  /** By site type, and then by a name such as `AFFMUX:O6`: the pin that the PIP drives. */
  readonly pips: Readonly<Record<string, Readonly<Record<string, string>> | undefined>>;
}

export function compileSiteData(
  database: Database,
  series: string,
  tiles: Readonly<Record<string, RawTile>>,
): Uint8Array {
  const tieOffs: Record<string, string> = {};
  const pips: Record<string, Record<string, string>> = {};
  for (const [tile, { sites }] of Object.entries(tiles)) {
    for (const [site, type] of Object.entries(sites)) {
      if (type === 'TIEOFF') tieOffs[tile] = site;
      if (type in pips) continue;
      const raw = readJson<RawSiteType>(database, siteTypePath(series, type)).site_pips;
      pips[type] = Object.fromEntries(Object.entries(raw).map(([name, { to_pin }]) => [name, to_pin]));
    }
  }
  return toJson({ tieOffs, pips } satisfies SiteData);
}
