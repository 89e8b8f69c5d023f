// The timing of a design as the board sees it. Port delays and exceptions have no part in it.

import type { Corner } from '@weft/device';
import { groupBy, type CheckKind, type Edge, type Port } from '@weft/ir';
import { CORNERS, opposite, viewOf, type Analysis, type ClockReach, type Domain, type View } from '@weft/sta';
import { primaryOf } from './clock-relations.ts';

/** The latest figure and the earliest at each corner. For an input, they are its setup and its hold time. */
export type Figures = Readonly<Record<CheckKind, Readonly<Record<Corner, number>>>>;

export interface ClockedPort extends Figures {
  readonly port: string;
  readonly bus?: string;
  /** The primary clock at whose source the times are measured, and the clock of the registers. */
  readonly reference: string;
  readonly clock: string;
  readonly edge: Edge;
}

export interface PortToPort extends Figures {
  readonly from: string;
  readonly to: string;
}

type Seed = readonly [node: number, time: number];

/** The worst time at each node that the seeds lead to or, `backwards`, that leads to them. */
function sweep(
  { graph, delays, network }: Analysis,
  seeds: readonly Seed[],
  view: View,
  late: boolean,
  backwards = false,
): Float32Array {
  const { from, to } = graph;
  const times = new Float32Array(graph.nodeCount).fill(late ? -Infinity : Infinity);
  const [delay, worst] = [delays.byView[view], late ? Math.max : Math.min];
  for (const [node, time] of seeds) times[node] = worst(times[node], time);
  for (let at = 0; at < from.length; at++) {
    const edge = backwards ? from.length - 1 - at : at;
    if (network.defined[to[edge]]) continue;
    if (backwards) times[from[edge]] = worst(times[from[edge]], times[to[edge]] + delay[edge]);
    else times[to[edge]] = worst(times[to[edge]], times[from[edge]] + delay[edge]);
  }
  return times;
}

/** Runs `measure` for each check and corner, and gives the figures of the ports that it reached. */
function atPorts(
  ports: Iterable<readonly [Port, number]>,
  measure: (mode: CheckKind, corner: Corner) => Float32Array,
  holdSign = 1,
): [Port, Figures][] {
  const [setup, hold] = (['setup', 'hold'] as const).map((mode) =>
    CORNERS.map((corner) => measure(mode, corner)),
  );
  const corners = ([slow, fast]: Float32Array[], node: number, sign: number): Record<Corner, number> => ({
    slow: sign * slow[node] + 0,
    fast: sign * fast[node] + 0,
  });
  return [...ports]
    .filter(([, node]) => Number.isFinite(setup[0][node]))
    .map(([port, node]) => [port, { setup: corners(setup, node, 1), hold: corners(hold, node, holdSign) }]);
}

function byDomain<Arc extends { clock: number; arc: { edge: Edge } }>(
  { network }: Analysis,
  arcs: readonly Arc[],
): [Domain, (Arc & { reach: ClockReach })[]][] {
  const reached = arcs.flatMap((arc) =>
    network.at(arc.clock).flatMap((reach) => (reach.clock.constrained ? { ...arc, reach } : [])),
  );
  return [...groupBy(reached, ({ reach, arc }) => network.domainAt(reach, arc.edge))];
}

/** From the source of the primary clock, without what the board adds before it. */
function latency({ latencies, network }: Analysis, reach: ClockReach, { edge }: Domain, view: View): number {
  return (
    latencies.at(reach, edge, view) - latencies.sourceAt(network.origin(primaryOf(reach.clock)), edge, view)
  );
}

function uncertainty({ model }: Analysis, reach: ClockReach, domain: Domain, mode: CheckKind): number {
  return model.uncertainties.between(undefined, domain, reach, mode, false).total;
}

function clocked({ clock, edge }: Domain, [{ name, bus }, figures]: [Port, Figures]): ClockedPort {
  return { port: name, bus, reference: primaryOf(clock).name, clock: clock.name, edge, ...figures };
}

const dataInputs = ({ graph, network }: Analysis): [Port, number][] =>
  [...graph.inputs].filter(([, node]) => !network.defined[node]);

export function inputTimes(analysis: Analysis): ClockedPort[] {
  return byDomain(analysis, analysis.graph.checks).flatMap(([domain, checks]) => {
    const measure = (mode: CheckKind, corner: Corner): Float32Array => {
      const [late, view] = [mode === 'setup', viewOf(corner, mode === 'setup')];
      const seeds = checks.map(({ node, arc, reach }): Seed => {
        const margin = arc[mode][corner] + uncertainty(analysis, reach, domain, mode);
        return [node, (late ? margin : -margin) - latency(analysis, reach, domain, opposite(view))];
      });
      return sweep(analysis, seeds, view, late, true);
    };
    return atPorts(dataInputs(analysis), measure, -1).map((found) => clocked(domain, found));
  });
}

export function outputTimes(analysis: Analysis): ClockedPort[] {
  const { graph, delays } = analysis;
  return byDomain(analysis, graph.launches).flatMap(([domain, launches]) => {
    const measure = (mode: CheckKind, corner: Corner): Float32Array => {
      const [late, view] = [mode === 'setup', viewOf(corner, mode === 'setup')];
      const seeds = launches.map(({ node, arc, reach }): Seed => {
        const doubt = (late ? 1 : -1) * uncertainty(analysis, reach, domain, mode);
        return [node, latency(analysis, reach, domain, view) + delays.of(arc.delay, view) + doubt];
      });
      return sweep(analysis, seeds, view, late);
    };
    return atPorts(graph.outputs, measure).map((found) => clocked(domain, found));
  });
}

export function portToPortTimes(analysis: Analysis): PortToPort[] {
  const { outputs } = analysis.graph;
  const toOutput = sweep(
    analysis,
    [...outputs.values()].map((node): Seed => [node, 0]),
    0,
    true,
    true,
  );
  return dataInputs(analysis)
    .filter(([, node]) => Number.isFinite(toOutput[node]))
    .flatMap(([input, node]) =>
      atPorts(outputs, (mode, corner) =>
        sweep(analysis, [[node, 0]], viewOf(corner, mode === 'setup'), mode === 'setup'),
      ).map(([output, figures]) => ({ from: input.name, to: output.name, ...figures })),
    );
}
