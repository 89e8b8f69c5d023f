import {
  CONST1,
  flatten,
  isConstant,
  lookup,
  rows,
  rowsInAnyOrder,
  type Design,
  type FlatPin,
} from '@weft/ir';
import { NONE, type Demand, type Geometry, type PinAccess, type RoutingGraph, type Sink } from './device.ts';
import type { Part } from './family.ts';

/** Caches an analysis on the identity of the parts of a design that it reads. The first must be an object. */
export function cached<Result>(
  keysOf: (design: Design, part: Part) => readonly [object, ...unknown[]],
  analyse: (design: Design, part: Part) => Result,
): (design: Design, part: Part) => Result {
  const cache = new WeakMap<object, { keys: readonly unknown[]; result: Result }>();
  return (design, part) => {
    const keys = [...keysOf(design, part), part] as const;
    let entry = cache.get(keys[0]);
    if (!entry?.keys.every((key, i) => key === keys[i]))
      cache.set(keys[0], (entry = { keys, result: analyse(design, part) }));
    return entry.result;
  };
}

/** The slot of a pack, or `NONE` if it has none or the part lacks it. */
export function placedSlot(design: Design, geometry: Geometry, pack: string): number {
  return geometry.findSlot(lookup(design.placement, pack)?.slot ?? '');
}

/** By slot: how many slots of its kind come before it at its position. Macros count slots so. */
export function slotIndexes({ width, height, kinds, slotKind, slotX, slotY }: Geometry): Uint8Array {
  const counts = new Uint8Array(kinds.length * height * width);
  return slotKind.map((kind, slot) => counts[(kind * height + slotY[slot]) * width + slotX[slot]]++);
}

/** What the router must connect in a placed design. */
export const demandsOf = cached(
  (design) => [design.placement, design.packs, design.netlist],
  (design, part): readonly Demand[] => {
    const wiring = part.device().wiring(design);
    const demands: Demand[] = [];
    for (const net of flatten(design.netlist, part.library).nets) {
      const tieOff = isConstant(net.name) ? wiring.constantSource?.(net.name === CONST1 ? 1 : 0) : undefined;
      if (net.drivers.length === 0 && tieOff === undefined) continue;
      const sinks: Sink[] = [];
      for (const pin of net.loads) {
        const access = wiring.access(pin);
        if (access.length > 0) sinks.push({ pin, access });
        for (const entry of wiring.alsoReach?.(pin) ?? []) sinks.push({ pin, access: [entry] });
      }
      if (sinks.length === 0) continue;
      const [driver] = net.drivers;
      const sourceDelay = driver && wiring.sourceDelay?.(driver);
      demands.push({ net, source: tieOff ?? wiring.source(driver), sourceDelay, sinks });
    }
    return demands;
  },
);

export interface RouteState {
  readonly demand: Demand;
  readonly pips: readonly number[];
  /** The loads that its route does not reach. */
  readonly missing: readonly FlatPin[];
  /** Nodes that it drives twice or shares with another net. */
  readonly conflicts: readonly number[];
  /** Nodes that it drives from outside its own tree, or that lead to no load. */
  readonly antennas: readonly number[];
}

export interface Routing {
  readonly nets: readonly RouteState[];
  /** Routes of nets that need none. */
  readonly strays: readonly string[];
  /** By `FlatPin.index`: the node at which a load is reached, or `NONE`, and the delay from its driver. */
  readonly reached: Int32Array;
  readonly slow: Float32Array;
  readonly fast: Float32Array;
}

export function isSound({ missing, conflicts, antennas }: RouteState): boolean {
  return missing.length + conflicts.length + antennas.length === 0;
}

/** Follows one route after another. Each node that a route takes gets an entry, and the last to take a node has it. */
class Inspector {
  // By `FlatPin.index`.
  readonly reached: Int32Array;
  readonly slow: Float32Array;
  readonly fast: Float32Array;
  /** By node, plus one. Only the pages that routes touch take memory. */
  private readonly entryOf: Int32Array;
  private count = 0;
  // By entry.
  private readonly conflicts: number[][] = [];
  private readonly via: Int32Array;
  private readonly parent: Int32Array;
  private readonly nodeSlow: Float32Array;
  private readonly nodeFast: Float32Array;
  private readonly ownLoad: Float64Array;
  private readonly sideLoad: Float32Array;
  private readonly leadsOn: Uint8Array;

