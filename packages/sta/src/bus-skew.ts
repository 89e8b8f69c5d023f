import type { Corner } from '@weft/device';
import { groupBy, type BusSkew } from '@weft/ir';
import type { Analysis } from './analysis.ts';
import { opposite, viewOf } from './delays.ts';
import type { Endpoint } from './endpoint.ts';
import { rulesOf } from './rules.ts';

/** One bit of a bus: its arrival less its capturing clock's, with its setup or hold time. */
export interface BusBit {
  readonly end: Endpoint;
  readonly relativeDelay: number;
}

export interface BusSkewCheck {
  readonly rule: BusSkew;
  readonly endpoints: number;
  /** Absent if the constraint covers fewer than two endpoints. */
  readonly worst?: {
    readonly corner: Corner;
    /** The bit that may be captured last, and another that may be captured first. */
    readonly latest: BusBit;
    readonly earliest: BusBit;
    readonly pessimism: number;
    readonly actual: number;
    readonly slack: number;
  };
}

/** Of the bits on each pair of clock nets, the two that are furthest out: one may be the other side's too. */
function extremes(analysis: Analysis, ends: readonly Endpoint[], corner: Corner, late: boolean): BusBit[] {
  const view = viewOf(corner, late);
  const bits = ends.flatMap((found): BusBit[] => {
    const { end, arrivals } = found;
    const { reach, check, vertex, requirement } = end;
    const arrival = arrivals.byView[view][vertex];
    if (!reach || !check || !requirement.capture || !Number.isFinite(arrival)) return [];
    const captureLatency = analysis.latencies.at(reach, requirement.capture.edge, opposite(view));
    const margin = late ? -check.arc.setup[corner] : check.arc.hold[corner];
    const own = { ...found, mode: late ? 'setup' : 'hold', corner, arrival, captureLatency, margin } as const;
    return [{ end: own, relativeDelay: arrival - captureLatency - margin }];
  });
  const byClocks = groupBy(
    bits,
    ({ end: { end } }) => `${end.tag.anchor?.id} ${end.reach && analysis.model.anchorOf(end.reach).id}`,
  );
  return [...byClocks.values()].flatMap((group) => {
    const [first, ...rest] = group.sort((a, b) => (late ? -1 : 1) * (a.relativeDelay - b.relativeDelay));
    return [first, ...rest.filter(({ end }) => end.node !== first.end.node).slice(0, 1)];
  });
}

/** What two bits' launching clocks share, and what their capturing ones do. */
function sharedPessimism(
  { latencies }: Analysis,
  { end: a, corner }: Endpoint,
  { end: b }: Endpoint,
): number {
  const view = viewOf(corner, true);
  const [from, to] = [a.tag, b.tag];
  const launched =
    from.anchor &&
    from.domain &&
    to.anchor &&
    to.domain &&
    latencies.pessimism(from.anchor, from.domain.edge, to.anchor, to.domain.edge, view);
  const [first, second] = [a.requirement.capture, b.requirement.capture];
  const captured =
    a.reach &&
    first &&
    b.reach &&
    second &&
    latencies.pessimism(b.reach, second.edge, a.reach, first.edge, view);
  return (launched ?? 0) + (captured ?? 0);
}

/** Exceptions and clock groups do not lift a bus's limit. */
export function busSkews(analysis: Analysis): BusSkewCheck[] {
  return rulesOf(analysis.model.rules, 'bus_skew').map((rule) => {
    // A hold check has the clocks' latencies, even where `-datapath_only` takes them from setup.
    const ends = analysis.select(rule.path, 'hold', ['slow']);
    let worst: BusSkewCheck['worst'];
    for (const corner of new Set([...analysis.corners.setup, ...analysis.corners.hold])) {
      const early = extremes(analysis, ends, corner, false);
      for (const latest of extremes(analysis, ends, corner, true)) {
        for (const earliest of early.filter(({ end }) => end.node !== latest.end.node)) {
          const pessimism = sharedPessimism(analysis, latest.end, earliest.end);
          const actual = latest.relativeDelay - earliest.relativeDelay - pessimism;
          if (!worst || actual > worst.actual)
            worst = { corner, latest, earliest, pessimism, actual, slack: rule.skew - actual };
        }
      }
    }
    return { rule, endpoints: new Set(ends.map(({ node }) => node)).size, worst };
  });
}
