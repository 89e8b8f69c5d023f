// What the end of a run tells of a design. The summary, the timing gate and the record share it.

import type { ResourceUse } from '@weft/device';
import { rows, type Design } from '@weft/ir';
import type { PassManager } from '@weft/pipeline';
import { analyse, caveatsOf, summariseTiming } from '@weft/sta';

export interface TimingFacts {
  readonly summary: ReturnType<typeof summariseTiming>;
  readonly caveats: readonly string[];
  /** How many cells have missing or assumed delays. */
  readonly gaps: number;
  /** How many combinational loops were cut. */
  readonly loops: number;
}

const known = new WeakMap<Design, TimingFacts>();

export function timingFacts(design: Design, manager: PassManager): TimingFacts {
  const facts =
    known.get(design) ??
    manager.analyse('timing', design, (part) => {
      const analysis = analyse(design, part);
      const { gaps, disabled } = analysis.graph;
      return {
        summary: summariseTiming(design, part),
        caveats: caveatsOf(analysis),
        gaps: gaps.length,
        loops: disabled.filter(({ reason }) => reason === 'loop').length,
      };
    });
  known.set(design, facts);
  return facts;
}

export function resourcesOf(design: Design, manager: PassManager): ResourceUse[] {
  return manager.analyse('resources', design, (part) => part.utilization(design, rows(design.netlist.cells)));
}
