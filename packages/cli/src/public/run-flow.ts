import path from 'node:path';
import { WeftError, type Design } from '@weft/ir';
import {
  createContainer,
  createManager,
  registerPlugin,
  type Observer,
  type PassManager,
  type PassRecord,
} from '@weft/pipeline';
import { verifyPlugin } from '@weft/verify';
import { equip } from '../caching.ts';
import type { Config } from '../config/config.ts';
import { configOfValue } from '../config/document.ts';
import { executePlan } from '../config/execute.ts';
import { planConfig } from '../config/plan.ts';
import { plugins } from '../plugins.ts';
import { RunRecord } from '../record.ts';
import { timingLines } from '../summary.ts';
import { resourcesOf, timingFacts } from '../timing-facts.ts';
import { TimingGate } from '../timing-gate.ts';
import { checkFlowOptions, type FlowOptions } from './flow-options.ts';

/** Times are in nanoseconds. A slack is absent if nothing is checked for it. */
export interface FlowTiming {
  /** True only of a routed design that passes every check, with every register on a constrained clock. */
  readonly met: boolean;
  /** In the words of the summary that the command prints. */
  readonly verdict: string;
  readonly setupSlack?: number;
  readonly holdSlack?: number;
  readonly failingEndpoints: number;
  /** `period` is absent for a clock with no constraint. `minPeriod` is the shortest that it could have. */
  readonly clocks: readonly {
    readonly name: string;
    readonly period?: number;
    readonly minPeriod?: number;
  }[];
}

export interface FlowResult {
  readonly design: Design;
  /** Each pass that has run on the design, in order, from its sources on. */
  readonly passes: readonly PassRecord[];
  readonly resources: readonly {
    readonly name: string;
    readonly used: number;
    readonly available?: number;
  }[];
  /** Absent only if the flow stopped before it needed device data that is not installed. */
  readonly timing?: FlowTiming;
  readonly reports: readonly { readonly report: string; readonly text: string }[];
  /** The absolute path of each file that was written. */
  readonly files: readonly string[];
}

const nanoseconds = (picoseconds: number | undefined): number | undefined =>
  picoseconds && picoseconds / 1000;

function timingOf(design: Design, manager: PassManager): FlowTiming {
  const { summary, caveats } = timingFacts(design, manager);
  const [verdict] = timingLines(summary, design.stage === 'routed', caveats);
  return {
    met: verdict.startsWith('met'),
    verdict,
    setupSlack: nanoseconds(summary.wns),
    holdSlack: nanoseconds(summary.whs),
    failingEndpoints: summary.failingEndpoints,
    clocks: summary.clocks.map(({ name, period, constrained, minPeriod }) => ({
      name,
      period: constrained ? nanoseconds(period) : undefined,
      minPeriod: nanoseconds(minPeriod),
    })),
  };
}

function startManager(observers: readonly Observer[], { onProgress }: FlowOptions): PassManager {
  const manager = createManager(createContainer([...plugins, { observers }]));
  equip(manager);
  const { log } = manager;
  for (const { data } of manager.families) {
    const progress = (fraction: number): void => onProgress?.('download', fraction);
    data?.watch({ info: log.info.bind(log), warning: log.warning.bind(log), progress });
  }
  return manager;
}

/**
 * Runs a config, given as a value or by its file, as `weft run` would. It prints nothing, and a failure rejects
 * with a `WeftError`. The work is done on the calling thread.
 */
export async function runFlow(config: Config | string, options: FlowOptions = {}): Promise<FlowResult> {
  checkFlowOptions(options);
  const { cwd = '.', seed, start, stop, outputFolder, onMessage, onProgress } = options;
  const files = new Set<string>();
  const record = new RunRecord();
  const listener: Observer = {
    message: (message) => onMessage?.(message),
    passStarted: ({ name }) => onProgress?.(name, 0),
    progress: ({ name }, fraction) => onProgress?.(name, fraction),
    passFinished: ({ pass }) => onProgress?.(pass.name, 1),
    fileWritten: (file) => void files.add(file),
  };
  const manager = startManager([listener, record], options);
  const source =
    typeof config === 'string' ? path.resolve(cwd, config) : configOfValue(config, path.resolve(cwd));
  const plan = planConfig(manager, source, {
    seed,
    start,
    stop,
    outputFolder: outputFolder && path.resolve(cwd, outputFolder),
  });
  const gate = new TimingGate(() => plan.failOnTiming, manager);
  registerPlugin(manager, { observers: [gate] });
  if (options.verify ?? plan.verify) registerPlugin(manager, verifyPlugin());
  if (!plan.cache) manager.cache = undefined;

  const reports: FlowResult['reports'][number][] = [];
  const end = { status: 1, design: undefined as Design | undefined, manager };
  let passes: readonly PassRecord[];
  try {
    ({ passes } = executePlan(manager, plan, {
      design: (design) => void (end.design = design),
      report: (report, text) => void reports.push({ report, text }),
    }));
    const faults = gate.faults(end.design);
    if (faults.length > 0) throw new WeftError('Timing 1-3', faults.join(' '));
    end.status = 0;
  } finally {
    if (plan.record) record.write(plan.record, end);
  }
  const design = end.design!;
  const { data } = manager.families.find((family) => family.findPart(design.part)) ?? {};
  const timing = data ? data.ifAtHand(() => timingOf(design, manager)) : timingOf(design, manager);
  const resources = resourcesOf(design, manager)
    .filter(({ headline }) => headline)
    .map(({ name, used, available }) => ({ name, used, available }));
  return { design, passes, resources, timing, reports, files: [...files] };
}
