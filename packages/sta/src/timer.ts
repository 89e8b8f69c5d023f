import { NONE, type Part } from '@weft/device';
import { groupBy, type Design } from '@weft/ir';
import { pulseWidth } from './clocks/waveform.ts';
import { Latencies } from './clocks/latency.ts';
import { Delays, viewOf } from './delays.ts';
import { isBorrowing, Times } from './endpoint.ts';
import { isInternal, pathGraphOf, type End } from './paths/path-graph.ts';

/** The ends of the paths that one clock edge launches, and that have one requirement. */
interface Group {
  readonly domain: number;
  readonly vertices: Int32Array;
  /** What each end adds to its arrival: setup time, uncertainty and clock skew. */
  readonly margins: Float32Array;
  readonly requirement: number;
  readonly constrained: boolean;
  /** Between the registers of one clock. */
  readonly internal: boolean;
  longest: number;
}

/** A typical period, which puts the paths of unconstrained clocks on the scale of the others. */
const TYPICAL_PERIOD = 10_000;
const VIEW = viewOf('slow', true);

/** A latch may take until it closes. */
function requirementOf({ requirement }: End): number {
  const { time = 0, capture } = requirement;
  return Math.max(
    time + (capture && isBorrowing(requirement) ? pulseWidth(capture.clock, capture.edge) : 0),
    1,
  );
}

/**
 * Setup timing for the placer and the router: compiled once, and updated in one sweep each way with no
 * allocation. It keeps only the paths that are timed, and the clock latencies that it starts
 * with. The tightest clock is always critical, however much slack it has.
 */
export class Timer {
  /** By `FlatPin.index`: the delay to each load, which the caller keeps up to date. Cell delays follow. */
  readonly delay: Float32Array;
  /** By `FlatPin.index`: from 0, to 1 on the longest path. */
  readonly criticality: Float32Array;
  private readonly groups: readonly Group[];
  // By arc, in topological order: its vertices, its node, and where its delay is in `delay`.
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  private readonly node: Int32Array;
  private readonly slot: Int32Array;
  // By vertex.
  private readonly seeds: Float32Array;
  private readonly domain: Int32Array;
  private readonly arrival: Float32Array;
  private readonly required: Float32Array;
  // By domain.
  private readonly spans: Float32Array;
  private readonly reachedShares: Float32Array;

  /** `wires` gives the first `delay`, and so the clocks' latencies. */
  constructor(design: Design, part: Part, wires: Float32Array) {
    const paths = pathGraphOf(design, part);
    const { model, expansion } = paths;
    const { graph, network } = model;
    const { vertexCount, vertexNode, firstArc, arcFrom, arcEdge } = expansion;
    const delays = new Delays(graph, network, part.timing, { slow: wires, fast: wires });
    const times = new Times(model, delays, new Latencies(graph, network, delays, model.rules));
    this.delay = new Float32Array(graph.nodeCount + graph.slow.length);
    this.delay.set(wires);
    this.delay.set(graph.slow, graph.nodeCount);
    this.criticality = new Float32Array(graph.nodeCount);
    const ends = paths.ends.filter(
      ({ requirement: { mode, time }, related }) => mode === 'setup' && time !== undefined && !related,
    );

    // Vertices that lead to no timed end are left out, and the rest are numbered afresh.
    const ids = new Int32Array(vertexCount);
    for (const { vertex } of ends) ids[vertex] = 1;
    let [count, arcs] = [0, 0];
    for (let vertex = vertexCount - 1; vertex >= 0; vertex--)
      for (let arc = firstArc[vertex]; ids[vertex] && arc < firstArc[vertex + 1]; arc++, arcs++)
        ids[arcFrom[arc]] = 1;
    for (let vertex = 0; vertex < vertexCount; vertex++) ids[vertex] = ids[vertex] ? count++ : NONE;
    [this.from, this.to, this.node, this.slot] = [0, 1, 2, 3].map(() => new Int32Array(arcs));
    [this.seeds, this.arrival, this.required] = [0, 1, 2].map(() => new Float32Array(count));
    this.domain = new Int32Array(count);
    for (let vertex = 0, at = 0; vertex < vertexCount; vertex++) {
      if (ids[vertex] === NONE) continue;
      this.domain[ids[vertex]] = (paths.tagOf(vertex).domain?.id ?? NONE) + 1;
      for (let arc = firstArc[vertex]; arc < firstArc[vertex + 1]; arc++, at++) {
        const edge = arcEdge[arc];
        this.from[at] = ids[arcFrom[arc]];
        this.to[at] = ids[vertex];
        this.node[at] = vertexNode[vertex];
        this.slot[at] = graph.isWire[edge] ? graph.to[edge] : graph.nodeCount + edge;
      }
    }
    this.seeds.fill(-Infinity);
    for (const start of paths.starts)
      if (ids[start.vertex] !== NONE)
        this.seeds[ids[start.vertex]] = Math.max(this.seeds[ids[start.vertex]], times.start(start, VIEW));

    [this.spans, this.reachedShares] = [0, 1].map(() => new Float32Array(2 * network.clocks.length + 1));
    const alike = [...groupBy(ends, ({ requirement }) => requirement).values()];
    const keyOf = ([end]: End[]): string =>
      `${end.requirement.launch?.id} ${end.requirement.capture?.id} ${requirementOf(end)} ${isInternal(end)}`;
    this.groups = [...groupBy(alike, keyOf).values()].map((lists) => {
      const members = lists.flat();
      const [first] = members;
      return {
        domain: this.domain[ids[first.vertex]],
        vertices: new Int32Array(members.map(({ vertex }) => ids[vertex])),
        margins: new Float32Array(members.map((end) => times.overhead(end, VIEW))),
        requirement: requirementOf(first),
        constrained: first.requirement.constrained,
        internal: isInternal(first),
        longest: 0,
      };
    });
  }

