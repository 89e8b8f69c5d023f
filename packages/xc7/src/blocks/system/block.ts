import { NONE } from '@weft/device';
import type { Cell } from '@weft/ir';
import { isPadPin } from '../../buffers/io.ts';
import type { Chip } from '../../chip/chip.ts';
import type { Site, Tile } from '../../chip/tiles.ts';
import { PRIMITIVES } from '../../library/primitives.ts';
import type { DecodedCell, Reader } from '../../readback/reader.ts';
import type { Block } from '../block.ts';
import { withoutBrackets } from '../clocks/kinds.ts';
import { indexOf, kindOf, SYSTEM_KINDS, type SystemKind } from './kinds.ts';
import { packSystem, prepareSystem } from './place.ts';
import { systemTiming } from './timing.ts';

const centreOf = (chip: Chip): Tile => chip.tilesOfType('CFG_CENTER_MID')[0];

const usableSites = (
  chip: Chip,
  { site: type, indexes = [0] }: SystemKind,
): { site: Site; index: number }[] =>
  chip.sitesOfType(type).flatMap((site, index) => (indexes.includes(index) ? { site, index } : []));

/** A Zynq has the bits of `ICAP.IN_USE` in every bitstream, under other names. */
function enableOf(chip: Chip, kind: SystemKind, index: number): string | undefined {
  return kind.site === 'ICAP' && chip.sitesOfType('PS7').length > 0 ? undefined : kind.inUse?.(index);
}

/** A site that has no feature of its own is in use if any of its pins has a route. */
function decodeSite(
  reader: Reader,
  type: string,
  kind: SystemKind,
  site: Site,
  index: number,
): DecodedCell | undefined {
  const chip = reader.target.chip();
  const has = (feature: string): boolean => reader.frames.has(centreOf(chip), feature);
  const fabricPins = Object.entries(PRIMITIVES.get(type)?.pins ?? {})
    .filter(([, { pad }]) => !pad)
    .map(([pin, { direction }]) => ({ pin, own: withoutBrackets(pin), isInput: direction === 'in' }));
  const enable = enableOf(chip, kind, index);
  const isUsed = enable
    ? has(enable)
    : fabricPins.some(({ own, isInput }) =>
        isInput ? reader.isRouted(site, own) : reader.isRead(site, own),
      );
  if (!isUsed) return undefined;
  const pins: Record<string, string | undefined> = {};
  for (const { pin, own, isInput } of fabricPins) {
    if (isInput) pins[pin] = reader.input(site, own);
    else if (reader.isRead(site, own)) pins[pin] = reader.output(site, own);
  }
  return { name: site.name, type, params: kind.parameters?.(has, index) ?? {}, pins };
}

export const system: Block = {
  types: [...SYSTEM_KINDS.keys()],
  slotKinds: [...SYSTEM_KINDS.values()].map((kind) => ({
    kind: kind.site,
    sites: (target) => usableSites(target.chip(), kind),
  })),
  timing: systemTiming,
  prepare: prepareSystem,
  pack: packSystem,

  wiring: (layout) => ({
    source: (pin) =>
      isPadPin(pin) ? NONE : layout.chip.pinNode(layout.placeOf(pin.cell).site, withoutBrackets(pin.name)),
    access: (pin) =>
      isPadPin(pin) ? [] : [layout.access(layout.placeOf(pin.cell).site, withoutBrackets(pin.name))],
  }),

  encode(layout, features) {
    for (const { cells } of layout.packsOf(system)) {
      const cell = cells.cell as Cell;
      const kind = kindOf(cell);
      for (const name of [enableOf(layout.chip, kind, indexOf(cell)), ...(kind.features?.(cell) ?? [])])
        if (name) features.set(centreOf(layout.chip), name);
    }
  },

  decode(reader) {
    for (const [type, kind] of SYSTEM_KINDS) {
      for (const { site, index } of usableSites(reader.target.chip(), kind)) {
        const cell = decodeSite(reader, type, kind, site, index);
        if (cell) reader.addPack(site.name, kind.site, { cell });
      }
    }
  },
};
