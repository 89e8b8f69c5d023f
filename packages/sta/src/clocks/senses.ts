import { groupBy, type ClockSense } from '@weft/ir';
import type { TimingGraph } from '../netlist/graph.ts';
import type { Clock } from './clock.ts';

/** What `set_clock_sense` lets through each node. */
export class Senses {
  readonly stopsAny: boolean;
  private readonly byNode: ReadonlyMap<number, { rule: ClockSense }[]>;

  /** `used` gains the constraints that a clock meets. */
  constructor(
    graph: TimingGraph,
    rules: readonly ClockSense[],
    private readonly used: Set<object>,
  ) {
    const entries = rules.flatMap((rule) =>
      graph
        .nodesOf(rule.objects.flatMap((object) => graph.locator.passed(object)))
        .map((node) => ({ node, rule })),
    );
    this.byNode = groupBy(entries, ({ node }) => node);
    this.stopsAny = rules.some(({ sense }) => sense === 'stop');
  }

  /** `undefined` where the clock passes either way up. */
  at(node: number, { name, constrained }: Clock): ClockSense['sense'] | undefined {
    const found = this.byNode.get(node)?.findLast(({ rule }) => rule.clocks?.includes(name) ?? true);
    if (!found || !constrained) return undefined;
    this.used.add(found.rule);
    return found.rule.sense;
  }
}
