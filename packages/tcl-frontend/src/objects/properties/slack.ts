// The slack of the worst path through a pin or a port.

import { cached } from '@weft/device';
import { groupBy, memo, reached, type CheckKind, type TimingObject } from '@weft/ir';
import { analyse, isConstrained, type Endpoint } from '@weft/sta';
import type { Computed, ComputedTable } from './class.ts';

const worstOf = (ends: readonly Endpoint[]): number =>
  ends.reduce(
    (worst, end) => (isConstrained(end) ? Math.min(worst, end.slack ?? Infinity) : worst),
    Infinity,
  );

const endsByNode = cached(
  (design, part) => [analyse(design, part)],
  (design, part) => memo((mode: CheckKind) => groupBy(analyse(design, part).all(mode), ({ node }) => node)),
);

/** In nanoseconds, and empty where no timed path passes. */
export function slackProperties<Subject>(
  objectOf: (subject: Subject) => TimingObject,
): ComputedTable<Subject> {
  const slack = (mode: CheckKind): Computed<Subject> => [
    'double',
    (subject, { design, part }) => {
      const { clocks, timing } = design.constraints;
      if (!reached(design, 'netlist') || clocks.length + timing.length === 0) return undefined;
      const analysis = analyse(design, part);
      const { graph } = analysis;
      const object = objectOf(subject);
      const points = { objects: [object] };
      const nodes = graph.nodesOf(graph.locator.own(object));
      // An endpoint's slack is at hand. That of any other point takes a search of its own.
      const ends = nodes.flatMap((node) => endsByNode(design, part)(mode).get(node) ?? []);
      const isStart = (): boolean => graph.launches.some(({ clock }) => nodes.includes(clock));
      const worst = worstOf(
        ends.length > 0 ? ends : analysis.select(isStart() ? { from: points } : { through: [points] }, mode),
      );
      return worst === Infinity ? undefined : (worst / 1000).toFixed(3);
    },
  ];
  return { SETUP_SLACK: slack('setup'), HOLD_SLACK: slack('hold') };
}
