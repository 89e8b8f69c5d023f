// Times a full analysis and an update, and gives the same design to OpenSTA.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Part } from '@weft/device';
import { xc7 } from '@weft/xc7';
import { buildSync } from 'esbuild';
import { mustRun } from '../../../tests/support/process.ts';
import { missingTools } from '../../../tests/support/tools.ts';
import { ROOT } from '../../../tests/support/weft.ts';
import { withLiberty } from '../../../tests/timing/liberty.ts';
import { readSdf, SETTINGS, TOLERANCE } from '../../../tests/timing/opensta.ts';
import { machine, runMain, userPath, WORK } from '../options.ts';
import { table } from '../figures.ts';
import { PART } from './design.ts';
import type { Measurements, Time } from './measure.ts';

const USAGE = `Usage: npm run bench-timing -- [options]
  It needs the 7-series database, as any run on a 7-series part does.
  --cells N    the size of the large design, a multiple of 10,000 (default 100000)
  --work DIR   keeps the files for OpenSTA (default node_modules/.cache/weft-bench)`;

/** OpenSTA builds its graph in read_sdf, so the second time holds only its search. */
const SCRIPT = `proc mark {} { puts "mark [clock microseconds] [sta::user_run_time]" }
mark
read_liberty -no_latch_infer judge.lib
read_verilog judge.v
link_design top
${SETTINGS}
source top.sdc
${readSdf('judge.sdf')}
mark
foreach delay {max min} { puts "slack [[lindex [find_timing_paths -path_delay $delay -sort_by_slack] 0] slack]" }
mark`;

async function runOpenSta(folder: string): Promise<{ reading: Time; search: Time; slack: number }> {
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
  const { library } = xc7.findPart(PART) as Part;
  const { verilog, sdfs, liberty } = withLiberty(
    { verilog: read('top.v'), sdfs: [read('slow.sdf')] },
    library,
    false,
  );
  const files = { v: verilog, sdf: sdfs[0], lib: liberty, tcl: SCRIPT };
  for (const [ending, text] of Object.entries(files))
    writeFileSync(join(folder, `judge.${ending}`), `${text}\n`);
  const { output } = await mustRun(
    'sta',
    ['-no_init', '-no_splash', '-threads', '1', '-exit', 'judge.tcl'],
    folder,
  );
  if (/^(Error|Warning)/m.test(output)) throw new Error(`OpenSTA says:\n${output.slice(0, 2000)}`);
  const marks = [...output.matchAll(/^mark (\S+) (\S+)/gm)].map(([, wall, cpu]) => [
    Number(wall) / 1000,
    Number(cpu) * 1000,
  ]);
  const [reading, search] = [1, 2].map((at) => ({
    wall: marks[at][0] - marks[at - 1][0],
    cpu: marks[at][1] - marks[at - 1][1],
  }));
  return { reading, search, slack: 1e12 * Number(/^slack (\S+)/m.exec(output)?.[1]) };
}

async function main(): Promise<number> {
  const { values } = parseArgs({
    options: {
      cells: { type: 'string', default: '100000' },
      work: { type: 'string' },
      help: { type: 'boolean' },
    },
  });
  if (values.help) {
    console.log(USAGE);
    return 0;
  }
  if (!/^[1-9]\d*0000$/.test(values.cells)) throw new Error('--cells must be a multiple of 10000.');
  const missing = missingTools(['sta']);
  if (missing) throw new Error(`The benchmark ${missing}`);
  const folder = join(values.work ? userPath(values.work) : WORK, 'timing');
  mkdirSync(folder, { recursive: true });
  const outfile = join(folder, 'measure.cjs');
  buildSync({
    entryPoints: [join(ROOT, 'tools/bench/timing/measure.ts')],
    bundle: true,
    platform: 'node',
    format: 'cjs',
    outfile,
    logLevel: 'error',
  });
  const { stdout } = await mustRun(process.execPath, ['--expose-gc', outfile, values.cells, folder], folder);
  const {
    cold,
    large,
    small,
    update,
    firstUpdate,
    slowestUpdate,
    slowSetupSlack = NaN,
  } = JSON.parse(stdout) as Measurements;
  const { reading, search, slack } = await runOpenSta(folder);
  if (!(Math.abs(slack - slowSetupSlack) <= TOLERANCE))
    throw new Error(`The worst slack is ${slowSetupSlack} ps in Weft, but ${slack} ps in OpenSTA.`);

  const row = (name: string, { wall, cpu }: Time, memory?: number): string[] => [
    name,
    ...[wall, cpu].map((time) => time.toFixed(time < 10 ? 2 : 0)),
    memory === undefined ? '' : (memory / 2 ** 20).toFixed(1),
  ];
  const ratio = (name: string, a: Time, b: Time, limit: string, scale = 1): string[] => [
    name,
    ...[a.wall / b.wall, a.cpu / b.cpu].map((value) => (scale * value).toFixed(2)),
    limit,
  ];
  console.log(`${machine()}\n`);
  console.log(
    table(
      ['Run', 'Wall (ms)', 'CPU (ms)', 'Held (MiB)'],
      [
        row(`Weft, ${cold.cells} cells, first in its process`, cold, cold.memory),
        row(`Weft, ${large.cells} cells`, large, large.memory),
        row(`Weft, ${small.cells} cells`, small, small.memory),
        row('Weft, first update', firstUpdate),
        row(`Weft, mean update (slowest ${slowestUpdate.toFixed(1)} ms)`, update),
        row('OpenSTA, reading', reading),
        row('OpenSTA, search of one corner', search),
      ],
      1,
    ),
  );
  console.log(
    `\n${table(
      ['Ratio', 'Wall', 'CPU', 'Limit'],
      [
        ratio(
          "First analysis to OpenSTA's whole run",
          cold,
          { wall: reading.wall + search.wall, cpu: reading.cpu + search.cpu },
          '1',
        ),
        ratio("First analysis to OpenSTA's search alone", cold, search, ''),
        ratio('Update to analysis (%)', update, large, '1', 100),
        ratio('Ten times the cells: time', large, small, '12'),
        ['Ten times the cells: memory', (large.memory / small.memory).toFixed(2), '', '12'],
      ],
      1,
    )}`,
  );
  return 0;
}

await runMain(main);
