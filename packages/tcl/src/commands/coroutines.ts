import { type Result, fail, wrongArgs } from '../errors.ts';
import type { Caller, Machine } from '../machine.ts';
import { type Command, splitName } from '../namespace.ts';
import { tidyFrame } from '../namespace-deletion.ts';
import { Stack, type Steps, Suspension } from '../steps.ts';
import { Invocation } from '../tasks.ts';
import { type Value, errorCodeOf, newList, toStr } from '../value.ts';
import type { Frame } from '../variables.ts';
import { type Table, resumable } from './define.ts';

class Coroutine {
  command!: Command;
  running = false;
  /** Whether it waits in `yieldto`, which takes any number of arguments. */
  takesList = false;
  private readonly stack: Stack;
  /** Stands for whoever resumed it. */
  private readonly base: Caller;
  private inner: Pick<Machine, 'frame' | 'site' | 'caller' | 'depth' | 'stepping'>;

  constructor(m: Machine, start: Invocation) {
    this.stack = new Stack(start.steps(m));
    this.base = { site: undefined, frame: m.top, outer: undefined, kind: 'body' };
    this.inner = { frame: m.top, site: undefined, caller: this.base, depth: 0, stepping: m.stepping };
  }

  *resume(m: Machine, input: Value): Steps {
    const outcome = this.advance(m, input);
    if (!(outcome instanceof Suspension)) return outcome;
    this.takesList = outcome.successor !== undefined;
    return outcome.successor ? yield outcome.successor : outcome.value;
  }

  /** Ends the frames of a coroutine that will never go on. */
  abandon(m: Machine): void {
    if (this.running) return;
    for (let frame: Frame | undefined = this.inner.frame; frame; frame = frame.caller) tidyFrame(m, frame);
  }

  private advance(m: Machine, input: Value): Result | Suspension {
    const { frame, site, caller, depth, stepping, coroutine } = m;
    m.descend();
    Object.assign(this.base, { site, frame, outer: caller });
    m.frame = this.inner.frame;
    m.site = this.inner.site;
    m.caller = this.inner.caller;
    m.depth += this.inner.depth;
    m.stepping = this.inner.stepping;
    m.coroutine = this.command;
    this.running = true;
    let outcome: Result | Suspension = '';
    try {
      return (outcome = this.stack.resume(m, input, true));
    } finally {
      this.running = false;
      this.inner = {
        frame: m.frame,
        site: m.site,
        caller: m.caller,
        depth: m.depth - depth - 1,
        stepping: m.stepping,
      };
      if (stepping !== m.stepping && stepping.length + m.stepping.length > 0) m.epoch++;
      m.frame = frame;
      m.site = site;
      m.caller = caller;
      m.depth = depth;
      m.stepping = stepping;
      m.coroutine = coroutine;
      if (this.command.deleted) this.abandon(m);
      else if (!(outcome instanceof Suspension)) m.remove(this.command);
    }
  }
}

function create(m: Machine, [given, ...words]: readonly Value[]): Steps {
  const [path, tail] = splitName(toStr(given));
  const home =
    m.frame.namespace.find(path) ??
    fail(
      `can't create procedure "${toStr(given)}": unknown namespace`,
      errorCodeOf('TCL', 'LOOKUP', 'NAMESPACE', given),
    );
  const coroutine = new Coroutine(m, new Invocation(words, m.frame.namespace));
  const resume = (m: Machine, args: readonly Value[], name: string): Steps => {
    if (coroutine.running) fail(`coroutine "${name}" is already running`, 'TCL COROUTINE BUSY');
    if (!coroutine.takesList && args.length > 1) wrongArgs(`${name} ?arg?`);
    return coroutine.resume(m, coroutine.takesList ? newList(args.slice()) : (args[0] ?? ''));
  };
  coroutine.command = m.define(home, tail, { ...resumable(resume), onDelete: () => coroutine.abandon(m) });
  return coroutine.resume(m, '');
}

function* suspend(m: Machine, name: string, suspension: Suspension): Steps {
  if (!m.coroutine) fail(`${name} can only be called in a coroutine`, 'TCL COROUTINE ILLEGAL_YIELD');
  if (suspension.successor && m.frame.namespace.dying)
    fail('yieldto called in deleted namespace', 'TCL COROUTINE YIELDTO_IN_DELETED');
  return yield suspension;
}

export const coroutineCommands: Table = {
  'coroutine name cmd ?arg ...?': resumable(create),
  'yield ?returnValue?': resumable((m, [value = '']) => suspend(m, 'yield', new Suspension(value))),
  'yieldto command ?arg ...?': resumable((m, words) =>
    suspend(m, 'yieldto', new Suspension('', new Invocation(words, m.frame.namespace))),
  ),
};
