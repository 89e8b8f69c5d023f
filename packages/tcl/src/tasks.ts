// What commands yield to have it run.
import { compileScript } from './compile.ts';
import { type Result, Signal } from './errors.ts';
import { compileExpression } from './expr/compile.ts';
import { DEEPEST_NATIVE_CALL } from './limits.ts';
import type { Machine } from './machine.ts';
import type { Command, Namespace } from './namespace.ts';
import { executionSteps, expressionSteps, scriptSteps } from './resumable.ts';
import { Source } from './source.ts';
import { type Steps, type Task, runOnHeap } from './steps.ts';
import { addContext, errorLine, traceCommand, traceOf } from './trace.ts';
import { type Value, toStr } from './value.ts';
import type { Frame } from './variables.ts';

/** How `errorInfo` names a script, such as `"eval" body`. A function can leave out the line. */
export type Label = string | ((line: number) => string | undefined);

/** For a script after which `errorInfo` only quotes the command that ran it. */
export const UNNAMED: Label = () => undefined;

/**
 * Runs a script. With a `frame` it counts as a call. With no `label` it counts as part of the script around
 * it, as the body of a `catch` does. A signal always comes back as the result.
 */
export class Evaluation implements Task {
  constructor(
    private readonly script: Value,
    private readonly label?: Label,
    private readonly frame?: Frame,
  ) {}

  run(m: Machine): Result {
    if (this.frame && m.depth > DEEPEST_NATIVE_CALL) return runOnHeap(m, this.steps(m));
    this.enter(m);
    try {
      return compileScript(this.script).run(m);
    } catch (thrown) {
      return this.recover(m, thrown);
    } finally {
      m.leave();
    }
  }

  *steps(m: Machine): Steps {
    this.enter(m);
    try {
      return yield* scriptSteps(m, compileScript(this.script).commands);
    } catch (thrown) {
      return this.recover(m, thrown);
    } finally {
      m.leave();
    }
  }

  private enter(m: Machine): void {
    if (this.frame) m.enter(this.frame, 'call');
    else m.enter(m.frame, this.label === undefined && this.script instanceof Source ? 'inline' : 'body');
  }

  private recover(m: Machine, thrown: unknown): Signal {
    if (thrown instanceof Signal) return thrown;
    const error = traceCommand(thrown, m.site);
    const { label } = this;
    if (label === undefined) throw error;
    const line = errorLine(error, this.script);
    const name = typeof label === 'string' ? `${label} line ${line}` : label(line);
    const climbed = m.caller!.frame.level - m.frame.level;
    if (climbed > 0) traceOf(error).stack.push('UP', climbed);
    throw addContext(error, name && `(${name})`);
  }
}

export class Expression implements Task {
  constructor(private readonly text: Value) {}

  run(m: Machine): Result {
    const { site } = m;
    try {
      return compileExpression(this.text).value(m);
    } catch (thrown) {
      throw this.recover(m, thrown, site);
    }
  }

  *steps(m: Machine): Steps {
    const { site } = m;
    try {
      return yield* expressionSteps(m, compileExpression(this.text).root);
    } catch (thrown) {
      throw this.recover(m, thrown, site);
    }
  }

  /** The text may not be from a file, so the command that evaluates it must get its turn. */
  private recover(m: Machine, thrown: unknown, site: Machine['site']): unknown {
    const inner = m.site;
    m.site = site;
    return inner === site || thrown instanceof Signal ? thrown : addContext(traceCommand(thrown, inner));
  }
}

/** Calls the command that the first word names, as seen from `namespace`. */
export class Invocation implements Task {
  constructor(
    private readonly words: readonly Value[],
    private readonly namespace?: Namespace,
  ) {}

  run(m: Machine): Result {
    return m.invoke(toStr(this.words[0]), this.words.slice(1), this.namespace);
  }

  *steps(m: Machine): Steps {
    const name = toStr(this.words[0]);
    const command = m.findCommand(name, this.namespace);
    if (!command) return yield* m.rescue(name, this.words.slice(1));
    return yield* executionSteps(m, command, this.words.slice(1), name);
  }
}

export class Execution implements Task {
  constructor(
    private readonly command: Command,
    private readonly args: readonly Value[],
    private readonly name: string,
  ) {}

  run(m: Machine): Result {
    return m.execute(this.command, this.args, this.name);
  }

  steps(m: Machine): Steps {
    return executionSteps(m, this.command, this.args, this.name);
  }
}

/** Runs a task one level deeper, which bounds chains of aliases and the like. */
export function* deeper(m: Machine, task: Task): Steps {
  m.descend();
  try {
    return yield task;
  } finally {
    m.depth--;
  }
}
