import { compileScript } from '../compile.ts';
import { leaveLevel, refuseStray } from '../completion.ts';
import { BREAK, CONTINUE, OK, type Result, Signal, fail, wrongArgs } from '../errors.ts';
import { isTraced } from '../execution-traces.ts';
import { DEEPEST_NATIVE_CALL } from '../limits.ts';
import { formatList } from '../list-syntax.ts';
import type { Machine } from '../machine.ts';
import { type Namespace, type Procedure } from '../namespace.ts';
import { tidyFrame } from '../namespace-deletion.ts';
import { scriptSteps } from '../resumable.ts';
import { type Steps, type Task, runOnHeap } from '../steps.ts';
import { Invocation } from '../tasks.ts';
import { abridge, addContext, errorLine, inContext, traceCommand, traceOf } from '../trace.ts';
import { type Value, elements, newList, toStr } from '../value.ts';
import { Frame, Variable, refTo } from '../variables.ts';

const MAX_NAME_SHOWN = 60;

export function makeProcedure(specs: Value, body: Value, namespace: Namespace): Procedure {
  const refuse = (message: string): never => fail(message, 'TCL OPERATION PROC FORMALARGUMENTFORMAT');
  const parameters = elements(specs).map((spec) => {
    const [first = '', fallback, extra] = elements(spec);
    const name = toStr(first);
    if (extra !== undefined) refuse(`too many fields in argument specifier "${toStr(spec)}"`);
    if (name === '') refuse('argument with no name');
    if (refTo(name).index !== undefined) refuse(`formal parameter "${name}" is an array element`);
    if (name.includes('::')) refuse(`formal parameter "${name}" is not a simple name`);
    return { name, fallback };
  });
  // A repeated name keeps its slot, under a key that no variable can have.
  const layout = new Map<string, number>();
  parameters.forEach(({ name }, slot) => layout.set(layout.has(name) ? `::${slot}` : name, slot));
  return { parameters, variadic: parameters.at(-1)?.name === 'args', body, layout, namespace };
}

function refuseArguments({ parameters, variadic }: Procedure, name: string, lambda?: Value): never {
  const fixed = parameters.slice(0, parameters.length - +variadic);
  const words = fixed.map((p) => (p.fallback === undefined ? p.name : `?${p.name}?`));
  const usage = formatList([name, ...(lambda === undefined ? [] : ['lambdaExpr']), ...words]);
  wrongArgs(variadic ? `${usage} ?arg ...?` : usage);
}

/** One call of a procedure or lambda. */
export class Call implements Task {
  constructor(
    private procedure: Procedure,
    private args: readonly Value[],
    private name: string,
    private lambda?: Value,
  ) {}

  run(m: Machine): Result {
    if (m.depth > DEEPEST_NATIVE_CALL) return runOnHeap(m, this.steps(m));
    for (;;) {
      const frame = this.enter(m);
      let result: Result;
      try {
        result = compileScript(this.procedure.body).run(m);
      } catch (thrown) {
        result = this.recover(m, thrown);
      } finally {
        m.leave();
        if (m.tidiesFrames) tidyFrame(m, frame);
      }
      if (frame.successor === undefined || !isReturn(result)) return this.finish(result);
      if (!this.follow(m, frame)) return new Invocation(frame.successor, frame.namespace).run(m);
    }
  }

  *steps(m: Machine): Steps {
    for (;;) {
      const frame = this.enter(m);
      let result: Result;
      try {
        result = yield* scriptSteps(m, compileScript(this.procedure.body).commands);
      } catch (thrown) {
        result = this.recover(m, thrown);
      } finally {
        m.leave();
        if (m.tidiesFrames) tidyFrame(m, frame);
      }
      if (frame.successor === undefined || !isReturn(result)) return this.finish(result);
      if (!this.follow(m, frame)) return yield new Invocation(frame.successor, frame.namespace);
    }
  }

  private enter(m: Machine): Frame {
    const { procedure, args, name, lambda } = this;
    const { parameters, variadic, layout } = procedure;
    const fixed = variadic ? parameters.length - 1 : parameters.length;
    if (!variadic && args.length > fixed) refuseArguments(procedure, name, lambda);
    const slots = new Array<Variable | undefined>(layout.size);
    for (let i = 0; i < fixed; i++) {
      const value = i < args.length ? args[i] : parameters[i].fallback;
      slots[i] = new Variable(value ?? refuseArguments(procedure, name, lambda));
    }
    if (variadic) slots[fixed] = new Variable(newList(args.slice(fixed)));
    const frame = new Frame(procedure.namespace, m.frame, name, args, layout, slots, lambda);
    m.enter(frame, 'call');
    return frame;
  }

  private recover(m: Machine, thrown: unknown): Signal {
    if (thrown instanceof Signal) return thrown;
    const error = traceCommand(thrown, m.site);
    traceOf(error).stack.push('CALL', newList(m.frame.words));
    throw addContext(error, this.context(errorLine(error, this.procedure.body)));
  }

  private context(line: number): string {
    const kind = this.lambda === undefined ? 'procedure' : 'lambda term';
    return `(${kind} "${abridge(toStr(this.lambda ?? this.name), MAX_NAME_SHOWN)}" line ${line})`;
  }

  private finish(result: Result): Result {
    if (typeof result !== 'object' || !(result instanceof Signal)) return result;
    if (result.level === 1 && result.target === OK) return result.value;
    if (result.code !== BREAK && result.code !== CONTINUE) return leaveLevel(result);
    return inContext(this.context(1), () => refuseStray(result));
  }

  /** Becomes the tail call if that is to a procedure, so that such calls can go on without limit. */
  private follow(m: Machine, { successor, namespace }: Frame): boolean {
    const name = toStr(successor![0]);
    const next = m.findCommand(name, namespace);
    if (!next?.procedure || isTraced(m, next)) return false;
    [this.procedure, this.args, this.name, this.lambda] = [
      next.procedure,
      successor!.slice(1),
      name,
      undefined,
    ];
    return true;
  }
}

function isReturn(result: Result): boolean {
  return !(result instanceof Signal) || (result.level === 1 && result.target === OK);
}
