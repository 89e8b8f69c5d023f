// The passes that change the logic of failing paths.

import type { Part } from '@weft/device';
import { rows, withFields, type Design } from '@weft/ir';
import { definePass, type Pass } from '@weft/pipeline';
import { describeChange, standingOf } from '@weft/sta';
import { z } from 'zod';
import { retimed } from './retimer.ts';
import { rewired } from './rewirer.ts';
import { keepBest, placeEdits, roundsOption, type Attempt } from './trials.ts';

/** A trial may add this share of the cells, and this many in any design. Both halve after each trial that fails. */
const [GROWTH, LEAST_GROWTH] = [0.04, 16];
/** In LUT delays, by the number of trials that have failed. */
const REACHES = [1, 0.5, 2];

export const allowance = ({ netlist }: Design, misses: number): number =>
  Math.ceil((LEAST_GROWTH + GROWTH * rows(netlist.cells).length) / 2 ** misses);

const editing =
  (edit: (design: Design, part: Part, misses: number) => Design): Attempt =>
  (best, misses, context) =>
    placeEdits(best, edit(best, context.part(best.part), misses), true, context);

export const tryRewiring = editing((design, part, misses) =>
  rewired(design, part, allowance(design, misses), REACHES[misses % REACHES.length]),
);

export const tryRetiming = editing((design, part, misses) =>
  retimed(design, part, allowance(design, misses)),
);

function passOf(
  name: string,
  summary: string,
  attempt: Attempt,
): Pass<z.ZodObject<{ rounds: typeof roundsOption }>> {
  return definePass({
    name,
    version: '1.0.0',
    summary,
    options: z.object({ rounds: roundsOption }),
    needs: 'placed',
    cacheable: true,
    yields: () => 'placed',
    run(design, { rounds }, context) {
      const part = context.part(design.part);
      const result = keepBest(design, rounds, context, attempt);
      const change = describeChange(standingOf(design, part), standingOf(result, part));
      context.log.info('Physopt 1-6', `After the pass ${name}, the estimated ${change}.`);
      return result.stage === 'placed' ? result : withFields(result, { stage: 'placed' });
    },
  });
}

export const rewirePass = passOf(
  'rewire',
  'Rebuilds the LUTs of failing paths so that late signals pass fewer, where that improves setup slack.',
  tryRewiring,
);

export const retimePass = passOf(
  'retime',
  'Moves registers across the LUTs of failing paths, where that improves setup slack.',
  tryRetiming,
);
