import { cached, type Corner, type Delay, type Part } from '@weft/device';
import { once, type CheckKind, type Design, type PathSpec } from '@weft/ir';
import { Arrivals } from './arrivals.ts';
import type { ClockReach } from './clocks/clock.ts';
import { Latencies } from './clocks/latency.ts';
import type { ClockNetwork } from './clocks/network.ts';
import { CORNERS, Delays } from './delays.ts';
import { isBorrowing, Times, type Endpoint } from './endpoint.ts';
import { indexChanges } from './changes.ts';
import { Latches } from './latches.ts';
import type { TimingGraph } from './netlist/graph.ts';
import { wireDelays, type WireDelays } from './netlist/wires.ts';
import type { Model } from './paths/model.ts';
import { MODES, PathGraph, pathGraphOf, type End } from './paths/path-graph.ts';
import { endsAt } from './paths/requirements.ts';

/** Setup and hold at both corners, with the real delay of each clock. Each corner is analysed on its own. */
export class Analysis {
  readonly model: Model;
  readonly graph: TimingGraph;
  readonly network: ClockNetwork;
  readonly paths: PathGraph;
  readonly delays: Delays;
  readonly latencies: Latencies;
  readonly times: Times;
  readonly arrivals: Arrivals;
  /** The corners at which each check is made. */
  readonly corners: Readonly<Record<CheckKind, readonly Corner[]>>;
  private readonly latches: Latches;
  /** By index in `paths.ends`. */
  private worst: (Endpoint | undefined)[] = [];
  /** By mode and index in `paths.ends`: the slack, or infinity where no constraint asks for any. */
  private readonly slacks: Readonly<Record<CheckKind, Float32Array>>;
  private readonly index = once(() => indexChanges(this.paths));
  /** The clock pins whose own wires have changed. */
  private readonly movedPins = new Set<ClockReach>();
  private clocksMoved = false;

  constructor(design: Design, part: Part, wires: WireDelays = wireDelays(design, part)) {
    this.paths = pathGraphOf(design, part);
    const model = (this.model = this.paths.model);
    [this.graph, this.network] = [model.graph, model.network];
    const cornersOf = (mode: CheckKind): Corner[] =>
      CORNERS.filter((corner) => (model.settings[corner] ?? MODES).includes(mode));
    this.corners = { setup: cornersOf('setup'), hold: cornersOf('hold') };
    this.delays = new Delays(this.graph, this.network, part.timing, wires);
    this.latencies = new Latencies(this.graph, this.network, this.delays, model.rules);
    this.times = new Times(model, this.delays, this.latencies);
    this.arrivals = new Arrivals(this.paths, this.delays, this.times.start);
    this.latches = new Latches(this.arrivals, this.times, this.corners.setup);
    this.slacks = {
      setup: new Float32Array(this.paths.ends.length),
      hold: new Float32Array(this.paths.ends.length),
    };
    this.finish();
  }

  /** Every endpoint, at its worst corner. Those that are not timed are among them. */
  all(mode: CheckKind): Endpoint[] {
    return this.worst.filter((endpoint): endpoint is Endpoint => endpoint?.mode === mode);
  }

  /** Infinite if no constraint asks for any. */
  worstSlack(mode: CheckKind): number {
    let worst = Infinity;
    for (let slacks = this.slacks[mode], at = 0; at < slacks.length; at++)
      if (slacks[at] < worst) worst = slacks[at];
    return worst;
  }

  /** The endpoints of just the paths that `spec` picks. */
  select(spec: PathSpec, mode: CheckKind, corners: readonly Corner[] = this.corners[mode]): Endpoint[] {
    const pattern = this.model.patterns.compile(spec, true);
    const isWhole = !pattern.from && pattern.through.length === 0 && !pattern.needsTransitions;
    const arrivals = isWhole
      ? this.arrivals
      : new Arrivals(new PathGraph(this.model, pattern), this.delays, this.times.start);
    return arrivals.paths.ends.flatMap((end) => {
      const { requirement, tag, node } = end;
      if (
        requirement.mode !== mode ||
        (isWhole && !endsAt(pattern, tag, { node, domain: requirement.capture }))
      )
        return [];
      return this.judge(end, arrivals, corners) ?? [];
    });
  }

  /** Changes the delay to a load, by `FlatPin.index`. Use it only on an analysis of your own, and then call `update`. */
  setWire(load: number, delay: Delay): void {
    const { firstIn, endIn, isWire } = this.graph;
    for (let edge = firstIn[load]; edge < endIn[load]; edge++) {
      if (!isWire[edge]) continue;
      this.delays.set(edge, delay);
      this.arrivals.touch(load);
      const { trunk, twigs } = this.index();
      this.clocksMoved ||= trunk.has(edge);
      for (const { reach } of twigs.get(edge) ?? []) this.movedPins.add(reach);
    }
  }

  /** Redoes only what the changed wires lead to. One that a clock takes to several pins redoes every arrival. */
  update(): void {
    const { endsAt, endsOn, startsOn } = this.index();
    const pins = [...this.movedPins];
    this.movedPins.clear();
    if (this.clocksMoved) {
      this.clocksMoved = false;
      this.latencies.update();
      this.arrivals.propagate();
      return this.finish();
    }
    for (const reach of pins) this.latencies.retime(reach);
    for (const reach of pins) for (const { node } of startsOn.get(reach) ?? []) this.arrivals.restart(node);
    const endsOf = (vertices: Iterable<number>): { index: number }[] =>
      [...vertices].flatMap((vertex) => endsAt.get(vertex) ?? []);
    let borrows = false;
    for (const { index } of [
      ...endsOf(this.arrivals.update()),
      ...pins.flatMap((reach) => endsOn.get(reach) ?? []),
    ]) {
      borrows ||= this.mayBorrow(index);
      this.check(index);
      borrows ||= this.mayBorrow(index);
    }
    if (borrows) for (const { index } of endsOf(this.latches.settle())) this.check(index);
  }

  private finish(): void {
    this.latches.settle();
    this.worst = new Array<Endpoint | undefined>(this.paths.ends.length).fill(undefined);
    for (const mode of MODES) this.slacks[mode].fill(Infinity);
    for (let index = 0; index < this.paths.ends.length; index++) this.check(index);
  }

  private mayBorrow(index: number): boolean {
    return isBorrowing(this.paths.ends[index].requirement) && (this.worst[index]?.slack ?? Infinity) <= 0;
  }

  private check(index: number): void {
    const end = this.paths.ends[index];
    const { mode, constrained } = end.requirement;
    const endpoint = (this.worst[index] = this.judge(end, this.arrivals, this.corners[mode]));
    this.slacks[mode][index] = (constrained ? endpoint?.slack : undefined) ?? Infinity;
  }

  private judge(end: End, arrivals: Arrivals, corners: readonly Corner[]): Endpoint | undefined {
    const lateness = end.requirement.mode === 'setup' ? 1 : -1;
    let [worst, least]: [Endpoint | undefined, number] = [undefined, Infinity];
    for (const corner of corners) {
      const endpoint = this.times.endpoint(end, arrivals, corner);
      // A latch that borrows has no slack at either corner, and the one at which it borrows more is the worse.
      const room =
        endpoint && (endpoint.slack ?? -lateness * endpoint.arrival) - (endpoint.borrowed ?? 0) / 1e9;
      if (room !== undefined && room < least) [worst, least] = [endpoint, room];
    }
    return worst;
  }
}

export const analyse = cached(
  (design, part) => [pathGraphOf(design, part), design.routes, design.placement, design.packs, design.stage],
  (design, part) => new Analysis(design, part),
);
