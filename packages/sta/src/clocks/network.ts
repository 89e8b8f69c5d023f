import { cached, NONE } from '@weft/device';
import {
  groupBy,
  memo,
  once,
  type ClockConstraint,
  type Edge,
  type GeneratedClock,
  type Terminal,
  type TimingConstraint,
} from '@weft/ir';
import { graphOf, SENSES, type ClockMaker, type TimingGraph } from '../netlist/graph.ts';
import { isPin } from '../netlist/locator.ts';
import { rulesOf, stableRules } from '../rules.ts';
import {
  sourceEdge,
  type Clock,
  type ClockFeed,
  type ClockReach,
  type Domain,
  type MakerDelay,
} from './clock.ts';
import { absence, latencyFault } from './faults.ts';
import { makerDelay, pllOf } from './feedback.ts';
import { Senses } from './senses.ts';
import { sourceTracer } from './source-path.ts';
import { unclockedRoots } from './unclocked.ts';
import { edgeTimes, generate, inverted, normalised, type Waveform } from './waveform.ts';

const NOMINAL_PERIOD = 1e6;
const NOWHERE: readonly ClockReach[] = [];

const clockRules = stableRules('generated_clock', 'clock_sense', 'external_delay');

type ClockFields = Waveform & Pick<Clock, 'name' | 'sources'> & Partial<Clock>;

/** The clocks of a design, and every way that they take. It holds no delays. */
export class ClockNetwork {
  readonly clocks: Clock[] = [];
  /** By `id`. */
  readonly reaches: ClockReach[] = [];
  /** What is wrong with a generated clock. It does not exist, unless the text is about its latency. */
  readonly faults = new Map<GeneratedClock, string>();
  /** The other constraints that found something to act on. */
  readonly used = new Set<object>();
  private readonly byNode: (ClockReach[] | undefined)[];
  private readonly byName = new Map<string, Clock>();
  private readonly origins = new Map<Clock, ClockReach>();
  private readonly domains = new Map<Clock, Readonly<Record<Edge, Domain>>>();
  /** Nodes at which the user defined a clock, which neither other clocks nor data pass. */
  readonly defined: Uint8Array;
  readonly senses: Senses;
  private readonly renames;
  private readonly userNames: ReadonlySet<string>;
  readonly delayOf: (maker: ClockMaker) => MakerDelay;
  private readonly tracer;

  constructor(
    private readonly graph: TimingGraph,
    primaries: readonly ClockConstraint[],
    rules: readonly TimingConstraint[],
  ) {
    this.byNode = new Array<undefined>(graph.nodeCount).fill(undefined);
    this.defined = new Uint8Array(graph.nodeCount);
    const generated = rulesOf(rules, 'generated_clock');
    this.senses = new Senses(graph, rulesOf(rules, 'clock_sense'), this.used);
    const renames = generated.flatMap((rule) =>
      rule.masterPin ? [] : this.nodesOf(rule.targets).map((node) => ({ node, rule })),
    );
    this.renames = groupBy(renames, ({ node }) => node);
    this.userNames = new Set([...primaries, ...generated].map(({ name }) => name));
    this.delayOf = memo((maker: ClockMaker) =>
      makerDelay(graph, maker, rulesOf(rules, 'external_delay'), this.used),
    );
    this.tracer = once(() =>
      sourceTracer(graph, {
        at: (node) => this.at(node),
        isDefined: (node) => this.defined[node] === 1,
        detached: (clock, node, feeds) => this.create(clock, node, false, feeds),
        delayOf: this.delayOf,
      }),
    );

    const waiting = new Set(generated.filter(({ masterPin }) => masterPin));
    for (const { targets } of [...primaries, ...waiting])
      for (const node of this.nodesOf(targets)) this.defined[node] = 1;
    let made = primaries.map((rule) => this.addPrimary(rule));
    // Each round spreads the newest clocks, and makes one more generation. A ring of PLLs ends with the rounds.
    for (
      let round = 0;
      round <= graph.makers.length + generated.length + 1 && (round === 0 || made.length > 0);
      round++
    ) {
      const masters = new Set(made);
      this.spread(masters);
      made = [
        ...graph.makers.flatMap((maker) => this.derive(maker, round === 0, masters)),
        ...[...waiting].flatMap((rule) => this.addGenerated(rule, waiting)),
      ];
    }
    this.spread(new Set(made));
    for (const rule of generated) this.judge(rule);
    this.coverUnclocked();
  }

