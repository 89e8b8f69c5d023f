// Lays out the graph and the nets for the kernel in `../assembly`.

import { NONE, type Demand, type Device } from '@weft/device';
import { memo, type FlatPin } from '@weft/ir';
import { Kernel, type Host } from '@weft/kernel';
import type { TimerCalls } from '@weft/sta';
import type { Fence } from './floorplan.ts';

export interface RouteCalls extends TimerCalls {
  outlineNodes(...arrays: number[]): void;
  adoptRoutes(pips: number): void;
  timeRoutes(): number;
  updateUrgency(): void;
  blame(): void;
  planRound(isThorough: boolean, due: number): void;
  routeRound(seat: number): void;
  movePool(fresh: number): void;
  listPips(words: number): number;
}

export type RouteKernel = Kernel<RouteCalls>;

/** The words of a `Net` and of a `Sink`. */
export const NET = {
  source: 0,
  sourceDelay: 1,
  firstSink: 2,
  sinkCount: 3,
  fence: 4,
  hold: 5,
  first: 6,
  size: 7,
  locked: 8,
  words: 12,
};
export const SINK = {
  pin: 0,
  firstAccess: 1,
  accessCount: 2,
  isWanted: 3,
  entry: 4,
  urgency: 6,
  words: 8,
};
export const ENTRY_BYTES = 16;
const HOLDS = ['free', 'kept', 'locked'] as const;
const SEAT_WORDS = 16;
/** What one thread reserves for each node, most of which it never touches, and the most for all threads. */
const SEAT_BYTES_PER_NODE = 92;
const SEATS_BYTES = 2 ** 31;
/** A thread is worth starting for about this many connections. */
const SINKS_PER_SEAT = 600;
const [TERMINAL, FEED] = [1, 0x80];

/** A net, and the route that it comes with. */
export interface Start {
  readonly demand: Demand;
  readonly pips: readonly number[];
  /** This many first PIPs stay, even if they lead nowhere. */
  readonly fixed: number;
  /** A kept route is ripped up only if another net finds no way round it, and a locked one never. */
  readonly hold: (typeof HOLDS)[number];
  readonly fence?: Fence;
}

function loadSeats(kernel: RouteKernel, { graph, geometry }: Device, sinkCount: number): void {
  const { nodeCount } = graph;
  const seats = kernel.zeros(Int32Array, SEAT_WORDS * kernel.seats);
  for (let seat = 0; seat < kernel.seats; seat++)
    seats[SEAT_WORDS * seat] = kernel.zeros(Int32Array, 4 * nodeCount).byteOffset;
  for (let seat = 0; seat < kernel.seats; seat++) {
    // Labels, heap, tree, ripped entries, scratch, stakes, order and bins.
    const words = [4, 4, 4, 4, 1, 1].map((each) => each * (nodeCount + 16));
    words.push(sinkCount, nodeCount + geometry.width * geometry.height + 4);
    seats.set(
      words.map((count) => kernel.reserve(4 * count)),
      SEAT_WORDS * seat + 1,
    );
  }
  kernel.bind({ seats, seatCount: kernel.seats, sharedBits: kernel.zeros(Int32Array, (nodeCount >> 5) + 1) });
}

export function loadGraph(device: Device, sinkCount: number, host: Host): RouteKernel {
  const { graph, geometry, estimate } = device;
  const { nodeCount, classes } = graph;
  const jobs = Math.floor(
    Math.min(sinkCount / SINKS_PER_SEAT, SEATS_BYTES / (SEAT_BYTES_PER_NODE * nodeCount)),
  );
  const kernel = new Kernel<RouteCalls>(new URL('../wasm/route.wasm', import.meta.url), host, jobs);
  const { runs, loading, funnels, ties, ...tables } = graph.tables();
  const size = geometry.width * geometry.height;
  const lookahead = kernel.zeros(Float32Array, size * classes.length);
  estimate.fromClass.forEach((table, id) => lookahead.set(table, id * size));
  kernel.bind({
    ...{ ...tables, ...runs, ...loading, ...funnels, tieCount: 0, ...ties },
    ...{ hasRuns: Number(!!runs), hasLoading: Number(!!loading), hasFunnels: Number(!!funnels) },
    ...{ width: geometry.width, height: geometry.height, nodeCount, outlines: kernel.reserve(8 * nodeCount) },
    ...{ lookahead, baseCosts: Float32Array.from(classes, ({ cost }) => cost) },
    classFlags: Uint8Array.from(classes, ({ terminal, feed }) => (terminal ? TERMINAL : feed ? FEED : 0)),
  });
  const { x0, x1, y0, y1, nodeClass } = graph;
  kernel.calls.outlineNodes(...[x0, x1, y0, y1, nodeClass].map((array) => kernel.copy(array).byteOffset));
  loadSeats(kernel, device, sinkCount);
  return kernel;
}

export interface Nets {
  readonly nets: Int32Array;
  readonly sinks: Int32Array;
  /** The address of the given PIPs, and their count. */
  readonly pips: number;
  readonly pipCount: number;
}

export function loadNets(
  kernel: RouteKernel,
  starts: readonly Start[],
  sinkCount: number,
  isWanted?: (pin: FlatPin) => boolean,
): Nets {
  const nets = kernel.zeros(Int32Array, NET.words * starts.length);
  const sinks = kernel.zeros(Int32Array, SINK.words * sinkCount);
  const given = kernel.zeros(
    Int32Array,
    starts.reduce((count, { pips }) => count + pips.length, 0),
  );
  const accesses: number[] = [];
  const addressOf = memo((area: Uint8Array) => kernel.copy(area).byteOffset);
  let [net, sink, pipCount] = [0, 0, 0];
  for (const { demand, pips, fixed, hold, fence } of starts) {
    nets[net + NET.source] = demand.source;
    nets[net + NET.sourceDelay] = demand.sourceDelay?.slow ?? 0;
    nets[net + NET.firstSink] = sink / SINK.words;
    nets[net + NET.sinkCount] = demand.sinks.length;
    nets[net + NET.fence] = fence ? addressOf(fence.area) : 0;
    nets[net + NET.hold] = HOLDS.indexOf(hold);
    nets[net + NET.first] = pipCount;
    nets[net + NET.size] = pips.length;
    nets[net + NET.locked] = fixed + 1;
    if (pips.length > 0) given.set(pips, pipCount);
    pipCount += pips.length;
    net += NET.words;
    for (const { pin, access } of demand.sinks) {
      sinks[sink + SINK.pin] = pin.index;
      sinks[sink + SINK.firstAccess] = accesses.length / 2;
      sinks[sink + SINK.accessCount] = access.length;
      sinks[sink + SINK.isWanted] = Number(isWanted?.(pin) ?? true);
      sinks[sink + SINK.entry] = NONE;
      sink += SINK.words;
      for (const { node, slow } of access) accesses.push(node, slow);
    }
  }
  kernel.bind({ nets, netCount: starts.length, sinks, sinkCount, accesses: new Int32Array(accesses) });
  return { nets, sinks, pips: given.byteOffset, pipCount };
}
