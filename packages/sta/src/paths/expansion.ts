import { NONE } from '@weft/device';
import { groupBy, WeftError } from '@weft/ir';
import { IntList } from '../int-list.ts';
import { SENSES } from '../netlist/graph.ts';
import type { Model } from './model.ts';
import type { Start } from './starts.ts';
import type { Tag, Tags } from './tags.ts';

/** Exceptions with `-through` can multiply the tags without end. */
const MAX_VERTICES = 20_000_000;
const MAX_TAGS = 200_000;

/**
 * The timing graph with a vertex for each tag that reaches each node. Exceptions are thus part of its shape,
 * and one sweep along it times every path. Vertices are in topological order.
 */
export interface Expansion {
  readonly vertexCount: number;
  readonly vertexNode: Int32Array;
  readonly vertexTag: Int32Array;
  /** By node: the range of its vertices. */
  readonly firstVertex: Int32Array;
  readonly endVertex: Int32Array;
  /** By vertex: its first arc. The next vertex's first ends the range. */
  readonly firstArc: Int32Array;
  /** By arc: the vertex that it comes from, and its edge in the timing graph. */
  readonly arcFrom: Int32Array;
  readonly arcEdge: Int32Array;
}

/** The nodes from which an endpoint can be reached. It keeps clocks, as data, out of the clock trees. */
function usefulNodes({ graph, network, dataChecks }: Model): Uint8Array {
  const useful = new Uint8Array(graph.nodeCount);
  for (const { node } of graph.checks) useful[node] = 1;
  for (const node of graph.outputs.values()) useful[node] = 1;
  for (const { node, related } of dataChecks) useful[node] = useful[related] = 1;
  const { from, to } = graph;
  for (let edge = from.length - 1; edge >= 0; edge--)
    if (useful[to[edge]] && !network.defined[to[edge]]) useful[from[edge]] = 1;
  return useful;
}

/** Sets the `vertex` of each start that leads anywhere. */
export function expand(model: Model, tags: Tags, starts: readonly Start[]): Expansion {
  const { graph, network, onlyEdge } = model;
  const { order, firstIn, endIn, from, sense, nodeCount } = graph;
  const useful = usefulNodes(model);
  const startsAt = groupBy(starts, ({ node }) => node);
  const hasStart = new Uint8Array(nodeCount);
  for (const node of startsAt.keys()) hasStart[node] = 1;
  const [firstVertex, endVertex] = [new Int32Array(nodeCount), new Int32Array(nodeCount)];
  const [vertexNode, vertexTag, firstArc] = [nodeCount, nodeCount, nodeCount].map(
    (size) => new IntList(size),
  );
  const [arcFrom, arcEdge] = [from.length, from.length].map((size) => new IntList(size));
  // The arcs into one node, as target, source and edge, until they are sorted by target.
  const pending = new IntList(0);
  const counts: number[] = [];
  /** By tag: its newest vertex. */
  const newest: number[] = [];

  let [node, first] = [NONE, 0];
  const enter = (given: Tag): number => {
    if (given.transition && (onlyEdge.get(node) ?? given.transition) !== given.transition) return NONE;
    if (given.isClock && given.domain && network.senses.at(node, given.domain.clock) === 'stop') return NONE;
    const { id } = tags.isThrough[node] ? tags.through(given, node) : given;
    while (newest.length <= id) newest.push(NONE);
    if (newest[id] < first) {
      newest[id] = vertexNode.size;
      vertexNode.push(node);
      vertexTag.push(id);
    }
    return newest[id];
  };
  const connect = (tag: Tag, source: number, edge: number): void => {
    const target = enter(tag);
    if (target === NONE) return;
    pending.push(target);
    pending.push(source);
    pending.push(edge);
  };

  for (let at = 0; at < nodeCount; at++) {
    node = order[at];
    if (!useful[node]) continue;
    first = firstVertex[node] = vertexNode.size;
    pending.size = 0;
    if (hasStart[node]) for (const start of startsAt.get(node) ?? []) start.vertex = enter(start.tag);
    for (let edge = firstIn[node]; edge < endIn[node] && !network.defined[node]; edge++) {
      for (let source = firstVertex[from[edge]]; source < endVertex[from[edge]]; source++) {
        const tag = tags.all[vertexTag.values[source]];
        if (!tag.transition || sense[edge] & SENSES.positive) connect(tag, source, edge);
        if (tag.transition && sense[edge] & SENSES.negative) connect(tags.flipped(tag), source, edge);
      }
    }
    const count = (endVertex[node] = vertexNode.size) - first;
    for (let i = 0; i < count; i++) counts[i] = 0;
    for (let i = 0; i < pending.size; i += 3) counts[pending.values[i] - first]++;
    for (let i = 0; i < count; i++) {
      const arcs = counts[i];
      firstArc.push((counts[i] = arcFrom.size));
      for (let arc = 0; arc < arcs; arc++) {
        arcFrom.push(0);
        arcEdge.push(0);
      }
    }
    for (let i = 0; i < pending.size; i += 3) {
      const arc = counts[pending.values[i] - first]++;
      arcFrom.values[arc] = pending.values[i + 1];
      arcEdge.values[arc] = pending.values[i + 2];
    }
    if (vertexNode.size > MAX_VERTICES || tags.all.length > MAX_TAGS) {
      const text = `The exceptions split the paths to ${graph.name(node)} into too many cases. Use fewer with -through along one path.`;
      throw new WeftError('Timing 2-1', text);
    }
  }
  firstArc.push(arcFrom.size);
  return {
    vertexCount: vertexNode.size,
    vertexNode: vertexNode.done(),
    vertexTag: vertexTag.done(),
    firstVertex,
    endVertex,
    firstArc: firstArc.done(),
    arcFrom: arcFrom.done(),
    arcEdge: arcEdge.done(),
  };
}
