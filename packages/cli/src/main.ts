import { plugins } from './plugins.ts';
import { INTERRUPTED } from './run.ts';
import { weft } from './weft.ts';

let hadWorker = false;
process.once('worker', () => (hadWorker = true));

function exit(status: number): void {
  // An orderly exit waits, at times for seconds, until V8 has optimised a worker's WebAssembly.
  // Dying of the signal does not, and a shell reports the same status for it.
  if (status === INTERRUPTED && hadWorker) process.removeAllListeners('SIGINT').kill(process.pid, 'SIGINT');
  // All output is written synchronously, so none is lost.
  process.exit(status);
}

void weft(process.argv.slice(2), plugins).then((status) => process.nextTick(exit, status));
