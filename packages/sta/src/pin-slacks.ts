import type { Corner } from '@weft/device';
import type { CheckKind } from '@weft/ir';
import type { Analysis } from './analysis.ts';
import { viewOf } from './delays.ts';
import type { Endpoint } from './endpoint.ts';
import { isConstrained } from './trace.ts';

/** Lowers each node's slack to that of the worst path from it to one of `ends`, with the delays of `corner`. */
function lowerSlacks(
  slacks: Float32Array,
  analysis: Analysis,
  mode: CheckKind,
  corner: Corner,
  ends: readonly Endpoint[],
): void {
  const { vertexCount, vertexNode, firstArc, arcFrom, arcEdge } = analysis.paths.expansion;
  const view = viewOf(corner, mode === 'setup');
  const [arrival, delay] = [analysis.arrivals.byView[view], analysis.delays.byView[view]];
  // Times are negated for hold, so that the least is the tightest for both checks.
  const sign = mode === 'setup' ? 1 : -1;
  const required = new Float32Array(vertexCount).fill(Infinity);
  for (const { end, slack = 0 } of ends.filter(isConstrained))
    required[end.vertex] = Math.min(required[end.vertex], sign * arrival[end.vertex] + slack);
  for (let vertex = vertexCount - 1; vertex >= 0; vertex--) {
    slacks[vertexNode[vertex]] = Math.min(
      slacks[vertexNode[vertex]],
      required[vertex] - sign * arrival[vertex],
    );
    for (let arc = firstArc[vertex]; arc < firstArc[vertex + 1]; arc++)
      required[arcFrom[arc]] = Math.min(
        required[arcFrom[arc]],
        required[vertex] - sign * delay[arcEdge[arc]],
      );
  }
}

/** By node: how much slower at the slow corner the paths through it may get, and still meet setup. */
export function setupSlacks(analysis: Analysis): Float32Array {
  const slacks = new Float32Array(analysis.graph.nodeCount).fill(Infinity);
  lowerSlacks(slacks, analysis, 'setup', 'slow', analysis.all('setup'));
  return slacks;
}

/** By node: the slack of the worst path through it at any corner, or infinity. A register's paths start at its clock pin. */
export function pinSlacks(analysis: Analysis, mode: CheckKind): Float32Array {
  const slacks = new Float32Array(analysis.graph.nodeCount).fill(Infinity);
  for (const corner of analysis.corners[mode])
    lowerSlacks(slacks, analysis, mode, corner, analysis.select({}, mode, [corner]));
  for (const { clock, node } of analysis.graph.launches)
    slacks[clock] = Math.min(slacks[clock], slacks[node]);
  return slacks;
}
