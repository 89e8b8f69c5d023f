import type { Part } from '@weft/device';
import type { Design, FlatNet } from '@weft/ir';
import { analyse, type Analysis } from './analysis.ts';
import { busSkews } from './bus-skew.ts';
import type { Clock } from './clocks/clock.ts';
import { clocksOf } from './clocks/network.ts';
import type { Endpoint } from './endpoint.ts';
import { isInternal } from './paths/path-graph.ts';
import { pulseChecks } from './pulse-width.ts';
import { isConstrained } from './trace.ts';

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
  /** Of the periods and pulse widths that cells ask for. */
  readonly wpws?: number;
  readonly busSkewSlack?: number;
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

/** The shortest period that the cells on each clock, and the paths between its registers, allow. */
export function minimumPeriods(analysis: Analysis): Map<Clock, number> {
  const periods = new Map<Clock, number>();
  for (const { node, limits } of analysis.graph.periods)
    for (const { clock } of analysis.network.at(node))
      periods.set(clock, Math.max(periods.get(clock) ?? 0, limits.period ?? 0));
  for (const { requirement, end, slack = 0 } of analysis.all('setup')) {
    const clock = requirement.capture?.clock;
    const { time = 0 } = requirement;
    if (!clock || time <= 0 || !isInternal(end)) continue;
    periods.set(clock, Math.max(periods.get(clock) ?? 0, (clock.period * (time - slack)) / time));
  }
  return periods;
}

export function summariseTiming(design: Design, part: Part): TimingSummary {
  const analysis = analyse(design, part);
  const [setup, hold] = [totalSlack(analysis.all('setup')), totalSlack(analysis.all('hold'))];
  const periods = minimumPeriods(analysis);
  const pulses = pulseChecks(analysis).map(({ slack }) => slack);
  const skews = busSkews(analysis).flatMap(({ worst }) => worst?.slack ?? []);
  const least = (slacks: number[]): number | undefined =>
    slacks.length > 0 ? slacks.reduce((a, b) => Math.min(a, b)) : undefined;
  return {
    wns: setup.worst,
    whs: hold.worst,
    wpws: least(pulses),
    busSkewSlack: least(skews),
    failingEndpoints:
      setup.failing + hold.failing + [...pulses, ...skews].filter((slack) => slack < 0).length,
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

/** The user's clocks, and those that cells derive. */
export function listClocks(design: Design, part: Part): Clock[] {
  return clocksOf(design, part).clocks.filter(({ constrained }) => constrained);
}
