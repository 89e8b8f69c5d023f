// What the placement and the routes say about cells, ports and nets.

import { cached, objectsOf, siteOfCell, type Part, type RoutingGraph } from '@weft/device';
import { lookup, reached, rows, tableOf, withFields, type Cell, type Design, type Port } from '@weft/ir';
import type { Session } from '../../session.ts';
import { pinsOn, portsOn } from '../names.ts';
import { structureOf } from '../structure.ts';

const stable = cached(
  ({ netlist, stage, packs, placement, routes }) => [netlist, stage, packs, placement, routes],
  (design) => design,
);

/** One design for all that differ only in properties, so that what is worked out about its layout is kept. */
export function layoutOf({ design, part }: Session): Design {
  return stable(structureOf(design), part);
}

const resumed = cached(
  ({ netlist, previous }) => [netlist, previous],
  (design) => {
    const { netlist, previous } = design;
    if (!previous) return design;
    const packs = rows(previous.packs).flatMap((pack) => {
      const cells = Object.entries(pack.cells).filter(([, cell]) => lookup(netlist.cells, cell));
      return cells.length > 0 ? { ...pack, cells: Object.fromEntries(cells) } : [];
    });
    const placement = packs.flatMap(({ name }) => lookup(previous.placement, name) ?? []);
    return withFields(design, { stage: 'placed', packs: tableOf(packs), placement: tableOf(placement) });
  },
);

/** Between an edit and the next placement, cells are where they were. */
function placedDesign(session: Session): Design {
  return session.design.previous ? resumed(structureOf(session.design), session.part) : layoutOf(session);
}

export function siteOf(session: Session, cell: string): string | undefined {
  return siteOfCell(placedDesign(session), session.part, cell);
}

export function belOf(session: Session, cell: string): string | undefined {
  const design = placedDesign(session);
  return reached(design, 'placed') ? objectsOf(design, session.part).belProperty?.(cell) : undefined;
}

const isPad = ({ library }: Part, type: string, pin: string): boolean =>
  library.primitives.get(type)?.pins[pin]?.pad === true;

/** Whether a constraint holds it in place. A buffer is held by the pin of its port. */
export function isHeld({ design, part }: Session, { type, pins, properties }: Cell): boolean {
  const hasPin = (net: string): boolean =>
    portsOn(design, net).some((port) => 'PACKAGE_PIN' in port.properties);
  return 'LOC' in properties || Object.keys(pins).some((pin) => isPad(part, type, pin) && hasPin(pins[pin]));
}

/** The package pin that the placer chose. */
export function placedPin(session: Session, { net }: Port): string | undefined {
  const { design, part } = session;
  if (!reached(placedDesign(session), 'placed')) return undefined;
  const pad = pinsOn(design, part.library, net).find(({ cell, pin }) =>
    isPad(part, lookup(design.netlist.cells, cell)?.type ?? '', pin),
  );
  const site = pad && siteOf(session, pad.cell);
  return site && part.pinOfSlot?.(site);
}

/** The site or the bank of a port that has a pin. */
export function aroundPort(session: Session, kind: 'site' | 'iobank', port: Port): string | undefined {
  const { design, part } = session;
  if (!reached(design, 'placed') && !('PACKAGE_PIN' in port.properties || 'LOC' in port.properties))
    return undefined;
  return objectsOf(design, part).relations[kind]?.port?.(port.name, {}).at(0);
}

/** As Vivado writes a route: nodes without their tiles, and each branch but the last in braces. */
export function routeText(graph: RoutingGraph, pips: readonly number[]): string {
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
