import { NONE } from '@weft/device';
import type { Bound, Edge } from '@weft/ir';
import type { ClockReach, Domain } from '../clocks/clock.ts';
import type { Launch } from '../netlist/graph.ts';
import type { Pattern } from './exceptions.ts';
import type { Model } from './model.ts';
import { sharesClockPath, type PortTiming } from './port-delays.ts';
import type { Tag, Tags } from './tags.ts';

/** Where paths begin: at a register's output, at an input port, or at the source of a clock that serves as data. */
export interface Start {
  readonly node: number;
  readonly tag: Tag;
  /** The clock at the register's pin, at the clock's source, or at what an input delay refers to. */
  readonly reach?: ClockReach;
  readonly launch?: Launch;
  readonly port?: PortTiming;
  /** At a latch's output: the data pin, when this start is for the late data that passes the open latch. */
  readonly passed?: number;
  /** It serves only late arrivals, or only early ones. */
  readonly bound?: Bound;
  /** Set once the graph is built. */
  vertex: number;
}

const BOTH: readonly Edge[] = ['rise', 'fall'];
const EITHER = [undefined] as const;

/** With a `filter`, which is the last of the tags' patterns, only the starts that it needs. */
export function listStarts(model: Model, tags: Tags, transitions: boolean, filter?: Pattern): Start[] {
  const { graph, network, exceptions } = model;
  const starts: Start[] = [];
  const plainTags = new Map<number, Tag>();
  const isDelay = ({ rule }: (typeof exceptions)[number], domain: Domain | undefined): boolean =>
    (rule.kind === 'max_delay' && rule.datapathOnly === true) ||
    ('delay' in rule && domain?.clock.constrained === false);
  const fromAnywhere = exceptions.filter(({ from, rule }) => !from && 'delay' in rule);

  const add = (
    node: number,
    domain: Domain | undefined,
    given: Pick<Start, 'reach' | 'launch' | 'port' | 'bound' | 'passed'>,
    only?: Edge,
  ): void => {
    const { reach, launch, port, bound, passed } = given;
    // Data that passes a latch has not come by the latch's clock path, and so shares none of it.
    const anchor = reach && sharesClockPath(port) && passed === undefined ? model.anchorOf(reach) : undefined;
    const assumed = domain !== undefined && !reach;
    const isClock = network.senses.stopsAny && reach !== undefined && !launch && !port;
    const push = (tag: Tag): number =>
      starts.push({ node, tag, reach, launch, port, bound, passed, vertex: NONE });
    for (const transition of transitions ? (only ? [only] : BOTH) : EITHER) {
      const nodes = launch ? [launch.clock, node, passed ?? NONE] : [node];
      const begun = tags.begun({ nodes, edge: launch?.arc.edge ?? transition, domain });
      // A data check needs the paths to its related pin, wherever they start.
      if (filter?.from && begun.at(-1) !== exceptions.length && model.dataChecks.length === 0) continue;
      const progress = begun.map((index) => [index, 0] as const);
      // Most registers differ only in their clock, which spares them the search for a tag.
      const key =
        domain && anchor && launch && !transition && begun.length === 0
          ? 2 * anchor.id + (domain.id & 1)
          : NONE;
      const tag =
        plainTags.get(key) ??
        tags.of({ domain, anchor, bare: false, assumed, isClock, transition, progress });
      if (key !== NONE) plainTags.set(key, tag);
      push(tag);
      const isBare =
        fromAnywhere.some((exception) => isDelay(exception, domain)) ||
        begun.some((index) => index < exceptions.length && isDelay(exceptions[index], domain));
      if (domain && isBare && passed === undefined)
        push(tags.of({ domain, bare: true, assumed, isClock, transition, progress }));
    }
  };

  const latchData = new Map<number, number>();
  for (const { node, through } of graph.checks) if (through !== NONE) latchData.set(through, node);
  for (const launch of graph.launches) {
    const passed = latchData.get(launch.node);
    for (const reach of network.defined[launch.node] ? [] : network.at(launch.clock)) {
      const domain = network.domainAt(reach, launch.arc.edge);
      add(launch.node, domain, { reach, launch });
      if (passed !== undefined) add(launch.node, domain, { reach, launch, passed, bound: 'max' });
    }
  }

  for (const [port, node] of graph.inputs) {
    const timings = model.inputDelays.get(port) ?? [];
    if (network.defined[node]) continue;
    for (const timing of timings) {
      const { domain, reach, bound, transition } = timing;
      const clocks =
        domain || !model.settings.defaultInputClock
          ? []
          : network.clocks.filter(({ constrained }) => constrained);
      add(node, domain, { reach, port: timing, bound }, transition);
      for (const clock of clocks)
        add(node, network.domain(clock, 'rise'), { port: timing, bound }, transition);
    }
    // What has no input delay can still come under a path delay.
    for (const bound of ['min', 'max'] as const) {
      const open = BOTH.filter(
        (edge) => !timings.some((own) => own.bound === bound && (own.transition ?? edge) === edge),
      );
      if (open.length > 0) add(node, undefined, { bound }, open.length === 1 ? open[0] : undefined);
    }
  }

  for (const clock of network.clocks.filter(({ constrained }) => constrained))
    for (const reach of clock.sources
      .flatMap((node) => network.at(node))
      .filter((each) => each.clock === clock))
      for (const edge of BOTH) add(reach.node, network.domain(clock, edge), { reach }, edge);
  return starts;
}
