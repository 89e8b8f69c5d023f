// Scripts that run from the event loop, where an error has no caller to go to.
import { leaveLevel } from '../completion.ts';
import { BREAK, CONTINUE, ERROR, Signal, TclError } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { toInt } from '../number.ts';
import { perMachine } from '../per-machine.ts';
import { Evaluation, type Label, UNNAMED } from '../tasks.ts';
import { type Value, asDict, newList, toList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import type { Table } from './define.ts';
import { type Outcome, optionsOf, resultOf } from './exceptions.ts';

export const backgroundOf = perMachine(() => ({
  handler: '::tcl::Bgerror' as Value,
  waiting: [] as Value[][],
}));

function attempt(m: Machine, script: Value, label: Label): Outcome {
  try {
    const result = new Evaluation(script, label, m.top).run(m);
    return result instanceof Signal ? leaveLevel(result) : result;
  } catch (error) {
    if (!(error instanceof TclError)) throw error;
    m.publish(error);
    return error;
  }
}

function reportAll(m: Machine): void {
  const state = backgroundOf(m);
  for (; state.waiting.length > 0; state.waiting.shift()) {
    const outcome = attempt(m, newList([...toList(state.handler), ...state.waiting[0]]), UNNAMED);
    if (outcome instanceof TclError)
      m.world.host.stderr(`error in background error handler:\n${outcome.errorInfo}\n`);
    else if (outcome instanceof Signal && outcome.code === BREAK) state.waiting.length = 0;
  }
}

/** Runs a script at the global level, and says whether it ended well. If not, the handler hears when idle. */
export function runInBackground(m: Machine, script: Value, label: Label = UNNAMED): boolean {
  const outcome = attempt(m, script, label);
  if (!(outcome instanceof TclError || outcome instanceof Signal)) return true;
  if (backgroundOf(m).waiting.push([resultOf(outcome), optionsOf(outcome)]) === 1)
    m.world.events.timers.add({ m, due: undefined, run: () => reportAll(m) });
  return false;
}

export const backgroundCommands: Table = {
  'tcl::Bgerror msg options': (m, [given, pairs]) => {
    const options = asDict(pairs);
    const option = (name: string): Value => {
      const value = options.get(name);
      if (value === undefined)
        throw new TclError(`missing return option "${name}"`, { errorCode: 'TCL ARGUMENT MISSING' });
      return value;
    };
    const [level, own] = [toInt(option('-level')), toInt(option('-code'))];
    const code = level === 0 ? own : 2;
    if (code === 0) return '';
    const stray =
      code === BREAK || code === CONTINUE
        ? `invoked "${code === BREAK ? 'break' : 'continue'}" outside of a loop`
        : `command returned bad code: ${code}`;
    const message = code === ERROR ? toStr(given) : stray;
    const info = toStr(options.get('-errorinfo') ?? message);
    refTo('::errorInfo').set(m, info);
    refTo('::errorCode').set(m, options.get('-errorcode') ?? 'NONE');
    const handled = m.global.commands.has('bgerror');
    const outcome = handled ? attempt(m, newList(['bgerror', message]), UNNAMED) : '';
    if (!handled) m.world.host.stderr(`${info}\n`);
    if (!(outcome instanceof TclError)) return outcome;
    m.world.host.stderr(
      `bgerror failed to handle background error.\n    Original error: ${message}\n    Error in bgerror: ${outcome.message}\n`,
    );
    return '';
  },
};
