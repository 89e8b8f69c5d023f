// What a pass asked is known only once it has run. So the cache keeps the questions under a key of
// what was known before, and the result under a key that adds the answers.

import fs from 'node:fs';
import { outside } from '../inputs.ts';
import { codeOf, type Trace } from '../trace.ts';
import { sha256 } from './digest.ts';

export type Question = readonly [
  kind: 'bytes' | 'kind' | 'realPath' | 'variable' | 'part' | 'cwd' | 'seed',
  subject: string,
];
export type Answer = string | number | undefined;

/** The answers that do not come from outside. */
export interface Setting {
  readonly cwd: string;
  readonly seed: number;
  /** Stands for the code and data behind a part. It throws if they cannot be known. */
  identify(part: string): string;
}

const ofContents = (contents: Buffer | string): string =>
  typeof contents === 'string' ? contents : sha256(contents);

/** With the answers that the pass was given, since a file may have changed since. */
export function askedIn(trace: Trace, setting: Setting): [Question, Answer][] {
  const all = (kind: Question[0], answers: Iterable<readonly [string, Answer]>): [Question, Answer][] =>
    [...answers].map(([subject, answer]) => [[kind, subject], answer]);
  return [
    ...all('cwd', trace.usedCwd ? [['', setting.cwd]] : []),
    ...all('seed', trace.usedSeed ? [['', setting.seed]] : []),
    ...all('variable', trace.variables),
    ...all('kind', trace.kinds),
    ...all('realPath', trace.realPaths),
    ...all(
      'bytes',
      [...trace.files].map(([file, contents]) => [file, ofContents(contents)]),
    ),
    ...all(
      'part',
      [...trace.parts].map((name) => [name, setting.identify(name)]),
    ),
  ];
}

function contentsOf(file: string): Buffer | string {
  try {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    // Reading a pipe would take what the pass is to get.
    return !stats || stats.isFile() || stats.isDirectory() ? outside().bytes(file) : 'a pipe or device';
  } catch (error) {
    return codeOf(error);
  }
}

export function askAgain([kind, subject]: Question, setting: Setting): Answer {
  if (kind === 'cwd' || kind === 'seed') return setting[kind];
  if (kind === 'part') return setting.identify(subject);
  return kind === 'bytes' ? ofContents(contentsOf(subject)) : outside()[kind](subject);
}

/** Gives a trace the answers behind a hit, as if the work had run. */
export function retrace(questions: readonly Question[], trace: Trace): void {
  for (const [kind, subject] of questions) {
    if (kind === 'cwd' || kind === 'seed' || kind === 'part') continue;
    try {
      trace[kind](subject);
    } catch {
      // The trace has noted that the file cannot be read.
    }
  }
}
