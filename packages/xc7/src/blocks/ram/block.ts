import type { Block } from '../block.ts';
import { changeCells } from '../hard-cells.ts';
import { decodeRams } from './decode.ts';
import { encodeAddressCascades, encodeRam } from './encode.ts';
import { halfSites, packRams, RAM_KIND, RAM_TYPES } from './pack.ts';
import { CASCADES, ramWiring } from './pins.ts';
import { tied } from './ties.ts';
import { ramTiming } from './timing.ts';

/** Measured on routed cascades. */
const CASCADE_DELAY = 65;

export const blockRams: Block = {
  types: RAM_TYPES,
  slotKinds: [{ kind: RAM_KIND, sites: (target) => halfSites(target).map((site) => ({ site })) }],
  timing: ramTiming,
  prepare: (design) => changeCells(design, RAM_TYPES, tied),
  pack: packRams,
  fixedDelay: (_, load) => (CASCADES.has(load.name) ? CASCADE_DELAY : undefined),
  wiring: ramWiring,
  encode(layout, features) {
    for (const { cells, site } of layout.packsOf(blockRams))
      if (cells.ram) encodeRam(cells.ram, site, features);
    encodeAddressCascades(layout, features);
  },
  decode: decodeRams,
};
