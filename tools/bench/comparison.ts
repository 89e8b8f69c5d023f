// What the comparisons with each family's nextpnr have in common: their options, and what they write.

import { existsSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { chosen, machine, seedCount, userPath, WORK } from './options.ts';
import { plot } from './plot.ts';
import { markdown, pathError } from './report.ts';
import { hasFailure, type Result } from './runs.ts';
import { folderBenchmarks, type Benchmark } from './suite.ts';

export const OPTIONS = {
  seeds: { type: 'string', default: '5' },
  only: { type: 'string' },
  netlists: { type: 'string' },
  'no-high': { type: 'boolean' },
  'no-check': { type: 'boolean' },
  json: { type: 'string' },
  plot: { type: 'string' },
  work: { type: 'string', default: WORK },
  help: { type: 'boolean' },
} as const;

export const usage = (part: string): string => `  --seeds N       runs of each tool on each design (default 5)
  --only A,B      only the designs with these names
  --netlists DIR  also each NAME.json from Yosys, in place of any built-in design of that name.
                  NAME.part gives its part (default ${part}), and NAME.mhz its clock target (80)
  --no-high       leave out Weft's high effort
  --no-check      do not check Weft's bitstreams
  --json FILE     also write each measurement to a file
  --plot FILE     also draw speed against Fmax, as SVG
  --work DIR      keeps netlists, logs and bitstreams (default node_modules/.cache/weft-bench)`;

type Values = Partial<Record<'only' | 'netlists' | 'json' | 'plot', string>> & { seeds: string };

/** Gives the exit status. */
export async function compare(
  values: Values,
  own: readonly Benchmark[],
  part: string,
  measure: (benchmark: Benchmark, seeds: number) => Promise<Result>,
): Promise<number> {
  const seeds = seedCount(values.seeds);
  const [json, svg] = (['json', 'plot'] as const).map((option) => {
    const file = values[option] && userPath(values[option]);
    if (file && !existsSync(dirname(file)))
      throw new Error(`--${option}: there is no folder ${dirname(file)}`);
    return file;
  });
  const given = values.netlists === undefined ? [] : folderBenchmarks(userPath(values.netlists), part);
  const byName = new Map([...own, ...given].map((benchmark) => [benchmark.name, benchmark]));
  const results: Result[] = [];
  for (const benchmark of chosen([...byName.values()], values.only))
    results.push(await measure(benchmark, seeds));

  const notes = [...pathError(results), `Seeds: ${seeds}. Machine: ${machine()}.`];
  console.log([markdown(results), '', ...notes].join('\n'));
  if (json) write(json, `${JSON.stringify({ version: 2, machine: machine(), seeds, results }, null, 2)}\n`);
  if (svg) write(svg, plot(results));
  return results.some(hasFailure) ? 1 : 0;
}

function write(file: string, text: string): void {
  writeFileSync(`${file}.tmp`, text);
  renameSync(`${file}.tmp`, file);
}
