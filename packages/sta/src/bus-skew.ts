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

export interface BusPair {
  readonly corner: Corner;
  /** A bit that may be captured last, and another that may be captured first. */
  readonly latest: BusBit;
  readonly earliest: BusBit;
  readonly pessimism: number;
  readonly actual: number;
  readonly slack: number;
}

export interface BusSkewCheck {
  readonly rule: BusSkew;
  readonly endpoints: number;
  /** The worst pair of each of the latest bits, worst first. */
  readonly pairs: readonly BusPair[];
  /** Absent if the constraint covers fewer than two endpoints. */
  readonly worst?: BusPair;
}

/** Of the bits on each pair of clock nets, the `count` that are furthest out, and one more: one may be the other side's too. */
function extremes(
  analysis: Analysis,
  ends: readonly Endpoint[],
  corner: Corner,
  late: boolean,
  count = 1,
): BusBit[] {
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
    group.sort((a, b) => (late ? -1 : 1) * (a.relativeDelay - b.relativeDelay));
    return [...groupBy(group, ({ end }) => end.node).values()].slice(0, count + 1).map(([first]) => first);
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

/** Exceptions and clock groups do not lift a bus's limit. `count` is how many pairs to give for each. */
export function busSkews(analysis: Analysis, count = 1): BusSkewCheck[] {
  return rulesOf(analysis.model.rules, 'bus_skew').map((rule) => {
    // A hold check has the clocks' latencies, even where `-datapath_only` takes them from setup.
    const ends = analysis.select(rule.path, 'hold', ['slow']);
    const byLatest = new Map<number, BusPair>();
    for (const corner of new Set([...analysis.corners.setup, ...analysis.corners.hold])) {
      const early = extremes(analysis, ends, corner, false);
      for (const latest of extremes(analysis, ends, corner, true, count)) {
        for (const earliest of early.filter(({ end }) => end.node !== latest.end.node)) {
          const pessimism = sharedPessimism(analysis, latest.end, earliest.end);
          const actual = latest.relativeDelay - earliest.relativeDelay - pessimism;
          if (actual > (byLatest.get(latest.end.node)?.actual ?? -Infinity))
            byLatest.set(latest.end.node, {
              corner,
              latest,
              earliest,
              pessimism,
              actual,
              slack: rule.skew - actual,
            });
        }
      }
    }
    const pairs = [...byLatest.values()].sort((a, b) => a.slack - b.slack).slice(0, count);
    return { rule, endpoints: new Set(ends.map(({ node }) => node)).size, pairs, worst: pairs.at(0) };
  });
}
