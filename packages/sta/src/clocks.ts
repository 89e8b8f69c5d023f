import { cached, NONE, type Delay, type Edge } from '@weft/device';
import type { ClockConstraint, Terminal } from '@weft/ir';
import { graphOf, SENSES, type ClockMaker, type TimingGraph } from './graph.ts';

export interface Clock {
  readonly name: string;
  readonly period: number;
  readonly rise: number;
  readonly fall: number;
  /** Made by a PLL or an oscillator. */
  readonly generated: boolean;
  /**
   * False for a clock that stands in where registers have none. Its period is nominal: it lets their paths
   * be measured and improved, and can never be met.
   */
  readonly constrained: boolean;
}

/** One clock reaching a node one way up. */
export interface ClockReach {
  readonly clock: Clock;
  readonly inverted: boolean;
  readonly node: number;
  /** How it gets here. Empty at the source. */
  readonly feeds: ClockFeed[];
}

export interface ClockFeed {
  /** `NONE` through a cell that makes a clock. */
  readonly edge: number;
  readonly from: ClockReach;
  /** That cell's own delay, and the edges of the feedback loop whose delay it cancels. */
  readonly maker?: { readonly delay?: Delay; readonly loop: readonly number[] };
}

const NOMINAL_PERIOD = 1e6;

/** The edge of the clock's own waveform that makes `edge` at this point. */
export function sourceEdge({ inverted }: ClockReach, edge: Edge): Edge {
  return (edge === 'rise') !== inverted ? 'rise' : 'fall';
}

export class ClockNetwork {
  readonly clocks: Clock[] = [];
  /** Every reach, after those that feed it. */
  readonly reaches: ClockReach[] = [];
  private readonly byNode: (ClockReach[] | undefined)[];
  /** Nodes at which the user defined a clock, which others do not pass. */
  private readonly defined: Uint8Array;

  constructor(
    private readonly graph: TimingGraph,
    constraints: readonly ClockConstraint[],
  ) {
    this.byNode = new Array<undefined>(graph.nodeCount).fill(undefined);
    this.defined = new Uint8Array(graph.nodeCount);
    for (const { name, period, rise, fall, targets } of constraints) {
      const clock = { name, period, rise, fall, generated: false, constrained: true };
      this.clocks.push(clock);
      for (const node of targets.flatMap((target) => this.nodesOf(target))) {
        this.defined[node] = 1;
        this.reach(node, clock, false);
      }
    }
    // Each round spreads the newest clocks, and derives one more generation. A ring of PLLs ends with the rounds.
    let made = this.clocks.slice();
    for (let round = 0; round <= graph.makers.length + 1; round++) {
      this.spread(new Set(made));
      made = graph.makers.flatMap((maker) => this.derive(maker, round === 0, new Set(made)));
      if (made.length === 0) break;
    }
    this.spread(new Set(made));
    this.coverUnclocked();
  }

  at(node: number): readonly ClockReach[] {
    return this.byNode[node] ?? [];
  }

  private nodesOf(target: Terminal): number[] {
    const { flat, inputs, outputs } = this.graph;
    if (target.kind === 'pin') return [flat.pin(target.cell, target.pin)?.index ?? []].flat();
    const net = target.kind === 'net' ? flat.net(target.name) : undefined;
    if (net && net.drivers.length > 0) return [net.drivers[0].index];
    const ports = net?.ports ?? flat.ports.filter(({ name }) => name === target.name);
    return ports.flatMap((port) => inputs.get(port) ?? outputs.get(port) ?? []);
  }

  private reach(node: number, clock: Clock, inverted: boolean): ClockReach {
    const here = (this.byNode[node] ??= []);
    let found = here.find((other) => other.clock === clock && other.inverted === inverted);
    if (!found) {
      here.push((found = { clock, inverted, node, feeds: [] }));
      this.reaches.push(found);
    }
    return found;
  }

  private spread(clocks: ReadonlySet<Clock>): void {
    const { from, to, sense } = this.graph;
    for (let edge = 0; edge < from.length && clocks.size > 0; edge++) {
      const sources = this.byNode[from[edge]];
      if (!sources || this.defined[to[edge]]) continue;
      for (const source of sources) {
        if (!clocks.has(source.clock)) continue;
        const feed = { edge, from: source };
        if (sense[edge] & SENSES.positive)
          this.reach(to[edge], source.clock, source.inverted).feeds.push(feed);
        if (sense[edge] & SENSES.negative)
          this.reach(to[edge], source.clock, !source.inverted).feeds.push(feed);
      }
    }
  }

