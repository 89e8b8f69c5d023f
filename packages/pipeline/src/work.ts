import type { PassCache, Job } from './cache/cache.ts';
import { retrace, type Setting } from './cache/questions.ts';
import { traced } from './context.ts';
import { outside, setOutside } from './inputs.ts';
import type { PassContext } from './pass.ts';
import type { Trace } from './trace.ts';

/** A pass, a report or an analysis, with the form in which the cache holds its result. */
export interface Work<T> {
  /** Absent if the cache may not stand in for it. */
  readonly job?: Job;
  compute(context: PassContext): T;
  toJson(result: T): string;
  fromJson(stored: unknown): T;
}

export interface Outcome<T> {
  readonly result: T;
  readonly cached: boolean;
  /** Offers the result to the cache, once it is known to be good. */
  keep(): void;
}

/** Takes the result from the cache and repeats its effects, or else computes it under `trace`. */
export function perform<T>(
  work: Work<T>,
  context: PassContext,
  trace: Trace,
  cache: PassCache | undefined,
  setting: Setting,
): Outcome<T> {
  const slot = work.job && cache?.slotFor(work.job, setting);
  const hit = slot?.find();
  if (hit) {
    trace.complete = () => retrace(hit.questions, trace);
    for (const effect of hit.effects) {
      if ('file' in effect) context.writeFile(effect.file, effect.data);
      else context.log.emit(effect.message);
    }
    return { result: work.fromJson(hit.result), cached: true, keep() {} };
  }
  const previous = outside();
  const restore = (): void => void setOutside(previous);
  // An interrupt skips the `finally`.
  context.onExit(restore);
  setOutside(trace);
  try {
    const result = work.compute(traced(context, trace));
    return { result, cached: false, keep: () => slot?.keep(trace, () => work.toJson(result)) };
  } finally {
    restore();
  }
}
