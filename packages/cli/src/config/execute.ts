import fs from 'node:fs';
import path from 'node:path';
import { encodeCheckpoint } from '@weft/formats';
import { createDesign, reached, WeftError, type Design } from '@weft/ir';
import { threadsFor, type PassManager, type PassRecord } from '@weft/pipeline';
import type { FlowStage } from './config.ts';
import type { Plan } from './plan.ts';
import { designStage, type StepCall } from './stages.ts';

export interface Listener {
  step?(name: string): void;
  /** Told of each new design, so that the last is at hand if a later step fails. */
  design?(design: Design): void;
  /** `file` is absent for a report that is to be printed. */
  report(name: string, text: string, file: string | undefined): void;
}

export function makeFolderFor(file: string): void {
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
  } catch (error) {
    throw new WeftError('Config 1-4', `Cannot make the folder for '${file}': ${(error as Error).message}.`);
  }
}

/** Runs a plan. `passes` are those that made the design, from its sources on. */
export function executePlan(
  manager: PassManager,
  plan: Plan,
  listener: Listener,
): { design: Design; passes: PassRecord[] } {
  const passes = [...(plan.resume?.passes ?? [])];
  const settings = {
    seed: plan.seed,
    threads: threadsFor(plan.threads),
    cwd: plan.folder,
    record: (pass: PassRecord) => void passes.push(pass),
  };
  let design = plan.resume?.design ?? createDesign({ sources: plan.sources });
  const advance = (next: Design): void => {
    design = next;
    listener.design?.(design);
  };
  const makeReports = (stage: FlowStage | undefined): void => {
    for (const { report, file, options } of plan.reports.filter(({ at }) => at === stage)) {
      const text = manager.renderReport(design, report, options, settings).replace(/\n?$/, '\n');
      if (file) manager.writeFile(file, text);
      listener.report(report, text, file);
    }
  };
  const arrive = (stage: FlowStage): void => {
    if (!reached(design, designStage(stage))) {
      const advice = plan.resume ? " To place and route it again, set 'start' to 'optimised'." : '';
      const text = `The design should be at '${stage}' here, but a constraint or a pass has left it at '${design.stage}'.`;
      throw new WeftError('Config 1-9', text + advice);
    }
    const file = plan.checkpoints.get(stage);
    if (file) manager.writeFile(file, encodeCheckpoint({ design, passes }, manager));
    makeReports(stage);
  };
  const guide = (): void => {
    const { incremental: file } = plan;
    if (file && fs.existsSync(file))
      advance(manager.runPass(design, { pass: 'reuse', options: { file, optional: true } }, settings));
  };
  let current: string | undefined;
  const run = ({ step, options, passes: some, reaches }: StepCall): void => {
    if (step === 'place_design' && design.stage === 'netlist' && step !== current) guide();
    if (step !== current) listener.step?.((current = step));
    if (!some) advance(manager.runStep(design, step, options, settings));
    for (const call of some ?? []) advance(manager.runPass(design, call, settings));
    if (reaches) arrive(reaches);
  };

  plan.outputs.forEach(makeFolderFor);
  if (plan.open) run(plan.open);
  else advance(design);
  const constrain = { pass: 'read_constraints', options: { files: plan.constraints } };
  if (plan.open || plan.constraints.length > 0) advance(manager.runPass(design, constrain, settings));
  arrive(plan.start);
  plan.implement.forEach(run);
  if (plan.incremental && design.stage === 'routed')
    manager.writeFile(plan.incremental, encodeCheckpoint({ design, passes }, manager));
  makeReports(undefined);
  if (plan.write) run(plan.write);
  return { design, passes };
}
