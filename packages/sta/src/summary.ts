import type { Part } from '@weft/device';
import type { Design, FlatNet } from '@weft/ir';
import { analyse, type Analysis, type Endpoint } from './analysis.ts';
import { clocksOf, type Clock } from './clocks.ts';
import { isConstrained } from './paths.ts';

export interface SlackTotals {
  /** Absent if there is no endpoint. */
  readonly worst?: number;
  readonly total: number;
  readonly failing: number;
  readonly endpoints: number;
}

export interface TimingSummary {
  readonly wns?: number;
  readonly whs?: number;
  /** Present only if a clock is too fast for a cell. */
  readonly wpws?: number;
  readonly failingEndpoints: number;
  readonly unclockedRegisters: number;
  readonly clocks: readonly (Pick<Clock, 'name' | 'period' | 'constrained'> & {
    readonly minPeriod?: number;
  })[];
}

/** Over the endpoints that a constraint covers, each counted once. */
export function totalSlack(ends: readonly Endpoint[]): SlackTotals {
  const byNode = new Map<number, number>();
  for (const end of ends) {
    if (isConstrained(end)) byNode.set(end.node, Math.min(end.slack ?? 0, byNode.get(end.node) ?? Infinity));
  }
  let [worst, total, failing] = [Infinity, 0, 0];
  for (const slack of byNode.values()) {
    worst = Math.min(worst, slack);
    total += Math.min(slack, 0);
    if (slack < 0) failing++;
  }
  return { worst: byNode.size > 0 ? worst : undefined, total, failing, endpoints: byNode.size };
}

/** The clock pins, one for each cell, that no user's clock reaches. */
export function unclockedPins({ graph, network }: Analysis): number[] {
  const pins = [...graph.launches, ...graph.checks].map(({ clock }) => clock);
  const bare = pins.filter((pin) => !network.at(pin).some(({ clock }) => clock.constrained));
  return [...new Map(bare.map((pin) => [graph.flat.pins[pin].cell, pin])).values()];
}

/** The pins that a user's clock reaches with a shorter period than their cells allow. */
export function periodViolations({
  graph,
  network,
}: Analysis): { node: number; clock: Clock; period: number }[] {
  return graph.periods.flatMap(({ node, period }) =>
    network
      .at(node)
      .flatMap(({ clock }) => (clock.constrained && clock.period < period ? { node, clock, period } : [])),
  );
}

/** The shortest period that the cells on each clock, and the paths within it, allow. */
export function minimumPeriods(analysis: Analysis): Map<Clock, number> {
  const periods = new Map<Clock, number>();
  for (const { node, period } of analysis.graph.periods)
    for (const { clock } of analysis.network.at(node))
      periods.set(clock, Math.max(periods.get(clock) ?? 0, period));
  for (const { wave, capture, requirement = 1, slack = 0 } of analysis.all('setup')) {
    const clock = capture?.domain.clock;
    if (!clock || clock !== wave.domain?.clock) continue;
    periods.set(
      clock,
      Math.max(periods.get(clock) ?? 0, (clock.period * (requirement - slack)) / requirement),
    );
  }
  return periods;
}

export function summariseTiming(design: Design, part: Part): TimingSummary {
  const analysis = analyse(design, part);
  const [setup, hold] = [totalSlack(analysis.all('setup')), totalSlack(analysis.all('hold'))];
  const periods = minimumPeriods(analysis);
  const tooFast = periodViolations(analysis).map(({ clock, period }) => clock.period - period);
  return {
    wns: setup.worst,
    whs: hold.worst,
    ...(tooFast.length > 0 && { wpws: Math.min(...tooFast) }),
    failingEndpoints: setup.failing + hold.failing + tooFast.length,
    unclockedRegisters: unclockedPins(analysis).length,
    clocks: analysis.network.clocks.map((clock) => {
      const { name, period, constrained } = clock;
      return { name, period, constrained, minPeriod: periods.get(clock) };
    }),
  };
}

/** Those of `listClocks` that a net carries. */
export function clocksOnNet(design: Design, part: Part, net: FlatNet): Clock[] {
  const pin = net.drivers.at(0) ?? net.loads.at(0);
  const reaches = pin ? clocksOf(design, part).at(pin.index) : [];
  return [...new Set(reaches.map(({ clock }) => clock))].filter(({ constrained }) => constrained);
}

/** The user's clocks, and those that PLLs and oscillators make. */
export function listClocks(design: Design, part: Part): Clock[] {
  return clocksOf(design, part).clocks.filter(({ constrained }) => constrained);
}