  /** Recomputes `criticality`, and returns a score that falls as timing improves. */
  update(): number {
    this.forward();
    let [tightest, unconstrained, crossing] = [0, 0, 0];
    for (const { longest, requirement, constrained, internal } of this.groups) {
      if (!constrained) unconstrained += longest / TYPICAL_PERIOD;
      else if (internal) tightest = Math.max(tightest, longest / requirement);
      // A crossing between unrelated clocks can ask for a picosecond, which must not drown the rest.
      else crossing = Math.max(crossing, Math.min(longest / requirement, 1 + longest / TYPICAL_PERIOD));
    }
    this.backward(Math.min(Math.max(tightest, crossing), 1));
    return Math.max(tightest, Math.min(crossing, 1)) + Math.max(crossing - 1, 0) + unconstrained;
  }

  private forward(): void {
    const { arrival, delay, from, to, slot } = this;
    arrival.set(this.seeds);
    for (let arc = 0; arc < to.length; arc++) {
      const time = arrival[from[arc]] + delay[slot[arc]];
      if (time > arrival[to[arc]]) arrival[to[arc]] = time;
    }
    for (const group of this.groups) {
      const { vertices, margins } = group;
      let longest = 1;
      for (let i = 0; i < vertices.length; i++)
        longest = Math.max(longest, arrival[vertices[i]] + margins[i]);
      group.longest = longest;
    }
  }

  private backward(scale: number): void {
    const { arrival, required, delay, criticality, from, to, node, slot, domain, spans, reachedShares } =
      this;
    // An unconstrained clock is held to the period that it reaches.
    reachedShares.fill(0);
    for (const group of this.groups)
      if (!group.constrained)
        reachedShares[group.domain] = Math.max(
          reachedShares[group.domain],
          group.longest / group.requirement,
        );
    required.fill(Infinity);
    spans.fill(1);
    for (const group of this.groups) {
      const { vertices, margins, requirement, longest } = group;
      const budget = Math.max(
        longest,
        requirement * (group.constrained ? scale : reachedShares[group.domain]),
      );
      // A long allowance, such as a multicycle's, must not make all the domain's other paths look urgent.
      spans[group.domain] = Math.max(
        spans[group.domain],
        group.internal && budget < 2 * longest ? budget : longest,
      );
      for (let i = 0; i < vertices.length; i++)
        required[vertices[i]] = Math.min(required[vertices[i]], budget - margins[i]);
    }
    criticality.fill(0);
    for (let arc = to.length - 1; arc >= 0; arc--) {
      const vertex = to[arc];
      const time = required[vertex] - delay[slot[arc]];
      if (time < required[from[arc]]) required[from[arc]] = time;
      const share = 1 - (required[vertex] - arrival[vertex]) / spans[domain[vertex]];
      if (share > criticality[node[arc]]) criticality[node[arc]] = share < 1 ? share : 1;
    }
  }
}
