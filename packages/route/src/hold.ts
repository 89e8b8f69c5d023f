// Hold repair: a path that is too quick gets a longer route on one of its connections.

import type { Part } from '@weft/device';
import { groupBy, type Design } from '@weft/ir';
import { analyse, Analysis, isConstrained, setupSlacks, viewOf, wireDelays, worstPaths } from '@weft/sta';
import type { Forest } from './forest.ts';

/** Each round repairs the quickest path to each endpoint, and may uncover the next. */
const MAX_ROUNDS = 24;
/** Beyond the violation, for what the router's figures leave out. */
const MARGIN = 15;
/** A search for one length can box itself in, and one for another then seldom does. */
const RETRY_EXTRAS = [0, 170, 410];
/** A connection that would need more than this shows a fault in the constraints, and is left. */
const MAX_EXTRA = 30_000;
/** The most by which a wire at the slow corner is taken to be slower than in the view that fails. */
const MAX_RATIO = 3.5;

/** By load: the delay to add at the slow corner. Of each path's connections, the last with enough setup slack takes it. */
function plan(analysis: Analysis, canLengthen: (load: number) => boolean): Map<number, number> {
  const { graph, delays } = analysis;
  const failing = analysis.all('hold').filter((end) => isConstrained(end) && (end.slack ?? 0) < 0);
  const room = setupSlacks(analysis);
  const extras = new Map<number, number>();
  for (const end of failing.sort((a, b) => (a.slack ?? 0) - (b.slack ?? 0))) {
    const [early, slow] = [viewOf(end.corner, false), viewOf('slow', true)].map(
      (view) => delays.byView[view],
    );
    const ratio = (edge: number): number =>
      Math.max(Math.min(slow[edge] / Math.max(early[edge], 1), MAX_RATIO), 1);
    const edges = worstPaths(analysis, end, 1)[0].edges.filter(
      (edge) => graph.isWire[edge] && canLengthen(graph.to[edge]),
    );
    const lack = edges.reduce(
      (rest, edge) => rest - (extras.get(graph.to[edge]) ?? 0) / ratio(edge),
      -(end.slack ?? 0),
    );
    if (edges.length === 0 || lack <= 0) continue;
    const extraOn = (edge: number): number =>
      (extras.get(graph.to[edge]) ?? 0) + (lack + MARGIN) * ratio(edge);
    const chosen =
      edges.findLast((edge) => room[graph.to[edge]] >= extraOn(edge)) ??
      edges.reduce((a, b) => (room[graph.to[b]] >= room[graph.to[a]] ? b : a));
    if (extraOn(chosen) <= MAX_EXTRA) extras.set(graph.to[chosen], extraOn(chosen));
  }
  return extras;
}

/**
 * As in Vivado, hold comes before setup, since a slower clock cures only the latter. `resume` gives the
 * design's routes as a forest, and `commit` the design with that forest's.
 */
export function repairHold(
  routed: Design,
  part: Part,
  resume: () => Forest,
  commit: (forest: Forest) => Design,
): { design: Design; lengthened: number } {
  if (analyse(routed, part).worstSlack('hold') >= 0) return { design: routed, lengthened: 0 };
  const forest = resume();
  let [design, wires] = [routed, wireDelays(routed, part)];
  const analysis = new Analysis(routed, part, wires);
  const branches = forest.trees.flatMap((tree) =>
    tree.demand.sinks.flatMap(({ pin }, sink) =>
      tree.sinkEntry[sink] >= tree.locked ? { tree, sink, load: pin.index } : [],
    ),
  );
  const byLoad = groupBy(branches, ({ load }) => load);
  const lengthened = new Set<number>();
  for (let round = 0; round < MAX_ROUNDS && analysis.worstSlack('hold') < 0; round++) {
    const extras = plan(analysis, (load) => byLoad.has(load) && analysis.network.at(load).length === 0);
    if (extras.size === 0) break;
    // Pins that share a wire move together, so the targets are fixed before any does.
    const targets = [...extras].flatMap(([load, extra]) =>
      (byLoad.get(load) ?? []).map((branch) => ({
        ...branch,
        least: branch.tree.sinkDelay[branch.sink] + extra,
      })),
    );
    for (const { tree, sink, load, least } of targets) {
      if (RETRY_EXTRAS.some((more) => forest.lengthen(tree, sink, least + more))) lengthened.add(load);
      else byLoad.delete(load);
    }
    design = commit(forest);
    const { slow, fast } = wireDelays(design, part);
    for (let load = 0; load < slow.length; load++)
      if (slow[load] !== wires.slow[load] || fast[load] !== wires.fast[load])
        analysis.setWire(load, { slow: slow[load], fast: fast[load] });
    wires = { slow, fast };
    analysis.update();
  }
  return { design, lengthened: lengthened.size };
}
