import { WeftError } from '@weft/ir';
import { defineStep, flag, flagName, objectList, type PassCall } from '@weft/pipeline';
import { z } from 'zod';
import type { Change } from './post-route.ts';

const ROUNDS = { low: 1, medium: 3, high: 8 };

/** Each of Vivado's directives is a level of effort here. */
const DIRECTIVES: Readonly<Record<string, keyof typeof ROUNDS>> = {
  Default: 'medium',
  RuntimeOptimized: 'low',
  ...Object.fromEntries(
    `Explore ExploreWithHoldFix ExploreWithAggressiveHoldFix AggressiveExplore AlternateReplication
     AggressiveFanoutOpt AddRetime AlternateFlowWithRetiming`
      .split(/\s+/)
      .map((name) => [name, 'high']),
  ),
};

/** As in Vivado, no other directive moves registers. */
const RETIMING = ['AddRetime', 'AlternateFlowWithRetiming'];

/** Giving any turns the others off. */
const selectors = {
  fanoutOpt: flag('Copy the drivers of failing nets.'),
  criticalCellOpt: flag('The same as -fanout_opt.'),
  forceReplicationOnNets: objectList('Copy the drivers of these nets, whatever their slack.', ['net']),
  rewire: flag('Rebuild the LUTs of failing paths, so that late signals pass fewer.'),
  restructOpt: flag('The same as -rewire.'),
  retime: flag('Move registers across the LUTs of failing paths.'),
  placementOpt: flag('Place the cells of failing paths again.'),
  routingOpt: flag('Route the connections of failing paths again.'),
  holdFix: flag('Accepted.', { noEffect: 'the router always repairs hold' }),
  aggressiveHoldFix: flag('Accepted.', { noEffect: 'the router always repairs hold' }),
  criticalPinOpt: flag('Accepted.', { noEffect: 'the router always chooses LUT inputs by timing' }),
};

/** These ask for a structure that the user would then rely on. */
const refused = {
  dspRegisterOpt: flag('Not supported: move registers across DSP blocks.'),
  bramRegisterOpt: flag('Not supported: move registers across block RAMs.'),
  bramEnableOpt: flag('Not supported: undo the gating of block RAMs.'),
  shiftRegisterOpt: flag('Not supported: take registers out of shift registers.'),
  insertNegativeEdgeFfs: flag('Not supported: add registers for hold.'),
  clockOpt: flag('Not supported: skew clocks on purpose.'),
  pathGroups: z.array(z.string()).optional().describe('Not supported: work on some path groups only.'),
};

const options = z.object({
  ...selectors,
  directive: z
    .enum(Object.keys(DIRECTIVES))
    .optional()
    .describe(
      'Sets the effort: RuntimeOptimized lowers it, and the rest but Default raise it. AddRetime and AlternateFlowWithRetiming also retime.',
    ),
  effortLevel: z.enum(['medium', 'high']).optional().describe('How many changes to try.'),
  tnsCleanup: flag('Accepted.', { noEffect: 'a change that helps lesser paths is always kept' }),
  ...refused,
});
type Options = z.output<typeof options>;

function given(chosen: Options, fields: Readonly<Record<string, z.ZodType>>): string[] {
  return Object.keys(fields).flatMap((key) =>
    chosen[key as keyof Options] ? flagName(key, fields[key]) : [],
  );
}

export const physOptDesign = defineStep({
  name: 'phys_opt_design',
  summary: 'Improves the setup slack of a placed or routed design. It keeps only changes that help.',
  differs:
    'It rewires LUTs, copies drivers, moves cells and, if asked, retimes. It leaves DSPs, block RAMs and clocks alone.',
  options,
  plan(chosen, design) {
    const [unsupported] = given(chosen, refused);
    if (unsupported) throw new WeftError('Physopt 1-5', `phys_opt_design -${unsupported} is not supported.`);
    const rounds = ROUNDS[chosen.effortLevel ?? DIRECTIVES[chosen.directive ?? 'Default']];
    const nets = chosen.forceReplicationOnNets;
    const all = given(chosen, selectors).length === 0;
    const wanted: Record<Change, boolean> = {
      retime: chosen.retime || (all && RETIMING.includes(chosen.directive ?? '')),
      rewire: all || chosen.rewire || chosen.restructOpt,
      replicate: all || chosen.fanoutOpt || chosen.criticalCellOpt,
      move_critical: all || chosen.placementOpt,
    };
    const changes = (Object.keys(wanted) as Change[]).filter((change) => wanted[change]);
    const reroute = all || chosen.routingOpt ? [{ pass: 'reroute_critical', options: { rounds } }] : [];
    if (design?.stage !== 'routed' && !chosen.routingOpt) {
      const forced: PassCall[] = nets ? [{ pass: 'replicate', options: { nets } }] : [];
      return [...forced, ...changes.map((pass) => ({ pass, options: { rounds } }))];
    }
    if (nets)
      throw new WeftError(
        'Physopt 1-5',
        'phys_opt_design -force_replication_on_nets is not supported after route_design.',
      );
    return [
      ...(changes.length > 0 ? [{ pass: 'post_route', options: { rounds, changes } }] : []),
      ...reroute,
    ];
  },
});
