import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Outcome, run } from './process.ts';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const WEFT = join(ROOT, 'bin', 'weft.js');
/** The arguments that run the script named after them, and leave no log or journal behind. */
export const BATCH = ['-mode', 'batch', '-nolog', '-nojournal', '-source'];

/** Runs the built command. These three resolve on failure too: see `succeeded`. */
export function weft(args: readonly string[], cwd: string): Promise<Outcome> {
  return run(process.execPath, [WEFT, ...args], cwd);
}

export function runScript(script: string, cwd: string, tclargs: readonly string[] = []): Promise<Outcome> {
  return weft([...BATCH, script, ...(tclargs.length > 0 ? ['-tclargs', ...tclargs] : [])], cwd);
}

export function runConfig(config: string, cwd: string): Promise<Outcome> {
  return weft(['run', config], cwd);
}

/** Quotes any text as one Tcl word. */
export function tclWord(text: string): string {
  return `"${text.replace(/[\\"$[\]{}]/g, '\\$&').replace(/\n/g, '\\n')}"`;
}
