// Compiles a design's timing for `assembly/timer.ts`, which guides the placer and the router.

import { cached, NONE, type Part } from '@weft/device';
import { groupBy, type Design } from '@weft/ir';
import type { Kernel } from '@weft/kernel';
import { pulseWidth } from './clocks/waveform.ts';
import { Latencies } from './clocks/latency.ts';
import { Delays, viewOf } from './delays.ts';
import { isBorrowing, Times } from './endpoint.ts';
import { isInternal, pathGraphOf, type End, type PathGraph } from './paths/path-graph.ts';

const VIEW = viewOf('slow', true);
/** The kernel counts picoseconds in 32 bits, so it takes any longer time for this one: a quarter of a millisecond. */
const LONGEST = 2 ** 28;

export interface TimerCalls {
  scoreTiming(): number;
  findCriticality(): void;
}

/** By `FlatPin.index`, in the kernel's memory. */
export interface Timer {
  /** The delay to each load, which the caller keeps up to date. */
  readonly delay: Int32Array;
  /** From 0, to 1 on the longest path. */
  readonly criticality: Float32Array;
  readonly vertexCount: number;
}

const bounded = (time: number): number => Math.round(Math.min(Math.max(time, -LONGEST), LONGEST));

/** A latch may take until it closes. */
function requirementOf({ requirement }: End): number {
  const { time = 0, capture } = requirement;
  return Math.max(
    time + (capture && isBorrowing(requirement) ? pulseWidth(capture.clock, capture.edge) : 0),
    1,
  );
}

const [IDLE, INPUT, KEPT] = [0, 1, 2];

/** By vertex. One that leads to no timed end is idle. An input lies between one wire and cell arcs, and is folded into those. */
function classify({ model, expansion, starts }: PathGraph, ends: readonly End[]): Uint8Array {
  const { vertexCount, firstArc, arcFrom, arcEdge } = expansion;
  const { isWire } = model.graph;
  const roles = new Uint8Array(vertexCount);
  const isStart = new Uint8Array(vertexCount);
  for (const { vertex } of starts) isStart[vertex] = 1;
  for (const { vertex } of ends) roles[vertex] = KEPT;
  for (let vertex = vertexCount - 1; vertex >= 0; vertex--) {
    if (roles[vertex] === IDLE) continue;
    const first = firstArc[vertex];
    const end = firstArc[vertex + 1];
    if (isStart[vertex] || end !== first + 1 || !isWire[arcEdge[first]]) roles[vertex] = KEPT;
    for (let arc = first; arc < end; arc++)
      roles[arcFrom[arc]] = Math.max(roles[arcFrom[arc]], isWire[arcEdge[arc]] ? KEPT : INPUT);
  }
  return roles;
}

/** The paths that are timed for setup. None of this depends on the wires' delays. */
const networkOf = cached(
  (design, part) => [pathGraphOf(design, part)],
  (design, part) => {
    const paths = pathGraphOf(design, part);
    const { graph } = paths.model;
    const { vertexCount, firstArc, arcFrom, arcEdge } = paths.expansion;
    const ends = paths.ends.filter(
      ({ requirement: { mode, time }, related }) => mode === 'setup' && time !== undefined && !related,
    );
    const roles = classify(paths, ends);
    const [ids, domains] = [new Int32Array(vertexCount).fill(NONE), new Int32Array(vertexCount)];
    const arcs = new Int32Array(4 * arcFrom.length);
    let [count, at] = [0, 0];
    for (let vertex = 0; vertex < vertexCount; vertex++) {
      if (roles[vertex] !== KEPT) continue;
      domains[count] = (paths.tagOf(vertex).domain?.id ?? NONE) + 1;
      ids[vertex] = count++;
      for (let arc = firstArc[vertex]; arc < firstArc[vertex + 1]; arc++) {
        const lead = roles[arcFrom[arc]] === INPUT ? firstArc[arcFrom[arc]] : arc;
        arcs[at++] = ids[arcFrom[lead]];
        arcs[at++] = ids[vertex];
        // The wire past the last is none, and takes no time.
        arcs[at++] = graph.isWire[arcEdge[lead]] ? graph.to[arcEdge[lead]] : graph.nodeCount;
        arcs[at++] = graph.isWire[arcEdge[arc]] ? 0 : Math.round(graph.slow[arcEdge[arc]]);
      }
    }
    const alike = [...groupBy(ends, ({ requirement }) => requirement).values()];
    const keyOf = ([end]: End[]): string =>
      `${end.requirement.launch?.id} ${end.requirement.capture?.id} ${requirementOf(end)} ${isInternal(end)}`;
    const groups = [...groupBy(alike, keyOf).values()].map((lists) => lists.flat());
    return { paths, ids, domains: domains.subarray(0, count), arcs: arcs.subarray(0, at), groups };
  },
);

