// Setup timing by net, which a pass can change and time again far more quickly than a design. It merges the clocks and
// exceptions, so it only guides: the real analysis judges the result.

import { NONE } from '@weft/device';
import type { FlatNet } from '@weft/ir';
import { isConstrained, viewOf, type Analysis } from '@weft/sta';

export interface Arc {
  readonly from: Signal;
  /** Of the wire and the cell after it. */
  readonly delay: number;
}

export class Signal {
  arcs: readonly Arc[] = [];
  /** When it changes by itself, and when the ends that it feeds need it. */
  start = -Infinity;
  end = Infinity;
  arrival = -Infinity;
  required = Infinity;

  /** One that a pass has made has no net yet. */
  constructor(readonly net?: FlatNet) {}

  get slack(): number {
    return this.required - this.arrival;
  }
}

export interface Signals {
  /** Each after those that it reads. */
  order: Signal[];
  /** By `FlatNet.index`. */
  readonly ofNet: readonly Signal[];
}

export function signalsOf(analysis: Analysis): Signals {
  const { flat, order, firstIn, endIn, from, isWire, nodeCount } = analysis.graph;
  const { vertexCount, vertexNode } = analysis.paths.expansion;
  const view = viewOf('slow', true);
  const [byVertex, delays] = [analysis.arrivals.byView[view], analysis.delays.byView[view]];
  const arrivals = new Float64Array(nodeCount).fill(-Infinity);
  for (let vertex = 0; vertex < vertexCount; vertex++)
    if (byVertex[vertex] > arrivals[vertexNode[vertex]]) arrivals[vertexNode[vertex]] = byVertex[vertex];
  const ofNet = flat.nets.map((net) => new Signal(net));
  const wireInto = (node: number): number =>
    node < flat.pins.length && endIn[node] > firstIn[node] && isWire[firstIn[node]] ? firstIn[node] : NONE;

  const sorted: Signal[] = [];
  for (const node of order) {
    const pin = flat.pins[node];
    if (pin?.direction !== 'out') continue;
    const [signal, arcs]: [Signal, Arc[]] = [ofNet[pin.net.index], []];
    let latest = -Infinity;
    for (let edge = firstIn[node]; edge < endIn[node]; edge++) {
      const wire = wireInto(from[edge]);
      if (wire === NONE) continue;
      arcs.push({ from: ofNet[flat.pins[from[edge]].net.index], delay: delays[wire] + delays[edge] });
      latest = Math.max(latest, arrivals[from[edge]] + delays[edge]);
    }
    signal.arcs = arcs;
    if (arrivals[node] > latest + 1) signal.start = arrivals[node];
    sorted.push(signal);
  }
  for (const { node, slack = Infinity } of analysis.all('setup').filter(isConstrained)) {
    // The end of a path to a port is taken to be the input of its buffer, where the nets end.
    const pin = flat.pins[node] ?? flat.pins[from[firstIn[node]]];
    const source = pin?.net.drivers.at(0);
    if (source) ofNet[pin.net.index].end = Math.min(ofNet[pin.net.index].end, arrivals[source.index] + slack);
  }
  return { order: sorted, ofNet };
}

/**
 * Finds every arrival and required time, and gives the worst slack. `soft` is lower by as much as the ends within about
 * `blur` of the worst are many, since any of those may turn out the worst once it has its wires.
 */
export function timeSignals({ order }: Signals, blur: number): { worst: number; soft: number } {
  let [worst, crowd] = [Infinity, 0];
  for (const signal of order) {
    let arrival = signal.start;
    for (const { from, delay } of signal.arcs) arrival = Math.max(arrival, from.arrival + delay);
    signal.arrival = arrival;
    signal.required = signal.end;
    worst = Math.min(worst, signal.end - arrival);
  }
  for (let at = order.length - 1; at >= 0; at--)
    for (const { from, delay } of order[at].arcs)
      from.required = Math.min(from.required, order[at].required - delay);
  for (const { end, arrival } of order)
    if (end - arrival < Infinity) crowd += Math.exp((worst - end + arrival) / blur);
  return { worst, soft: worst - blur * Math.log(crowd) };
}
