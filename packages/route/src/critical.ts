import { definePass, withoutMessages } from '@weft/pipeline';
import { describeChange, improvesSetup, standingOf } from '@weft/sta';
import { z } from 'zod';
import { routePass } from './passes.ts';

/** The router's retries in each round. */
const RETRIES = 2;

export const rerouteCriticalPass = definePass({
  name: 'reroute_critical',
  version: '1.1.0',
  summary:
    'Routes the critical connections again, and keeps the result if setup is better and hold no worse.',
  options: z.object({ rounds: z.int().min(1).max(100).default(3).describe('Scales the number of tries.') }),
  needs: 'routed',
  cacheable: true,
  run(design, { rounds }, context) {
    const part = context.part(design.part);
    const before = standingOf(design, part);
    if (before.wns === 0) {
      context.log.info('Physopt 1-3', 'No path fails setup, so the routes stay as they are.');
      return design;
    }
    // The router's verdict is on a result that may not be kept.
    const options = { noTimingDriven: false, preserve: false, retries: RETRIES * rounds };
    const tried = routePass.run(design, options, withoutMessages(context));
    const after = standingOf(tried, part);
    const isBetter = improvesSetup(after, before) && after.whs >= before.whs;
    context.log.info('Physopt 1-3', `After rerouting, ${describeChange(before, isBetter ? after : before)}.`);
    return isBetter ? tried : design;
  },
});
