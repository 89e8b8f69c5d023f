import type { Part } from '@weft/device';
import type { Design } from '@weft/ir';
import { areRelated, relationship } from './clocks.ts';
import { domainsOf, type Domain } from './domains.ts';
import { graphOf, type TimingGraph } from './graph.ts';

/** The ends of the paths from one domain to another. */
interface Group {
  readonly nodes: Int32Array;
  readonly setups: Float32Array;
  readonly requirement: number;
  readonly constrained: boolean;
  readonly sameClock: boolean;
  longest: number;
}

/** The part of the graph that one domain's registers reach. */
interface Cone {
  readonly starts: Int32Array;
  readonly launchDelays: Float32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** Where each edge's delay is in `Timer.delay`. */
  readonly slot: Int32Array;
  readonly groups: readonly Group[];
}

/** A typical period, which puts the paths of unconstrained clocks on the scale of the others. */
const TYPICAL_PERIOD = 10_000;

/**
 * Setup timing for the placer and the router: compiled once, and updated in one sweep each way with no
 * allocation. Clocks are ideal. The tightest clock is always critical, however much slack it has.
 */
export class Timer {
  /** By `FlatPin.index`: the delay to each load, which the caller keeps up to date. Cell delays follow. */
  readonly delay: Float32Array;
  /** By `FlatPin.index`: from 0, to 1 on the longest path. */
  readonly criticality: Float32Array;
  private readonly cones: readonly Cone[];
  private readonly arrival: Float32Array;
  private readonly required: Float32Array;
  /** The cone whose arrivals are in `arrival`. */
  private current?: Cone;

  constructor(design: Design, part: Part) {
    const graph = graphOf(design, part);
    const domains = domainsOf(design, part);
    this.delay = new Float32Array(graph.nodeCount + graph.slow.length);
    this.delay.set(graph.slow, graph.nodeCount);
    this.criticality = new Float32Array(graph.nodeCount);
    this.arrival = new Float32Array(graph.nodeCount);
    this.required = new Float32Array(graph.nodeCount);
    this.cones = domains
      .map((domain) => compile(graph, domain, domains, part.timing.clockUncertainty))
      .filter(({ groups }) => groups.length > 0);
  }

  /** Recomputes `criticality`, and returns a score that falls as timing improves. */
  update(): number {
    let [tightest, unconstrained, crossing] = [0, 0, 0];
    for (const cone of this.cones) {
      this.forward(cone);
      for (const { longest, requirement, constrained, sameClock } of cone.groups) {
        if (!constrained) unconstrained += longest / TYPICAL_PERIOD;
        else if (sameClock) tightest = Math.max(tightest, longest / requirement);
        // A crossing between unrelated clocks can ask for a picosecond, which must not drown the rest.
        else crossing = Math.max(crossing, Math.min(longest / requirement, 1 + longest / TYPICAL_PERIOD));
      }
    }
    this.criticality.fill(0);
    const scale = Math.min(Math.max(tightest, crossing), 1);
    for (let i = this.cones.length - 1; i >= 0; i--) this.backward(this.cones[i], scale);
    return Math.max(tightest, Math.min(crossing, 1)) + Math.max(crossing - 1, 0) + unconstrained;
  }

  private forward(cone: Cone): void {
    const { arrival, delay } = this;
    const { starts, launchDelays, from, to, slot } = cone;
    this.current = cone;
    for (let edge = 0; edge < to.length; edge++) arrival[to[edge]] = 0;
    for (let i = 0; i < starts.length; i++) arrival[starts[i]] = launchDelays[i];
    for (let edge = 0; edge < to.length; edge++) {
      const time = arrival[from[edge]] + delay[slot[edge]];
      if (time > arrival[to[edge]]) arrival[to[edge]] = time;
    }
    for (const group of cone.groups) {
      const { nodes, setups } = group;
      let longest = 1;
      for (let i = 0; i < nodes.length; i++) longest = Math.max(longest, arrival[nodes[i]] + setups[i]);
      group.longest = longest;
    }
  }

  private backward(cone: Cone, scale: number): void {
    const { arrival, required, delay, criticality } = this;
    const { from, to, slot, groups } = cone;
    if (this.current !== cone) this.forward(cone);
    // An unconstrained clock is held to the period that it reaches.
    const reachedShare = Math.max(...groups.map(({ longest, requirement }) => longest / requirement));
    for (let edge = 0; edge < to.length; edge++) required[from[edge]] = required[to[edge]] = Infinity;
    let span = 1;
    for (const { nodes, setups, requirement, constrained, longest } of groups) {
      const budget = Math.max(longest, requirement * (constrained ? scale : reachedShare));
      span = Math.max(span, budget);
      for (let i = 0; i < nodes.length; i++)
        required[nodes[i]] = Math.min(required[nodes[i]], budget - setups[i]);
    }
    for (let edge = to.length - 1; edge >= 0; edge--) {
      const node = to[edge];
      const time = required[node] - delay[slot[edge]];
      if (time < required[from[edge]]) required[from[edge]] = time;
      const share = 1 - (required[node] - arrival[node]) / span;
      if (share > criticality[node]) criticality[node] = share < 1 ? share : 1;
    }
  }
}

function compile(graph: TimingGraph, domain: Domain, all: readonly Domain[], uncertainty: number): Cone {
  const inCone = new Uint8Array(graph.nodeCount);
  for (const { launch } of domain.launches) inCone[launch.node] = 1;
  const edges: number[] = [];
  for (let edge = 0; edge < graph.from.length; edge++) {
    if (!inCone[graph.from[edge]]) continue;
    inCone[graph.to[edge]] = 1;
    edges.push(edge);
  }
  const groups = all.flatMap((capture): Group[] => {
    if (!areRelated(domain.clock, capture.clock)) return [];
    const checks = capture.checks.filter(({ check }) => inCone[check.node]);
    if (checks.length === 0) return [];
    return [
      {
        nodes: new Int32Array(checks.map(({ check }) => check.node)),
        setups: new Float32Array(checks.map(({ check }) => check.arc.setup.slow + uncertainty)),
        requirement: relationship(domain, capture).setup,
        constrained: domain.clock.constrained,
        sameClock: domain.clock === capture.clock,
        longest: 0,
      },
    ];
  });
  return {
    starts: new Int32Array(domain.launches.map(({ launch }) => launch.node)),
    launchDelays: new Float32Array(domain.launches.map(({ launch }) => launch.arc.delay.slow)),
    from: new Int32Array(edges.map((edge) => graph.from[edge])),
    to: new Int32Array(edges.map((edge) => graph.to[edge])),
    slot: new Int32Array(edges.map((edge) => (graph.isWire[edge] ? graph.to[edge] : graph.nodeCount + edge))),
    groups,
  };
}
