import { once } from '@weft/ir';
import { DELAYS, type Figure } from '../compile/delays.ts';
import { DIE } from '../compile/die.ts';
import { PACKAGE, type Package } from '../compile/package.ts';
import type { PartInfo } from '../data/parts.ts';
import { loadArtifact } from '../data/store.ts';
import { Figures } from '../timing/figures.ts';
import { Chip } from './chip.ts';
import { fromJson, splitSections } from './format.ts';

/** A part and its data. Each piece is loaded, and if need be fetched, on first use. */
export interface Target {
  readonly info: PartInfo;
  chip(): Chip;
  package(): Package;
  figures(): Figures;
}

export const ARTIFACTS = [DIE, PACKAGE, DELAYS];

/** Parts with one die share it. */
const chips = new Map<string, Chip>();

function chipOf(info: PartInfo): Chip {
  const chip = chips.get(info.fabric) ?? new Chip(splitSections(loadArtifact(DIE, info)));
  chips.set(info.fabric, chip);
  return chip;
}

export function createTarget(info: PartInfo): Target {
  return {
    info,
    chip: () => chipOf(info),
    package: once(() => fromJson<Package>(loadArtifact(PACKAGE, info))),
    figures: once(() => new Figures(fromJson<Figure[]>(loadArtifact(DELAYS, info)))),
  };
}
