import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { writeAtomically } from '@weft/pipeline';

export const HISTORY_LINES = 1000;

/** The lines that were typed at any prompt, in a file of plain text. The shell works on without it. */
export class LineHistory {
  private readonly file: string;

  constructor({ WEFT_HISTORY, XDG_STATE_HOME } = process.env) {
    this.file =
      WEFT_HISTORY ??
      path.join(XDG_STATE_HOME || path.join(os.homedir(), '.local', 'state'), 'weft', 'history');
  }

  /** Newest first. */
  load(): string[] {
    try {
      const lines = fs
        .readFileSync(this.file, 'utf8')
        .split('\n')
        .filter((line) => line !== '');
      const kept = lines.slice(-HISTORY_LINES);
      if (lines.length > 2 * HISTORY_LINES) writeAtomically(this.file, `${kept.join('\n')}\n`);
      return kept.reverse();
    } catch {
      return [];
    }
  }

  /** Each line is added at once, so that several shells share the file and a killed one loses nothing. */
  add(line: string): void {
    if (this.file === '' || line.trim() === '') return;
    try {
      fs.mkdirSync(path.dirname(this.file), { recursive: true });
      fs.appendFileSync(this.file, `${line}\n`, { mode: 0o600 });
    } catch {
      // A read-only home is no reason to disturb the session.
    }
  }
}
