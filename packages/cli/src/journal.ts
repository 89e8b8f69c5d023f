import fs from 'node:fs';
import type { Log } from '@weft/pipeline';
import { formatList, isComplete } from '@weft/tcl';
import type { Invocation } from './command-line.ts';
import { backupsOf, startRecord, type Sink } from './sink.ts';

/** How a command ended, which decides how it must be written for a replay to go the same way. */
export type Ending = 'done' | 'exited' | 'survived' | 'interrupted';

function isSameFile(a: string, b: string): boolean {
  try {
    return fs.realpathSync(a) === fs.realpathSync(b);
  } catch {
    return false;
  }
}

const comment = (script: string): string => script.replace(/^/gm, '# ').replace(/\\$/, '\\ ');

/** The commands of a session, as a script that repeats it. */
export class Journal {
  private readonly sink?: Sink;
  private readonly path?: string;

  constructor(log: Log, { journal, files }: Invocation, version: string, words: readonly string[]) {
    if (!journal) return;
    // A new journal would move the one that is about to be replayed, so that session is continued instead.
    const isReplay = [journal.path, ...backupsOf(journal.path)].some((own) =>
      files.some((file) => isSameFile(own, file)),
    );
    this.sink = startRecord(log, { ...journal, append: journal.append || isReplay }, version, words);
    this.path = journal.path;
  }

  get failure(): Error | undefined {
    return this.sink?.failure;
  }

  holds(file: string): boolean {
    return this.path !== undefined && isSameFile(this.path, file);
  }

  record(script: string, ending: Ending = 'done'): void {
    // The replay is left open for whoever goes on from it.
    const isBareExit = ending === 'exited' && /^\s*(exit|quit)(\s+0)?\s*$/.test(script);
    if (isBareExit || ending === 'interrupted' || !isComplete(`${script}\n`))
      this.sink?.write(`${comment(script)}\n`);
    // What came before the error has had its effect, so the command is run again.
    else this.sink?.write(`${ending === 'survived' ? formatList(['catch', script]) : script}\n`);
  }
}
