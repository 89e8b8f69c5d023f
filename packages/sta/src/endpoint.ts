import { NONE, otherEdge, type Corner } from '@weft/device';
import { memo, once, type CheckKind, type Edge } from '@weft/ir';
import type { Arrivals } from './arrivals.ts';
import type { ClockReach, Domain } from './clocks/clock.ts';
import type { Latencies } from './clocks/latency.ts';
import { pulseWidth } from './clocks/waveform.ts';
import { cornerOf, isLate, opposite, viewOf, type Delays, type View } from './delays.ts';
import type { Model } from './paths/model.ts';
import type { End } from './paths/path-graph.ts';
import { sharesClockPath, type PortTiming } from './paths/port-delays.ts';
import type { Requirement } from './paths/requirements.ts';
import type { Start } from './paths/starts.ts';
import { rulesOf } from './rules.ts';

/** One check at one corner, for the worst of the paths that it holds to one requirement. Times are from the launching edge. */
export interface Endpoint {
  readonly node: number;
  readonly mode: CheckKind;
  readonly corner: Corner;
  readonly requirement: Requirement;
  readonly end: End;
  readonly arrivals: Arrivals;
  readonly arrival: number;
  /** The capturing clock's latency. For a data check, the arrival at the related pin. */
  readonly captureLatency: number;
  /** What the shared part of the clock paths gives back. It is negative only if the user's early latency is the later. */
  readonly pessimism: number;
  /** The setup or hold time, or the port's delay, with the sign that it has in `required`. */
  readonly margin: number;
  /** At a latch: how long after its opening edge the data passes, and how long it may. */
  readonly borrowed?: number;
  readonly maxBorrow?: number;
  /** Both are absent where the paths are not timed. */
  readonly required?: number;
  readonly slack?: number;
}

/** Turns clock latencies and delays into the times at which paths start, and by which they must end. */
export class Times {
  /** By `passKey`: when late data leaves, if it came after the latch opened. */
  readonly passing = new Map<string, number>();
  private readonly limits = once(() => {
    const { graph, rules } = this.model;
    return rulesOf(rules, 'borrow_limit').map(({ objects, limit }) => ({
      limit,
      nodes: new Set(graph.nodesOf(objects.flatMap((object) => graph.locator.own(object)))),
      clocks: objects.flatMap((object) => (object.kind === 'clock' ? object.name : [])),
    }));
  });
  private readonly openTime = memo(({ clock, edge }: Domain) => pulseWidth(clock, edge));

  constructor(
    private readonly model: Model,
    private readonly delays: Delays,
    private readonly latencies: Latencies,
  ) {}

  /** The latency of the clock that launches a start. */
  launchLatency({ tag, reach, port }: Start, view: View): number {
    return tag.domain && reach && !tag.bare ? this.latency(reach, tag.domain, view, port) : 0;
  }

  /** What a latch adds to the start of its paths by passing data that came late. Minus infinity if none did. */
  given(start: Start, view: View): number {
    const { launch, tag, passed } = start;
    const { domain } = tag;
    if (passed === undefined || !launch || !domain) return 0;
    // A query may tell rising data from falling where the constraints do not.
    const [own, either] = [tag.transition, undefined].map((edge) =>
      this.passing.get(passKey(launch.node, domain, edge, view)),
    );
    const time = own ?? either ?? -Infinity;
    return time - this.launchLatency(start, view) - this.delays.of(launch.arc.delay, view);
  }

  readonly start = (start: Start, view: View): number => {
    const { launch, port, bound } = start;
    if (bound && (bound === 'max') !== isLate(view)) return isLate(view) ? -Infinity : Infinity;
    const own = launch
      ? this.delays.of(launch.arc.delay, view) + this.given(start, view)
      : (port?.rule.delay ?? 0);
    return this.launchLatency(start, view) + own;
  };

