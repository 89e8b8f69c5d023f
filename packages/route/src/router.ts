// Negotiated congestion: nets share nodes at first, and sharing grows dearer until none does.

import { NONE, type Device, type Part } from '@weft/device';
import { nameList, pinName, WeftError, type Design, type FlatPin, type Route } from '@weft/ir';
import type { Host } from '@weft/kernel';
import { loadTimer } from '@weft/sta';
import type { Fence } from './floorplan.ts';
import { ENTRY_BYTES, loadGraph, loadNets, NET, SINK, type RouteKernel, type Start } from './kernel.ts';
import { netOrder } from './order.ts';

/** How much dearer a shared node is in the first round, and in the first of a retry, which starts from legal routes. */
const [FIRST_PRESSURE, RETRY_PRESSURE] = [0.5, 2];
const PRESSURE_GROWTH = 1.3;
const MAX_PRESSURE = 30;
/** What each round adds to the kernel's `leastShare` and `stray`. */
const SHARE_GROWTH = 0.004;
const [FIRST_STRAY, STRAY_GROWTH] = [4, 0.1];
/** In the first few rounds, connections above a criticality are routed again for speed. Retries take these in turn. */
const CRITICAL = [0.93, 0.97, 0.985];
const SPEED_ROUNDS = 2;
/** Below 1, so that two critical nets on one node still part in the end. */
const MAX_URGENCY = 0.99;
/** The router gives up after this many rounds that do not beat the fewest overused nodes by a tenth. */
const PATIENCE = 60;
/** It waits less when that number is a large share of all connections, since such rounds are slow and hopeless. */
const HOPELESS_SHARE = 0.02;
const HOPELESS_PATIENCE = 8;
/** It hardly waits at all above this share, in a design that is large enough for shares to mean something. */
const SWAMPED_SHARE = 0.4;
const SWAMPED_SIZE = 1000;
/** What a kept route's node costs other nets beyond its base cost, at first and at least. It halves in each round. */
const FIRST_TOLL = 1e6;
const LEAST_TOLL = 200;
/** A pool has room for this many nodes for each connection, and for one route across any chip. */
const [POOL_PER_SINK, LEAST_POOL] = [96, 100_000];
/** A round with fewer connections is over before another thread wakes. */
const BRIEF_ROUND = 12;

/** The words of the kernel's `Tally` and of a `Job`. */
const [FAILED_JOB, OVERUSED, WORST_NODE, WORK] = [1, 2, 3, 4];
const [JOB_WORDS, JOB_SINK] = [8, 4];

export interface RouterOptions {
  /** The design whose timing to follow, and the first delay to each load. */
  readonly timed?: { readonly design: Design; readonly part: Part; readonly wires: Float32Array };
  /** Whether to route a load. The others stay as they are. */
  readonly isWanted?: (pin: FlatPin) => boolean;
  /** Whether to route the loads as if all depended on their delays. */
  readonly hurries?: boolean;
}

export class Router {
  private readonly kernel: RouteKernel;
  private readonly sinkCount: number;
  private readonly nets: Int32Array;
  private readonly jobs: Int32Array;
  private readonly tally: Int32Array;
  private readonly poolTop: Int32Array;
  /** The second is empty, and takes the trees when the first has filled with old ones. */
  private readonly pools: number[];
  /** The entries in the pool when it was last tidied. */
  private live: number;
  private readonly isTimed: boolean;

  constructor(
    private readonly device: Device,
    private readonly starts: readonly Start[],
    host: Host,
    { timed, isWanted, hurries }: RouterOptions = {},
  ) {
    for (const { demand } of starts)
      for (const { pin, access } of demand.sinks)
        if (demand.source === NONE || access[0].node === NONE) throw noPath(pin);
    const sinkCount = (this.sinkCount = starts.reduce((count, { demand }) => count + demand.sinks.length, 0));
    const kernel = (this.kernel = loadGraph(device, sinkCount, host));
    const { nets, sinks, pips, pipCount } = loadNets(kernel, starts, sinkCount, isWanted);
    const urgencies = kernel.view(Float32Array, sinks.byteOffset, sinks.length);
    for (let at = SINK.urgency; hurries && at < sinks.length; at += SINK.words) urgencies[at] = MAX_URGENCY;
    this.isTimed = timed !== undefined;
    if (timed) loadTimer(kernel, timed.design, timed.part, timed.wires);
    this.nets = nets;
    this.jobs = kernel.zeros(Int32Array, JOB_WORDS * starts.length);
    [this.tally, this.poolTop] = [kernel.zeros(Int32Array, 8), kernel.zeros(Int32Array, 1)];
    const poolSize = LEAST_POOL + POOL_PER_SINK * sinkCount + 4 * pipCount;
    this.pools = [0, 1].map(() => kernel.reserve(ENTRY_BYTES * poolSize));
    kernel.bind({
      ...{ jobs: this.jobs, tally: this.tally, poolTop: this.poolTop, pool: this.pools[0], poolSize },
      ...{
        firstSeen: kernel.reserve(4 * starts.length + 4),
        workBefore: kernel.reserve(4 * starts.length + 4),
      },
      netOrder: netOrder(device.graph, starts),
    });
    kernel.calls.adoptRoutes(pips);
    this.live = this.poolTop[0];
  }

  /** By net: how many PIPs of its route are never ripped up. */
  locked(): number[] {
    return this.starts.map((_, net) => this.nets[NET.words * net + NET.locked] - 1);
  }

