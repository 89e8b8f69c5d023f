import { tableOf, withFields } from '@weft/ir';
import { definePass } from '@weft/pipeline';
import { describeChange, standingOf } from '@weft/sta';
import { z } from 'zod';
import { anneal } from '../anneal.ts';
import { placed, slotsOf } from '../passes.ts';
import { problemOf } from '../problem.ts';
import { salvageRoutes } from '../salvage.ts';
import { keepBest, roundsOption, type Attempt } from './trials.ts';

/** Anneals the packs on critical paths. The others move only to make way. */
export const tryMoving: Attempt = (design, misses, context) => {
  const part = context.part(design.part);
  const problem = problemOf(design, part);
  const homes = slotsOf(design, problem);
  const moved = anneal(problem, homes, { effort: 1 + misses / 4, timed: { design, part }, homes }, context);
  const result = placed(design, problem, moved);
  return withFields(result, { routes: tableOf(salvageRoutes(result, part, design.routes)) });
};

export const moveCriticalPass = definePass({
  name: 'move_critical',
  version: '1.1.0',
  summary: 'Places the cells of failing paths again, where that improves setup slack.',
  options: z.object({ rounds: roundsOption }),
  needs: 'placed',
  cacheable: true,
  yields: () => 'placed',
  run(design, { rounds }, context) {
    const part = context.part(design.part);
    const result = keepBest(design, rounds, context, tryMoving);
    const change = describeChange(standingOf(design, part), standingOf(result, part));
    context.log.info('Physopt 1-2', `After moving critical cells, the estimated ${change}.`);
    return result.stage === 'placed' ? result : withFields(result, { stage: 'placed' });
  },
});
