// The slack of the worst path through a pin or a port.

import { cached } from '@weft/device';
import { memo, reached, type CheckKind, type TimingObject } from '@weft/ir';
import { analyse, pinSlacks } from '@weft/sta';
import type { Computed, ComputedTable } from './class.ts';

const slacksOf = cached(
  (design, part) => [analyse(design, part)],
  (design, part) => {
    const analysis = analyse(design, part);
    return { graph: analysis.graph, byNode: memo((mode: CheckKind) => pinSlacks(analysis, mode)) };
  },
);

/** In nanoseconds, and empty where no timed path passes. */
export function slackProperties<Subject>(
  objectOf: (subject: Subject) => TimingObject,
): ComputedTable<Subject> {
  const slack = (mode: CheckKind): Computed<Subject> => [
    'double',
    (subject, { design, part }) => {
      const { clocks, timing } = design.constraints;
      // Listing a pin's properties must not cost an analysis where nothing is timed.
      if (!reached(design, 'netlist') || clocks.length + timing.length === 0) return undefined;
      const { graph, byNode } = slacksOf(design, part);
      const nodes = graph.nodesOf(graph.locator.passed(objectOf(subject)));
      const worst = nodes.reduce((least, node) => Math.min(least, byNode(mode)[node]), Infinity);
      return worst === Infinity ? undefined : (worst / 1000).toFixed(3);
    },
  ];
  return { SETUP_SLACK: slack('setup'), HOLD_SLACK: slack('hold') };
}
