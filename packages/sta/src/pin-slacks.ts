import type { Analysis } from './analysis.ts';
import { viewOf } from './delays.ts';
import { isConstrained } from './trace.ts';

/** By node: how much slower at the slow corner the paths through it may get, and still meet setup. */
export function setupSlacks(analysis: Analysis): Float32Array {
  const { vertexCount, vertexNode, firstArc, arcFrom, arcEdge } = analysis.paths.expansion;
  const view = viewOf('slow', true);
  const [arrival, delay] = [analysis.arrivals.byView[view], analysis.delays.byView[view]];
  const required = new Float32Array(vertexCount).fill(Infinity);
  for (const { end, slack = 0 } of analysis.all('setup').filter(isConstrained))
    required[end.vertex] = Math.min(required[end.vertex], arrival[end.vertex] + slack);
  const slacks = new Float32Array(analysis.graph.nodeCount).fill(Infinity);
  for (let vertex = vertexCount - 1; vertex >= 0; vertex--) {
    slacks[vertexNode[vertex]] = Math.min(slacks[vertexNode[vertex]], required[vertex] - arrival[vertex]);
    for (let arc = firstArc[vertex]; arc < firstArc[vertex + 1]; arc++)
      required[arcFrom[arc]] = Math.min(required[arcFrom[arc]], required[vertex] - delay[arcEdge[arc]]);
  }
  return slacks;
}
