// The entry of the main bundle. The command and the library start from this one copy of Weft.

import fs from 'node:fs';
import { plugins } from './plugins.ts';
import { FAILED, INTERRUPTED } from './run.ts';
import { weft } from './weft.ts';

export { ownModule } from './extend/own-modules.ts';
export const configJsonSchema = async (): Promise<object> =>
  (await import('./config/json-schema.ts')).configJsonSchema();

export function main(): void {
  let hadWorker = false;
  process.once('worker', () => (hadWorker = true));
  let isOver = false;
  // A plug-in or a config that ends the process must not pass for a build that succeeded.
  process.once('exit', (status) => {
    if (isOver || status !== 0) return;
    fs.writeSync(2, 'ERROR: [Plugin 1-15] A plug-in or config ended the process before the run was over.\n');
    process.exitCode = FAILED;
  });
  const exit = (status: number): void => {
    // An orderly exit waits, at times for seconds, until V8 has optimised a worker's WebAssembly.
    // Dying of the signal does not, and a shell reports the same status for it.
    if (status === INTERRUPTED && hadWorker) process.removeAllListeners('SIGINT').kill(process.pid, 'SIGINT');
    // All output is written synchronously, so none is lost.
    process.exit(status);
  };
  void weft(process.argv.slice(2), plugins).then((status) => {
    isOver = true;
    if (status !== undefined) process.nextTick(exit, status);
  });
}
