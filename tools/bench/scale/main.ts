// Weft against itself: with more threads, on full chips, with ten times the cells, and after an edit.

import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { geometricMean, table } from '../figures.ts';
import * as ice40 from '../flows.ts';
import { chosen, machine, runMain, seedCount, userPath, WORK } from '../options.ts';
import { fullHx8k, ownBenchmarks, type Benchmark } from '../suite.ts';
import { emptyFolder } from '../timed.ts';
import type { Build, Settings } from '../weft.ts';
import * as xc7 from '../xc7/flows.ts';
import { cluster } from '../xc7/suite.ts';
import { incremental } from './incremental.ts';

const USAGE = `Usage: npm run bench-scale -- [options]
  WEFT_XRAY_DB must name a folder with Project X-Ray's database.
  --seeds N   runs of each case (default 5)
  --only A,B  some of threads, full, growth and incremental
  --no-check  do not check the bitstreams
  --work DIR  keeps netlists, logs and bitstreams (default node_modules/.cache/weft-bench)`;

interface Setup {
  seeds: number[];
  checks: boolean;
  database: string;
  work: string;
}

/** Geometric means over the seeds, and the highest peak of memory. A seed that fails ends the benchmark. */
async function measure(
  benchmark: Benchmark,
  { seeds, checks, database, work }: Setup,
  more: Partial<Settings> = {},
): Promise<Omit<Build, 'slack'>> {
  const runs: Build[] = [];
  for (const seed of seeds) {
    const folder = emptyFolder(join(work, 'runs', `scale-${benchmark.name}`, String(seed)));
    const settings = { seed, checks, ...more };
    runs.push(
      benchmark.part.startsWith('xc7')
        ? await xc7.weft(await xc7.prepare(benchmark, database, work), settings, folder)
        : await ice40.weft(await ice40.prepare(benchmark, work), settings, folder),
    );
    console.error(`${benchmark.name}, seed ${seed}: ${runs.at(-1)!.seconds.toFixed(1)} s`);
  }
  const mean = (field: 'seconds' | 'layoutSeconds'): number => geometricMean(runs.map((run) => run[field]));
  const megabytes = Math.max(...runs.map((run) => run.megabytes));
  return { ...runs[0], seconds: mean('seconds'), layoutSeconds: mean('layoutSeconds'), megabytes };
}

async function threads(setup: Setup): Promise<string> {
  const rows: string[][] = [];
  for (const benchmark of [...chosen(ownBenchmarks(), 'riscv,cluster'), cluster(4, 2)])
    for (const effort of ['default', 'high'] as const) {
      const seconds: number[] = [];
      for (const threads of [1, 2])
        seconds.push((await measure(benchmark, setup, { effort, threads, checks: false })).layoutSeconds);
      const figures = [...seconds, seconds[0] / seconds[1]].map((value) => value.toFixed(2));
      rows.push([benchmark.name, benchmark.part, effort, ...figures]);
    }
  return table(['Design', 'Part', 'Effort', 'One thread s', 'Two threads s', 'Speed'], rows, 3);
}

async function sizes(benchmarks: readonly Benchmark[], setup: Setup): Promise<string> {
  const rows: string[][] = [];
  for (const benchmark of benchmarks) {
    const { usage, seconds, megabytes } = await measure(benchmark, setup);
    rows.push([benchmark.name, benchmark.part, usage, seconds.toFixed(1), megabytes.toFixed(0)]);
  }
  return table(['Design', 'Part', 'Uses', 's', 'MB'], rows, 3);
}

const CASES: { name: string; run(setup: Setup): Promise<string> }[] = [
  { name: 'threads', run: threads },
  { name: 'full', run: (setup) => sizes([fullHx8k(), cluster(43, 20)], setup) },
  { name: 'growth', run: (setup) => sizes([cluster(3, 2), cluster(40, 20)], setup) },
  {
    name: 'incremental',
    run: ({ seeds, checks, work }) =>
      incremental(seeds, checks, emptyFolder(join(work, 'runs', 'incremental'))),
  },
];

async function main(): Promise<number> {
  const { values } = parseArgs({
    options: {
      seeds: { type: 'string', default: '5' },
      only: { type: 'string' },
      'no-check': { type: 'boolean' },
      work: { type: 'string', default: WORK },
      help: { type: 'boolean' },
    },
  });
  const database = process.env.WEFT_XRAY_DB;
  if (values.help || !database) {
    console.log(USAGE);
    return values.help ? 0 : 1;
  }
  const seeds = Array.from({ length: seedCount(values.seeds) }, (_, at) => at + 1);
  const setup = { seeds, checks: !values['no-check'], database, work: userPath(values.work) };
  for (const { run } of chosen(CASES, values.only)) console.log(`${await run(setup)}\n`);
  console.log(`Seeds: ${seeds.length}. Machine: ${machine()}.`);
  return 0;
}

await runMain(main);
