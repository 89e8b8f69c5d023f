// `interp limit` and `interp cancel`, which stop a script from outside.
import { fail, wrongArgs } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { toInt } from '../number.ts';
import { perMachine } from '../per-machine.ts';
import { type Value, newList, toStr } from '../value.ts';
import { runInBackground } from './background.ts';
import { choose } from './define.ts';

interface Limit {
  /** A count of commands, or a time in milliseconds. */
  value: number | undefined;
  granularity: number;
  /** The script that each interpreter wants run when the limit is reached. */
  scripts: Map<Machine, Value>;
}

const limitsOf = perMachine(() => ({
  commands: { value: undefined, granularity: 1, scripts: new Map() } as Limit,
  time: { value: undefined, granularity: 10, scripts: new Map() } as Limit,
  cancelled: undefined as { message: string; unwinds: boolean } | undefined,
}));

function check(m: Machine): void {
  const limits = limitsOf(m);
  const { commands, time, cancelled } = limits;
  if (cancelled) {
    if (!cancelled.unwinds || !m.caller) limits.cancelled = undefined;
    if (m.caller || !cancelled.unwinds)
      fail(cancelled.message, `TCL CANCEL ${cancelled.unwinds ? 'IUNWIND' : 'ICANCEL'}`);
  }
  for (const [limit, used] of [
    [commands, m.commandCount],
    [time, Date.now()],
  ] as const) {
    const isPast = (): boolean => limit.value !== undefined && used > limit.value;
    if (!isPast()) continue;
    for (const [owner, script] of limit.scripts) runInBackground(owner, script);
    if (isPast())
      fail(
        `${limit === time ? 'time' : 'command count'} limit exceeded`,
        `TCL LIMIT ${limit === time ? 'TIME' : 'COMMANDS'}`,
      );
  }
}

function guard(m: Machine): void {
  m.guard ??= () => check(m);
  m.epoch++;
}

export function cancel(
  m: Machine,
  unwinds: boolean,
  message = unwinds ? 'eval unwound' : 'eval canceled',
): void {
  limitsOf(m).cancelled = { message, unwinds };
  guard(m);
}

/** A child gets no more than its parent has. */
export function inheritLimits(parent: Machine, child: Machine): void {
  const [from, to] = [limitsOf(parent), limitsOf(child)];
  if (from.commands.value === undefined && from.time.value === undefined) return;
  to.commands.value = from.commands.value === undefined ? undefined : 0;
  to.time.value = from.time.value;
  guard(child);
}

function readCount(value: Value, name: string, least: number): number {
  return toInt(value) >= least
    ? toInt(value)
    : fail(`${name} must be at least ${least}`, 'TCL OPERATION INTERP BADVALUE');
}

function readTime(limit: Limit, options: ReadonlyMap<string, Value>): number | undefined {
  const [seconds, milliseconds] = ['-seconds', '-milliseconds'].map((name) => {
    const value = options.get(name);
    return value === undefined ? undefined : toStr(value) === '' ? null : readCount(value, name.slice(1), 0);
  });
  if (seconds === undefined && milliseconds === undefined) return limit.value;
  if (seconds === null && typeof milliseconds === 'number')
    fail('may only set -milliseconds if -seconds is not also being reset', 'TCL OPERATION INTERP BADUSAGE');
  if (milliseconds === null && seconds !== null)
    fail('may only reset -milliseconds if -seconds is also being reset', 'TCL OPERATION INTERP BADUSAGE');
  const old = limit.value ?? 0;
  return seconds === null
    ? undefined
    : 1000 * (seconds ?? Math.floor(old / 1000)) + (milliseconds ?? old % 1000);
}

export function configureLimit(
  m: Machine,
  child: Machine,
  [type, ...args]: readonly Value[],
  usage: string,
): Value {
  const kind = choose(type, ['commands', 'time'], 'limit type');
  if (child === m) fail('limits on current interpreter inaccessible', 'TCL OPERATION INTERP SELF');
  const limit = limitsOf(child)[kind];
  const { value } = limit;
  const own: Record<string, Value> =
    kind === 'commands'
      ? { '-value': value ?? '' }
      : {
          '-milliseconds': value === undefined ? '' : value % 1000,
          '-seconds': value === undefined ? '' : Math.floor(value / 1000),
        };
  const current: Record<string, Value> = {
    '-command': limit.scripts.get(m) ?? '',
    '-granularity': limit.granularity,
    ...own,
  };
  if (args.length === 0) return newList(Object.entries(current).flat());
  if (args.length === 1) return current[choose(args[0], Object.keys(current))];
  if (args.length % 2) wrongArgs(`${usage} ${kind} ?-option value ...?`);
  const options = new Map<string, Value>();
  for (let i = 0; i < args.length; i += 2) options.set(choose(args[i], Object.keys(current)), args[i + 1]);
  const granularity = readCount(options.get('-granularity') ?? limit.granularity, 'granularity', 1);
  const count = options.get('-value') ?? value ?? '';
  limit.value =
    kind === 'time'
      ? readTime(limit, options)
      : toStr(count) === ''
        ? undefined
        : readCount(count, 'command limit value', 0);
  limit.granularity = granularity;
  const script = options.get('-command') ?? current['-command'];
  if (toStr(script) === '') limit.scripts.delete(m);
  else limit.scripts.set(m, script);
  // It wakes the event loop, so that a child that waits there meets its limit.
  if (kind === 'time' && limit.value !== undefined)
    m.world.events.timers.add({
      m: child,
      due: performance.now() + limit.value + 2 - Date.now(),
      run: () => undefined,
    });
  guard(child);
  return '';
}
