import type { RoutingGraph } from '@weft/device';

/** What each node costs to use. */
export class Congestion {
  readonly occupancy: Uint16Array;
  /** The node's base cost, raised each time that it is overused. Infinite for one that may not be taken. */
  readonly price: Float32Array;
  /** How much dearer a node is for each other net on it. */
  pressure = 0;
  /** The least share of those extra costs that a connection pays, however critical it is. */
  floor = 0;
  /** How much further from its goal than the tree a search may stray, by the lookahead, in base costs. */
  stray = 0;
  readonly baseCost: Float32Array;

  constructor({ nodeCount, nodeClass, classes }: RoutingGraph) {
    const costs = (this.baseCost = new Float32Array(classes.map(({ cost }) => cost)));
    this.occupancy = new Uint16Array(nodeCount);
    this.price = new Float32Array(nodeCount);
    for (let node = 0; node < nodeCount; node++) this.price[node] = costs[nodeClass[node]];
  }

  /** What a connection pays for a node. It bears `share` of the price, less `rebate` of the base cost. */
  dearness(node: number, nodeClass: number, share: number, rebate: number): number {
    return (
      share * this.price[node] * (1 + this.pressure * this.occupancy[node]) -
      rebate * this.baseCost[nodeClass]
    );
  }
}