  at(node: number): readonly ClockReach[] {
    return this.byNode[node] ?? NOWHERE;
  }

  /** Only a constrained clock is found. */
  find(name: string): Clock | undefined {
    const clock = this.byName.get(name);
    return clock?.constrained ? clock : undefined;
  }

  /** Where a clock has only its source latency. */
  origin(clock: Clock): ClockReach {
    return this.origins.get(clock) as ClockReach;
  }

  domain(clock: Clock, edge: Edge): Domain {
    return (this.domains.get(clock) as Record<Edge, Domain>)[edge];
  }

  /** The domain of a pin that acts on `edge`. */
  domainAt(reach: ClockReach, edge: Edge): Domain {
    return this.domain(reach.clock, sourceEdge(reach, edge));
  }

  private nodesOf(targets: readonly Terminal[]): number[] {
    const { graph } = this;
    return targets
      .flatMap((target) => graph.locator.sources(target))
      .map((point) => graph.nodesOf([point])[0]);
  }

  private create(clock: Clock, node: number, isInverted: boolean, feeds: ClockFeed[]): ClockReach {
    const reach = { id: this.reaches.length, clock, inverted: isInverted, node, feeds };
    this.reaches.push(reach);
    return reach;
  }

  private reach(node: number, clock: Clock, isInverted: boolean, feed: ClockFeed): void {
    const sense = isInverted ? 'negative' : 'positive';
    if ((this.senses.at(node, clock) ?? sense) !== sense) return;
    const here = (this.byNode[node] ??= []);
    const found = here.find((other) => other.clock === clock && other.inverted === isInverted);
    if (found) found.feeds.push(feed);
    else here.push(this.create(clock, node, isInverted, [feed]));
  }

  /** `feedsOf` gives the ways from its master to each of its sources. */
  private add(fields: ClockFields, feedsOf?: (node: number) => ClockFeed[]): Clock {
    const [rise, fall] = fields.waveform;
    const clock: Clock = { generated: false, constrained: true, rise, fall, ...fields };
    const id = 2 * (this.clocks.push(clock) - 1);
    this.byName.set(clock.name, clock);
    this.domains.set(clock, { rise: { id, clock, edge: 'rise' }, fall: { id: id + 1, clock, edge: 'fall' } });
    if (!feedsOf) this.origins.set(clock, this.create(clock, NONE, false, []));
    for (const node of clock.sources) {
      const from = feedsOf ? this.create(clock, node, false, feedsOf(node)) : this.origin(clock);
      if (!this.origins.has(clock)) this.origins.set(clock, from);
      this.reach(node, clock, false, { from, edge: NONE });
    }
    return clock;
  }

  private addPrimary(rule: ClockConstraint): Clock {
    const { name, period, rise, fall, laterEdges = [], targets } = rule;
    return this.add({
      name,
      period,
      waveform: [rise, fall, ...laterEdges],
      sources: this.nodesOf(targets),
      rule,
    });
  }

  private mastersOf({ masterPin, master, name }: GeneratedClock): ClockReach[] {
    return this.nodesOf(masterPin ? [masterPin] : [])
      .flatMap((node) => this.at(node))
      .filter(({ clock }) => clock.name !== name && (master ?? clock.name) === clock.name);
  }

  private addGenerated(rule: GeneratedClock, waiting: Set<GeneratedClock>): Clock[] {
    const masters = this.mastersOf(rule);
    const master = masters.find((reach) => !reach.inverted) ?? masters.at(0);
    const sources = this.nodesOf(rule.targets);
    if (!master || sources.length === 0) return [];
    waiting.delete(rule);
    const made = generate(master.inverted ? inverted(master.clock) : master.clock, rule);
    if (!made) {
      this.faults.set(rule, 'its edges do not follow one another');
      return [];
    }
    const { period, waveform } = made;
    const causes = { rise: sourceEdge(master, made.causes.rise), fall: sourceEdge(master, made.causes.fall) };
    const maker = this.graph.makers.find(({ node }) => sources.includes(node));
    const pll = (maker && pllOf(maker)) ?? master.clock.pll;
    const feedsOf = (node: number): ClockFeed[] => {
      const path = this.tracer()(master.clock, node, rule.combinational ?? false);
      const fault = latencyFault(path, master.clock.name, this.graph.name(node), causes.rise);
      if (fault) this.faults.set(rule, fault);
      return path.feeds.map((feed) => ({ ...feed, causes }));
    };
    return [
      this.add({ name: rule.name, period, waveform, sources, generated: true, master, rule, pll }, feedsOf),
    ];
  }

