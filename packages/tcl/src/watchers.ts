import { Signal, TclError, valueOf } from './errors.ts';
import type { Machine } from './machine.ts';
import { type Value, concat, newList } from './value.ts';

/** A script that `trace add` attached to a variable or a command. */
export interface Watcher {
  operations: readonly string[];
  script: Value;
  /** Made by `trace variable`, whose scripts get `r`, `w`, `u` or `a` for the operation. */
  terse: boolean;
  /** Called in place of the script. */
  native?(): void;
}

/** Something that can be traced. Its watchers do not see what they themselves do to it. */
export interface Watched {
  /** The newest first. The array is replaced and never edited, so a watcher may remove itself. */
  watchers?: readonly Watcher[];
  notifying?: boolean;
}

/** Runs the watchers of an operation, each with `words` and the operation's name appended. */
export function notify(
  m: Machine,
  subject: Watched,
  operation: string,
  words: readonly Value[],
  watchers = subject.watchers,
): void {
  if (!watchers || subject.notifying) return;
  subject.notifying = true;
  try {
    for (const { operations, script, terse, native } of watchers) {
      if (!operations.includes(operation)) continue;
      const call = concat([script, newList([...words, terse ? operation[0] : operation])]);
      if (native) native();
      else valueOf(m.nested(() => m.run(call)));
    }
  } finally {
    subject.notifying = false;
  }
}

/** Like `notify`, for what has already happened and so cannot fail. */
export function announce(
  m: Machine,
  subject: Watched,
  operation: string,
  words: readonly Value[],
  watchers = subject.watchers,
): void {
  for (const watcher of watchers ?? []) {
    try {
      notify(m, subject, operation, words, [watcher]);
    } catch (error) {
      if (!(error instanceof TclError || error instanceof Signal)) throw error;
    }
  }
}
