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

/** Some edges of the graph, in the order in which a sweep takes them. */
interface Cone {
  readonly edges: readonly number[];
  readonly backwards: boolean;
}

/** Of `among`, the edges on paths from any of `nodes` or, `backwards`, to them. They are in topological order. */
function edgesOf(
  { graph, network }: Analysis,
  nodes: Iterable<number>,
  backwards: boolean,
  among = [...graph.from.keys()],
): number[] {
  const [near, far] = backwards ? [graph.to, graph.from] : [graph.from, graph.to];
  const isReached = new Uint8Array(graph.nodeCount);
  for (const node of nodes) isReached[node] = 1;
  const found = (backwards ? among.toReversed() : among).filter((edge) => {
    if (!isReached[near[edge]] || network.defined[graph.to[edge]]) return false;
    isReached[far[edge]] = 1;
    return true;
  });
  return backwards ? found.reverse() : found;
}

/** The worst time at each node that the seeds lead to or, `backwards`, that leads to them. */
function sweep(
  { graph, delays }: Analysis,
  { edges, backwards }: Cone,
  seeds: readonly Seed[],
  view: View,
  late: boolean,
): Float32Array {
  const [near, far] = backwards ? [graph.to, graph.from] : [graph.from, graph.to];
  const times = new Float32Array(graph.nodeCount).fill(late ? -Infinity : Infinity);
  const delay = delays.byView[view];
  const reach = (node: number, time: number): void => {
    if (late ? time > times[node] : time < times[node]) times[node] = time;
  };
  for (const [node, time] of seeds) reach(node, time);
  for (const edge of edges) reach(far[edge], times[near[edge]] + delay[edge]);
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
  const cone = { edges: edgesOf(analysis, analysis.graph.inputs.values(), false).reverse(), backwards: true };
  return byDomain(analysis, analysis.graph.checks).flatMap(([domain, checks]) => {
    const measure = (mode: CheckKind, corner: Corner): Float32Array => {
      const [late, view] = [mode === 'setup', viewOf(corner, mode === 'setup')];
      const seeds = checks.map(({ node, arc, reach }): Seed => {
        const margin = arc[mode][corner] + uncertainty(analysis, reach, domain, mode);
        return [node, (late ? margin : -margin) - latency(analysis, reach, domain, opposite(view))];
      });
      return sweep(analysis, cone, seeds, view, late);
    };
    return atPorts(dataInputs(analysis), measure, -1).map((found) => clocked(domain, found));
  });
}

export function outputTimes(analysis: Analysis): ClockedPort[] {
  const { graph, delays } = analysis;
  const cone = { edges: edgesOf(analysis, graph.outputs.values(), true), backwards: false };
  return byDomain(analysis, graph.launches).flatMap(([domain, launches]) => {
    const measure = (mode: CheckKind, corner: Corner): Float32Array => {
      const [late, view] = [mode === 'setup', viewOf(corner, mode === 'setup')];
      const seeds = launches.map(({ node, arc, reach }): Seed => {
        const doubt = (late ? 1 : -1) * uncertainty(analysis, reach, domain, mode);
        return [node, latency(analysis, reach, domain, view) + delays.of(arc.delay, view) + doubt];
      });
      return sweep(analysis, cone, seeds, view, late);
    };
    return atPorts(graph.outputs, measure).map((found) => clocked(domain, found));
  });
}

export function portToPortTimes(analysis: Analysis): PortToPort[] {
  const { inputs, outputs } = analysis.graph;
  const joining = edgesOf(analysis, outputs.values(), true, edgesOf(analysis, inputs.values(), false));
  return dataInputs(analysis).flatMap(([input, node]) => {
    const cone = { edges: edgesOf(analysis, [node], false, joining), backwards: false };
    const measure = (mode: CheckKind, corner: Corner): Float32Array =>
      sweep(analysis, cone, [[node, 0]], viewOf(corner, mode === 'setup'), mode === 'setup');
    const found = cone.edges.length > 0 ? atPorts(outputs, measure) : [];
    return found.map(([output, figures]) => ({ from: input.name, to: output.name, ...figures }));
  });
}