  /** `undefined` if no path of that mode comes. */
  endpoint(end: End, arrivals: Arrivals, corner: Corner): Endpoint | undefined {
    const { node, vertex, requirement, reach, port, related } = end;
    const { mode, capture, time, bare } = requirement;
    const view = viewOf(corner, mode === 'setup');
    const arrival = arrivals.byView[view][vertex];
    const sign = mode === 'setup' ? 1 : -1;
    let captureLatency = capture && reach && !bare ? this.latency(reach, capture, opposite(view), port) : 0;
    if (related) captureLatency = arrivals.byView[opposite(view)][related.vertex];
    if (!Number.isFinite(arrival + captureLatency)) return undefined;
    const pessimism = capture && !bare ? this.pessimism(end, capture, view) : 0;
    let margin = marginOf(end, corner);
    let required: number | undefined, borrowed: number | undefined, maxBorrow: number | undefined;
    if (time !== undefined) {
      const edgeTime = time + captureLatency + sign * (pessimism - requirement.uncertainty.total);
      if (capture && isBorrowing(requirement)) {
        maxBorrow = this.maxBorrow(end, capture, view, captureLatency + pessimism - margin);
        borrowed = Math.min(Math.max(arrival - edgeTime, 0), maxBorrow);
        margin = 0;
      }
      required = edgeTime + (borrowed ?? margin);
    }
    const slack = required === undefined ? undefined : sign * (required - arrival) + 0;
    return {
      node,
      mode,
      corner,
      requirement,
      end,
      arrivals,
      arrival,
      captureLatency,
      pessimism,
      margin,
      borrowed,
      maxBorrow,
      required,
      slack,
    };
  }

  /** For a setup check: all that its slack loses, but for the arrival. */
  overhead(end: End, view: View): number {
    const { reach, port, requirement } = end;
    const { capture, bare, uncertainty } = requirement;
    const clock =
      capture && reach && !bare
        ? this.latency(reach, capture, opposite(view), port) + this.pessimism(end, capture, view)
        : 0;
    return uncertainty.total - marginOf(end, cornerOf(view)) - clock;
  }

  /** When the data of a latch's endpoint leaves it, from the opening edge. With `saturated`, as late as it may. */
  passTime(
    { end, requirement, corner, required = 0, borrowed = 0, maxBorrow = 0 }: Endpoint,
    saturated: boolean,
  ): number {
    const delay = end.check?.arc.transparent?.delay;
    if (!delay || end.check?.through === NONE || borrowed <= 0) return -Infinity;
    return (
      required +
      (saturated ? maxBorrow - borrowed : 0) -
      (requirement.time ?? 0) +
      this.delays.of(delay, viewOf(corner, true))
    );
  }

  private latency(reach: ClockReach, { edge }: Domain, view: View, port: PortTiming | undefined): number {
    const { latencies } = this;
    const { sourceIncluded, networkIncluded, referencePin } = port?.rule ?? {};
    if (referencePin) return latencies.at(reach, edge, view);
    return (
      (sourceIncluded ? 0 : latencies.sourceAt(reach, edge, view)) +
      (networkIncluded ? 0 : latencies.networkAt(reach, edge, view))
    );
  }

  private pessimism(
    { tag: { anchor, domain }, reach, port, related }: End,
    capture: Domain,
    view: View,
  ): number {
    if (related && reach?.node === NONE) return 0;
    if (!anchor || !domain || !reach || !sharesClockPath(port)) return 0;
    return this.latencies.pessimism(anchor, domain.edge, reach, capture.edge, view);
  }

  /** `opening` is what the opening edge has beyond its time in the waveform, with the setup time. */
  private maxBorrow(end: End, open: Domain, view: View, opening: number): number {
    const { check, reach, node } = end;
    const close = this.model.network.domain(open.clock, otherEdge(open.edge));
    const closing = reach
      ? this.latency(reach, close, opposite(view), undefined) + this.pessimism(end, close, view)
      : 0;
    const limits = this.limits();
    const given =
      limits.findLast(({ nodes }) => nodes.has(node) || nodes.has(check?.clock ?? NONE)) ??
      limits.findLast(({ clocks }) => clocks.includes(open.clock.name));
    return Math.min(Math.round(this.openTime(open)) + closing - opening, given?.limit ?? Infinity);
  }
}

function marginOf({ requirement: { mode }, check, port, related }: End, corner: Corner): number {
  const figure = related?.rule.margin ?? check?.arc[mode][corner] ?? 0;
  return 0 + (port ? -port.rule.delay : mode === 'setup' ? -figure : figure);
}

export const passKey = (node: number, { id }: Domain, transition: Edge | undefined, view: View): string =>
  `${node} ${id} ${transition} ${cornerOf(view)}`;

/** A latch under a path delay is checked as a register is. */
export function isBorrowing({ kind, mode, time, exceptions }: Requirement): boolean {
  return kind === 'latch' && mode === 'setup' && time !== undefined && exceptions.at(0)?.kind !== 'max_delay';
}
