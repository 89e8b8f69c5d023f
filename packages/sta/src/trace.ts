import { viewOf } from './delays.ts';
import type { Endpoint } from './endpoint.ts';
import type { Analysis } from './analysis.ts';
import type { Start } from './paths/starts.ts';

export interface TimingPath {
  readonly end: Endpoint;
  readonly start: Start;
  /** The edges of the timing graph, from the start to the end. */
  readonly edges: readonly number[];
  /** The vertices of `end.arrivals.paths`: that of the start, and the one after each edge. */
  readonly vertices: readonly number[];
  readonly arrival: number;
  /** Absent on a path that no user's constraint covers. */
  readonly slack?: number;
}

/** A path that is known from a vertex to the end, and the worst that it can become. */
interface Tail {
  readonly vertex: number;
  readonly edge?: number;
  readonly next?: Tail;
  readonly delay: number;
  readonly arrival: number;
  readonly start?: Start;
}

/** Whether a user's constraint covers the endpoint. */
export function isConstrained({ requirement }: Endpoint): boolean {
  return requirement.constrained;
}

/** The slack of a path that comes at `arrival`. A latch borrows only what that path needs. */
function slackAt({ mode, required = 0, borrowed = 0 }: Endpoint, arrival: number): number {
  if (mode === 'hold') return arrival - required;
  return borrowed > 0 && arrival <= required
    ? Math.max(required - borrowed - arrival, 0)
    : required - arrival;
}

/** Orders paths from worst to best, with the unconstrained ones last, by their delay. */
export function badness(end: Endpoint, arrival = end.arrival): number {
  return isConstrained(end) ? -slackAt(end, arrival) : (end.mode === 'setup' ? arrival : -arrival) - 1e12;
}

/** The `count` worst paths to an endpoint. Arrival times bound each tail exactly, so the search never strays. */
export function worstPaths({ delays }: Analysis, end: Endpoint, count: number): TimingPath[] {
  const { arrivals, corner, mode } = end;
  const { firstArc, arcFrom, arcEdge } = arrivals.paths.expansion;
  const view = viewOf(corner, mode === 'setup');
  const [arrival, delay] = [arrivals.byView[view], delays.byView[view]];
  const sign = mode === 'setup' ? 1 : -1;
  const paths: TimingPath[] = [];
  // The worst is last, and the newest of equals is after the others, so that a tie is followed to its start.
  const open: Tail[] = [{ vertex: end.end.vertex, delay: 0, arrival: end.arrival }];
  const push = (tail: Tail): void => {
    if (!Number.isFinite(tail.arrival)) return;
    let [low, high] = [0, open.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sign * open[middle].arrival <= sign * tail.arrival) low = middle + 1;
      else high = middle;
    }
    open.splice(low, 0, tail);
  };
  for (let tail = open.pop(); tail && paths.length < count; tail = open.pop()) {
    const { vertex, start } = tail;
    if (start) {
      const [edges, vertices]: number[][] = [[], []];
      for (let at: Tail | undefined = tail; at; at = at.next) {
        vertices.push(at.vertex);
        if (at.edge !== undefined) edges.push(at.edge);
      }
      const slack = isConstrained(end) ? slackAt(end, tail.arrival) : undefined;
      paths.push({ end, start, edges, vertices, arrival: tail.arrival, slack });
      continue;
    }
    for (const first of arrivals.startsAt().get(vertex) ?? [])
      push({ ...tail, start: first, arrival: arrivals.startTime(first, view) + tail.delay });
    for (let arc = firstArc[vertex]; arc < firstArc[vertex + 1]; arc++) {
      const [from, longer] = [arcFrom[arc], tail.delay + delay[arcEdge[arc]]];
      push({ vertex: from, edge: arcEdge[arc], next: tail, delay: longer, arrival: arrival[from] + longer });
    }
    if (open.length > 2 * count) open.splice(0, open.length - count);
  }
  return paths;
}
