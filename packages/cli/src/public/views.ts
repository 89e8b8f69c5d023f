// What passes from outside see of Weft's analyses. Those are cached and shared, so these are copies.

import { demandsOf, type Library } from '@weft/device';
import {
  flatten as flattenShared,
  lookup,
  reached,
  WeftError,
  type Design,
  type FlatNetlist,
  type Netlist,
} from '@weft/ir';
import type { PassContext } from '@weft/pipeline';

const flattened = new WeakMap<Netlist, { readonly library: Library; readonly flat: FlatNetlist }>();

/** The leaf cells and their connections. It is frozen, and computed once for each netlist. */
export function flatten(netlist: Netlist, library: Library): FlatNetlist {
  const known = flattened.get(netlist);
  if (known?.library === library) return known.flat;
  const flat = flattenShared({ ...netlist }, library);
  for (const net of flat.nets) [net, net.drivers, net.loads, net.ports].forEach(Object.freeze);
  for (const { name } of flat.cells) Object.freeze(flat.pinsOf(name));
  flat.pins.forEach(Object.freeze);
  [flat, flat.nets, flat.pins].forEach(Object.freeze);
  flattened.set(netlist, { library, flat });
  return flat;
}

/** A net that needs a route. Nodes and PIPs are those of the device's `graph`. */
export interface RouteRequest {
  readonly net: string;
  /** The node that its driver drives. */
  readonly source: number;
  /** For each load, the nodes of which the route must reach one. */
  readonly sinks: readonly (readonly number[])[];
  /** What it has so far, each PIP after its feeder: its present route, or the dedicated wires that a clock must take. */
  readonly pips: readonly number[];
}

/** What a router must connect in a placed design. */
export function routeRequests(design: Design, context: PassContext): RouteRequest[] {
  if (!reached(design, 'placed'))
    throw new WeftError(
      'Plugin 1-14',
      "routeRequests needs a placed design. Give the pass `needs: 'placed'`.",
    );
  const part = context.part(design.part);
  const demands = demandsOf(design, part);
  const dedicated = part.device().dedicatedRoutes?.(design, demands, context.log) ?? [];
  const given = new Map(dedicated.map(({ name, pips }) => [name, pips]));
  return demands.map(({ net: { name }, source, sinks }) => ({
    net: name,
    source,
    sinks: sinks.map(({ access }) => access.map(({ node }) => node)),
    pips: [...(given.get(name) ?? lookup(design.routes, name)?.pips ?? [])],
  }));
}
