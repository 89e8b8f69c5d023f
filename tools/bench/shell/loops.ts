import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { BATCH, WEFT } from '../../../tests/support/weft.ts';
import { median } from '../figures.ts';

const SCRIPT = fileURLToPath(new URL('loops.tcl', import.meta.url));
const RUNS = 3;

export interface LoopTime {
  name: string;
  weftMs: number;
  tclshMs: number;
}

/** Each workload's median time, and its result. */
function measure(program: string, args: string[]): Map<string, { time: number; result: string }> {
  const runs = Array.from({ length: RUNS }, () => execFileSync(program, args, { encoding: 'utf8' }));
  const rows = runs.flatMap((output) => [...output.matchAll(/^([^\t\n#]+)\t(\d+)\t(.*)$/gm)]);
  return new Map(
    rows.map(([, name, , result]) => {
      const times = rows.filter((row) => row[1] === name).map((row) => Number(row[2]));
      return [name, { time: median(times), result }];
    }),
  );
}

/** The processor time of the workloads of loops.tcl in the built `weft` and in tclsh, which must agree. */
export function loopTimes(): LoopTime[] {
  const weft = measure(process.execPath, [WEFT, '-notrace', ...BATCH, SCRIPT]);
  return [...measure('tclsh', [SCRIPT])].map(([name, tclsh]) => {
    const ours = weft.get(name);
    if (ours?.result !== tclsh.result)
      throw new Error(`"${name}" gives ${ours?.result} in Weft and ${tclsh.result} in tclsh.`);
    return { name, weftMs: ours.time, tclshMs: tclsh.time };
  });
}
