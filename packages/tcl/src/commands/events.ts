import { Signal, fail, wrongArgs } from '../errors.ts';
import type { Timer } from '../event-loop.ts';
import { sleep } from '../io/devices.ts';
import type { Machine } from '../machine.ts';
import { asNumeric, double, isInteger, toFloat, toInt } from '../number.ts';
import { Evaluation, UNNAMED } from '../tasks.ts';
import { type Value, concat, errorCodeOf, newList, toStr } from '../value.ts';
import { type Variable, refTo } from '../variables.ts';
import { type Watcher, unwatch, watch } from '../watchers.ts';
import { runInBackground } from './background.ts';
import { type Table, candidates, choose } from './define.ts';

function schedule(m: Machine, words: readonly Value[], due?: number): string {
  // The script would run later, when the restriction has ended.
  m.permit('after with a script');
  const { events } = m.world;
  const id = `after#${events.timersMade++}`;
  const script = words.length === 1 ? words[0] : concat(words);
  events.timers.add({ m, id, script, due, run: () => runInBackground(m, script, () => '"after" script') });
  return id;
}

/** The newest first. */
function timersOf(m: Machine): Timer[] {
  return [...m.world.events.timers].filter((timer) => timer.m === m && timer.id !== undefined).reverse();
}

/** Sleeps in slices if a limit may cut it short. */
function wait(m: Machine, milliseconds: number): void {
  const end = performance.now() + milliseconds;
  for (let left = milliseconds; left > 0; left = end - performance.now()) {
    sleep(m.guard ? Math.min(left, 20) : left);
    m.guard?.();
  }
}

function after(m: Machine, [first, ...rest]: readonly Value[]): Value {
  const delay = asNumeric(first);
  if (delay !== undefined && isInteger(delay)) {
    const milliseconds = Math.max(0, toFloat(delay));
    if (rest.length > 0) return schedule(m, rest, performance.now() + milliseconds);
    wait(m, milliseconds);
    return '';
  }
  const [verb, rival] = candidates(toStr(first), ['cancel', 'idle', 'info']);
  if (!verb || rival)
    fail(
      `bad argument "${toStr(first)}": must be cancel, idle, info, or an integer`,
      errorCodeOf('TCL', 'LOOKUP', 'INDEX', 'argument', first),
    );
  if (verb === 'idle')
    return rest.length > 0 ? schedule(m, rest) : wrongArgs('after idle script ?script ...?');
  const timers = timersOf(m);
  const key = toStr(rest.length === 1 ? rest[0] : concat(rest));
  if (verb === 'cancel') {
    if (rest.length === 0) wrongArgs('after cancel id|command');
    const timer = timers.find(({ script }) => toStr(script!) === key) ?? timers.find(({ id }) => id === key);
    if (timer) m.world.events.timers.delete(timer);
    return '';
  }
  if (rest.length > 1) wrongArgs('after info ?id?');
  if (rest.length === 0) return newList(timers.map(({ id }) => id!));
  const { script, due } =
    timers.find(({ id }) => id === key) ??
    fail(`event "${key}" doesn't exist`, errorCodeOf('TCL', 'LOOKUP', 'EVENT', key));
  return newList([script!, due === undefined ? 'idle' : 'timer']);
}

function vwait(m: Machine, [given]: readonly Value[]): Value {
  const name = toStr(given);
  m.enter(m.top, 'inline');
  let variable: Variable;
  try {
    variable = refTo(name).obtain(m, 'trace');
  } finally {
    m.leave();
  }
  let changed = false;
  const watcher: Watcher = {
    operations: ['write', 'unset'],
    script: '',
    native: () => (changed = true),
  };
  watch(variable, watcher);
  const { events } = m.world;
  try {
    for (let idle = 0; !changed; idle++) {
      if (events.serve()) idle = 0;
      else if (!events.wait(idle))
        fail(`can't wait for variable "${name}": would wait forever`, 'TCL EVENT NO_SOURCES');
      m.guard?.();
    }
  } finally {
    unwatch(variable, watcher);
  }
  return '';
}

export const eventCommands: Table = {
  'after option ?arg ...?': after,
  'vwait name': vwait,
  'update ?idletasks?': (m, [option]) => {
    const onlyIdle = option !== undefined && choose(option, ['idletasks']) === 'idletasks';
    while (m.world.events.serve(onlyIdle)) m.guard?.();
    return '';
  },
  'time command ?count?': (m, [script, times = 1]) => {
    const count = toInt(times);
    const start = process.hrtime.bigint();
    for (let i = 0; i < count; i++) {
      const result = new Evaluation(script, UNNAMED).run(m);
      if (result instanceof Signal) return result;
    }
    const total = count > 0 ? Number((process.hrtime.bigint() - start) / 1000n) : 0;
    return newList([count > 1 ? double(total / count) : total, 'microseconds', 'per', 'iteration']);
  },
};
