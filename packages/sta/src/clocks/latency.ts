import { NONE } from '@weft/device';
import type { ClockLatency, Edge, TimingConstraint, TimingObject } from '@weft/ir';
import { cornerOf, isLate, opposite, viewOf, VIEWS, type Delays, type View } from '../delays.ts';
import type { TimingGraph } from '../netlist/graph.ts';
import { rulesOf } from '../rules.ts';
import type { ClockFeed, ClockReach, MakerDelay } from './clock.ts';
import type { ClockNetwork } from './network.ts';

const EDGES: readonly Edge[] = ['rise', 'fall'];

/** A reach has eight times: four views of each edge of its clock. */
const slotOf = (edge: Edge, view: View): number => (edge === 'rise' ? 0 : 4) + view;

/** Latencies that the user gave, by reach and slot. NaN where none was. */
type Given = Map<ClockReach, number[]>;

export interface ClockStep {
  readonly reach: ClockReach;
  readonly edge: Edge;
  readonly feed?: ClockFeed;
}

/** When each clock edge reaches each point, after the time in its waveform. */
export class Latencies {
  /** The constraints that found a clock to act on. */
  readonly used = new Set<TimingConstraint>();
  private readonly times: Float32Array;
  private readonly source: Given = new Map();
  private readonly network: Given = new Map();
  /** By reach: the reach at which a network latency took the place of the real delays, or `NONE`. */
  private readonly idealFrom: Int32Array;
  private readonly credits = new Map<number, number>();
  private readonly anchorOf: (reach: ClockReach) => ClockReach;

  constructor(
    private readonly graph: TimingGraph,
    private readonly clocks: ClockNetwork,
    private readonly delays: Delays,
    rules: readonly TimingConstraint[],
  ) {
    for (const rule of rulesOf(rules, 'clock_latency', 'propagated_clock')) {
      for (const reach of rule.objects.flatMap((object) =>
        this.reachesOf(object, rule.kind === 'clock_latency' ? rule : undefined),
      )) {
        this.used.add(rule);
        if (rule.kind === 'propagated_clock') this.network.delete(reach);
        else record(this[rule.part], reach, rule);
      }
    }
    this.anchorOf = anchors(graph, rules);
    this.times = new Float32Array(8 * clocks.reaches.length);
    this.idealFrom = new Int32Array(clocks.reaches.length).fill(NONE);
    for (const reach of clocks.reaches) {
      const before = reach.feeds.find(
        ({ from }) => from.clock === reach.clock && this.idealFrom[from.id] !== NONE,
      );
      this.idealFrom[reach.id] = this.network.has(reach)
        ? reach.id
        : before
          ? this.idealFrom[before.from.id]
          : NONE;
    }
    this.update();
  }

  /** Call this when the delay of an edge that carries a clock has changed. */
  update(): void {
    this.credits.clear();
    for (const reach of this.clocks.reaches) this.retime(reach);
  }

  /** Enough for a reach that feeds no other, and that is not its own anchor. */
  retime(reach: ClockReach): void {
    const given = this.source.get(reach);
    for (let slot = 0; slot < 8; slot++) {
      const edge = EDGES[slot >> 2];
      const view = (slot & 3) as View;
      const feed = this.feedOf(reach, edge, view);
      const own = given?.[slot] ?? NaN;
      this.times[8 * reach.id + slot] = !Number.isNaN(own)
        ? own
        : feed
          ? this.timeBy(reach, feed, edge, view)
          : 0;
    }
  }

  /** `edge` is that of the clock's own waveform. */
  at(reach: ClockReach, edge: Edge, view: View): number {
    return this.sourceAt(reach, edge, view) + this.networkAt(reach, edge, view);
  }

  /** Without a network latency that the user gave. At a clock's origin, that is its source latency. */
  sourceAt(reach: ClockReach, edge: Edge, view: View): number {
    return this.times[8 * reach.id + slotOf(edge, view)];
  }

  networkAt(reach: ClockReach, edge: Edge, view: View): number {
    const from = this.idealFrom[reach.id];
    return from === NONE ? 0 : this.network.get(this.clocks.reaches[from])?.[slotOf(edge, view)] || 0;
  }

  isIdeal(reach: ClockReach): boolean {
    return this.idealFrom[reach.id] !== NONE;
  }

  /** The way by which a clock comes latest or earliest. There is none behind a source latency that the user gave. */
  feedOf(reach: ClockReach, edge: Edge, view: View): ClockFeed | undefined {
    const { feeds } = reach;
    if (this.source.size > 0 && !Number.isNaN(this.source.get(reach)?.[slotOf(edge, view)] ?? NaN))
      return undefined;
    if (feeds.length < 2) return feeds[0];
    const sign = isLate(view) ? 1 : -1;
    const lateness = (feed: ClockFeed): number => sign * this.timeBy(reach, feed, edge, view);
    return feeds.reduce((a, b) => (lateness(b) > lateness(a) ? b : a));
  }

  /** Negative through a PLL that cancels the delay of its feedback loop. */
  feedDelay(reach: ClockReach, { from, edge, launch, maker }: ClockFeed, view: View): number {
    if (this.isIdeal(reach) && (from.clock === reach.clock || this.isIdeal(from))) return 0;
    if (edge !== NONE) return this.delays.byView[view][edge];
    if (maker) return this.makerDelay(maker, view);
    return launch ? this.delays.of(launch, view) : 0;
  }

  /** The loop cancels whatever it takes, so it has no spread of its own. */
  makerDelay(maker: MakerDelay, view: View): number {
    const corner = cornerOf(view);
    const loop = this.delays.byView[viewOf(corner, corner === 'slow')];
    const outside = isLate(view) ? maker.external.min : maker.external.max;
    return maker.loop.reduce((time, own) => time - loop[own], (maker.delay?.[corner] ?? 0) - outside);
  }

