// A command that runs scripts is written once, as a generator that yields each thing to run. `drive` runs
// those on JavaScript's stack. A `Stack` runs them on the heap, so it can be left and entered again, as a
// coroutine needs, and can be deeper than Node's stack.
import { type Result, TclError, fail } from './errors.ts';
import { TOO_DEEP } from './limits.ts';
import type { Machine } from './machine.ts';
import type { Value } from './value.ts';

export interface Task {
  run(m: Machine): Result;
  steps(m: Machine): Steps;
}

/** Asks to leave the coroutine, with a value or with a command to run in its caller's place. */
export class Suspension {
  constructor(
    readonly value: Value,
    readonly successor?: Task,
  ) {}
}

export type Steps<T = Result> = Generator<Task | Suspension, T, Result>;

function cannotSuspend(): TclError {
  return new TclError('cannot yield: C stack busy', { errorCode: 'TCL COROUTINE CANT_YIELD' });
}

export function drive<T>(m: Machine, steps: Steps<T>): T {
  let step = steps.next();
  while (!step.done) {
    let result: Result;
    try {
      if (step.value instanceof Suspension) throw cannotSuspend();
      result = step.value.run(m);
    } catch (error) {
      step = steps.throw(error);
      continue;
    }
    step = steps.next(result);
  }
  return step.value;
}

/** Bodies such as a loop's do not count as calls, so this bounds those that run themselves. */
const TASKS_PER_CALL = 50;

export class Stack {
  private readonly pending: Steps[];

  constructor(first: Steps) {
    this.pending = [first];
  }

  /** Runs to the end or, if `suspends`, to the next suspension. `input` answers the last one. */
  resume(m: Machine, input: Result, suspends: boolean): Result | Suspension {
    const { pending } = this;
    let failure: { error: unknown } | undefined;
    while (pending.length > 0) {
      const top = pending[pending.length - 1];
      let step: IteratorResult<Task | Suspension, Result>;
      try {
        step = failure ? top.throw(failure.error) : top.next(input);
        failure = undefined;
      } catch (error) {
        pending.pop();
        failure = { error };
        continue;
      }
      try {
        if (step.done) {
          pending.pop();
          input = step.value;
        } else if (step.value instanceof Suspension) {
          if (suspends) return step.value;
          throw cannotSuspend();
        } else if (pending.length > TASKS_PER_CALL * m.recursionLimit) fail(TOO_DEEP, 'TCL LIMIT STACK');
        else pending.push(step.value.steps(m));
      } catch (error) {
        failure = { error };
      }
    }
    if (failure) throw failure.error;
    return input;
  }
}

export function runOnHeap(m: Machine, steps: Steps): Result {
  return new Stack(steps).resume(m, '', false) as Result;
}
