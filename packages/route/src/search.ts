import { NONE, type Device, type Fanout, type RoutingGraph } from '@weft/device';
import { MinHeap } from './heap.ts';
import { Neighbourhood } from './neighbourhood.ts';
import type { Tree } from './tree.ts';

/** How far the search trusts the lookahead. More is faster, and less finds better routes. */
const GREED = 1.2;
const CRITICAL_GREED = 0.95;
/** The lookahead knows nothing of congestion, so it is scaled up as that grows dearer. */
const PRESSED_GREED = 0.1;

/** A tree larger than this is searched from only near the sink, unless the connection is this critical. */
const LARGE_TREE = 150;
const WHOLE_TREE_CRITICALITY = 0.7;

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
}

/** A* from a net's tree to one of its sinks, on a blend of delay and congestion. */
export class Search {
  private readonly graph: RoutingGraph;
  private readonly width: number;
  /** The tables of all classes, one after another. */
  private readonly lookahead: Float32Array;
  private readonly tableSize: number;
  private readonly terminal: Uint8Array;
  private readonly heap = new MinHeap();
  private readonly fanout: Fanout;
  private readonly neighbourhood: Neighbourhood;
  private readonly path: number[] = [];

  // By node, and valid where `seen` holds the number of this search, or its negative once the node is settled.
  private readonly seen: Int32Array;
  private readonly cost: Float32Array;
  private readonly via: Int32Array;
  private search = 0;
  // By node, and valid where `inTree` holds the number of the open tree.
  private readonly inTree: Int32Array;
  private readonly entry: Int32Array;
  private opened = 0;

  constructor(
    { graph, geometry, estimate }: Device,
    private readonly congestion: Congestion,
  ) {
    this.graph = graph;
    this.width = geometry.width;
    this.neighbourhood = new Neighbourhood(graph, geometry);
    this.tableSize = estimate.pinToPin.length;
    this.lookahead = new Float32Array(this.tableSize * estimate.fromClass.length);
    estimate.fromClass.forEach((table, id) => this.lookahead.set(table, id * this.tableSize));
    this.terminal = new Uint8Array(graph.classes.map(({ terminal }) => Number(terminal)));
    const scratch = (): Int32Array => new Int32Array(graph.maxFanout);
    this.fanout = { pip: scratch(), node: scratch(), delay: scratch() };
    this.seen = new Int32Array(graph.nodeCount);
    this.cost = new Float32Array(graph.nodeCount);
    this.via = new Int32Array(graph.nodeCount);
    this.inTree = new Int32Array(graph.nodeCount);
    this.entry = new Int32Array(graph.nodeCount);
  }

  /** Call this before extending a tree, and again whenever it has been pruned. */
  open(tree: Tree): void {
    this.opened++;
    this.neighbourhood.clear();
    for (let entry = 0; entry < tree.size; entry++) {
      this.inTree[tree.node[entry]] = this.opened;
      this.entry[tree.node[entry]] = entry;
    }
  }

  /** Adds a PIP to the open tree, if it leads from there to a new node. */
  extend(tree: Tree, pip: number): void {
    const { graph } = this;
    const from = graph.pipSource(pip);
    const node = graph.pipTarget(pip);
    if (this.inTree[from] !== this.opened || this.inTree[node] === this.opened) return;
    const parent = this.entry[from];
    this.entry[node] = tree.add(
      node,
      pip,
      parent,
      tree.delay[parent] + graph.hopDelay(tree.pip[parent], pip, 'slow'),
    );
    this.inTree[node] = this.opened;
    this.congestion.occupancy[node]++;
  }

  /** Marks a sink as reached, if the open tree does reach it. */
  claim(tree: Tree, sink: number): boolean {
    for (const { node, slow } of tree.demand.sinks[sink].access) {
      if (this.inTree[node] !== this.opened) continue;
      tree.sinkEntry[sink] = this.entry[node];
      tree.sinkDelay[sink] = tree.delay[this.entry[node]] + slow;
      return true;
    }
    return false;
  }

