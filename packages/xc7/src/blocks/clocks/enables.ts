// The buffers along the clock network, which are off until a feature turns them on.

import { NONE } from '@weft/device';
import { memo } from '@weft/ir';
import type { Features } from '../../bits/features.ts';
import type { Chip } from '../../chip/chip.ts';
import { PIP_BITS } from '../../chip/format.ts';
import type { Tile, TileType } from '../../chip/tiles.ts';

/** By wire: the features of a tile type that must be on once a PIP with bits uses the wire's node, in any tile. */
const enablesOf = memo((type: TileType): ReadonlyMap<string, readonly string[]> => {
  const enables = new Map<string, string[]>();
  if (!/^(CLK_|HCLK_CMT|CMT_TOP)/.test(type.name)) return enables;
  for (const feature of type.features().byName.keys()) {
    const [, line, side] = /^(GCLK\d+)_ENABLE_(ABOVE|BELOW)$/.exec(feature) ?? [];
    // These two are named from the wire's point of view: the buffer above it, or below.
    const wire = line
      ? `CLK_BUFG_REBUF_R_CK_${line}_${side === 'ABOVE' ? 'BOT' : 'TOP'}`
      : /^(\w+)_(ACTIVE|USED)$/.exec(feature)?.[1];
    if (wire) enables.set(wire, [...(enables.get(wire) ?? []), feature]);
  }
  return enables;
});

const isClockTile = memo(({ name }: TileType): boolean => /^(H?CLK_|CMT_TOP)/.test(name));

/** The BUFH that a PIP passes through. */
function bufhOf(chip: Chip, tile: Tile, pip: number): string | undefined {
  return tile.sites.find((site) => site.type === 'BUFHCE' && chip.pinNode(site, 'O') === chip.pipTarget(pip))
    ?.local;
}

export function encodeEnables(chip: Chip, pips: Iterable<number>, features: Features): void {
  const used = new Set<number>();
  for (const id of pips) {
    if (!isClockTile(chip.tiles[id >> PIP_BITS].type)) continue;
    const { tile, kind, source } = chip.pip(id);
    const bufh = kind === 'through' && bufhOf(chip, tile, id);
    if (bufh) for (const name of ['IN_USE', 'ZINV_CE']) features.set(tile, `BUFHCE.BUFHCE_${bufh}.${name}`);
    if (kind !== 'bits') continue;
    used.add(chip.pipSource(id)).add(chip.pipTarget(id));
    if (tile.type.features().has(`ENABLE_BUFFER.${source}`)) features.set(tile, `ENABLE_BUFFER.${source}`);
  }
  used.delete(NONE);
  for (const node of used)
    for (const { tile, name } of chip.wiresOf(node))
      for (const feature of enablesOf(tile.type).get(name) ?? []) features.set(tile, feature);
}
