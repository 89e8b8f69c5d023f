import type { RoutingGraph } from '@weft/device';
import type { Start } from './kernel.ts';

/** A net with more sinks goes first, so that no thread is left with it at the end of a round. */
const LARGE_NET = 50;
const STREAMS = 16;
/** A band of the chip is this power of two tall. */
const BAND_BITS = 2;

/**
 * The order in which to route nets. It takes turns among distant parts of the chip, and works its way through each. So
 * the nets that threads route at once, and that cannot see each other, seldom want the same wires.
 */
export function netOrder({ x0, y0 }: RoutingGraph, starts: readonly Start[]): Int32Array {
  const sizes = starts.map(({ demand }) => demand.sinks.length);
  const places = starts.map(({ demand: { source } }) => ((y0[source] >> BAND_BITS) << 16) + x0[source]);
  const all = [...starts.keys()];
  const order = all.filter((net) => sizes[net] > LARGE_NET).sort((a, b) => sizes[b] - sizes[a]);
  const rest = all.filter((net) => sizes[net] <= LARGE_NET).sort((a, b) => places[a] - places[b]);
  const length = Math.ceil(rest.length / STREAMS);
  for (let first = 0; first < length; first++)
    for (let at = first; at < rest.length; at += length) order.push(rest[at]);
  return new Int32Array(order);
}
