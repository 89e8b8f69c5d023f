// Gives the same netlists, pins and clock targets to Weft and to nextpnr, one process at a time.

import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { toPcf } from '../../tests/support/design.ts';
import { CHIPDB, missingTools, type Tool } from '../../tests/support/tools.ts';
import { WEFT } from '../../tests/support/weft.ts';
import { type FlowName, FLOWS, type Job } from './flows.ts';
import { generatePins, outline } from './netlist.ts';
import { chosen, machine, messageOf, runMain, seedCount, userPath, WORK } from './options.ts';
import { hasFailure, markdown, type Result, type Run } from './report.ts';
import { type Benchmark, folderBenchmarks, ownBenchmarks } from './suite.ts';

const USAGE = `Usage: npm run bench -- [options]
  --seeds N       runs of each tool on each design (default 3)
  --only A,B      only the designs with these names
  --netlists DIR  also each NAME.json from Yosys, in place of any built-in design of that name.
                  NAME.pcf gives its pins (default: generated), NAME.part its part (ice40hx8k-ct256)
                  and NAME.mhz its clock target (80)
  --no-peer       leave out nextpnr
  --json FILE     also write each measurement to a file
  --work DIR      keeps netlists, logs and bitstreams (default node_modules/.cache/weft-bench)`;

function select(netlists?: string, only?: string): Benchmark[] {
  const given = netlists === undefined ? [] : folderBenchmarks(userPath(netlists));
  const byName = new Map([...ownBenchmarks(), ...given].map((benchmark) => [benchmark.name, benchmark]));
  return chosen([...byName.values()], only);
}

async function prepare(benchmark: Benchmark, cache: string, folder: string): Promise<Job> {
  const { part, megahertz } = benchmark;
  const netlist = await benchmark.netlist(cache);
  const shape = outline(readFileSync(netlist, 'utf8'));
  const pcf = join(folder, 'pins.pcf');
  mkdirSync(folder, { recursive: true });
  writeFileSync(pcf, `${benchmark.pcf ?? toPcf(generatePins(part, shape))}\n`);
  return { ...shape, netlist, pcf, part, megahertz };
}

async function measure(
  benchmark: Benchmark,
  flows: FlowName[],
  seeds: number,
  work: string,
): Promise<Result> {
  const { name, part, megahertz } = benchmark;
  const home = join(work, 'runs', `design-${name}`);
  // If this fails, so does each run below, and the other designs still get their turn.
  const job = prepare(benchmark, join(work, 'netlists'), home);
  const runs: Result['runs'] = {};
  for (let seed = 1; seed <= seeds; seed++) {
    for (const flow of flows) {
      let run: Run;
      try {
        const ready = await job;
        const folder = join(home, `${flow}-${seed}`);
        rmSync(folder, { recursive: true, force: true });
        mkdirSync(folder);
        run = { seed, ...(await FLOWS[flow](ready, seed, folder)) };
      } catch (error) {
        run = { seed, failure: messageOf(error) };
      }
      const summary =
        'failure' in run
          ? `failed: ${run.failure}`
          : `${run.seconds.toFixed(1)} s, ${(1000 / run.icetime).toFixed(1)} MHz`;
      console.error(`${name}, ${flow}, seed ${seed}: ${summary}`);
      (runs[flow] ??= []).push(run);
    }
  }
  return { name, part, megahertz, runs };
}

async function main(): Promise<number> {
  const { values } = parseArgs({
    options: {
      seeds: { type: 'string', default: '3' },
      only: { type: 'string' },
      netlists: { type: 'string' },
      'no-peer': { type: 'boolean' },
      json: { type: 'string' },
      work: { type: 'string', default: WORK },
      help: { type: 'boolean' },
    },
  });
  if (values.help) {
    console.log(USAGE);
    return 0;
  }
  const seeds = seedCount(values.seeds);
  const json = values.json === undefined ? undefined : userPath(values.json);
  if (json && !existsSync(dirname(json))) throw new Error(`--json: there is no folder ${dirname(json)}`);
  const benchmarks = select(values.netlists, values.only);

  const flows: FlowName[] = values['no-peer'] ? ['weft'] : ['weft', 'nextpnr'];
  const peerTools: Tool[] = values['no-peer'] ? [] : ['nextpnr-ice40', 'icepack'];
  const missing = missingTools(['yosys', 'time', 'iceunpack', 'icetime', CHIPDB, ...peerTools]);
  if (missing) throw new Error(`The benchmark ${missing}`);
  if (!existsSync(WEFT)) throw new Error(`There is no ${WEFT}: run npm run build`);

  const results: Result[] = [];
  for (const benchmark of benchmarks)
    results.push(await measure(benchmark, flows, seeds, userPath(values.work)));

  console.log(`${markdown(results)}\nSeeds: ${seeds}. Machine: ${machine()}.`);
  if (json) {
    writeFileSync(
      `${json}.tmp`,
      `${JSON.stringify({ version: 1, machine: machine(), seeds, results }, null, 2)}\n`,
    );
    renameSync(`${json}.tmp`, json);
  }
  return results.some(hasFailure) ? 1 : 0;
}

await runMain(main);
