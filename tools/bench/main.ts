// Gives the same netlists, pins and clock targets to Weft and to nextpnr-ice40.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { CHIPDB, missingTools, type Tool } from '../../tests/support/tools.ts';
import { WEFT } from '../../tests/support/weft.ts';
import { compare, OPTIONS, usage } from './comparison.ts';
import { nextpnr, prepare, weft, type Job } from './flows.ts';
import { runMain, userPath } from './options.ts';
import { measure, type Flows } from './runs.ts';
import { HX8K, ownBenchmarks } from './suite.ts';

const USAGE = `Usage: npm run bench -- [options]
${usage(HX8K)}
  --no-peer       leave out nextpnr
  --second FILE   another program with nextpnr-ice40's arguments, to compare for Fmax
  A NAME.pcf among the netlists gives that design's pins. Others are generated.`;

async function main(): Promise<number> {
  const { values } = parseArgs({
    options: { ...OPTIONS, 'no-peer': { type: 'boolean' }, second: { type: 'string' } },
  });
  if (values.help) {
    console.log(USAGE);
    return 0;
  }
  const peerTools: Tool[] = values['no-peer'] ? [] : ['nextpnr-ice40', 'icepack'];
  const missing = missingTools(['yosys', 'time', 'iceunpack', 'icetime', CHIPDB, ...peerTools]);
  if (missing) throw new Error(`The benchmark ${missing}`);
  if (!existsSync(WEFT)) throw new Error(`There is no ${WEFT}: run npm run build`);

  const [work, checks, { second }] = [userPath(values.work), !values['no-check'], values];
  const flows: Flows<Job> = { weft: (job, seed, folder) => weft(job, { seed, checks }, folder) };
  if (!values['no-high'])
    flows.high = (job, seed, folder) => weft(job, { seed, checks, effort: 'high' }, folder);
  if (!values['no-peer']) flows.nextpnr = (...given) => nextpnr('nextpnr-ice40', ...given);
  if (second) flows.second = (...given) => nextpnr(userPath(second), ...given);
  return compare(values, ownBenchmarks(), HX8K, (benchmark, seeds) =>
    measure(
      benchmark,
      prepare(benchmark, work),
      flows,
      seeds,
      join(work, 'runs', `design-${benchmark.name}`),
    ),
  );
}

await runMain(main);
