import fs from 'node:fs';
import path from 'node:path';
import { createDesign, reached, WeftError, type Design } from '@weft/ir';
import { interruptible } from '../interrupt.ts';
import type { Run } from '../run.ts';
import { planConfig, type Plan, type StepCall } from './plan.ts';

function makeFolderFor(file: string): void {
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
  } catch (error) {
    throw new WeftError('Config 1-4', `Cannot make the folder for '${file}': ${(error as Error).message}.`);
  }
}

function execute(run: Run, plan: Plan, state: { design: Design }): void {
  const { manager, output } = run;
  const settings = { seed: plan.seed, cwd: plan.folder };
  const runStep = ({ step, options }: StepCall): void => {
    run.trace(step);
    state.design = manager.runStep(state.design, step, options, settings);
  };
  plan.outputs.forEach(makeFolderFor);
  state.design = createDesign({ sources: plan.sources });
  runStep(plan.open);
  const constrain = { pass: 'read_constraints', options: { files: plan.constraints } };
  state.design = manager.runPass(state.design, constrain, settings);
  plan.implement.forEach(runStep);
  for (const { report, file, options } of plan.reports) {
    const text = manager.renderReport(state.design, report, options, settings).replace(/\n?$/, '\n');
    if (file) manager.writeFile(file, text);
    else output.write(text);
  }
  if (plan.write) runStep(plan.write);
}

/** `weft run`: the steps of the usual script, with no script. It gives the exit status. */
export function runConfig(run: Run, file: string, failOnTiming = false): number {
  const state = { design: createDesign() };
  let status = 0;
  try {
    interruptible(() => {
      const plan = planConfig(run.manager, file);
      run.failsOnTiming = () => failOnTiming || plan.failOnTiming;
      execute(run, plan, state);
    });
  } catch (error) {
    status = run.fail(error);
  }
  return run.finish(status, reached(state.design, 'rtl') ? state.design : undefined);
}
