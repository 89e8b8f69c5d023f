// The buffers along the clock network, which are off until a feature turns them on.

import { memo, type Cell } from '@weft/ir';
import type { Features } from '../../bits/features.ts';
import type { Chip } from '../../chip/chip.ts';
import { PIP_BITS } from '../../chip/format.ts';
import type { TileType } from '../../chip/tiles.ts';
import { encodeGlobalBuffer } from './global-buffer.ts';
import { encodeBufh } from './regional-buffers.ts';

/** By wire: the features of a tile type that must be on once a PIP uses the wire's node, in any tile. */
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

const plain = (type: string): Cell => ({ name: '', type, params: {}, pins: {}, properties: {} });

export function encodeEnables(chip: Chip, pips: Iterable<number>, features: Features): void {
  const used = new Set<number>();
  for (const id of pips) {
    if (!isClockTile(chip.tiles[id >> PIP_BITS].type)) continue;
    const { tile, kind, source } = chip.pip(id);
    const site =
      kind === 'through' && tile.sites.find((own) => chip.pinNode(own, 'O') === chip.pipTarget(id));
    // A buffer that a route passes through is set up as a cell with its defaults would be.
    if (site && site.type === 'BUFHCE') encodeBufh(plain('BUFH'), site, features);
    else if (site) encodeGlobalBuffer(plain('BUFG'), site, features);
    used.add(chip.pipSource(id)).add(chip.pipTarget(id));
    if (tile.type.features().has(`ENABLE_BUFFER.${source}`)) features.set(tile, `ENABLE_BUFFER.${source}`);
  }
  for (const node of used)
    for (const { tile, name } of chip.wiresOf(node))
      for (const feature of enablesOf(tile.type).get(name) ?? []) features.set(tile, feature);
}