  constructor(
    private readonly graph: RoutingGraph,
    pinCount: number,
    entries: number,
  ) {
    this.reached = new Int32Array(pinCount).fill(NONE);
    [this.slow, this.fast] = [new Float32Array(pinCount), new Float32Array(pinCount)];
    this.entryOf = new Int32Array(graph.nodeCount);
    [this.via, this.parent] = [new Int32Array(entries), new Int32Array(entries)];
    [this.nodeSlow, this.nodeFast, this.sideLoad] = [0, 1, 2].map(() => new Float32Array(entries));
    [this.ownLoad, this.leadsOn] = [new Float64Array(entries), new Uint8Array(entries)];
  }

  follow(demand: Demand, pips: readonly number[]): RouteState {
    const { graph, entryOf, leadsOn, nodeSlow, nodeFast, reached, slow, fast } = this;
    const first = this.count;
    const [conflicts, antennas, missing]: [number[], number[], FlatPin[]] = [[], [], []];
    if (demand.source !== NONE) {
      this.take(demand.source, NONE, NONE, conflicts);
      nodeSlow[first] = demand.sourceDelay?.slow ?? 0;
      nodeFast[first] = demand.sourceDelay?.fast ?? 0;
    }
    for (let at = 0; at < pips.length; at++) {
      const from = entryOf[graph.pipSource(pips[at])] - 1;
      if (from < first) antennas.push(graph.pipTarget(pips[at]));
      else this.take(graph.pipTarget(pips[at]), pips[at], from, conflicts);
    }
    this.time(first);
    for (const { pin, access } of demand.sinks) {
      let found: PinAccess | undefined;
      for (const each of access) {
        if (entryOf[each.node] <= first) continue;
        found ??= each;
        leadsOn[entryOf[each.node] - 1] = 1;
      }
      if (!found) {
        missing.push(pin);
        continue;
      }
      const entry = entryOf[found.node] - 1;
      const isFirst = reached[pin.index] === NONE;
      if (isFirst) reached[pin.index] = found.node;
      slow[pin.index] = Math.max(slow[pin.index], nodeSlow[entry] + found.slow);
      fast[pin.index] = Math.min(isFirst ? Infinity : fast[pin.index], nodeFast[entry] + found.fast);
    }
    for (let entry = first + 1; entry < this.count; entry++) {
      const node = leadsOn[entry] ? NONE : graph.pipTarget(this.via[entry]);
      // A node that is driven twice has two entries.
      if (node !== NONE && !leadsOn[entryOf[node] - 1]) antennas.push(node);
    }
    return { demand, pips, missing, conflicts, antennas };
  }

  private take(node: number, pip: number, parent: number, conflicts: number[]): void {
    const [earlier, entry] = [this.entryOf[node] - 1, this.count++];
    if (earlier !== NONE) for (const list of new Set([this.conflicts[earlier], conflicts])) list.push(node);
    this.entryOf[node] = entry + 1;
    this.conflicts.push(conflicts);
    this.via[entry] = pip;
    this.parent[entry] = parent;
    if (parent !== NONE) this.leadsOn[parent] = 1;
  }

  /** Finds the delays along the route whose source is the entry `first`. */
  private time(first: number): void {
    const { graph, via, parent, ownLoad, sideLoad, nodeSlow, nodeFast, count } = this;
    for (let entry = first + 1; graph.sideDelay && entry < count; entry++)
      sideLoad[parent[entry]] += ownLoad[entry] = graph.sideDelay(via[parent[entry]], via[entry]);
    for (let entry = first + 1; entry < count; entry++) {
      const from = parent[entry];
      const others = Math.round(sideLoad[from] - ownLoad[entry]);
      nodeSlow[entry] = nodeSlow[from] + graph.hopDelay(via[from], via[entry], 'slow') + others;
      nodeFast[entry] = nodeFast[from] + graph.hopDelay(via[from], via[entry], 'fast') + others;
    }
  }
}

/** Follows the stored routes through the graph. It trusts nothing that the router says of them. */
export const inspectRoutes = cached(
  (design) => [design.routes, design.placement, design.packs, design.netlist],
  (design, part): Routing => {
    const [demands, routes] = [demandsOf(design, part), rowsInAnyOrder(design.routes)];
    const entries = routes.reduce((count, { pips }) => count + pips.length, demands.length);
    const pinCount = flatten(design.netlist, part.library).pins.length;
    const inspector = new Inspector(part.device().graph, pinCount, entries);
    let found = 0;
    const nets = demands.map((demand) => {
      const route = lookup(design.routes, demand.net.name);
      found += Number(route !== undefined);
      return inspector.follow(demand, route?.pips ?? []);
    });
    const wanted = found < routes.length && new Set(demands.map(({ net }) => net.name));
    const strays = wanted ? rows(design.routes).flatMap(({ name }) => (wanted.has(name) ? [] : name)) : [];
    return { nets, strays, reached: inspector.reached, slow: inspector.slow, fast: inspector.fast };
  },
);