  private judge(rule: GeneratedClock): void {
    const masters = new Set(this.mastersOf(rule).map(({ clock }) => clock.name));
    const fault = (text: string): void => void this.faults.set(rule, text);
    if (masters.size > 1)
      fault(`${[...masters].join(' and ')} reach its source, and it has no -master_clock`);
    if (this.faults.has(rule) || this.byName.get(rule.name)?.rule === rule) return;
    fault(absence(rule, this.nodesOf(rule.targets).length > 0));
  }

  private spread(clocks: ReadonlySet<Clock>): void {
    const { from, to, sense } = this.graph;
    for (let edge = 0; edge < from.length && clocks.size > 0; edge++) {
      const sources = this.byNode[from[edge]];
      if (!sources || this.defined[to[edge]]) continue;
      for (const source of sources) {
        if (!clocks.has(source.clock)) continue;
        const feed = { edge, from: source };
        if (sense[edge] & SENSES.positive) this.reach(to[edge], source.clock, source.inverted, feed);
        if (sense[edge] & SENSES.negative) this.reach(to[edge], source.clock, !source.inverted, feed);
      }
    }
  }

  private nameAt(node: number): string {
    const object = this.graph.object(node);
    const base = isPin(object) ? object.net.name : object.name;
    let name = base;
    for (let n = 1; this.byName.has(name) || this.userNames.has(name); n++) name = `${base}_${n}`;
    return name;
  }

  private derive(maker: ClockMaker, first: boolean, masters: ReadonlySet<Clock>): Clock[] {
    const { from, node, output } = maker;
    const { net } = this.graph.flat.pins[node];
    if (this.defined[node] || net.loads.length + net.ports.length === 0) return [];
    const fields = (period: number, rise: number, duty = 0.5, master?: ClockReach): ClockFields => {
      const rule = this.renames
        .get(node)
        ?.findLast(
          (each) =>
            (each.rule.master ?? master?.clock.name) === master?.clock.name &&
            !this.byName.has(each.rule.name),
        )?.rule;
      const shape = normalised({ period, waveform: [rise, rise + period * duty] });
      return {
        ...shape,
        name: rule?.name ?? this.nameAt(node),
        sources: [node],
        generated: true,
        master,
        rule,
      };
    };
    if ('period' in output) return first ? [this.add(fields(output.period, 0))] : [];
    return this.at(from)
      .filter(({ clock }) => masters.has(clock))
      .map((master) => {
        const [edge, period] = [sourceEdge(master, 'rise'), master.clock.period * output.periodRatio];
        const rise = edgeTimes(master.clock, edge)[0] + output.phase * period;
        const feed = {
          edge: NONE,
          from: master,
          maker: this.delayOf(maker),
          causes: { rise: edge, fall: edge },
        };
        const pll = pllOf(maker) ?? master.clock.pll;
        return this.add({ ...fields(period, rise, output.duty, master), pll }, () => [feed]);
      });
  }

  /** Gives registers without a clock a nominal one. */
  private coverUnclocked(): void {
    const roots = unclockedRoots(this.graph, (node) => this.at(node).length > 0, this.defined);
    // A gated clock is a clock of its own, so none of these passes another's root.
    const before = this.defined.slice();
    for (const root of roots) this.defined[root] = 1;
    const shape = { period: NOMINAL_PERIOD, waveform: [0, NOMINAL_PERIOD / 2], constrained: false };
    this.spread(
      new Set([...roots].map((root) => this.add({ ...shape, name: this.nameAt(root), sources: [root] }))),
    );
    this.defined.set(before);
  }
}

export const clocksOf = cached(
  (design, part) => [graphOf(design, part), design.constraints.clocks, clockRules(design)],
  (design, part) => new ClockNetwork(graphOf(design, part), design.constraints.clocks, clockRules(design)),
);
