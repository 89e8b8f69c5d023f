// A decoder may overlook a setting. Encoding the design again shows it, whichever block it belongs to.

import { inspectRoutes, type Part } from '@weft/device';
import { flatten, type Design, type FlatNet } from '@weft/ir';
import { decodeFrames } from '../bits/decode.ts';
import type { Features } from '../bits/features.ts';
import { readBitFile } from '../bits/read.ts';
import type { Target } from '../chip/target.ts';
import { pipsOfFeatures } from './trace.ts';

/** A net from a site that is not decoded has no driver, and so no route. */
export function canEncode({ stage, netlist }: Design, { library }: Part): boolean {
  const isSettled = ({ record, drivers, loads, ports }: FlatNet): boolean =>
    !record || drivers.length + ports.length > 0 || loads.length === 0;
  return stage === 'routed' && flatten(netlist, library).nets.every(isSettled);
}

/**
 * The features that differ between a bitstream and the one that its design would give. PIPs are audited
 * apart. So are slices, where one circuit has many encodings.
 */
export function changedFeatures(original: Features, design: Design, part: Part, target: Target): string[] {
  const { bytes } = part.device().encode(design, inspectRoutes(design, part).reached);
  const { features: again } = decodeFrames(readBitFile(bytes, design.name).frames(target));
  const pipsOf = pipsOfFeatures(target.chip());
  const tiles = new Set([...original.byTile.keys(), ...again.byTile.keys()]);
  return [...tiles].flatMap((tile) => {
    if (/^(CLBL|INT_[LR]$)/.test(tile.type.name)) return [];
    const [before, after] = [original, again].map(
      ({ byTile }) => byTile.get(tile) ?? new Map<string, bigint>(),
    );
    return [...new Set([...before.keys(), ...after.keys()])]
      .filter((name) => before.get(name) !== after.get(name) && pipsOf(tile, name).length === 0)
      .map((name) => `${tile.name}.${name}`);
  });
}
