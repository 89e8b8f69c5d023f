import { reached, type Design, type FlatNet } from '@weft/ir';
import type { Part } from './family.ts';
import { cached, inspectRoutes, type RouteState } from './routing.ts';

export const ROUTE_STATUSES = [
  'UNPLACED',
  'NOLOADS',
  'NODRIVER',
  'UNROUTED',
  'ANTENNAS',
  'CONFLICTS',
  'PARTIAL',
  'INTRASITE',
  'HIERPORT',
  'ROUTED',
] as const;
export type RouteStatus = (typeof ROUTE_STATUSES)[number];

/** By name, the nets that need a route. There are none until the design is placed. */
export const routeStates = cached(
  (design) => [design],
  (design, part): ReadonlyMap<string, RouteState> => {
    const nets = reached(design, 'placed') ? inspectRoutes(design, part).nets : [];
    return new Map(nets.map((state) => [state.demand.net.name, state]));
  },
);

export function routeStatus(design: Design, part: Part, net: FlatNet): RouteStatus {
  const state = routeStates(design, part).get(net.name);
  if (state?.conflicts.length) return 'CONFLICTS';
  if (state?.missing.length) return state.pips.length === 0 ? 'UNROUTED' : 'PARTIAL';
  if (state) return state.antennas.length > 0 ? 'ANTENNAS' : 'ROUTED';
  if (net.ports.length > 0) return design.outOfContext ? 'HIERPORT' : 'INTRASITE';
  if (net.loads.length === 0) return 'NOLOADS';
  if (net.drivers.length === 0) return 'NODRIVER';
  return reached(design, 'placed') ? 'INTRASITE' : 'UNPLACED';
}
