import { WeftError, withFields, type Design } from '@weft/ir';
import { definePass, withoutMessages, type Log, type Pass, type PassContext } from '@weft/pipeline';
import { describeChange, improvesSetup, standingOf } from '@weft/sta';
import { z } from 'zod';
import { resumePass } from '../resume-pass.ts';

/** So many trials in a row may fail. */
const PATIENCE = 4;

export const roundsOption = z.int().min(1).max(100).default(3).describe('How many changes to try.');

/** Gives a placed design, or `best` if it has nothing to try. `misses` counts the trials since the last that helped. */
export type Attempt = (best: Design, misses: number, context: PassContext) => Design;

/** Places what an edit of `design` has made. With `guided`, critical cells may make way. */
export function placeEdits(design: Design, edited: Design, guided: boolean, context: PassContext): Design {
  if (edited === design) return design;
  const given = guided ? withFields(edited, { guided }) : edited;
  const placed = resumePass.run(given, { noTimingDriven: false, effort: 1, noNewCells: false }, context);
  return withFields(placed, { edited: design.edited });
}

/** Tries changes in turn while setup fails, and keeps those that help. A routed design must be no worse for hold. */
export function keepBest(design: Design, rounds: number, context: PassContext, attempt: Attempt): Design {
  const part = context.part(design.part);
  // Placement has said all that there is to say of this design.
  const silent = Object.create(withoutMessages(context), { progress: { value: () => {} } }) as PassContext;
  let [best, standing, misses] = [design, standingOf(design, part), 0];
  for (let round = 0; round < rounds && misses < PATIENCE && standing.wns < 0; round++) {
    context.progress(round / rounds);
    let tried = best;
    try {
      tried = attempt(best, misses, silent);
    } catch (error) {
      // The change did not fit.
      if (!(error instanceof WeftError)) throw error;
    }
    const reached = standingOf(tried, part);
    const keepsHold = design.stage !== 'routed' || reached.whs >= standing.whs;
    if (improvesSetup(reached, standing) && keepsHold) [best, standing, misses] = [tried, reached, 0];
    else misses++;
  }
  return best;
}

/** A pass that keeps the best of its attempts on a placed design. `tell` logs what became of the slack. */
export function trialPass(
  identity: Pick<Pass, 'name' | 'version' | 'summary'>,
  attempt: Attempt,
  tell: (log: Log, change: string) => void,
): Pass<z.ZodObject<{ rounds: typeof roundsOption }>> {
  return definePass({
    ...identity,
    options: z.object({ rounds: roundsOption }),
    needs: 'placed',
    cacheable: true,
    yields: () => 'placed',
    run(design, { rounds }, context) {
      const part = context.part(design.part);
      const result = keepBest(design, rounds, context, attempt);
      tell(context.log, describeChange(standingOf(design, part), standingOf(result, part)));
      return result.stage === 'placed' ? result : withFields(result, { stage: 'placed' });
    },
  });
}
