import { hasEditedLayout } from '@weft/ir';
import { defineStep, flag, type Plugin } from '@weft/pipeline';
import { z } from 'zod';
import { floorplanFits } from './floorplan/rule.ts';
import { reusePass } from './incremental/reuse.ts';
import { globalPass, legalisePass, packPass, refinePass } from './passes.ts';
import { moveCriticalPass } from './physical/move-critical.ts';
import { replicatePass } from './physical/replicate.ts';
import { postRoutePass } from './physical/post-route.ts';
import { remapCriticalPass } from './physical/remap-critical.ts';
import { retimePass, rewirePass } from './physical/restructure.ts';
import { physOptDesign } from './physical/step.ts';
import { resumePass } from './resume-pass.ts';

const EFFORTS = { quick: 0.1, low: 0.3, medium: 1, high: 4 };
type Level = keyof typeof EFFORTS;

/** Each of Vivado's directives is a level of effort here. */
const DIRECTIVES: Readonly<Record<string, Level>> = {
  Default: 'medium',
  Quick: 'quick',
  RuntimeOptimized: 'low',
  ...Object.fromEntries(
    `Explore ExtraTimingOpt ExtraPostPlacementOpt EarlyBlockPlacement WLDrivenBlockPlacement Auto_1 Auto_2 Auto_3
     ExtraNetDelay_high ExtraNetDelay_medium ExtraNetDelay_low AltSpreadLogic_high AltSpreadLogic_medium
     AltSpreadLogic_low SpreadLogic_high SpreadLogic_medium SpreadLogic_low AltWLDrivenPlacement
     AggressiveExplore SSI_SpreadLogic_high SSI_SpreadLogic_low SSI_SpreadSLLs SSI_BalanceSLLs SSI_BalanceSLRs
     SSI_HighUtilSLRs SSI_ExtraTimingOpt`
      .split(/\s+/)
      .map((name) => [name, 'high']),
  ),
};

const placeDesign = defineStep({
  name: 'place_design',
  summary: 'Packs and places the design. After edits to a placed one, it places only what they touched.',
  options: z.object({
    effortLevel: z
      .enum(Object.keys(EFFORTS) as Level[])
      .optional()
      .describe('How long to anneal. The quick level also ignores timing.'),
    directive: z
      .enum(Object.keys(DIRECTIVES))
      .optional()
      .describe('Sets the effort: Quick and RuntimeOptimized lower it, and the rest but Default raise it.'),
    noTimingDriven: flag('Minimise wire length alone.'),
    unplace: flag('Discard the placement and the routing.'),
    postPlaceOpt: flag('Anneal the present placement again.'),
    timingSummary: flag('Accepted.', { noEffect: 'timing reports can be run at any stage' }),
    noFanoutOpt: flag('Accepted.', { noEffect: 'the placer replicates no driver' }),
    noBufgOpt: flag('Accepted.', { noEffect: 'the placer adds no global buffer' }),
    eco: flag('Accepted.', { noEffect: 'the placer always keeps what edits did not touch' }),
    noPsip: flag('Leave the logic of slow paths as it is.'),
    ultrathreads: flag('Accepted.', { noEffect: 'general.maxThreads alone sets the threads' }),
  }),
  plan(options, design) {
    if (options.unplace) return [{ pass: 'pack' }];
    const level = options.effortLevel ?? DIRECTIVES[options.directive ?? 'Default'];
    const noTimingDriven = options.noTimingDriven || level === 'quick';
    const refine = { pass: 'refine', options: { noTimingDriven, effort: EFFORTS[level] } };
    const resume = design && hasEditedLayout(design) ? [{ ...refine, pass: 'resume' }] : [];
    if (options.postPlaceOpt) return [...resume, refine];
    if (resume.length > 0) return resume;
    const remap = options.noPsip || noTimingDriven || level === 'low' ? [] : [{ pass: 'remap_critical' }];
    return [
      ...remap,
      { pass: 'pack' },
      { pass: 'global', options: { noTimingDriven } },
      { pass: 'legalise' },
      refine,
    ];
  },
});

export const placePlugin: Plugin = {
  passes: [
    packPass,
    globalPass,
    legalisePass,
    refinePass,
    resumePass,
    reusePass,
    replicatePass,
    moveCriticalPass,
    rewirePass,
    retimePass,
    postRoutePass,
    remapCriticalPass,
  ],
  steps: [placeDesign, physOptDesign],
  rules: [floorplanFits],
};
