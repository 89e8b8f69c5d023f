import { rows } from '@weft/ir';
import { BLOCKS } from '../blocks/index.ts';
import { PIP_BITS } from '../chip/format.ts';
import type { Layout } from '../fabric/layout.ts';
import { Features } from './features.ts';

/** The features of a routed design's PIPs and sites. */
export function featuresOf(layout: Layout, reached: Int32Array): Features {
  const { chip, design } = layout;
  const features = new Features();
  // By entry, which the PIPs of all tiles of a type share. A PIP with no known bits fails in `set` by name.
  const names = new Map<number, string | undefined>();
  for (const { pips } of rows(design.routes)) {
    for (const id of pips) {
      const entry = chip.pipEntry(id);
      if (!names.has(entry)) {
        const { feature, kind, source, target } = chip.pip(id);
        names.set(entry, kind === 'unknown' ? `${target}.${source}` : feature);
      }
      const name = names.get(entry);
      if (name) features.set(chip.tiles[id >> PIP_BITS], name);
    }
  }
  for (const block of BLOCKS) block.encode(layout, features, reached);
  return features;
}
