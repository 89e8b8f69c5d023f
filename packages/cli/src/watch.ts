// `weft run --watch`. Each build is a process of its own, so that it loads plug-ins afresh and no
// fault ends the watch. Polling sees every way of saving a file, on every kind of file system.

import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { catchSignals, inScratchFolder, startWeft } from './child.ts';
import { FAILED, INTERRUPTED, type Run } from './run.ts';
import { SIGHTINGS, stateNow, type Sighting } from './watch-inputs.ts';

const POLL_MS = 150;
/** A poll of a large tree is followed by this many times as much rest. */
const REST_FACTOR = 10;

function build(words: readonly string[], stop: AbortSignal): Promise<{ status: number; seen: Sighting[] }> {
  return inScratchFolder(async (folder) => {
    const log = path.join(folder, 'inputs');
    fs.writeFileSync(log, '');
    const child = startWeft(words, { env: { ...process.env, [SIGHTINGS]: log }, stdio: 'inherit' }, stop);
    const [status] = (await once(child, 'exit')) as [number | null];
    const lines = fs.readFileSync(log, 'utf8').split('\n').slice(0, -1);
    return { status: status ?? FAILED, seen: lines.map((line) => JSON.parse(line) as Sighting) };
  });
}

/** Waits until something differs from what the build saw, and has stopped changing. */
async function change(seen: readonly Sighting[], stop: AbortSignal): Promise<Sighting | undefined> {
  for (let last: string[] = []; !stop.aborted;) {
    const start = performance.now();
    const states = seen.map(stateNow);
    const changed = seen.find(({ state }, i) => state !== states[i]);
    if (changed && states.every((state, i) => state === last[i])) return changed;
    last = states;
    await sleep(Math.max(POLL_MS, REST_FACTOR * (performance.now() - start)));
  }
  return undefined;
}

/** `words` are those of one build. It ends only on a signal. */
export async function watchCommand({ output }: Run, words: readonly string[]): Promise<number> {
  const stop = catchSignals();
  while (!stop.aborted) {
    const { status, seen } = await build(words, stop);
    if (stop.aborted) break;
    // It failed before it looked for its config, so no save can mend it.
    if (seen.length === 0) return status;
    output.line(
      `\nThe build ${status === 0 ? 'is done' : 'failed'}. Watching for changes. Ctrl-C ends this.`,
    );
    const changed = await change(seen, stop);
    if (changed) output.line(`Changed: ${'file' in changed ? changed.file : changed.pattern}\n`);
  }
  return INTERRUPTED;
}
