import { cached, type Edge } from '@weft/device';
import { clocksOf, sourceEdge, type Clock, type ClockEdge, type ClockReach } from './clocks.ts';
import { graphOf, type Check, type Launch } from './graph.ts';

/** The registers that act on one edge of one clock. */
export interface Domain extends ClockEdge {
  readonly launches: { readonly launch: Launch; readonly reach: ClockReach }[];
  readonly checks: { readonly check: Check; readonly reach: ClockReach }[];
}

export const domainsOf = cached(
  (design) => [design.netlist, design.constraints.clocks],
  (design, part): readonly Domain[] => {
    const { launches, checks } = graphOf(design, part);
    const network = clocksOf(design, part);
    const byClock = new Map<Clock, Record<Edge, Domain>>();
    for (const clock of network.clocks) {
      const domain = (edge: Edge): Domain => ({ clock, edge, launches: [], checks: [] });
      byClock.set(clock, { rise: domain('rise'), fall: domain('fall') });
    }
    for (const launch of launches) {
      for (const reach of network.at(launch.clock))
        byClock.get(reach.clock)?.[sourceEdge(reach, launch.arc.edge)].launches.push({ launch, reach });
    }
    for (const check of checks) {
      for (const reach of network.at(check.clock))
        byClock.get(reach.clock)?.[sourceEdge(reach, check.arc.edge)].checks.push({ check, reach });
    }
    const all = [...byClock.values()].flatMap(({ rise, fall }) => [rise, fall]);
    return all.filter((domain) => domain.launches.length + domain.checks.length > 0);
  },
);