/** When each vertex starts a path, and what each end adds. Only the clocks' own wires bear on these. */
function clockTimes(
  design: Design,
  part: Part,
  wires: Float32Array,
): { seeds: Int32Array; ends: Int32Array } {
  const { paths, ids, domains, groups } = networkOf(design, part);
  const { model } = paths;
  const delays = new Delays(model.graph, model.network, part.timing, { slow: wires, fast: wires });
  const times = new Times(model, delays, new Latencies(model.graph, model.network, delays, model.rules));
  const seeds = new Int32Array(domains.length).fill(-2 * LONGEST);
  for (const start of paths.starts)
    if (ids[start.vertex] !== NONE)
      seeds[ids[start.vertex]] = Math.max(seeds[ids[start.vertex]], bounded(times.start(start, VIEW)));
  const ends: number[] = [];
  for (const group of groups)
    for (const end of group) ends.push(ids[end.vertex], bounded(times.overhead(end, VIEW)));
  return { seeds, ends: new Int32Array(ends) };
}

/** The passes of one placement give the same wires, each in turn. */
const lastTimes = new WeakMap<Float32Array, { network: object; times: ReturnType<typeof clockTimes> }>();

/** `wires` gives the first `delay`, and so the clocks' latencies, which then stay as they are. */
export function loadTimer(
  kernel: Kernel<TimerCalls>,
  design: Design,
  part: Part,
  wires: Float32Array,
): Timer {
  const network = networkOf(design, part);
  const { paths, ids, domains, arcs, groups } = network;
  const known = lastTimes.get(wires);
  const times = known?.network === network ? known.times : clockTimes(design, part, wires);
  lastTimes.set(wires, { network, times });
  let endCount = 0;
  const records = groups.flatMap(([first], at) => [
    ...[endCount, (endCount += groups[at].length), domains[ids[first.vertex]], bounded(requirementOf(first))],
    ...[Number(first.requirement.constrained), Number(isInternal(first)), 0, 0],
  ]);
  const [vertexCount, arcCount] = [domains.length, arcs.length / 4];
  const [wireCount, domainCount] = [
    paths.model.graph.nodeCount + 1,
    2 * paths.model.network.clocks.length + 1,
  ];
  const [delay, criticality] = [kernel.zeros(Int32Array, wireCount), kernel.zeros(Float32Array, wireCount)];
  delay.set(wires);
  kernel.bind({
    ...{ ...times, arcs, arcCount, groups: new Int32Array(records), groupCount: groups.length },
    ...{
      vertexCount,
      domains,
      arrivals: kernel.reserve(4 * vertexCount),
      required: kernel.reserve(4 * vertexCount),
    },
    ...{
      domainCount,
      perSpan: kernel.reserve(4 * domainCount),
      reachedShares: kernel.reserve(4 * domainCount),
    },
    ...{ wireCount, wireDelays: delay, criticality, slacks: kernel.reserve(4 * wireCount) },
  });
  return { delay, criticality, vertexCount };
}
