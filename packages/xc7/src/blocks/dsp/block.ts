import type { Block } from '../block.ts';
import { changeCells, splitPin } from '../hard-cells.ts';
import { decodeDsps } from './decode.ts';
import { encodeDsp } from './encode.ts';
import { CASCADES, DSP_TYPE } from './mode.ts';
import { DSP_KIND, dspSites, indexInTile, packDsps, rowOf } from './pack.ts';
import { dspWiring, tied } from './pins.ts';
import { dspTiming } from './timing.ts';

/** Measured on routed cascades. */
const CASCADE_DELAY = 2;

export const dsps: Block = {
  types: [DSP_TYPE],
  slotKinds: [
    {
      kind: DSP_KIND,
      sites: (target) => dspSites(target).map((site) => ({ site, row: rowOf(indexInTile(site)) })),
    },
  ],
  timing: dspTiming,
  prepare: (design) => changeCells(design, [DSP_TYPE], tied),
  pack: packDsps,
  fixedDelay: (_, { cell, name }) =>
    cell.type === DSP_TYPE && CASCADES.has(splitPin(name)[0]) ? CASCADE_DELAY : undefined,
  wiring: dspWiring,
  encode(layout, features) {
    for (const { cells, site } of layout.packsOf(dsps)) if (cells.dsp) encodeDsp(cells.dsp, site, features);
  },
  decode: decodeDsps,
};
