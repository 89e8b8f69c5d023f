import { cached, type Corner, type Part } from '@weft/device';
import type { Design } from '@weft/ir';
import {
  areRelated,
  clocksOf,
  relationship,
  type ClockFeed,
  type ClockNetwork,
  type ClockReach,
} from './clocks.ts';
import { edgeDelays, wireDelays } from './delays.ts';
import { domainsOf, type Domain } from './domains.ts';
import { graphOf, type Check, type Launch, type TimingGraph } from './graph.ts';

export type Mode = 'setup' | 'hold';

const CORNERS: readonly Corner[] = ['slow', 'fast'];

export interface Start {
  readonly node: number;
  /** From the clock's edge, with its latency. */
  readonly time: number;
  /** Absent at an input port. */
  readonly register?: { readonly launch: Launch; readonly reach: ClockReach };
}

/** The latest or earliest arrivals from a set of starts, at one corner. Unreached nodes are infinite. */
export interface Wave {
  readonly mode: Mode;
  readonly corner: Corner;
  /** Absent for the input ports. */
  readonly domain?: Domain;
  readonly starts: readonly Start[];
  readonly arrival: Float32Array;
}

/** The worst path from one wave to one check, or to an output port. */
export interface Endpoint {
  readonly node: number;
  readonly wave: Wave;
  readonly capture?: { readonly domain: Domain; readonly check: Check; readonly reach: ClockReach };
  /** The time between the two clock edges. Absent, with the next two, where the clocks are unrelated. */
  readonly requirement?: number;
  readonly required?: number;
  readonly slack?: number;
}

export interface Query {
  readonly mode: Mode;
  /** Also gives the paths that have no requirement. */
  readonly unrelated?: boolean;
  from?(start: Start, domain: Domain | undefined): boolean;
}

/** Setup and hold at both corners, with the real delay of each clock. Each corner is analysed on its own. */
export class Analysis {
  readonly graph: TimingGraph;
  readonly network: ClockNetwork;
  readonly domains: readonly Domain[];
  readonly delays: Readonly<Record<Corner, Float32Array>>;
  readonly uncertainty: number;
  /** The earliest and latest arrival of each clock, slow and then fast. */
  private readonly latencies = new Map<ClockReach, readonly number[]>();
  private readonly whole: Partial<Record<Mode, readonly Endpoint[]>> = {};

  constructor(design: Design, part: Part) {
    const graph = (this.graph = graphOf(design, part));
    const wires = wireDelays(design, part);
    this.network = clocksOf(design, part);
    this.domains = domainsOf(design, part);
    this.delays = { slow: edgeDelays(graph, wires, 'slow'), fast: edgeDelays(graph, wires, 'fast') };
    this.uncertainty = part.timing.clockUncertainty;
    for (const reach of this.network.reaches) {
      const times = reach.feeds.length === 0 ? [0, 0, 0, 0] : [Infinity, -Infinity, Infinity, -Infinity];
      for (const feed of reach.feeds) {
        const before = this.latencies.get(feed.from) ?? [];
        for (let i = 0; i < 4; i++) {
          const time = before[i] + this.feedDelay(feed, CORNERS[i >> 1]);
          times[i] = i & 1 ? Math.max(times[i], time) : Math.min(times[i], time);
        }
      }
      this.latencies.set(reach, times);
    }
  }

  /** Negative through a PLL that cancels the delay of its feedback loop. */
  feedDelay({ edge, maker }: ClockFeed, corner: Corner): number {
    const delays = this.delays[corner];
    if (!maker) return delays[edge];
    return maker.loop.reduce((time, own) => time - delays[own], maker.delay?.[corner] ?? 0);
  }

  latency(reach: ClockReach, corner: Corner, late: boolean): number {
    return this.latencies.get(reach)?.[(corner === 'slow' ? 0 : 2) + (late ? 1 : 0)] ?? 0;
  }

  /** Every endpoint that has a requirement, even a nominal one. */
  all(mode: Mode): readonly Endpoint[] {
    return (this.whole[mode] ??= this.endpoints({ mode }));
  }

  endpoints(query: Query): Endpoint[] {
    const ends: Endpoint[] = [];
    for (const domain of query.unrelated ? [...this.domains, undefined] : this.domains) {
      const waves = CORNERS.map((corner) => this.propagate(domain, corner, query));
      if (waves[0].starts.length === 0) continue;
      const wave = waves[query.mode === 'setup' ? 0 : 1];
      for (const capture of this.domains) {
        if (domain && areRelated(domain.clock, capture.clock)) {
          this.check(waves, capture, relationship(domain, capture)[query.mode], ends);
        } else if (query.unrelated) {
          for (const entry of capture.checks) {
            const { node } = entry.check;
            if (Number.isFinite(wave.arrival[node]))
              ends.push({ node, wave, capture: { domain: capture, ...entry } });
          }
        }
      }
      for (const node of query.unrelated ? this.graph.outputs.values() : [])
        if (Number.isFinite(wave.arrival[node])) ends.push({ node, wave });
    }
    return ends;
  }

  private check(waves: readonly Wave[], domain: Domain, requirement: number, ends: Endpoint[]): void {
    for (const { check, reach } of domain.checks) {
      const { node, arc } = check;
      if (!Number.isFinite(waves[0].arrival[node])) continue;
      let worst: Endpoint | undefined;
      for (const wave of waves) {
        const { corner } = wave;
        const setup = wave.mode === 'setup';
        const margin = setup ? -arc.setup[corner] - this.uncertainty : arc.hold[corner];
        const required = requirement + this.latency(reach, corner, !setup) + margin;
        const slack = setup ? required - wave.arrival[node] : wave.arrival[node] - required;
        if (slack < (worst?.slack ?? Infinity))
          worst = { node, wave, capture: { domain, check, reach }, requirement, required, slack };
      }
      if (worst) ends.push(worst);
    }
  }

  private propagate(domain: Domain | undefined, corner: Corner, query: Query): Wave {
    const { mode } = query;
    const late = mode === 'setup';
    const all: Start[] = domain
      ? domain.launches.map((register) => ({
          node: register.launch.node,
          time: this.latency(register.reach, corner, late) + register.launch.arc.delay[corner],
          register,
        }))
      : [...this.graph.inputs.values()].map((node) => ({ node, time: 0 }));
    const starts = all.filter((start) => query.from?.(start, domain) ?? true);
    const arrival = new Float32Array(starts.length > 0 ? this.graph.nodeCount : 0).fill(
      late ? -Infinity : Infinity,
    );
    for (const { node, time } of starts) arrival[node] = (late ? Math.max : Math.min)(arrival[node], time);
    if (starts.length > 0) sweep(this.graph, this.delays[corner], arrival, late);
    return { mode, corner, domain, starts, arrival };
  }
}

function sweep({ from, to }: TimingGraph, delays: Float32Array, arrival: Float32Array, late: boolean): void {
  for (let edge = 0; edge < from.length; edge++) {
    const time = arrival[from[edge]] + delays[edge];
    if (late ? time > arrival[to[edge]] : time < arrival[to[edge]]) arrival[to[edge]] = time;
  }
}

export const analyse = cached(
  (design) => [design.routes, design.placement, design.netlist, design.constraints.clocks, design.stage],
  (design, part) => new Analysis(design, part),
);
