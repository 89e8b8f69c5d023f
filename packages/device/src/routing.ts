import { CONST1, flatten, isConstant, lookup, rows, type Design, type FlatPin } from '@weft/ir';
import { NONE, type Demand, type Geometry, type Sink } from './device.ts';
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

/** Follows the stored routes through the graph. It trusts nothing that the router says of them. */
export const inspectRoutes = cached(
  (design) => [design.routes, design.placement, design.packs, design.netlist],
  (design, part): Routing => {
    const { graph } = part.device();
    const pinCount = flatten(design.netlist, part.library).pins.length;
    const reached = new Int32Array(pinCount).fill(NONE);
    const [slow, fast] = [new Float32Array(pinCount), new Float32Array(pinCount)];
    const owner = new Int32Array(graph.nodeCount).fill(NONE);
    const via = new Int32Array(graph.nodeCount);
    const [nodeSlow, nodeFast] = [new Float32Array(graph.nodeCount), new Float32Array(graph.nodeCount)];
    const sideLoad = new Float32Array(graph.nodeCount);
    const leadsOn = new Uint8Array(graph.nodeCount);
    const demands = demandsOf(design, part);
    const conflicts = demands.map((): number[] => []);

    const nets = demands.map((demand, index): RouteState => {
      const pips = lookup(design.routes, demand.net.name)?.pips ?? [];
      const antennas: number[] = [];
      const take = (node: number, pip: number, slowDelay: number, fastDelay: number): void => {
        if (owner[node] !== NONE) for (const net of new Set([owner[node], index])) conflicts[net].push(node);
        owner[node] = index;
        via[node] = pip;
        nodeSlow[node] = slowDelay;
        nodeFast[node] = fastDelay;
      };
      if (demand.source !== NONE)
        take(demand.source, NONE, demand.sourceDelay?.slow ?? 0, demand.sourceDelay?.fast ?? 0);
      if (graph.sideDelay && demand.source !== NONE) {
        for (const pip of pips) via[graph.pipTarget(pip)] = pip;
        for (const pip of pips)
          sideLoad[graph.pipSource(pip)] += graph.sideDelay(via[graph.pipSource(pip)], pip);
      }
      for (const pip of pips) {
        const from = graph.pipSource(pip);
        const to = graph.pipTarget(pip);
        if (owner[from] !== index) {
          antennas.push(to);
          continue;
        }
        leadsOn[from] = 1;
        const others = Math.round(sideLoad[from] - (graph.sideDelay?.(via[from], pip) ?? 0));
        const slowDelay = nodeSlow[from] + graph.hopDelay(via[from], pip, 'slow') + others;
        take(to, pip, slowDelay, nodeFast[from] + graph.hopDelay(via[from], pip, 'fast') + others);
      }
      const missing: FlatPin[] = [];
      for (const { pin, access } of demand.sinks) {
        const entry = access.find(({ node }) => owner[node] === index);
        if (!entry) {
          missing.push(pin);
          continue;
        }
        for (const { node } of access) leadsOn[node] = 1;
        const [late, early] = [nodeSlow[entry.node] + entry.slow, nodeFast[entry.node] + entry.fast];
        const isFirst = reached[pin.index] === NONE;
        if (isFirst) reached[pin.index] = entry.node;
        slow[pin.index] = Math.max(slow[pin.index], late);
        fast[pin.index] = isFirst ? early : Math.min(fast[pin.index], early);
      }
      for (const pip of pips) if (!leadsOn[graph.pipTarget(pip)]) antennas.push(graph.pipTarget(pip));
      return { demand, pips, missing, conflicts: conflicts[index], antennas };
    });
    const wanted = new Set(demands.map(({ net }) => net.name));
    const strays = rows(design.routes)
      .map(({ name }) => name)
      .filter((name) => !wanted.has(name));
    return { nets, strays, reached, slow, fast };
  },
);
