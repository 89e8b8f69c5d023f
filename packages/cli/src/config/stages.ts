// Finds the named stages among the passes of a flow, and cuts the flow at them.

import type { Stage } from '@weft/ir';
import type { PassCall } from '@weft/pipeline';
import type { Options } from '../extend/plugin.ts';
import { FLOW_STAGES, type FlowStage } from './config.ts';

export interface StepCall {
  readonly step: string;
  readonly options: Options;
  /** Present when only these of the step's passes run here. */
  readonly passes?: readonly PassCall[];
  /** The stage at which this leaves the flow, if something happens there. */
  readonly reaches?: FlowStage;
}

export interface PlannedStep extends StepCall {
  readonly passes: readonly PassCall[];
  /** The design's stage after each pass. */
  readonly stages: readonly (Stage | undefined)[];
}

/** A step, and how many of its passes have run. */
type Position = readonly [step: number, passes: number];

export const isAfter = (a: FlowStage, b: FlowStage): boolean =>
  FLOW_STAGES.indexOf(a) > FLOW_STAGES.indexOf(b);

export const designStage = (stage: FlowStage): Stage => (stage === 'optimised' ? 'netlist' : stage);

/** `steps` are `opt_design`, `place_design`, perhaps `phys_opt_design`, and `route_design`. A stage lasts until a pass leaves it. */
export function positionOf(steps: readonly PlannedStep[], stage: FlowStage): Position | undefined {
  if (stage === 'netlist') return [0, 0];
  if (stage === 'optimised') return [0, steps[0].passes.length];
  const step = stage === 'routed' ? steps.length - 1 : stage === 'placed' ? steps.length - 2 : 1;
  const last = steps[step].stages.lastIndexOf(stage);
  return last < 0 ? undefined : [step, last + 1];
}

export function callsBefore(steps: readonly PlannedStep[], stage: FlowStage): PassCall[] {
  const [step, done] = positionOf(steps, stage)!;
  return [...steps.slice(0, step).flatMap(({ passes }) => passes), ...steps[step].passes.slice(0, done)];
}

/** The work between two stages, or to the end, in pieces that end at each of `pauses`. */
export function between(
  steps: readonly PlannedStep[],
  start: FlowStage,
  stop: FlowStage | undefined,
  pauses: ReadonlySet<FlowStage>,
): StepCall[] {
  const calls: StepCall[] = [];
  let [index, done] = positionOf(steps, start)!;
  const advance = ([toIndex, toDone]: Position, reaches?: FlowStage): void => {
    for (; index <= toIndex; index++, done = 0) {
      const { step, options, passes } = steps[index];
      const end = index === toIndex ? toDone : passes.length;
      const part = end - done < passes.length && { passes: passes.slice(done, end) };
      const arrives = index === toIndex && reaches && { reaches };
      if (end > done || arrives) calls.push({ step, options, ...part, ...arrives });
      if (index === toIndex) return void (done = end);
    }
  };
  for (const stage of FLOW_STAGES) {
    const isAhead = isAfter(stage, start) && !(stop && isAfter(stage, stop));
    if (isAhead && (pauses.has(stage) || stage === stop)) advance(positionOf(steps, stage)!, stage);
  }
  if (!stop) advance([steps.length - 1, steps.at(-1)!.passes.length]);
  return calls;
}
