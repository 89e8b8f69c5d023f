import { type Result, Signal, TclError, valueOf } from './errors.ts';
import type { Machine } from './machine.ts';
import type { Command } from './namespace.ts';
import type { Steps } from './steps.ts';
import { addContext } from './trace.ts';
import { type Value, newList, toStr } from './value.ts';
import { type Watcher, runWatcher } from './watchers.ts';

/** Whether a call of the command has more to do than run it. */
export function isTraced(m: Machine, command: Command): boolean {
  return command.watchers !== undefined || m.stepping.length > 0 || m.guard !== undefined;
}

/** The watchers whose scripts are running, and which do not see what those do. */
const busy = new Set<Watcher>();

function fire(m: Machine, watched: readonly [Command, Watcher][], operation: string, words: Value[]): void {
  for (const [command, watcher] of operation.startsWith('leave') ? watched.toReversed() : watched) {
    if (!watcher.operations.includes(operation) || busy.has(watcher)) continue;
    if (!command.watchers?.includes(watcher)) continue;
    const { stepping } = m;
    m.stepping = [];
    busy.add(watcher);
    try {
      valueOf(runWatcher(m, watcher, operation, words));
    } catch (error) {
      throw addContext(error, `(${operation.slice(0, 5)} trace on "${toStr(words[0])}")`, true);
    } finally {
      busy.delete(watcher);
      m.stepping = stepping;
      if (stepping.length > 0) m.epoch++;
    }
  }
}

export function* tracedSteps(m: Machine, command: Command, args: readonly Value[], name: string): Steps {
  m.guard?.();
  const call = newList([name, ...args]);
  const outer = m.stepping;
  const own = (): [Command, Watcher][] => (command.watchers ?? []).map((watcher) => [command, watcher]);
  const { epoch } = m;
  fire(m, outer, 'enterstep', [call]);
  fire(m, own(), 'enter', [call]);
  // A watcher may have deleted or replaced the command.
  const current = epoch === m.epoch || command.namespace.commands.get(command.name) === command;
  const steppers = own().filter(
    ([, watcher]) =>
      watcher.operations.some((operation) => operation.endsWith('step')) &&
      !outer.some(([, active]) => active === watcher),
  );
  if (steppers.length > 0) {
    m.stepping = [...steppers, ...outer];
    m.epoch++;
  }
  let outcome: Result | TclError;
  try {
    if (!current) outcome = m.invoke(name, args);
    else outcome = command.steps ? yield* command.steps(m, args, name) : command.run(m, args, name);
  } catch (error) {
    if (!(error instanceof TclError)) throw error;
    outcome = error;
  } finally {
    m.stepping = outer;
    if (steppers.length > 0) m.epoch++;
  }
  const ending: Value[] =
    outcome instanceof TclError
      ? [call, 1, outcome.message]
      : outcome instanceof Signal
        ? [call, outcome.code, outcome.value]
        : [call, 0, outcome];
  fire(m, own(), 'leave', ending);
  fire(m, outer, 'leavestep', ending);
  if (outcome instanceof TclError) throw outcome;
  return outcome;
}
