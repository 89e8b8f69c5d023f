import { groupBy } from '@weft/ir';
import { flag, objectList } from '@weft/pipeline';
import { isPin, type Analysis, type Clock, type ClockReach } from '@weft/sta';
import { z } from 'zod';
import { underlined } from '../layout.ts';
import { clockPins } from './coverage.ts';
import { defineTimingReport } from './document.ts';
import { isCellArc } from './path-facts.ts';

/** A pin or port that drives a clock onto a net. */
interface Driver {
  readonly name: string;
  /** How many cells lie between it and the clock's source. */
  readonly level: number;
  /** The pins on its net at which the clock ends: those that take it as a clock, and the others. */
  readonly clockPins: readonly string[];
  readonly otherPins: readonly string[];
}

interface Tree {
  readonly clock: string;
  /** Absent where registers have no user's clock. */
  readonly period?: number;
  readonly sources: readonly { readonly kind: 'Pin' | 'Port'; readonly name: string }[];
  /** Each is followed by those that it feeds. */
  readonly drivers: readonly Driver[];
}

function treeOf(
  analysis: Analysis,
  clock: Clock,
  reaches: readonly ClockReach[],
  takers: ReadonlySet<number>,
): Tree {
  const { graph } = analysis;
  const edges = new Set(
    reaches.flatMap(({ feeds }) =>
      feeds.flatMap(({ edge, from }) => (edge >= 0 && from.clock === clock ? edge : [])),
    ),
  );
  const leaving = groupBy(edges, (edge) => graph.from[edge]);
  const drivers: Driver[] = [];
  const seen = new Set<number>();
  const open = clock.sources.map((node) => ({ node, level: 0 })).reverse();
  for (let next = open.pop(); next; next = open.pop()) {
    const { node, level } = next;
    if (seen.has(node)) continue;
    seen.add(node);
    const wires = leaving.get(node)?.filter((edge) => !isCellArc(analysis, edge)) ?? [];
    // A clock can be defined on the input of a cell.
    const loads =
      wires.length > 0 || !(leaving.has(node) || takers.has(node))
        ? wires.map((edge) => graph.to[edge])
        : [node];
    const names = (nodes: number[]): string[] => nodes.map((load) => graph.name(load)).sort();
    const clockPins = names(loads.filter((load) => takers.has(load) && !leaving.has(load)));
    const otherPins = names(loads.filter((load) => !takers.has(load) && !leaving.has(load)));
    if (loads.length > 0) drivers.push({ name: graph.name(node), level, clockPins, otherPins });
    for (const edge of loads.flatMap((load) => leaving.get(load) ?? []).reverse())
      open.push({ node: graph.to[edge], level: level + 1 });
  }
  return {
    clock: clock.name,
    period: clock.constrained ? clock.period : undefined,
    sources: clock.sources.map((node) => ({
      kind: isPin(graph.object(node)) ? 'Pin' : 'Port',
      name: graph.name(node),
    })),
    drivers,
  };
}

export const reportClockNetworks = defineTimingReport({
  name: 'report_clock_networks',
  summary: 'Reports where each clock starts and how many pins it reaches, with the nets that lack a clock.',
  title: 'Clock Networks Report',
  options: {
    levels: z.int().min(0).default(0).describe('Show this many levels of the cells that carry each clock.'),
    expandBuckets: flag('With -levels, name the pins on each net.'),
    endpointsOnly: flag('Name the pins that each clock reaches.'),
    suppressEndpoints: z
      .enum(['clock', 'nonclock'])
      .optional()
      .describe('Do not name the pins of this kind.'),
    clocks: objectList('Only these clocks.', ['clock']),
    unconstrainedRoots: objectList('Only the nets with no clock that start at these.', ['pin', 'port']),
  },
  gather({ analysis }, { clocks, unconstrainedRoots }) {
    const { graph, network } = analysis;
    const takers = new Set([
      ...clockPins(analysis),
      ...graph.makers.map(({ from }) => from),
      ...graph.periods.map(({ node }) => node),
    ]);
    const byClock = groupBy(network.reaches, ({ clock }) => clock);
    const isAsked = ({ name, constrained, sources }: Clock): boolean =>
      constrained
        ? (clocks?.some((asked) => asked.name === name) ?? !unconstrainedRoots)
        : (unconstrainedRoots?.some((root) => sources.some((node) => graph.name(node) === root.name)) ??
          !clocks);
    return {
      networks: network.clocks
        .filter(isAsked)
        .map((clock) => treeOf(analysis, clock, byClock.get(clock) ?? [], takers)),
    };
  },
  write({ networks }, { levels, expandBuckets, endpointsOnly, suppressEndpoints }) {
    const count = (drivers: readonly Driver[]): string => {
      const [clock, other] = (['clockPins', 'otherPins'] as const).map(
        (kind) => new Set(drivers.flatMap((driver) => driver[kind])).size,
      );
      return `(endpoints: ${clock} clock, ${other} nonclock)`;
    };
    const pins = (driver: Driver): string[] => [
      ...(suppressEndpoints === 'clock' ? [] : driver.clockPins),
      ...(suppressEndpoints === 'nonclock' ? [] : driver.otherPins),
    ];
    const driverLines = (driver: Driver): string[] =>
      [
        `${driver.name} ${count([driver])}`,
        ...(expandBuckets ? pins(driver).map((pin) => `  ${pin}`) : []),
      ].map((line) => `${'  '.repeat(driver.level + 1)}${line}`);
    const lines = ({ clock, period, sources, drivers }: Tree): string[] => [
      `Clock ${clock} ${period ? `(${Number((1e6 / period).toFixed(3))} MHz)` : ''}${count(drivers)}`,
      ...sources.map(({ kind, name }) => `${kind} ${name}`),
      ...drivers.filter(({ level }) => level < levels).flatMap(driverLines),
      ...(endpointsOnly ? drivers.flatMap(pins).map((pin) => `  ${pin}`) : []),
      '',
    ];
    return [
      ...underlined('Constrained Clocks'),
      ...networks.filter(({ period }) => period).flatMap(lines),
      ...underlined('Unconstrained Clocks'),
      ...networks.filter(({ period }) => !period).flatMap(lines),
    ];
  },
});
