import { demandsOf, type Demand, type Part } from '@weft/device';
import { rows, type Design, type Route, type Table } from '@weft/ir';

/**
 * Those branches of former routes that still lead from a net's driver to one of its loads. A route is known
 * by the node at which it starts, since edits and packing rename nets.
 */
export function salvageRoutes(design: Design, part: Part, former: Table<Route>): Route[] {
  if (rows(former).length === 0) return [];
  const { graph } = part.device();
  const demands = demandsOf(design, part);
  const bySource = new Map(
    rows(former).flatMap(({ pips }) => (pips.length > 0 ? [[graph.pipSource(pips[0]), pips] as const] : [])),
  );
  // A route may have passed through a site that now holds a cell.
  const owners = new Map<number, Demand>();
  for (const demand of demands) {
    owners.set(demand.source, demand);
    for (const { access } of demand.sinks) if (access.length === 1) owners.set(access[0].node, demand);
  }
  return demands.flatMap((demand) => {
    const reached = new Set([demand.source]);
    const open = (bySource.get(demand.source) ?? []).filter((pip) => {
      const node = graph.pipTarget(pip);
      return (
        reached.has(graph.pipSource(pip)) && (owners.get(node) ?? demand) === demand && reached.add(node)
      );
    });
    const needed = new Set(
      demand.sinks.flatMap(({ access }) => access.find(({ node }) => reached.has(node))?.node ?? []),
    );
    const pips = open
      .reverse()
      .filter((pip) => needed.has(graph.pipTarget(pip)) && needed.add(graph.pipSource(pip)));
    return pips.length > 0 ? { name: demand.net.name, pips: pips.reverse() } : [];
  });
}
