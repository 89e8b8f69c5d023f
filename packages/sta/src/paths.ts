import type { Analysis, Endpoint, Start } from './analysis.ts';

export interface TimingPath {
  readonly end: Endpoint;
  readonly start: Start;
  /** From the start to the end. */
  readonly edges: readonly number[];
  readonly arrival: number;
  /** Absent on a path that no user's constraint covers. */
  readonly slack?: number;
}

/** A path that is known from a node to the end, and the worst that it can become. */
interface Tail {
  readonly node: number;
  readonly edges: readonly number[];
  readonly delay: number;
  readonly arrival: number;
  readonly start?: Start;
}

/** Whether a user's constraint covers the endpoint. A hold check on one clock needs no period. */
export function isConstrained({ wave, slack }: Endpoint): boolean {
  return slack !== undefined && (wave.mode === 'hold' || wave.domain?.clock.constrained === true);
}

/** Orders paths from worst to best, with the unconstrained ones last, by their delay. */
export function badness(end: Endpoint, arrival = end.wave.arrival[end.node]): number {
  const lateness = end.wave.mode === 'setup' ? 1 : -1;
  return isConstrained(end) ? lateness * (arrival - (end.required ?? 0)) : lateness * arrival - 1e12;
}

/** The `count` worst paths to an endpoint. Arrival times bound each tail exactly, so the search never strays. */
export function worstPaths({ graph, delays }: Analysis, end: Endpoint, count: number): TimingPath[] {
  const { arrival, starts, corner, mode } = end.wave;
  const sign = mode === 'setup' ? 1 : -1;
  const paths: TimingPath[] = [];
  const open: Tail[] = [{ node: end.node, edges: [], delay: 0, arrival: arrival[end.node] }];
  for (let tail = open.pop(); tail && paths.length < count; tail = open.pop()) {
    const { node, edges, delay, start } = tail;
    if (start) {
      const slack = isConstrained(end) ? -badness(end, tail.arrival) : undefined;
      paths.push({ end, start, edges, arrival: tail.arrival, slack });
      continue;
    }
    for (const first of starts)
      if (first.node === node) open.push({ ...tail, start: first, arrival: first.time + delay });
    for (let edge = graph.firstIn[node]; edge < graph.endIn[node]; edge++) {
      const [from, longer] = [graph.from[edge], delay + delays[corner][edge]];
      if (Number.isFinite(arrival[from]))
        open.push({ node: from, edges: [edge, ...edges], delay: longer, arrival: arrival[from] + longer });
    }
    open.sort((a, b) => sign * (a.arrival - b.arrival));
    open.splice(0, Math.max(open.length - count, 0));
  }
  return paths;
}