  private nameAt(node: number): string {
    const object = this.graph.object(node);
    const base = 'cell' in object ? object.net.name : object.name;
    let name = base;
    for (let n = 1; this.clocks.some((clock) => clock.name === name); n++) name = `${base}_${n}`;
    return name;
  }

  private derive({ from, node, output }: ClockMaker, first: boolean, masters: ReadonlySet<Clock>): Clock[] {
    const { net, cell } = this.graph.flat.pins[node];
    if (this.defined[node] || net.loads.length + net.ports.length === 0) return [];
    const make = (period: number, rise: number, duty = 0.5, feed?: ClockFeed): Clock => {
      const clock = {
        name: this.nameAt(node),
        period,
        rise,
        fall: rise + period * duty,
        generated: true,
        constrained: true,
      };
      this.clocks.push(clock);
      const reach = this.reach(node, clock, false);
      if (feed) reach.feeds.push(feed);
      return clock;
    };
    if ('period' in output) return first ? [make(output.period, 0)] : [];
    const ends = [output.feedback?.from, output.feedback?.to].map((pin) =>
      this.graph.flat.pin(cell.name, pin ?? ''),
    );
    const loop = ends[0] && ends[1] ? this.wayBetween(ends[0].index, ends[1].index) : undefined;
    const maker = { delay: output.delay, loop: loop ?? [] };
    return this.at(from)
      .filter(({ clock }) => masters.has(clock))
      .map((master) => {
        const period = master.clock.period * output.periodRatio;
        return make(
          period,
          (master.clock[sourceEdge(master, 'rise')] + output.phase * period) % period,
          output.duty,
          { edge: NONE, from: master, maker },
        );
      });
  }

  /** The edges of a way from one node to another, if there is one. */
  private wayBetween(start: number, end: number): number[] | undefined {
    const { firstIn, endIn, from } = this.graph;
    const ways = new Map<number, number[]>([[end, []]]);
    for (const [node, way] of ways) {
      if (node === start) return way;
      for (let edge = firstIn[node]; edge < endIn[node]; edge++)
        if (!ways.has(from[edge])) ways.set(from[edge], [edge, ...way]);
    }
    return undefined;
  }

  /** Gives registers without a clock one that starts as far back as their clock pin has a single source. */
  private coverUnclocked(): void {
    const { launches, checks, firstIn, endIn, from } = this.graph;
    const roots = new Set<number>();
    for (const { clock } of [...launches, ...checks]) {
      if (this.byNode[clock]) continue;
      let root = clock;
      while (endIn[root] - firstIn[root] === 1) root = from[firstIn[root]];
      roots.add(root);
    }
    // A gated clock is a clock of its own, so none of these passes another's root.
    for (const root of roots) this.defined[root] = 1;
    const clocks = [...roots].map((root) => {
      const waveform = { period: NOMINAL_PERIOD, rise: 0, fall: NOMINAL_PERIOD / 2 };
      const clock = { name: this.nameAt(root), ...waveform, generated: false, constrained: false };
      this.clocks.push(clock);
      return this.reach(root, clock, false).clock;
    });
    this.spread(new Set(clocks));
  }
}

export const clocksOf = cached(
  (design) => [design.netlist, design.constraints.clocks],
  (design, part) => new ClockNetwork(graphOf(design, part), design.constraints.clocks),
);

/** Clocks with no common period are compared over this many cycles, as in Vivado. */
const MAX_CYCLES = 1000;
const TOLERANCE = 0.01;

export interface ClockEdge {
  readonly clock: Clock;
  readonly edge: Edge;
}

/** From a launching edge: the least time to a later capturing edge, and to the nearest one that is not later. */
export function relationship(launch: ClockEdge, capture: ClockEdge): { setup: number; hold: number } {
  const [quick, slow] = [launch.clock.period, capture.clock.period].sort((a, b) => a - b);
  const step = launch.clock.period === slow ? -slow : slow;
  const offset = capture.clock[capture.edge] - launch.clock[launch.edge];
  const wrap = (time: number): number => {
    const rest = ((time % quick) + quick) % quick;
    return rest < TOLERANCE || quick - rest < TOLERANCE ? quick : rest;
  };
  let [setup, hold] = [Infinity, -Infinity];
  for (let cycle = 0; cycle < MAX_CYCLES && (cycle === 0 || wrap(cycle * slow) !== quick); cycle++) {
    const gap = wrap(offset + cycle * step);
    setup = Math.min(setup, gap);
    hold = Math.max(hold, gap - quick);
  }
  return { setup, hold };
}

/** Whether paths from one clock to the other have a requirement, even a nominal one. */
export function areRelated(launch: Clock, capture: Clock): boolean {
  return launch === capture || (launch.constrained && capture.constrained);
}
