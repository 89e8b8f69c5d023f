import { rows } from '@weft/ir';
import { BLOCKS } from '../blocks/index.ts';
import type { Layout } from '../fabric/layout.ts';
import { Features } from './features.ts';

/** The features of a routed design's PIPs and sites. */
export function featuresOf(layout: Layout, reached: Int32Array): Features {
  const { chip, design } = layout;
  const features = new Features();
  for (const { pips } of rows(design.routes)) {
    for (const id of pips) {
      const { tile, feature, kind, source, target } = chip.pip(id);
      // A PIP with no known bits fails here by name.
      if (kind === 'unknown') features.set(tile, `${target}.${source}`);
      if (feature) features.set(tile, feature);
    }
  }
  for (const block of BLOCKS) block.encode(layout, features, reached);
  return features;
}
