// Times the shell: its start, Tcl loops, and queries on a large design.

import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { chosen, machine, runMain, userPath, WORK } from '../options.ts';
import { table } from '../figures.ts';
import { loopTimes } from './loops.ts';
import { promptSeconds } from './prompt.ts';
import { CELLS, queryTimes } from './queries.ts';

const USAGE = `Usage: npm run bench-shell -- [options]
  It times the built command, on Linux. It exits with 1 if a figure is over its limit.
  --only LIST  some of prompt, loops and queries, with commas. The loops need tclsh
  --work DIR   keeps the netlist and the script (default node_modules/.cache/weft-bench)`;

const PROMPT_LIMIT_MS = 300;
const LOOP_LIMIT = 2;

interface Row {
  readonly name: string;
  readonly figures: readonly number[];
  /** What is held against the limit. */
  readonly figure: number;
  readonly limit?: number;
}

interface Section {
  readonly name: string;
  readonly titles: readonly string[];
  measure(folder: string): Promise<Row[]> | Row[];
}

const SECTIONS: readonly Section[] = [
  {
    name: 'prompt',
    titles: ['Start', 'Wall (ms)'],
    async measure() {
      const figure = 1000 * (await promptSeconds());
      return [{ name: 'To the first prompt', figures: [figure], figure, limit: PROMPT_LIMIT_MS }];
    },
  },
  {
    name: 'loops',
    titles: ['Loop', 'Weft CPU (ms)', 'tclsh CPU (ms)', 'Ratio'],
    measure: () =>
      loopTimes().map(({ name, weftMs, tclshMs }) => {
        const figure = weftMs / tclshMs;
        return { name, figures: [weftMs, tclshMs, figure], figure, limit: LOOP_LIMIT };
      }),
  },
  {
    name: 'queries',
    titles: [`On ${CELLS} cells`, 'CPU (ms)', 'Wall (ms)'],
    measure: async (folder) =>
      (await queryTimes(folder)).map(({ name, cpuMs, wallMs, limitMs }) => ({
        name: name.replace(/[|*\\[]/g, '\\$&'),
        figures: [cpuMs, wallMs],
        figure: wallMs,
        limit: limitMs,
      })),
  },
];

const isOver = ({ figure, limit = Infinity }: Row): boolean => !(figure <= limit);

async function main(): Promise<number> {
  const { values } = parseArgs({
    options: { only: { type: 'string' }, work: { type: 'string' }, help: { type: 'boolean' } },
  });
  if (values.help) {
    console.log(USAGE);
    return 0;
  }
  const sections = chosen(SECTIONS, values.only);
  const folder = join(values.work ? userPath(values.work) : WORK, 'shell');
  console.log(machine());
  let status = 0;
  for (const { titles, measure } of sections) {
    const rows = await measure(folder);
    const body = rows.map((row) => [
      row.name,
      ...row.figures.map((figure) => figure.toFixed(figure < 10 ? 2 : 0)),
      `${isOver(row) ? 'over ' : ''}${row.limit ?? ''}`,
    ]);
    console.log(`\n${table([...titles, 'Limit'], body, 1)}`);
    if (rows.some(isOver)) status = 1;
  }
  return status;
}

await runMain(main);
