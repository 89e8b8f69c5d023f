import { hasEditedLayout } from '@weft/ir';
import { defineStep, flag, type Plugin } from '@weft/pipeline';
import { z } from 'zod';
import { rerouteCriticalPass } from './critical.ts';
import { partialOptions, routePass, routeSomePass, selection, unroutePass } from './passes.ts';

/** The reroutes for timing at each level of effort. The middle one is the pass's own default. */
const RETRIES = { quick: 0, low: 0, medium: undefined, high: 12 };
type Level = keyof typeof RETRIES;

/** Each of Vivado's directives is a level of effort here. */
const DIRECTIVES: Readonly<Record<string, Level>> = {
  Default: 'medium',
  Quick: 'quick',
  RuntimeOptimized: 'low',
  Explore: 'high',
  AggressiveExplore: 'high',
  NoTimingRelaxation: 'high',
  MoreGlobalIterations: 'high',
  HigherDelayCost: 'high',
  AdvancedSkewModeling: 'high',
  AlternateCLBRouting: 'high',
};

const routeDesign = defineStep({
  name: 'route_design',
  summary: 'Routes the design, or routes or unroutes a part of it.',
  options: z
    .object({
      unroute: flag('Remove routes.'),
      ...selection,
      ...partialOptions,
      autoDelay: flag('The same as -delay.'),
      effortLevel: z
        .enum(Object.keys(RETRIES) as Level[])
        .optional()
        .describe('How long to work on timing. The quick level ignores it.'),
      directive: z
        .enum(Object.keys(DIRECTIVES))
        .optional()
        .describe('Sets the effort: Quick and RuntimeOptimized lower it, and the rest but Default raise it.'),
      noTimingDriven: flag('Minimise wire alone.'),
      preserve: flag('Leave the present routes as they are.'),
      freeResourceMode: flag('The same as -preserve.'),
      reEntrant: z.enum(['on', 'off']).optional().meta({
        description: 'Accepted.',
        noEffect: 'the router always starts from the present routes',
      }),
      tnsCleanup: flag('Accepted.', {
        noEffect: 'the router has no separate phase for lesser failing paths',
      }),
      timingSummary: flag('Accepted.', { noEffect: 'failed timing is always reported' }),
      eco: flag('Accepted.', { noEffect: 'the router always keeps what edits did not touch' }),
      noPsir: flag('Accepted.', { noEffect: 'the router does no physical synthesis' }),
      ultrathreads: flag('Accepted.', { noEffect: 'general.maxThreads alone sets the threads' }),
    })
    .refine(
      ({ pins, minDelay, maxDelay }) => pins || (minDelay ?? maxDelay) === undefined,
      '-min_delay and -max_delay need -pins',
    )
    .refine(
      ({ pins, nets, delay, autoDelay }) => pins || nets || !(delay || autoDelay),
      '-delay needs -nets or -pins',
    ),
  plan(options, design) {
    const { nets, pins, physicalNets, minDelay, maxDelay } = options;
    // Rewiring needs no place_design, though packing may have to add a cell for it.
    const resume =
      design && hasEditedLayout(design) ? [{ pass: 'resume', options: { noNewCells: true } }] : [];
    if (options.unroute) return [...resume, { pass: 'unroute', options: { nets, pins, physicalNets } }];
    if (nets || pins || physicalNets) {
      const delay = options.delay || options.autoDelay;
      return [
        ...resume,
        { pass: 'route_some', options: { nets, pins, physicalNets, delay, minDelay, maxDelay } },
      ];
    }
    const level = options.effortLevel ?? DIRECTIVES[options.directive ?? 'Default'];
    const noTimingDriven = options.noTimingDriven || level === 'quick';
    const preserve = options.preserve || options.freeResourceMode;
    return [...resume, { pass: 'route', options: { noTimingDriven, preserve, retries: RETRIES[level] } }];
  },
});

export const routePlugin: Plugin = {
  passes: [routePass, routeSomePass, unroutePass, rerouteCriticalPass],
  steps: [routeDesign],
};
