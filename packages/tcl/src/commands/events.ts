import { Signal, TclError, fail, wrongArgs } from '../errors.ts';
import { sleep } from '../io/devices.ts';
import type { Machine } from '../machine.ts';
import { asNumeric, double, isInteger, toInt } from '../number.ts';
import { type Value, concat, newList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import type { Watcher } from '../watchers.ts';
import { type Table, candidates, choose } from './define.ts';

interface Timer {
  script: Value;
  /** When it is due, on the clock of `performance.now`. An idle script has no time. */
  due: number | undefined;
}

interface Queue {
  timers: Map<string, Timer>;
  made: number;
}

const queues = new WeakMap<Machine, Queue>();

function queueOf(m: Machine): Queue {
  if (!queues.has(m)) queues.set(m, { timers: new Map(), made: 0 });
  return queues.get(m)!;
}

function schedule(m: Machine, words: readonly Value[], due?: number): string {
  // The script would run later, when the restriction has ended.
  m.permit('after with a script');
  const queue = queueOf(m);
  const id = `after#${queue.made++}`;
  queue.timers.set(id, { script: words.length === 1 ? words[0] : concat(words), due });
  return id;
}

function runInBackground(m: Machine, script: Value): void {
  try {
    m.runIn(m.top, script, '"after" script');
  } catch (error) {
    if (!(error instanceof TclError)) throw error;
    m.publish(error);
    if (m.global.commands.has('bgerror')) m.runIn(m.top, newList(['bgerror', error.message]), '"bgerror"');
    else m.host.stderr(`${error.errorInfo}\n`);
  }
}

/** Runs the timers that are due or else the idle scripts, and says whether there were any. */
function serve(m: Machine, onlyIdle: boolean): boolean {
  const { timers } = queueOf(m);
  const now = performance.now();
  let ready = [...timers].filter(([, { due }]) => !onlyIdle && due !== undefined && due <= now);
  ready.sort(([, a], [, b]) => a.due! - b.due!);
  if (ready.length === 0) ready = [...timers].filter(([, { due }]) => due === undefined);
  for (const [id, { script }] of ready) if (timers.delete(id)) runInBackground(m, script);
  return ready.length > 0;
}

function after(m: Machine, [first, ...rest]: readonly Value[]): Value {
  const delay = asNumeric(first);
  if (delay !== undefined && isInteger(delay)) {
    const milliseconds = Math.max(0, toInt(delay));
    if (rest.length > 0) return schedule(m, rest, performance.now() + milliseconds);
    sleep(milliseconds);
    return '';
  }
  const { timers } = queueOf(m);
  const [verb, rival] = candidates(toStr(first), ['cancel', 'idle', 'info']);
  if (!verb || rival) fail(`bad argument "${toStr(first)}": must be cancel, idle, info, or an integer`);
  if (verb === 'idle')
    return rest.length > 0 ? schedule(m, rest) : wrongArgs('after idle script ?script ...?');
  const key = toStr(rest.length === 1 ? rest[0] : concat(rest));
  if (verb === 'cancel') {
    if (rest.length === 0) wrongArgs('after cancel id|command');
    timers.delete([...timers].findLast(([, { script }]) => toStr(script) === key)?.[0] ?? key);
    return '';
  }
  if (rest.length > 1) wrongArgs('after info ?id?');
  if (rest.length === 0) return newList([...timers.keys()].reverse());
  const { script, due } = timers.get(key) ?? fail(`event "${key}" doesn't exist`);
  return newList([script, due === undefined ? 'idle' : 'timer']);
}

function vwait(m: Machine, [given]: readonly Value[]): Value {
  const name = toStr(given);
  const variable = refTo(name.startsWith('::') ? name : `::${name}`).obtain(m, 'trace');
  let changed = false;
  const watcher: Watcher = {
    operations: ['write', 'unset'],
    script: '',
    terse: false,
    native: () => (changed = true),
  };
  variable.watchers = [watcher, ...(variable.watchers ?? [])];
  m.watchesVariables = true;
  try {
    while (!changed) {
      if (serve(m, false)) continue;
      const next = [...queueOf(m).timers.values()].reduce(
        (soonest, { due }) => Math.min(soonest, due!),
        Infinity,
      );
      if (next === Infinity)
        fail(`can't wait for variable "${name}": would wait forever`, 'TCL EVENT NO_SOURCES');
      sleep(next - performance.now());
    }
  } finally {
    variable.watchers = variable.watchers?.filter((other) => other !== watcher);
  }
  return '';
}

export const eventCommands: Table = {
  'after option ?arg ...?': after,
  'vwait name': vwait,
  'update ?idletasks?': (m, [option]) => {
    const onlyIdle = option !== undefined && choose(option, ['idletasks']) === 'idletasks';
    while (serve(m, onlyIdle));
    return '';
  },
  'time command ?count?': (m, [script, times = 1]) => {
    const count = toInt(times);
    const start = process.hrtime.bigint();
    for (let i = 0; i < count; i++) {
      const result = m.run(script);
      if (result instanceof Signal) return result;
    }
    const total = count > 0 ? Number((process.hrtime.bigint() - start) / 1000n) : 0;
    return newList([count > 1 ? double(total / count) : total, 'microseconds', 'per', 'iteration']);
  },
};
