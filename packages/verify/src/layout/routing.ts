import { NONE, type Part, type RoutingGraph, type Wiring } from '@weft/device';
import {
  CONST0,
  CONST1,
  flatten,
  lookup,
  pinName,
  rows,
  type Design,
  type FlatNet,
  type FlatPin,
} from '@weft/ir';

/** A pin, and the nodes of which its route must reach one. */
interface Goal {
  readonly pin: FlatPin;
  readonly nodes: readonly number[];
}

function sourceOf({ name, drivers }: FlatNet, wiring: Wiring): number | undefined {
  if (name === CONST0 || name === CONST1) return wiring.constantSource?.(name === CONST1 ? 1 : 0);
  return drivers.length > 0 ? wiring.source(drivers[0]) : undefined;
}

function goalsOf({ loads }: FlatNet, wiring: Wiring): Goal[] {
  return loads
    .flatMap((pin) =>
      [wiring.access(pin), ...(wiring.alsoReach?.(pin) ?? []).map((one) => [one])].map((ways) => ({
        pin,
        nodes: ways.map(({ node }) => node),
      })),
    )
    .filter(({ nodes }) => nodes.length > 0);
}

/** The nodes that a PIP joins, if the device has it. */
function endsOf(graph: RoutingGraph, pip: number): [number, number] | undefined {
  try {
    const ends: [number, number] = [graph.pipSource(pip), graph.pipTarget(pip)];
    return Number.isInteger(pip) && pip >= 0 && ends.every((node) => node >= 0 && node < graph.nodeCount)
      ? ends
      : undefined;
  } catch {
    // A graph need not check the numbers that it is given.
    return undefined;
  }
}

/**
 * Each route is a tree from its own driver to its own loads, and shares no node. A load that has several nodes, as
 * a LUT input has, is reached at one of them, which is all that a permutation needs: the table follows the routes.
 * Unless the design `isComplete`, loads may be left unreached.
 */
export function* routingFaults(design: Design, part: Part, isComplete: boolean): Iterable<string> {
  const device = part.device();
  const { graph } = device;
  const wiring = device.wiring(design);
  const nets = flatten(design.netlist, part.library).nets.map((net) => {
    const source = sourceOf(net, wiring);
    return { name: net.name, source, goals: source === undefined ? [] : goalsOf(net, wiring) };
  });

  // A pin's only node belongs to its net, whether or not that is routed.
  const pins = new Map<number, string>();
  for (const { name, source, goals } of nets) {
    if (source !== undefined && source !== NONE && goals.length > 0) pins.set(source, name);
    for (const { nodes } of goals) if (nodes.length === 1) pins.set(nodes[0], name);
  }
  const owners = new Map<number, string>();
  const known = new Set(nets.map(({ name }) => name));
  for (const { name } of rows(design.routes))
    if (!known.has(name)) yield `'${name}' has a route, but is no net.`;

  for (const { name, source = NONE, goals } of nets) {
    const tree = new Set(source === NONE ? [] : [source]);
    const leaves = new Set<number>();
    for (const pip of lookup(design.routes, name)?.pips ?? []) {
      const ends = endsOf(graph, pip);
      if (!ends) return yield `The route of net '${name}' has PIP ${pip}, which ${part.name} lacks.`;
      const [from, to] = ends;
      const rival = owners.get(to) ?? pins.get(to) ?? name;
      if (rival !== name) yield `Nets '${rival}' and '${name}' are shorted at ${graph.nodeName(to)}.`;
      else if (tree.has(to)) yield `Net '${name}' drives ${graph.nodeName(to)} twice.`;
      if (!tree.has(from))
        yield `The route of net '${name}' goes on from ${graph.nodeName(from)}, which its driver does not reach.`;
      else tree.add(to);
      owners.set(to, name);
      leaves.add(to).delete(from);
    }
    for (const { pin, nodes } of goals) {
      for (const node of nodes) leaves.delete(node);
      if (isComplete && !nodes.some((node) => tree.has(node)))
        yield `Net '${name}' does not reach ${pinName(pin)}.`;
    }
    for (const node of leaves)
      yield `The route of net '${name}' ends at ${graph.nodeName(node)}, which is none of its pins.`;
  }
}
