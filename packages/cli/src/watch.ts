// `weft run --watch`. Each build is a process of its own, so that it loads plug-ins afresh and no
// fault ends the watch. Polling sees every way of saving a file, on every kind of file system.

import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { catchSignals, inScratchFolder, startWeft } from './child.ts';
import { FAILED, INTERRUPTED, type Run } from './run.ts';
import { probesOf, SIGHTINGS, type Note } from './watch-inputs.ts';

const POLL_MS = 150;
/** A poll of a large tree is followed by this many times as much rest. */
const REST_FACTOR = 10;

function build(words: readonly string[], stop: AbortSignal): Promise<{ status: number; seen: Note[] }> {
  return inScratchFolder(async (folder) => {
    const log = path.join(folder, 'inputs');
    fs.writeFileSync(log, '');
    const child = startWeft(words, { env: { ...process.env, [SIGHTINGS]: log }, stdio: 'inherit' }, stop);
    const [status] = (await once(child, 'exit')) as [number | null];
    const lines = fs.readFileSync(log, 'utf8').split('\n').slice(0, -1);
    return { status: status ?? FAILED, seen: lines.map((line) => JSON.parse(line) as Note) };
  });
}

/** Waits until something differs from what the build saw and has stopped changing, and names it. */
async function change(seen: readonly Note[], stop: AbortSignal): Promise<string | undefined> {
  const probes = probesOf(seen);
  for (let last: (string | undefined)[] = []; !stop.aborted;) {
    const start = performance.now();
    const states = probes.map((probe) => probe.change());
    const changed = probes.find((_, i) => states[i] !== undefined);
    if (changed && states.every((state, i) => state === last[i])) return changed.name;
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
    if (changed) output.line(`Changed: ${changed}\n`);
  }
  return INTERRUPTED;
}
