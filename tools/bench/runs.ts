// Gives each design to each tool, one process at a time.

import { join } from 'node:path';
import { messageOf } from './options.ts';
import { emptyFolder, type Cost } from './timed.ts';

export interface Measurement extends Cost {
  /** By the family's judge. */
  megahertz: number;
  /** Weft's own figure, where it is not the judge and there is a single clock. */
  ownMegahertz?: number;
  cells?: number;
}

export type Run = { seed: number } & (Measurement | { failure: string });

/** Weft at default and at high effort, its peer, and a second peer whose time is not compared. */
export type FlowName = 'weft' | 'high' | 'nextpnr' | 'second';

export type Flows<Job> = Partial<
  Record<FlowName, (job: Job, seed: number, folder: string) => Promise<Measurement>>
>;

export interface Result {
  name: string;
  part: string;
  runs: Partial<Record<FlowName, Run[]>>;
}

/** If `job` fails, so does each run, and the other designs still get their turn. */
export async function measure<Job>(
  { name, part }: Omit<Result, 'runs'>,
  job: Promise<Job>,
  flows: Flows<Job>,
  seeds: number,
  home: string,
): Promise<Result> {
  const runs: Result['runs'] = {};
  for (let seed = 1; seed <= seeds; seed++) {
    for (const [flowName, flow] of Object.entries(flows)) {
      let run: Run;
      try {
        run = { seed, ...(await flow(await job, seed, emptyFolder(join(home, `${flowName}-${seed}`)))) };
      } catch (error) {
        run = { seed, failure: messageOf(error) };
      }
      const summary =
        'failure' in run
          ? `failed: ${run.failure}`
          : `${run.seconds.toFixed(1)} s, ${run.megahertz.toFixed(1)} MHz`;
      console.error(`${name}, ${flowName}, seed ${seed}: ${summary}`);
      (runs[flowName as FlowName] ??= []).push(run);
    }
  }
  return { name, part, runs };
}

export const hasFailure = ({ runs }: Result): boolean =>
  Object.values(runs).some((list) => list.some((run) => 'failure' in run));
