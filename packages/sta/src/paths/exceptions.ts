import { NONE } from '@weft/device';
import {
  once,
  type Edge,
  type PathException,
  type PathPoints,
  type PathSpec,
  type TimingObject,
} from '@weft/ir';
import type { Clock } from '../clocks/clock.ts';
import type { ClockNetwork } from '../clocks/network.ts';
import type { TimingGraph } from '../netlist/graph.ts';

/** A `-from` or a `-to`, as nodes and clocks. */
export interface Ends {
  readonly nodes: ReadonlySet<number>;
  readonly clocks: ReadonlySet<Clock>;
  readonly edge?: Edge;
}

/** A `PathSpec` in terms of the graph. */
export interface Pattern {
  readonly from?: Ends;
  readonly through: readonly { readonly nodes: readonly number[]; readonly edge?: Edge }[];
  readonly to?: Ends;
  readonly endEdge?: Edge;
  /** Whether it tells rising data from falling. */
  readonly needsTransitions: boolean;
  /** The objects that cannot start or end a path, or are not in the design. */
  readonly invalid: readonly { readonly option: 'from' | 'through' | 'to'; readonly object: TimingObject }[];
}

export interface Exception extends Pattern {
  readonly rule: PathException;
  /** Of two of one kind, the higher wins: objects outrank clocks, and `-from` outranks `-to`. */
  readonly rank: number;
}

export class Patterns {
  private readonly clockPins = once(
    () =>
      new Set([
        ...this.graph.launches.map(({ clock }) => clock),
        ...this.graph.checks.flatMap(({ node, through }) => (through === NONE ? [] : node)),
        ...this.graph.inputs.values(),
      ]),
  );
  private readonly dataPins = once(
    () =>
      new Set([
        ...this.graph.checks.map(({ node }) => node),
        ...this.graph.outputs.values(),
        ...this.dataChecked,
      ]),
  );

  constructor(
    private readonly graph: TimingGraph,
    private readonly network: ClockNetwork,
    private readonly dataChecked: readonly number[] = [],
  ) {}

  /** A query may also name a register by its output. */
  compile({ from, through = [], to, endEdge }: PathSpec, isQuery = false): Pattern {
    const { graph, network } = this;
    const invalid: Pattern['invalid'][number][] = [];
    const outputs = once(() => new Set(graph.launches.map(({ node }) => node)));
    const starts = (node: number): boolean =>
      this.clockPins().has(node) || network.defined[node] === 1 || (isQuery && outputs().has(node));
    const ends = (
      option: 'from' | 'to',
      { objects, edge }: PathPoints,
      isValid: (node: number) => boolean,
    ): Ends => {
      const [nodes, clocks] = [new Set<number>(), new Set<Clock>()];
      for (const object of objects) {
        const clock = object.kind === 'clock' ? network.find(object.name) : undefined;
        const found = graph.nodesOf(graph.locator.own(object)).filter(isValid);
        if (clock) clocks.add(clock);
        else if (found.length === 0) invalid.push({ option, object });
        for (const node of found) nodes.add(node);
      }
      return { nodes, clocks, edge };
    };
    const pattern = {
      from: from && ends('from', from, starts),
      through: through.map(({ objects, edge }) => {
        const nodes = objects.flatMap((object) => {
          const found = graph.nodesOf(graph.locator.passed(object));
          if (found.length === 0) invalid.push({ option: 'through', object });
          return found;
        });
        return { nodes: [...new Set(nodes)], edge };
      }),
      to: to && ends('to', to, (node) => this.dataPins().has(node)),
    };
    const onData = [pattern.from, pattern.to].some((each) => each?.edge && each.nodes.size > 0);
    const needsTransitions = onData || endEdge !== undefined || through.some(({ edge }) => edge);
    return { ...pattern, endEdge, needsTransitions, invalid };
  }

  exception(rule: PathException): Exception {
    const pattern = this.compile(rule.path);
    const { from, through, to } = pattern;
    const parts = [from?.nodes.size, to?.nodes.size, through.length, from?.clocks.size, to?.clocks.size];
    return { ...pattern, rule, rank: parts.reduce<number>((rank, size) => 2 * rank + (size ? 1 : 0), 0) };
  }
}

const keyOf = (points: PathPoints | readonly PathPoints[] | undefined): string =>
  JSON.stringify(
    [points ?? []]
      .flat()
      .map(({ objects, edge }) => [objects.map((object) => JSON.stringify(object)).sort(), edge]),
  );

/** For each exception that a later `-reset_path` cancels: that later one. */
export function cancellations(rules: readonly PathException[]): Map<PathException, PathException> {
  const cancelled = new Map<PathException, PathException>();
  rules.forEach((rule, at) => {
    if (!rule.reset) return;
    const given = (['from', 'through', 'to'] as const).filter((part) => keyOf(rule.path[part]) !== '[]');
    for (const earlier of rules.slice(0, at)) {
      const isSame = given.every((part) => keyOf(earlier.path[part]) === keyOf(rule.path[part]));
      if (isSame && earlier.kind !== 'group_path' && !cancelled.has(earlier)) cancelled.set(earlier, rule);
    }
  });
  return cancelled;
}

/** `matches` are of one kind and in order. Of equals, the later wins, unless their `-through` differ: then the tighter does. */
export function strongest(matches: readonly Exception[]): Exception | undefined {
  const allowance = ({ rule }: Exception): number =>
    'delay' in rule
      ? rule.kind === 'max_delay'
        ? rule.delay
        : -rule.delay
      : 'cycles' in rule
        ? rule.cycles
        : 0;
  let best = matches.at(0);
  for (const next of matches.slice(1)) {
    if (!best || next.rank < best.rank) continue;
    const replaces = next.rank > best.rank || keyOf(next.rule.path.through) === keyOf(best.rule.path.through);
    if (replaces || allowance(next) <= allowance(best)) best = next;
  }
  return best;
}
