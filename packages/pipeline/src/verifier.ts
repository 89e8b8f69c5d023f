import { reached, verifyDesign, WeftError } from '@weft/ir';
import type { Observer } from './observer.ts';

/** Checks the structure of every design that a pass returns, and names the pass that broke it. */
export const verifier: Observer = {
  passFinished({ pass, before, after, cached }, context) {
    // The cache takes only results that have passed this.
    if (cached || after === before || !reached(after, 'rtl')) return;
    // A netlist file may hold a net with several drivers. It opens, and the passes that build refuse it.
    const halfMade = before.stage === 'sources';
    const faults = verifyDesign(after, context.part(after.part).library, { halfMade });
    if (faults.length === 0) return;
    const more = faults.length > 1 ? ` There are ${faults.length - 1} more faults.` : '';
    throw new WeftError('Flow 1-6', `Pass '${pass.name}' left a malformed design. ${faults[0]}${more}`);
  },
};
