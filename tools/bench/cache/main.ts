// Builds the RISC-V example with no cache, into an empty cache, and again unchanged.

import { cpSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { mustRun } from '../../../tests/support/process.ts';
import { BATCH, ROOT, WEFT } from '../../../tests/support/weft.ts';
import { timed } from '../timed.ts';
import { chosen, machine, runMain, userPath, WORK } from '../options.ts';
import { median, table } from '../figures.ts';

const USAGE = `Usage: npm run bench-cache -- [options]
  --only A,B   of ice40-config, ice40-tcl, basys3-config and basys3-tcl
  --work DIR   keeps the project, its cache and logs (default node_modules/.cache/weft-bench)
The Basys 3 needs device data: it is downloaded, unless WEFT_XRAY_DB names a database.`;

const RERUNS = 5;
const GOAL_SECONDS = 1;
const BASYS3 = 'xc7a35tcpg236-1';

const FLOWS = [
  { name: 'ice40-config', words: ['run', 'weft.json'], bitstream: 'riscv.bin' },
  { name: 'ice40-tcl', words: [...BATCH, 'build.tcl'], bitstream: 'riscv.bin' },
  { name: 'basys3-config', words: ['run', 'basys3.json'], bitstream: 'basys3.bit', part: BASYS3 },
  { name: 'basys3-tcl', words: [...BATCH, 'basys3.tcl'], bitstream: 'basys3.bit', part: BASYS3 },
];

async function measure(
  flow: (typeof FLOWS)[number],
  work: string,
): Promise<{ cells: string[]; rerun: number }> {
  const [project, cache] = [join(work, flow.name), join(work, 'cache')];
  const entries = join(cache, 'passes-1');
  for (const folder of [project, entries]) rmSync(folder, { recursive: true, force: true });
  cpSync(join(ROOT, 'examples', 'riscv'), project, { recursive: true });
  process.env.WEFT_CACHE = cache;
  if (flow.part) await mustRun(process.execPath, [WEFT, 'device', 'install', flow.part], project);

  const bitstream = join(project, 'build', flow.bitstream);
  let expected: Buffer | undefined;
  const build = async (name: string, setting: 'on' | 'off'): Promise<number> => {
    process.env.WEFT_PASS_CACHE = setting;
    rmSync(bitstream, { force: true });
    const { seconds } = await timed(name, [process.execPath, WEFT, ...flow.words], project);
    const bytes = readFileSync(bitstream);
    if (!(expected ??= bytes).equals(bytes)) throw new Error(`${flow.name}: the ${name} bitstream differs`);
    return seconds;
  };
  const [uncached, cold] = [await build('uncached', 'off'), await build('cold', 'on')];
  const reruns: number[] = [];
  while (reruns.length < RERUNS) reruns.push(await build('warm', 'on'));
  const rerun = median(reruns);
  const bytes = readdirSync(entries).reduce((sum, name) => sum + statSync(join(entries, name)).size, 0);
  const times = [uncached, cold, rerun].map((seconds) => seconds.toFixed(2));
  return { cells: [flow.name, ...times, (bytes / 2 ** 20).toFixed(1)], rerun };
}

async function main(): Promise<number> {
  const { values } = parseArgs({
    options: { only: { type: 'string' }, work: { type: 'string', default: WORK }, help: { type: 'boolean' } },
  });
  if (values.help) {
    console.log(USAGE);
    return 0;
  }
  const results = [];
  for (const flow of chosen(FLOWS, values.only))
    results.push(await measure(flow, join(userPath(values.work), 'pass-cache')));
  const header = ['Flow', 'No cache, s', 'Empty cache, s', 'Rerun, s', 'Cache, MiB'];
  const rows = results.map(({ cells }) => cells);
  console.log(`${table(header, rows, 1)}\nA rerun is the median of ${RERUNS}. Machine: ${machine()}.`);
  const slow = results.filter(({ rerun }) => rerun >= GOAL_SECONDS);
  for (const { cells } of slow) console.error(`${cells[0]} misses the goal of ${GOAL_SECONDS} s.`);
  return slow.length > 0 ? 1 : 0;
}

await runMain(main);
