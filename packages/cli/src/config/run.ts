import { reached, type Design } from '@weft/ir';
import { interruptible } from '../interrupt.ts';
import type { Run } from '../run.ts';
import { executePlan } from './execute.ts';
import { planConfig, type Overrides } from './plan.ts';

/** `weft run`: the steps of the usual script, with no script. It gives the exit status. */
export function runConfig(run: Run, file: string, failOnTiming = false, overrides: Overrides = {}): number {
  let last: Design | undefined;
  let status = 0;
  try {
    interruptible(() => {
      const plan = planConfig(run.manager, file, overrides);
      run.failsOnTiming = () => failOnTiming || plan.failOnTiming;
      run.recordFile ??= plan.record;
      if (plan.verify) run.verify();
      if (!plan.cache) run.manager.cache = undefined;
      executePlan(run.manager, plan, {
        step: (name) => run.trace(name),
        design: (design) => void (last = design),
        report: (_name, text, written) => written ?? run.output.write(text),
      });
    });
  } catch (error) {
    status = run.fail(error);
  }
  return run.finish(status, last && reached(last, 'rtl') ? last : undefined);
}