  /** Extends the open tree to a sink. Fails only if there is no path at any price. */
  connect(tree: Tree, sink: number, criticality: number): boolean {
    if (this.claim(tree, sink)) return true;
    let goal = this.find(tree, sink, criticality, this.congestion.stray);
    if (goal === NONE) goal = this.find(tree, sink, criticality, Infinity);
    if (goal === NONE) return false;
    const { path } = this;
    for (let node = goal; this.inTree[node] !== this.opened; node = this.graph.pipSource(this.via[node]))
      path.push(this.via[node]);
    for (let pip = path.pop(); pip !== undefined; pip = path.pop()) this.extend(tree, pip);
    return this.claim(tree, sink);
  }

  private find(tree: Tree, sink: number, criticality: number, stray: number): number {
    const { graph, heap, fanout, seen, cost, via, inTree, opened, terminal } = this;
    const { nodeClass } = graph;
    const { occupancy, price, pressure, baseCost } = this.congestion;
    const share = Math.max(1 - criticality, this.congestion.floor);
    const rebate = share - (1 - criticality);
    const { access } = tree.demand.sinks[sink];
    const x = graph.x0[access[0].node];
    const y = graph.y0[access[0].node];
    const greed =
      GREED + (CRITICAL_GREED - GREED) * criticality * criticality + PRESSED_GREED * share * pressure;
    const search = ++this.search;
    // The lookahead stops short of the pin, so only what a pin costs beyond the quickest counts.
    const quickest = access[0].slow;

    heap.size = 0;
    let nearest = Infinity;
    const isLocal = tree.size > LARGE_TREE && criticality < WHOLE_TREE_CRITICALITY && stray < Infinity;
    const starts = isLocal ? this.neighbourhood.around(tree, x, y) : undefined;
    for (let at = 0, count = starts?.length ?? tree.size; at < count; at++) {
      const entry = starts ? starts[at] : at;
      const node = tree.node[entry];
      const remaining = this.remaining(node, x, y);
      if (terminal[nodeClass[node]] || remaining === Infinity) continue;
      seen[node] = search;
      cost[node] = criticality * tree.delay[entry];
      via[node] = tree.pip[entry];
      nearest = Math.min(nearest, remaining);
      heap.push(cost[node] + greed * remaining, node);
    }
    // Without a bound, a search for a pin whose every approach is dear would flood the chip first.
    const horizon = nearest + stray * baseCost[nodeClass[tree.node[0]]];

    let best = NONE;
    let bestCost = Infinity;
    while (heap.size > 0 && heap.least < bestCost) {
      const node = heap.pop();
      if (seen[node] !== search) continue;
      seen[node] = -search;
      const base = cost[node];
      const limit = Math.max(horizon, this.remaining(node, x, y));
      for (let i = graph.expand(node, via[node], x, y, fanout) - 1; i >= 0; i--) {
        const next = fanout.node[i];
        let goal = NONE;
        for (let k = 0; k < access.length && nodeClass[next] === nodeClass[access[0].node]; k++)
          if (access[k].node === next) goal = k;
        if (goal === NONE && (terminal[nodeClass[next]] || inTree[next] === opened || seen[next] === -search))
          continue;
        const dearness =
          share * price[next] * (1 + pressure * occupancy[next]) - rebate * baseCost[nodeClass[next]];
        const total = base + criticality * fanout.delay[i] + dearness;
        if (goal !== NONE) {
          const whole = total + criticality * (access[goal].slow - quickest);
          if (whole >= bestCost) continue;
          bestCost = whole;
          best = next;
          via[next] = fanout.pip[i];
        } else if (total < (seen[next] === search ? cost[next] : bestCost)) {
          const remaining = this.remaining(next, x, y);
          if (remaining > limit || remaining === Infinity) continue;
          seen[next] = search;
          cost[next] = total;
          via[next] = fanout.pip[i];
          heap.push(total + greed * remaining, next);
        }
      }
    }
    return best;
  }

  private remaining(node: number, x: number, y: number): number {
    const { x0, x1, y0, y1, nodeClass } = this.graph;
    // A node that nothing leaves has no box.
    if (x0[node] > x1[node]) return Infinity;
    const dx = Math.max(x0[node] - x, x - x1[node], 0);
    const dy = Math.max(y0[node] - y, y - y1[node], 0);
    return this.lookahead[nodeClass[node] * this.tableSize + dy * this.width + dx];
  }
}
