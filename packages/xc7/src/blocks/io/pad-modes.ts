// Finds the modes that the bits of a bank's pads stand for. Several standards may have the same bits.

import { memo } from '@weft/ir';
import type { Frames } from '../../bits/frames.ts';
import { referenceFeature } from './pad-bits.ts';
import type { Bank, BankKind, Pad } from './pins.ts';
import { REFERENCES } from './properties.ts';
import {
  drivesOf,
  LOW_SUPPLY,
  modeFeatures,
  PULLS,
  STANDARDS,
  supplyOf,
  TERMINATIONS,
  type Mode,
  type Standard,
} from './standards.ts';

function modesOf(standard: Standard, kind: BankKind): Mode[] {
  const { signalling } = standard;
  const strengths = signalling === 'CMOS' ? drivesOf(standard, kind) : [undefined];
  const drivers = strengths.flatMap((drive) =>
    (signalling === 'current' ? [false] : [false, true]).map((fast) => ({ drives: true, drive, fast })),
  );
  const receivers = (signalling === 'SSTL' && kind === 'HR' ? TERMINATIONS : ['NONE']).flatMap(
    (termination) =>
      (signalling === 'CMOS' ? [true] : [true, false]).map((lowPower) => ({
        receives: true,
        termination,
        lowPower,
      })),
  );
  return [{ drives: false, drive: undefined, fast: false }, ...drivers]
    .flatMap((driver) =>
      [{ receives: false, termination: 'NONE', lowPower: true }, ...receivers].map((receiver) => ({
        standard,
        ...driver,
        ...receiver,
      })),
    )
    .slice(1);
}

const candidates = memo((kind: BankKind) =>
  memo((half: Pad['half']) =>
    [...STANDARDS.values()]
      .filter(({ banks, differential }) => banks.includes(kind) && (!differential || half === 'Y0'))
      .flatMap((standard) => modesOf(standard, kind))
      .map((mode) => {
        const names = modeFeatures(mode, kind, half);
        // Tools differ in what they give the negative pad of a current driver or receiver.
        const isCurrent = mode.standard.signalling === 'current';
        return { mode, names: isCurrent ? names.filter((name) => !name.startsWith('IOB_Y1')) : names };
      }),
  ),
);

/** A mode's features include those of each mode that does less. */
const rankOf = ({ standard, receives, termination, lowPower }: Mode): number =>
  8 * Number(standard.differential) +
  4 * Number(receives) +
  Number(termination !== 'NONE') +
  Number(!lowPower);

export const pullAt = ({ site, half }: Pad, frames: Frames): string =>
  PULLS.find((pull) => frames.has(site.tile, `IOB_${half}.PULLTYPE.${pull}`)) ?? 'NONE';

export function modesAt(pad: Pad, frames: Frames): Mode[] {
  const has = memo((name: string) => frames.has(pad.site.tile, name));
  const found = candidates(pad.bank.kind)(pad.half)
    .filter(({ mode, names }) => (pad.partner || !mode.standard.differential) && names.every(has))
    .map(({ mode }) => mode);
  const best = Math.max(...found.map(rankOf));
  return found.filter((mode) => rankOf(mode) === best);
}

export const referenceIn = (bank: Bank, frames: Frames): number | undefined =>
  REFERENCES.find((level) => frames.has(bank.tile, referenceFeature(level)));

/** By pad, or by the positive pad of a pair. It takes the supply that explains the most pads. */
export function modesIn(bank: Bank, pads: readonly Pad[], frames: Frames): Map<Pad, Mode> {
  const found = new Map(pads.map((pad) => [pad, modesAt(pad, frames)]));
  for (const [pad, modes] of found) {
    if (modes.length === 0) found.delete(pad);
    else if (modes[0].standard.differential && pad.partner) found.delete(pad.partner);
  }
  const isLow = bank.kind === 'HP' || frames.has(bank.tile, 'STEPDOWN');
  const supplies = [2 * (referenceIn(bank, frames) ?? 0), ...[...STANDARDS.values()].map(({ vcco }) => vcco)];
  const exact = (modes: Mode[], vcco: number): Mode | undefined =>
    modes.find(({ standard }) => standard.vcco === vcco);
  const tolerant = (modes: Mode[]): Mode | undefined => modes.find((mode) => supplyOf(mode) === undefined);
  const score = (vcco: number): number =>
    [...found.values()].reduce((sum, modes) => sum + (exact(modes, vcco) ? 1 : tolerant(modes) ? 0 : -50), 0);
  const [vcco] = supplies
    .filter((level) => level > 0 && level <= LOW_SUPPLY === isLow)
    .sort((a, b) => score(b) - score(a));
  return new Map([...found].map(([pad, modes]) => [pad, exact(modes, vcco) ?? tolerant(modes) ?? modes[0]]));
}
