import { createFanout, NONE, type Demand, type Fanout, type RoutingGraph } from '@weft/device';

const UNKNOWN = 0;

/**
 * The last nodes before a pin often have one way in each, so a route to the pin must take them all. A search
 * aims at the mouth of that funnel: one that aimed at the pin would flood the chip before paying for a dear mouth.
 */
export class Funnels {
  /** By node: whether it is in the funnel of a pin that has no alternative. Nothing else may pass it. */
  readonly reserved: Uint8Array;
  // By node, plus two, and filled on first use.
  private readonly pips: Int32Array;
  private readonly pins: Int32Array;
  private readonly fanout: Fanout;

  constructor(
    private readonly graph: RoutingGraph,
    demands: readonly Demand[],
  ) {
    this.reserved = new Uint8Array(graph.nodeCount);
    this.pips = new Int32Array(graph.nodeCount);
    this.pins = new Int32Array(graph.nodeCount);
    this.fanout = createFanout(graph);
    for (const { source, sinks } of demands) {
      for (const { access } of sinks) {
        let node = access.length === 1 ? access[0].node : NONE;
        while (node !== NONE && node !== source && !this.reserved[node]) {
          this.reserved[node] = 1;
          const pip = this.pipInto(node);
          node = pip === NONE ? NONE : graph.pipSource(pip);
        }
      }
    }
  }

  /** `NONE` at the mouth of a funnel. */
  pipInto(node: number): number {
    if (this.pips[node] === UNKNOWN) this.pips[node] = (this.graph.solePip?.(node) ?? NONE) + 2;
    return this.pips[node] - 2;
  }

  /** For a node of a `feed` class: the only pin that it leads to, or `NONE`. */
  pinOf(node: number): number {
    const { graph, fanout, pins } = this;
    if (pins[node] === UNKNOWN) {
      const count = graph.expand(node, NONE, graph.x0[node], graph.y0[node], fanout);
      pins[node] =
        (count === 1 && graph.classes[graph.nodeClass[fanout.node[0]]].terminal ? fanout.node[0] : NONE) + 2;
    }
    return pins[node] - 2;
  }
}
