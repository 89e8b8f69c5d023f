import { tableOf, withFields } from '@weft/ir';
import { anneal } from '../anneal.ts';
import { placed, slotsOf } from '../passes.ts';
import { problemOf } from '../problem.ts';
import { salvageRoutes } from '../salvage.ts';
import { trialPass, type Attempt } from './trials.ts';

/** Anneals the packs on critical paths. The others move only to make way. */
export const tryMoving: Attempt = (design, misses, context) => {
  const part = context.part(design.part);
  const problem = problemOf(design, part);
  const homes = slotsOf(design, problem);
  const moved = anneal(problem, homes, { effort: 1 + misses / 4, timed: { design, part }, homes }, context);
  const result = placed(design, problem, moved);
  return withFields(result, { routes: tableOf(salvageRoutes(result, part, design.routes)) });
};

export const moveCriticalPass = trialPass(
  {
    name: 'move_critical',
    version: '1.1.0',
    summary: 'Places the cells of failing paths again, where that improves setup slack.',
  },
  tryMoving,
  (log, change) => log.info('Physopt 1-2', `After moving critical cells, the estimated ${change}.`),
);
