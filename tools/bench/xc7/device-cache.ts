import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { mustRun } from '../../../tests/support/process.ts';
import { ROOT, WEFT } from '../../../tests/support/weft.ts';
import { median } from '../figures.ts';
import { emptyFolder, timed } from '../timed.ts';
import { SMALL_PART } from './suite.ts';

const LOADS = 5;

export async function measureCache(work: string): Promise<string> {
  const cache = (process.env.WEFT_CACHE = emptyFolder(join(work, 'device-cache')));
  const cost = await timed('install', [process.execPath, WEFT, 'device', 'install', SMALL_PART], work);
  const bytes = readdirSync(cache, { recursive: true, encoding: 'utf8' })
    .map((name) => statSync(join(cache, name)))
    .reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0);
  const loads: number[] = [];
  const load = ['--import', 'tsx', join(ROOT, 'tools', 'bench', 'xc7', 'load.ts'), SMALL_PART];
  while (loads.length < LOADS) loads.push(Number((await mustRun(process.execPath, load, ROOT)).stdout));
  return (
    `${SMALL_PART} compiles in ${cost.seconds.toFixed(1)} s and ${cost.megabytes.toFixed(0)} MB of memory ` +
    `to ${(bytes / 1e6).toFixed(1)} MB, and loads in ${median(loads).toFixed(2)} s (the median of ${LOADS}).\n`
  );
}
