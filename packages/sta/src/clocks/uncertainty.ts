import type { TimingModel } from '@weft/device';
import type { CheckKind, ClockUncertainty, PathPoints, TimingConstraint } from '@weft/ir';
import type { TimingGraph } from '../netlist/graph.ts';
import { rulesOf } from '../rules.ts';
import type { Clock, ClockReach, Domain } from './clock.ts';
import type { ClockNetwork } from './network.ts';

/** The total is half the root of the jitters' squares, plus the rest, as in Vivado. */
export interface Uncertainty {
  readonly total: number;
  readonly systemJitter: number;
  readonly inputJitter: number;
  readonly discreteJitter: number;
  readonly phaseError: number;
  readonly user: number;
  /** The family's fixed margin. */
  readonly margin: number;
}

export const CERTAIN: Uncertainty = {
  total: 0,
  systemJitter: 0,
  inputJitter: 0,
  discreteJitter: 0,
  phaseError: 0,
  user: 0,
  margin: 0,
};

export class Uncertainties {
  private readonly systemJitter: number;
  private readonly inputJitter = new Map<string, number>();
  private readonly onClocks: readonly ClockUncertainty[];
  /** By reach: those that were put on the last pin on the way there that has any. */
  private readonly onPins = new Map<ClockReach, readonly ClockUncertainty[]>();

  constructor(
    graph: TimingGraph,
    network: ClockNetwork,
    private readonly model: TimingModel,
    rules: readonly TimingConstraint[],
  ) {
    this.systemJitter = rulesOf(rules, 'system_jitter').at(-1)?.jitter ?? model.systemJitter ?? 0;
    for (const { clocks, jitter } of rulesOf(rules, 'input_jitter'))
      for (const name of clocks) this.inputJitter.set(name, jitter);
    this.onClocks = rulesOf(rules, 'clock_uncertainty');
    const byNode = new Map<number, ClockUncertainty[]>();
    for (const rule of this.onClocks)
      for (const node of graph.nodesOf(rule.objects?.flatMap((object) => graph.locator.passed(object)) ?? []))
        byNode.set(node, [...(byNode.get(node) ?? []), rule]);
    for (const reach of byNode.size > 0 ? network.reaches : []) {
      const before = reach.feeds.find(({ from }) => from.clock === reach.clock && this.onPins.has(from));
      const own = byNode.get(reach.node) ?? (before && this.onPins.get(before.from));
      if (own) this.onPins.set(reach, own);
    }
  }

  /** Whether the uncertainty at a pin differs from that of its clock. */
  isLocal(reach: ClockReach): boolean {
    return this.onPins.has(reach);
  }

  /** `sameEdge` says that one instant of one clock both launches and captures, which no jitter can part. */
  between(
    launch: Domain | undefined,
    capture: Domain,
    reach: ClockReach,
    check: CheckKind,
    sameEdge: boolean,
  ): Uncertainty {
    const applies = (rule: ClockUncertainty): boolean => (rule.check ?? check) === check;
    const names = (points: Partial<PathPoints> | undefined, domain: Domain | undefined): boolean =>
      (points?.edge ?? domain?.edge) === domain?.edge &&
      (points?.objects ?? []).some((object) => object.kind === 'clock' && object.name === domain?.clock.name);
    const given =
      this.onClocks.findLast(
        (rule) => applies(rule) && names(rule.from, launch) && names(rule.to, capture),
      ) ??
      this.onPins.get(reach)?.findLast(applies) ??
      this.onClocks.findLast((rule) => applies(rule) && names({ objects: rule.objects }, capture));
    const user = given?.uncertainty ?? 0;
    if (sameEdge && check === 'hold') return { ...CERTAIN, user, total: user };

    const ends = launch ? [launch.clock, capture.clock] : [capture.clock];
    const systemJitter = Math.hypot(
      ...ends.map(({ sources }) => (sources.length > 0 ? this.systemJitter : 0)),
    );
    const inputs = new Set(ends.flatMap((clock) => this.jitterSource(clock) ?? []));
    const inputJitter = Math.hypot(...[...inputs].map(({ name }) => this.inputJitter.get(name) ?? 0));
    const discreteJitter = Math.max(...ends.map(({ pll }) => pll?.jitter ?? 0));
    const phaseError =
      new Set(ends.map(({ pll }) => pll)).size > 1
        ? Math.max(...ends.map(({ pll }) => pll?.phaseError ?? 0))
        : 0;
    const margin = check === 'setup' ? this.model.clockUncertainty : 0;
    const total =
      Math.round(Math.hypot(systemJitter, inputJitter, discreteJitter) / 2) + phaseError + user + margin;
    return { total, systemJitter, inputJitter, discreteJitter, phaseError, user, margin };
  }

  /** The clock whose input jitter this one has. */
  private jitterSource(clock: Clock): Clock | undefined {
    if (this.inputJitter.has(clock.name)) return clock;
    return clock.master && this.jitterSource(clock.master.clock);
  }
}
