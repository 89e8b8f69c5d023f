import { NONE } from '@weft/device';
import type { Bound, Edge, PortDelay, Port } from '@weft/ir';
import type { ClockReach, Domain } from '../clocks/clock.ts';
import type { ClockNetwork } from '../clocks/network.ts';
import type { TimingGraph } from '../netlist/graph.ts';

/** One figure of a port's delay, for one clock edge. */
export interface PortTiming {
  readonly rule: PortDelay;
  readonly bound: Bound;
  /** Absent if it holds for rising and falling data alike. */
  readonly transition?: Edge;
  /** Absent, with the next, for a delay with no clock. */
  readonly domain?: Domain;
  /** The reference pin, or the clock's origin. */
  readonly reach?: ClockReach;
}

/** A primary clock goes to the chip at the other end of a port by a trace of its own. */
export const sharesClockPath = (port: PortTiming | undefined): boolean =>
  !port || (!port.rule.sourceIncluded && port.reach?.node !== NONE);

type Entry = Pick<PortTiming, 'rule' | 'bound'> & { readonly transition: Edge };

const referenceOf = ({ clock, clockFall = false, referencePin }: PortDelay): string =>
  JSON.stringify([clock, clockFall, referencePin]);

/** Without `-add_delay`, a delay replaces the port's earlier ones on other clock edges, and its own figures on this one. */
function apply(earlier: readonly Entry[], rule: PortDelay): Entry[] {
  const bounds = rule.bound ? [rule.bound] : (['min', 'max'] as const);
  const transitions = rule.edge ? [rule.edge] : (['rise', 'fall'] as const);
  const isReplaced = ({ rule: old, bound, transition }: Entry): boolean =>
    referenceOf(old) !== referenceOf(rule) || (bounds.includes(bound) && transitions.includes(transition));
  const added = bounds.flatMap((bound) => transitions.map((transition) => ({ rule, bound, transition })));
  return [...earlier.filter((entry) => rule.add || !isReplaced(entry)), ...added];
}

/** The delays that stand once all of `rules`, which are of one direction, have been applied. */
export function portTimings(
  graph: TimingGraph,
  network: ClockNetwork,
  rules: readonly PortDelay[],
): Map<Port, PortTiming[]> {
  const byName = new Map<string, Entry[]>();
  for (const rule of rules)
    for (const name of rule.ports) byName.set(name, apply(byName.get(name) ?? [], rule));

  const clocksOf = ({
    clock: name,
    clockFall,
    referencePin,
  }: PortDelay): Pick<PortTiming, 'domain' | 'reach'>[] => {
    const edge = clockFall ? 'fall' : 'rise';
    if (referencePin) {
      const reaches = graph.nodesOf(graph.locator.sources(referencePin)).flatMap((node) => network.at(node));
      return reaches
        .filter(({ clock }) => clock.constrained && (name ?? clock.name) === clock.name)
        .map((reach) => ({ reach, domain: network.domainAt(reach, edge) }));
    }
    if (name === undefined) return [{}];
    const clock = network.find(name);
    return clock ? [{ reach: network.origin(clock), domain: network.domain(clock, edge) }] : [];
  };

  const timings = new Map<Port, PortTiming[]>();
  for (const port of graph.flat.ports) {
    const entries = byName.get(port.name) ?? [];
    const merged = entries.flatMap(({ rule, bound, transition }) => {
      const isPaired = entries.some(
        (other) => other.rule === rule && other.bound === bound && other.transition !== transition,
      );
      if (isPaired && transition === 'fall') return [];
      return clocksOf(rule).map((clock) => ({
        ...clock,
        rule,
        bound,
        transition: isPaired ? undefined : transition,
      }));
    });
    if (merged.length > 0) timings.set(port, merged);
  }
  return timings;
}
