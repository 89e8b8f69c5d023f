// Measures the 7-series device cache, and gives the same netlists to Weft and to nextpnr-xilinx.

import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { mustRun } from '../../../tests/support/process.ts';
import { missingTools } from '../../../tests/support/tools.ts';
import { ROOT, WEFT } from '../../../tests/support/weft.ts';
import { timed } from '../flows.ts';
import { outline } from '../netlist.ts';
import { chosen, machine, messageOf, runMain, seedCount, userPath, WORK } from '../options.ts';
import { geometricMean, median, table } from '../report.ts';
import type { Benchmark } from '../suite.ts';
import { nextpnr, weft, type Job, type Measurement } from './flows.ts';
import { generatePins } from './pins.ts';
import { PART, xc7Benchmarks } from './suite.ts';

const USAGE = `Usage: npm run bench-xc7 -- [options]
  WEFT_XRAY_DB must name a folder with Project X-Ray's database.
  --seeds N       runs of each tool on each design (default 1)
  --only A,B      only the designs with these names
  --peer FILE     the nextpnr-xilinx program. Without it, only Weft runs
  --chipdb FILE   its database for ${PART}
  --warm          use the device cache as it is, and do not measure it
  --work DIR      keeps netlists, logs and bitstreams (default node_modules/.cache/weft-bench)`;

const CACHED_PART = 'xc7a35tcsg324-1';
const LOADS = 5;

type Flow = (job: Job, seed: number, folder: string) => Promise<Measurement>;

function emptyFolder(folder: string): string {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}

async function measureCache(work: string): Promise<string> {
  const cache = (process.env.WEFT_CACHE = emptyFolder(join(work, 'device-cache')));
  const cost = await timed('install', [process.execPath, WEFT, 'device', 'install', CACHED_PART], work);
  const bytes = readdirSync(cache, { recursive: true, encoding: 'utf8' })
    .map((name) => statSync(join(cache, name)))
    .reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0);
  const loads: number[] = [];
  const load = ['--import', 'tsx', join(ROOT, 'tools', 'bench', 'xc7', 'load.ts'), CACHED_PART];
  while (loads.length < LOADS) loads.push(Number((await mustRun(process.execPath, load, ROOT)).stdout));
  return (
    `${CACHED_PART} compiles in ${cost.seconds.toFixed(1)} s and ${cost.megabytes.toFixed(0)} MB of memory ` +
    `to ${(bytes / 1e6).toFixed(1)} MB, and loads in ${median(loads).toFixed(2)} s (the median of ${LOADS}).\n`
  );
}

async function prepare(
  { part, megahertz, ...benchmark }: Benchmark,
  database: string,
  work: string,
): Promise<Job> {
  const netlist = await benchmark.netlist(join(work, 'netlists'));
  const { top, portBits, clocks } = outline(readFileSync(netlist, 'utf8'));
  const clock = clocks[0].name;
  return { netlist, top, part, megahertz, clock, pins: generatePins(database, part, portBits, clock) };
}

/** Undefined unless each seed succeeds. */
async function measure(
  name: string,
  flow: Flow,
  job: Job,
  seeds: number,
  home: string,
): Promise<Measurement | undefined> {
  const runs: Measurement[] = [];
  for (let seed = 1; seed <= seeds; seed++) {
    try {
      const run = await flow(job, seed, emptyFolder(`${home}-${seed}`));
      console.error(
        `${name}, seed ${seed}: ${run.seconds.toFixed(1)} s, ${run.megahertz?.toFixed(1) ?? '?'} MHz`,
      );
      runs.push(run);
    } catch (error) {
      console.error(`${name}, seed ${seed}: failed: ${messageOf(error)}`);
      return undefined;
    }
  }
  return {
    seconds: geometricMean(runs.map(({ seconds }) => seconds)),
    megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
    megahertz: geometricMean(runs.map(({ megahertz }) => megahertz ?? NaN)),
    luts: runs[0].luts,
  };
}

const METRICS = [
  { title: 's', digits: 1, field: 'seconds' },
  { title: 'MB', digits: 0, field: 'megabytes' },
  { title: 'MHz', digits: 1, field: 'megahertz' },
] as const;

const figure = (value: number, digits: number): string => (Number.isNaN(value) ? '-' : value.toFixed(digits));

function row(name: string, ours?: Measurement, theirs?: Measurement): string[] {
  const figures = METRICS.flatMap(({ field, digits }) => {
    const [a, b] = [ours?.[field] ?? NaN, theirs?.[field] ?? NaN];
    return [figure(a, digits), figure(b, digits), figure(a / b, 2)];
  });
  return [name, figure(ours?.luts ?? NaN, 0), ...figures];
}

async function main(): Promise<number> {
  const { values } = parseArgs({
    options: {
      seeds: { type: 'string', default: '1' },
      only: { type: 'string' },
      peer: { type: 'string' },
      chipdb: { type: 'string' },
      warm: { type: 'boolean' },
      work: { type: 'string', default: WORK },
      help: { type: 'boolean' },
    },
  });
  const database = process.env.WEFT_XRAY_DB;
  if (values.help || !database) {
    console.log(USAGE);
    return values.help ? 0 : 1;
  }
  if (!values.peer !== !values.chipdb) throw new Error('--peer and --chipdb go together');
  const peer = values.peer &&
    values.chipdb && { program: userPath(values.peer), chipdb: userPath(values.chipdb) };
  const [seeds, work] = [seedCount(values.seeds), userPath(values.work)];
  const benchmarks = chosen(xc7Benchmarks(), values.only);
  const missing = missingTools(['yosys', 'time']);
  if (missing) throw new Error(`The benchmark ${missing}`);

  if (!values.warm) console.log(await measureCache(work));
  await mustRun(process.execPath, [WEFT, 'device', 'install', PART], ROOT);
  const rows: string[][] = [];
  let failed = false;
  for (const benchmark of benchmarks) {
    const { name } = benchmark;
    const job = await prepare(benchmark, database, work);
    const run = (tool: string, flow: Flow): Promise<Measurement | undefined> =>
      measure(`${name}, ${tool}`, flow, job, seeds, join(work, 'runs', `xc7-${name}`, tool));
    const ours = await run('weft', weft);
    failed ||= !ours;
    rows.push(
      row(name, ours, peer ? await run('nextpnr', (...given) => nextpnr(peer, ...given)) : undefined),
    );
  }
  const titles = METRICS.flatMap(({ title }) => [`Weft ${title}`, `nextpnr ${title}`, 'Ratio']);
  console.log(`${table(['Design', 'LUTs', ...titles], rows, 1)}\n\nSeeds: ${seeds}. Machine: ${machine()}.`);
  return failed ? 1 : 0;
}

await runMain(main);
