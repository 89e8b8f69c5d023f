import { type Result, Signal, TclError } from './errors.ts';
import type { Machine } from './machine.ts';
import { Evaluation, UNNAMED } from './tasks.ts';
import { type Value, newList, toStr } from './value.ts';

/** A script that `trace add` attached to a variable or a command. */
export interface Watcher {
  operations: readonly string[];
  script: Value;
  /** Made by `trace variable`, whose scripts get `r`, `w`, `u` or `a` for the operation. */
  terse?: boolean;
  /** Called in place of the script. */
  native?(operation: string): void;
}

/** Something that can be traced. */
export interface Watched {
  /** The newest first, and never empty. The array is replaced and never edited. */
  watchers?: readonly Watcher[];
  /** Set while its watchers run, which do not see what they themselves do to it. */
  notifying?: boolean;
}

export function watch(subject: Watched, watcher: Watcher): void {
  subject.watchers = [watcher, ...(subject.watchers ?? [])];
}

export function unwatch(subject: Watched, watcher: Watcher): void {
  const rest = subject.watchers?.filter((other) => other !== watcher);
  subject.watchers = rest?.length ? rest : undefined;
}

/** Runs a watcher's script with `words` and the operation's name appended. */
export function runWatcher(m: Machine, watcher: Watcher, operation: string, words: readonly Value[]): Result {
  watcher.native?.(operation);
  if (watcher.native || toStr(watcher.script) === '') return '';
  const tail = toStr(newList([...words, watcher.terse ? operation[0] : operation]));
  return new Evaluation(`${toStr(watcher.script)} ${tail}`, UNNAMED, m.frame).run(m);
}

/** Runs a subject's watchers of an operation, but for those that an earlier one removed. */
export function notify(m: Machine, subject: Watched, operation: string, words: readonly Value[]): void {
  for (const watcher of subject.watchers ?? []) {
    if (!watcher.operations.includes(operation) || !subject.watchers?.includes(watcher)) continue;
    const result = runWatcher(m, watcher, operation, words);
    if (result instanceof Signal) throw new TclError(toStr(result.value));
  }
}

/** Like `notify`, for what has already happened and so cannot fail. */
export function announce(m: Machine, subject: Watched, operation: string, words: readonly Value[]): void {
  for (const watcher of subject.watchers ?? []) {
    try {
      if (subject.watchers?.includes(watcher)) notify(m, { watchers: [watcher] }, operation, words);
    } catch (error) {
      if (!(error instanceof TclError)) throw error;
    }
  }
}
