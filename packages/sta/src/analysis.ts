import { cached, type Corner, type Delay, type Part } from '@weft/device';
import { groupBy, once, type CheckKind, type Design, type PathSpec } from '@weft/ir';
import { Arrivals } from './arrivals.ts';
import { Latencies } from './clocks/latency.ts';
import type { ClockNetwork } from './clocks/network.ts';
import { CORNERS, Delays, viewOf } from './delays.ts';
import { isBorrowing, passKey, Times, type Endpoint } from './endpoint.ts';
import type { TimingGraph } from './netlist/graph.ts';
import { wireDelays, type WireDelays } from './netlist/wires.ts';
import type { Model } from './paths/model.ts';
import { MODES, PathGraph, pathGraphOf, type End } from './paths/path-graph.ts';
import { endsAt } from './paths/requirements.ts';

/** Latches in a ring can borrow more on each round. After this many, those that still do take all that they may. */
const MAX_LATCH_ROUNDS = 100;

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
  private readonly latchEnds: readonly End[];
  /** By index in `paths.ends`. */
  private worst: (Endpoint | undefined)[] = [];
  /** By mode and index in `paths.ends`: the slack, or infinity where no constraint asks for any. */
  private readonly slacks: Readonly<Record<CheckKind, Float32Array>>;
  private readonly endsAt = once(() => {
    const entries = this.paths.ends.flatMap(({ vertex, related }, index) =>
      (related ? [vertex, related.vertex] : [vertex]).map((at) => ({ at, index })),
    );
    return groupBy(entries, ({ at }) => at);
  });
  private readonly carriesClock = once(
    () =>
      new Set(
        this.network.reaches.flatMap(({ feeds }) =>
          feeds.flatMap(({ edge, maker }) => [edge, ...(maker?.loop ?? [])]),
        ),
      ),
  );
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
    this.latchEnds = this.paths.ends.filter(({ requirement }) => isBorrowing(requirement));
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
      this.clocksMoved ||= this.carriesClock().has(edge);
    }
  }

  /** Redoes only what the changed wires lead to, unless they move a clock or what a latch borrows. */
  update(): void {
    const moved = this.arrivals.update().flatMap((vertex) => this.endsAt().get(vertex) ?? []);
    if (this.clocksMoved || moved.some(({ index }) => isBorrowing(this.paths.ends[index].requirement))) {
      this.clocksMoved = false;
      this.latencies.update();
      this.times.passing.clear();
      this.arrivals.propagate();
      return this.finish();
    }
    for (const { index } of moved) this.check(index);
  }

  private finish(): void {
    for (let round = 0; this.passLatches(round >= MAX_LATCH_ROUNDS); round++) this.arrivals.propagate();
    this.worst = new Array<Endpoint | undefined>(this.paths.ends.length).fill(undefined);
    for (const mode of MODES) this.slacks[mode].fill(Infinity);
    for (let index = 0; index < this.paths.ends.length; index++) this.check(index);
  }

  /** Returns whether any latch now passes its data later. */
  private passLatches(saturate: boolean): boolean {
    const { times } = this;
    let changed = false;
    for (const end of this.latchEnds) {
      for (const corner of this.corners.setup) {
        const endpoint = times.endpoint(end, this.arrivals, corner);
        if (!endpoint || !end.check || !end.requirement.capture) continue;
        const key = passKey(end.check.through, end.requirement.capture, viewOf(corner, true));
        if (times.passTime(endpoint, false) <= (times.passing.get(key) ?? -Infinity)) continue;
        times.passing.set(key, times.passTime(endpoint, saturate));
        changed = true;
      }
    }
    return changed;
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
