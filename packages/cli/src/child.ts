// Runs the command again in a process of its own, for `--watch` and `weft compare`.

import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** From now on, a signal that would end this process aborts the result, with the signal as its reason. */
export function catchSignals(): AbortSignal {
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop.abort(signal));
  return stop.signal;
}

/** The child gets the signal that aborts `stop`. */
export function startWeft(words: readonly string[], options: SpawnOptions, stop: AbortSignal): ChildProcess {
  const child = spawn(process.execPath, [...process.execArgv, process.argv[1], ...words], options);
  const forward = (): boolean => child.kill(stop.reason as NodeJS.Signals);
  stop.addEventListener('abort', forward);
  return child.on('exit', () => stop.removeEventListener('abort', forward));
}

export async function inScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'weft-'));
  try {
    return await work(folder);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
