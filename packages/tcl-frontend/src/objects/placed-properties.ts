// The properties of cells and nets that follow from the part, the placement and the routes.

import { routeStatus, siteOfCell, type PropertyReaders, type RoutingGraph } from '@weft/device';
import { flatten, lookup, reached, type Cell } from '@weft/ir';
import type { Session } from '../session.ts';
import { deviceObjects } from './device.ts';
import { findNet } from './model.ts';

/** A buffer is held by the pin of its port. */
function isHeld({ design, part }: Session, { name, type, properties }: Cell): boolean {
  if ('LOC' in properties) return true;
  const declared = part.library.primitives.get(type)?.pins;
  if (!declared || design.stage === 'rtl') return false;
  return flatten(design.netlist, part.library)
    .pinsOf(name)
    .some((pin) => declared[pin.name].pad && pin.net.ports.some((port) => 'PACKAGE_PIN' in port.properties));
}

export function cellReaders(session: Session): PropertyReaders {
  const { design, part } = session;
  const leaf = (name: string): Cell | undefined => lookup(design.netlist.cells, name);
  const site = (name: string): string | undefined => siteOfCell(design, part, name);
  const isFixed = (name: string): boolean => {
    const cell = leaf(name);
    return cell !== undefined && isHeld(session, cell);
  };
  const placement: PropertyReaders = {
    LOC: site,
    SITE: site,
    BEL: (name) => (reached(design, 'placed') ? deviceObjects(session).belProperty?.(name) : undefined),
    IS_FIXED: isFixed,
    IS_LOC_FIXED: isFixed,
    IS_BEL_FIXED: (name) => leaf(name)?.properties.BEL !== undefined,
    STATUS: (name) => leaf(name) && (isFixed(name) ? 'FIXED' : site(name) ? 'PLACED' : 'UNPLACED'),
  };
  const { cellFacts } = part;
  if (!cellFacts || design.stage === 'rtl') return placement;
  const classed = (pick: (group: string, subgroup: string, type: string) => string) => (name: string) => {
    const cell = leaf(name);
    return cell && pick(cellFacts.classOf(cell).group, cellFacts.classOf(cell).subgroup, cell.type);
  };
  return {
    ...placement,
    PRIMITIVE_GROUP: classed((group) => group),
    PRIMITIVE_SUBGROUP: classed((_group, subgroup) => subgroup),
    PRIMITIVE_TYPE: classed((...parts) => parts.join('.')),
    PRIMITIVE_LEVEL: classed(() => 'LEAF'),
  };
}

/** As Vivado writes a route: nodes without their tiles, and each branch but the last in braces. */
function routeText(graph: RoutingGraph, pips: readonly number[]): string {
  if (pips.length === 0) return '{}';
  const next = new Map<number, number[]>();
  for (const pip of pips)
    next.set(graph.pipSource(pip), [...(next.get(graph.pipSource(pip)) ?? []), graph.pipTarget(pip)]);
  const from = (start: number): string => {
    const words: string[] = [];
    for (let node: number | undefined = start; node !== undefined; node = next.get(node)?.at(-1))
      words.push(
        graph.nodeName(node).replace(/^\w+\//, ''),
        ...(next.get(node) ?? []).slice(0, -1).map(from),
      );
    return `{ ${words.join(' ')} }`;
  };
  return from(graph.pipSource(pips[0]));
}

export function netReaders({ design, part }: Session): PropertyReaders {
  if (design.stage === 'rtl') return {};
  const main = (name: string): string => findNet(design, name)?.name ?? name;
  return {
    ROUTE_STATUS(name) {
      const net = flatten(design.netlist, part.library).net(main(name));
      return net && routeStatus(design, part, net);
    },
    ROUTE(name) {
      const route = lookup(design.routes, main(name));
      return route && routeText(part.device().graph, route.pips);
    },
  };
}
