import { withFields } from '@weft/ir';
import { definePass } from '@weft/pipeline';
import { describeChange, standingOf } from '@weft/sta';
import { z } from 'zod';
import { tryMoving } from './move-critical.ts';
import { tryReplication } from './replicate.ts';
import { tryRetiming, tryRewiring } from './restructure.ts';
import { keepBest, roundsOption } from './trials.ts';

const ATTEMPTS = {
  retime: tryRetiming,
  rewire: tryRewiring,
  replicate: tryReplication,
  move_critical: tryMoving,
};
export type Change = keyof typeof ATTEMPTS;

/** It is not cacheable, since it routes with whichever pass has the name `route`. */
export const postRoutePass = definePass({
  name: 'post_route',
  version: '1.0.0',
  summary:
    'Tries the changes of other passes on a routed design, and keeps those that help once they are routed.',
  options: z.object({
    rounds: roundsOption,
    changes: z.array(z.enum(Object.keys(ATTEMPTS) as Change[])).describe('The passes whose changes to try.'),
  }),
  needs: 'routed',
  run(design, { rounds, changes }, context) {
    const part = context.part(design.part);
    const result = changes.reduce(
      (current, change) =>
        keepBest(current, rounds, context, (best, misses, silent) => {
          const placed = ATTEMPTS[change](best, misses, silent);
          return placed === best
            ? best
            : silent.invoke(withFields(placed, { guided: true }), { pass: 'route' }, silent);
        }),
      design,
    );
    const change = describeChange(standingOf(design, part), standingOf(result, part));
    context.log.info('Physopt 1-7', `After changes to the routed design, ${change}.`);
    return result;
  },
});
