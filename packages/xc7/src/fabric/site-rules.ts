import { KEYS, siteRulesOf, type SiteRules } from '@weft/device';
import { memo, WeftError, type Design, type Pack } from '@weft/ir';
import { BLOCKS } from '../blocks/index.ts';
import type { Target } from '../chip/target.ts';
import { BEL_FEATURES, belNeeds, belOffers, prohibitBels, QUARTER_BITS } from '../slice/bel-rules.ts';
import { LATCH, SLICE_RULES, sliceTraits, STORAGE, WRITE_PORT } from '../slice/rules.ts';
import type { Sites } from './sites.ts';

const MEMORY = 1 << BEL_FEATURES;
/** No slot offers it. */
const NOWHERE = 1 << 30;
const REGION_MASK = 0xff;

/** A region's number and its complement, so that no region's bits are all among another's. */
const regionBits = (region: number): number =>
  ((region << 8) | (~region & REGION_MASK)) << (BEL_FEATURES + 1);

/** By pack: one more than the index of the clock region that it must stay in, or 0. */
function confinements(target: Target, design: Design, packs: readonly Pack[]): Uint8Array {
  const regions = new Map(BLOCKS.flatMap((block) => [...(block.regions?.(design, target) ?? [])]));
  const confined = new Uint8Array(packs.length);
  if (regions.size === 0) return confined;
  packs.forEach(({ name, cells }, pack) => {
    const [region, other] = new Set(Object.values(cells).flatMap((cell) => regions.get(cell) ?? []));
    if (other)
      throw new WeftError('XC7 1-5', `'${name}' has clocks that reach only ${region} and only ${other}.`);
    confined[pack] = target.chip().header.clockRegions.indexOf(region) + 1;
  });
  return confined;
}

const slotOffers = memo((target: Target) =>
  memo(({ sites, siteStart, slotCount }: Sites) => {
    const offers = new Int32Array(slotCount);
    const { tileRegion } = target.chip().arrays;
    sites.forEach(({ type, tile }, site) => {
      const common = regionBits(tileRegion[tile.index]) | (type === 'SLICEM' ? MEMORY : 0);
      const isSlice = type === 'SLICEM' || type === 'SLICEL';
      for (let slot = siteStart[site]; slot < siteStart[site + 1]; slot++)
        offers[slot] = common | (isSlice ? belOffers(slot - siteStart[site]) : MEMORY - 1);
    });
    return offers;
  }),
);

export function siteRules(
  target: Target,
  geometry: Sites,
  design: Design,
  packs: readonly Pack[],
): SiteRules {
  const traits = sliceTraits(design, packs);
  const confined = confinements(target, design, packs);
  const memoryNeeds = (pack: number): number =>
    traits.keys[KEYS * pack + WRITE_PORT] === 0
      ? 0
      : traits.keys[KEYS * pack + STORAGE] === LATCH
        ? NOWHERE
        : MEMORY;
  const needs = new Int32Array(packs.length).map(
    (_, pack) =>
      belNeeds(design, packs[pack]) | memoryNeeds(pack) | (confined[pack] ? regionBits(confined[pack]) : 0),
  );
  const offers = slotOffers(target)(geometry).slice();
  prohibitBels(design, offers, (site) => geometry.findSlot(`${site}/A`));
  const regional = confined.some(Boolean) ? ' A regional clock reaches only its own clock region.' : '';
  return {
    ...siteRulesOf(geometry, { ...traits, features: { needs, offers } }, SLICE_RULES + regional),
    choosy: needs.map((bits) => Number(bits >= MEMORY || (bits & QUARTER_BITS) !== 0)),
  };
}
