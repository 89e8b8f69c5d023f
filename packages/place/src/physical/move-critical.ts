import type { Part } from '@weft/device';
import { flatten, tableOf, withFields, type Design } from '@weft/ir';
import { definePass, type PassContext } from '@weft/pipeline';
import { analyse, describeChange, setupSlacks, standingOf } from '@weft/sta';
import { z } from 'zod';
import { anneal } from '../anneal.ts';
import { placed, slotsOf } from '../passes.ts';
import { problemOf } from '../problem.ts';
import { salvageRoutes } from '../salvage.ts';
import { keepBest, roundsOption } from './trials.ts';

/** Anneals the packs on failing paths, among the free slots and each other. */
function moveCritical(design: Design, part: Part, context: PassContext): Design {
  const slacks = setupSlacks(analyse(design, part));
  const failing = new Set(
    flatten(design.netlist, part.library).pins.flatMap(({ index, cell }) =>
      slacks[index] < 0 ? cell.name : [],
    ),
  );
  const problem = problemOf(design, part);
  const { packs, root } = problem;
  const unitOf = (at: number): number => (root[at] < 0 ? at : root[at]);
  const free = new Set(
    packs.flatMap(({ cells }, at) =>
      Object.values(cells).some((cell) => failing.has(cell)) ? unitOf(at) : [],
    ),
  );
  const slots = slotsOf(design, problem);
  const held = Uint8Array.from(packs, (_, at) => Number(!free.has(unitOf(at))));
  const moved = anneal(problem, slots, { effort: 1, timed: { design, part }, held }, context);
  const result = placed(design, problem, moved);
  return withFields(result, { routes: tableOf(salvageRoutes(result, part, design.routes)) });
}

export const moveCriticalPass = definePass({
  name: 'move_critical',
  version: '1.0.0',
  summary: 'Places the cells of failing paths again, where that improves setup slack.',
  options: z.object({ rounds: roundsOption }),
  needs: 'placed',
  cacheable: true,
  yields: () => 'placed',
  run(design, { rounds }, context) {
    const part = context.part(design.part);
    const result = keepBest(design, rounds, context, (best, _, silent) => moveCritical(best, part, silent));
    const change = describeChange(standingOf(design, part), standingOf(result, part));
    context.log.info('Physopt 1-2', `After moving critical cells, the estimated ${change}.`);
    return result.stage === 'placed' ? result : withFields(result, { stage: 'placed' });
  },
});