  /** The routes as they stand, in a form that only `routesOf` reads. */
  save(): Int32Array {
    return new Int32Array(
      this.kernel.view(Int32Array, this.pools[1], this.kernel.calls.listPips(this.pools[1])),
    );
  }

  routesOf(saved: Int32Array = this.save()): Route[] {
    const routes: Route[] = [];
    let at = 0;
    for (const { demand } of this.starts) {
      const pips: number[] = [];
      for (let count = saved[at++]; count > 0; count--) pips.push(saved[at++]);
      if (pips.length > 0) routes.push({ name: demand.net.name, pips });
    }
    return routes;
  }

  /** The timer's score for the routes as they stand. */
  score(): number {
    return this.isTimed ? this.kernel.calls.timeRoutes() : 0;
  }

  /** Routes until no node is shared, or gives the error that says why it cannot. `retry` counts the calls before. */
  negotiate(onRound: (overused: number) => void, retry = 0): WeftError | undefined {
    const { kernel, tally, sinkCount } = this;
    let [fewest, waited, pressure] = [Infinity, 0, retry > 0 ? RETRY_PRESSURE : FIRST_PRESSURE];
    kernel.calls.blame();
    for (let round = 0; ; round++) {
      kernel.bind({
        pressure,
        leastShare: Math.min(SHARE_GROWTH * round, 1),
        stray: FIRST_STRAY + STRAY_GROWTH * round,
        toll: Math.max(FIRST_TOLL / 2 ** round, LEAST_TOLL),
      });
      const isForSpeed = this.isTimed && round < SPEED_ROUNDS;
      const failure = this.routeRound(
        round === 0 || isForSpeed,
        isForSpeed ? CRITICAL[retry % CRITICAL.length] : Infinity,
      );
      if (failure) return failure;
      const overused = tally[OVERUSED];
      onRound(overused);
      if (overused === 0) return undefined;
      [fewest, waited] = overused < 0.9 * fewest ? [overused, 0] : [fewest, waited + 1];
      const swamped = sinkCount > SWAMPED_SIZE && overused > (waited > 1 ? SWAMPED_SHARE : 1) * sinkCount;
      const hopeless = fewest > Math.max(HOPELESS_SHARE * sinkCount, 20);
      if (swamped || waited >= (hopeless ? HOPELESS_PATIENCE : PATIENCE)) return this.congested(round + 1);
      pressure = Math.min(pressure * PRESSURE_GROWTH, MAX_PRESSURE);
    }
  }

  /** Routes the connections that are open or cross a shared node, and those more critical than `due`. */
  private routeRound(isThorough: boolean, due: number): WeftError | undefined {
    const { kernel, tally, pools, poolTop } = this;
    if (this.isTimed) {
      kernel.calls.timeRoutes();
      kernel.calls.updateUrgency();
    }
    kernel.calls.planRound(isThorough, due);
    kernel.share('routeRound', tally[WORK] < BRIEF_ROUND);
    if (tally[FAILED_JOB] < this.starts.length)
      return this.failure(this.jobs[JOB_WORDS * tally[FAILED_JOB] + JOB_SINK]);
    if (poolTop[0] > 2 * this.live) {
      kernel.calls.movePool(pools.reverse()[0]);
      kernel.bind({ pool: pools[0] });
      this.live = poolTop[0];
    }
    kernel.calls.blame();
    return undefined;
  }

  /** `sink` is the one that has no path, or `NONE` if the routes have outgrown their room. */
  private failure(sink: number): WeftError {
    if (sink === NONE)
      return new WeftError(
        'Route 1-2',
        'The design cannot be routed: its nets take far more wire than the part has.',
      );
    const net = this.starts.findLastIndex((_, at) => this.nets[NET.words * at + NET.firstSink] <= sink);
    const { demand, fence } = this.starts[net];
    return noPath(demand.sinks[sink - this.nets[NET.words * net + NET.firstSink]].pin, fence);
  }

  private congested(rounds: number): WeftError {
    const { graph } = this.device;
    const worst = this.tally[WORST_NODE];
    const users = new Set(
      this.routesOf().flatMap(({ name, pips }) =>
        pips.some((pip) => graph.pipTarget(pip) === worst) ? name : [],
      ),
    );
    const rivals = this.starts.filter(({ demand }) => users.has(demand.net.name) || demand.source === worst);
    const names = rivals.map(({ demand }) => `'${demand.net.name}'`);
    const fence = rivals.find((start) => start.fence)?.fence;
    const hint = fence
      ? ` Pblock '${fence.pblock}' has CONTAIN_ROUTING, and may be too small for its nets.`
      : '';
    return new WeftError(
      'Route 1-2',
      `The design cannot be routed: after ${rounds} rounds, ${this.tally[OVERUSED]} wires are still wanted by several nets. ` +
        `The worst is ${graph.nodeName(worst)}, which ${nameList(names)} all need.${hint}`,
    );
  }
}

function noPath(load: FlatPin, fence?: Fence): WeftError {
  const inside = fence ? ` inside pblock '${fence.pblock}', which has CONTAIN_ROUTING` : '';
  const text = `The design cannot be routed: there is no path for net '${load.net.name}' to ${pinName(load)}${inside}.`;
  return new WeftError('Route 1-1', text, load.cell.source);
}