  /**
   * The pessimism of taking the shared part of two clock paths as both early and late. The launching path is
   * seen in `view`.
   */
  pessimism(
    launch: ClockReach,
    launchEdge: Edge,
    capture: ClockReach,
    captureEdge: Edge,
    view: View,
  ): number {
    const anchor = this.anchorOf(capture);
    const key =
      (launch.id * this.clocks.reaches.length + anchor.id) * 16 +
      slotOf(launchEdge, view) +
      (captureEdge === 'rise' ? 0 : 8);
    let credit = this.credits.get(key);
    if (credit === undefined) {
      credit = this.shared(
        this.way(launch, launchEdge, view),
        this.way(anchor, captureEdge, opposite(view)),
        view,
      );
      this.credits.set(key, credit);
    }
    return credit;
  }

  /** From a reach back to where its clock, or its clock's master, begins. Each step has the feed into it. */
  way(end: ClockReach, endEdge: Edge, view: View): ClockStep[] {
    const steps: ClockStep[] = [];
    for (let [reach, edge] = [end, endEdge]; ;) {
      const feed = this.feedOf(reach, edge, view);
      steps.push({ reach, edge, feed });
      if (!feed) return steps;
      [reach, edge] = [feed.from, feed.causes?.[edge] ?? edge];
    }
  }

  /** The spread at the last point that two ways share. It is negative if the user's early latency is the later. */
  private shared(launched: readonly ClockStep[], captured: readonly ClockStep[], view: View): number {
    const spread = ({ reach, edge }: ClockStep): number =>
      (isLate(view) ? 1 : -1) *
      (this.sourceAt(reach, edge, view) - this.sourceAt(reach, edge, opposite(view)));
    for (const step of captured) {
      const twin = launched.find(({ reach }) => meet(reach, step.reach));
      if (!twin) continue;
      // Two clocks on one pin share the chip's delays, but not the board's.
      const roots = [launched, captured].map((way) => way[way.length - 1]);
      const apart = roots[0].reach.clock === roots[1].reach.clock ? 0 : Math.max(...roots.map(spread));
      // An ideal stretch further on has none of that spread.
      const least = Math.min(...[twin, step, launched[0], captured[0]].map(spread));
      return least > 0 ? Math.max(least - Math.max(apart, 0), 0) : least + 0;
    }
    return 0;
  }

  private timeBy(reach: ClockReach, feed: ClockFeed, edge: Edge, view: View): number {
    if (this.idealFrom[reach.id] === reach.id && feed.edge !== NONE && feed.from.clock === reach.clock) {
      // A pin's network latency stands for the whole way from the clock's source.
      let root = feed.from;
      while (root.feeds.length > 0 && root.feeds[0].edge !== NONE) root = root.feeds[0].from;
      return this.sourceAt(root, edge, view);
    }
    const cause = feed.causes?.[edge] ?? edge;
    // A master's network latency is part of the source latency of what it generates.
    const before =
      feed.from.clock === reach.clock
        ? this.sourceAt(feed.from, cause, view)
        : this.at(feed.from, cause, view);
    return before + this.feedDelay(reach, feed, view);
  }

  private reachesOf(object: TimingObject, rule?: ClockLatency): readonly ClockReach[] {
    const { clocks, graph } = this;
    if (object.kind === 'clock') {
      const clock = clocks.find(object.name);
      const roots =
        clock?.sources.flatMap((node) => clocks.at(node).filter((reach) => reach.clock === clock)) ?? [];
      return clock ? [...new Set([clocks.origin(clock), ...roots.map(({ feeds }) => feeds[0].from)])] : [];
    }
    return graph
      .nodesOf(graph.locator.passed(object))
      .flatMap((node) => clocks.at(node))
      .filter(
        ({ clock, node }) => clock.constrained && (rule?.part !== 'source' || clock.sources.includes(node)),
      )
      .filter(({ clock }) => rule?.clocks?.includes(clock.name) ?? true);
  }
}

/** Clocks from two pins may share a node past a multiplexer, but its spread comes from ways that they do not. */
function meet(a: ClockReach, b: ClockReach): boolean {
  if (a.node !== b.node) return false;
  return (
    a.clock === b.clock || (a.node !== NONE && a.clock.sources.some((node) => b.clock.sources.includes(node)))
  );
}

function record(given: Given, reach: ClockReach, { latency, edge, bound, arrival }: ClockLatency): void {
  const slots = given.get(reach) ?? new Array<number>(8).fill(NaN);
  given.set(reach, slots);
  for (const own of edge ? [edge] : EDGES) {
    for (const view of VIEWS) {
      if (bound && (bound === 'max') !== (cornerOf(view) === 'slow')) continue;
      if (!arrival || (arrival === 'late') === isLate(view)) slots[slotOf(own, view)] = latency;
    }
  }
}

/** Gives the driver of a clock pin. The wire between them has no spread, so its registers share all their pessimism. */
export function anchors(
  graph: TimingGraph,
  rules: readonly TimingConstraint[],
): (reach: ClockReach) => ClockReach {
  const objects = rulesOf(rules, 'clock_latency').flatMap((rule) => rule.objects);
  const timedByUser = new Set(graph.nodesOf(objects.flatMap((object) => graph.locator.passed(object))));
  return (reach) => {
    const [{ edge, from }] = reach.feeds.length === 1 ? reach.feeds : [{ edge: NONE, from: reach }];
    const isPlain =
      edge !== NONE && (graph.isWire[edge] || graph.slow[edge] === 0) && !timedByUser.has(reach.node);
    return isPlain ? from : reach;
  };
}
