import { otherEdge } from '@weft/device';
import { groupBy, type Edge } from '@weft/ir';
import type { Clock, ClockReach, Domain } from '../clocks/clock.ts';
import type { Ends, Pattern } from './exceptions.ts';

/** All that the past of a path can change about its check. Paths with one tag differ only in their delay. */
export interface Tag {
  readonly id: number;
  /** Absent for a port with no clock. */
  readonly domain?: Domain;
  /** Where the launching clock path ends, for the pessimism that it shares with a capturing one. */
  readonly anchor?: ClockReach;
  /** Its arrivals leave out the clock's latency, as `-datapath_only` asks. */
  readonly bare: boolean;
  /** An input with no clock, taken as launched by `domain`. Only that clock captures it. */
  readonly assumed?: boolean;
  /** A clock that serves as data. Absent unless a constraint stops one. */
  readonly isClock?: boolean;
  /** Absent unless a constraint tells rising data from falling. */
  readonly transition?: Edge;
  /** The patterns that it has begun to match, in order: each one's index, and how many `-through` it has passed. */
  readonly progress: readonly (readonly [pattern: number, passed: number])[];
}

/** Where a path begins, as a `-from` sees it. */
export interface Origin {
  readonly nodes: readonly number[];
  /** The change at the first of those. */
  readonly edge?: Edge;
  readonly domain?: Domain;
}

export function meets({ nodes, clocks, edge }: Ends, at: Origin): boolean {
  if (at.domain && clocks.has(at.domain.clock) && (edge ?? at.domain.edge) === at.domain.edge) return true;
  return (edge ?? at.edge) === at.edge && at.nodes.some((node) => nodes.has(node));
}

/** Makes each tag once, and moves tags along paths. */
export class Tags {
  readonly all: Tag[] = [];
  /** By node: whether it is in a `-through`. */
  readonly isThrough: Uint8Array;
  private readonly byKey = new Map<string, Tag>();
  private readonly flips = new Map<Tag, Tag>();
  private readonly fromNode: ReadonlyMap<number, { index: number }[]>;
  private readonly fromClock: ReadonlyMap<Clock, { index: number }[]>;
  private readonly throughNode: ReadonlyMap<number, { index: number; step: number }[]>;

  constructor(
    private readonly patterns: readonly Pattern[],
    nodeCount: number,
  ) {
    const indexed = <Key>(
      keysOf: (pattern: Pattern) => Iterable<Key> | undefined,
    ): Map<Key, { index: number }[]> =>
      groupBy(
        patterns.flatMap((pattern, index) => [...(keysOf(pattern) ?? [])].map((key) => ({ key, index }))),
        ({ key }) => key,
      );
    this.fromNode = indexed(({ from }) => from?.nodes);
    this.fromClock = indexed(({ from }) => from?.clocks);
    const steps = patterns.flatMap(({ through }, index) =>
      through.flatMap(({ nodes }, step) => nodes.map((node) => ({ node, index, step }))),
    );
    this.throughNode = groupBy(steps, ({ node }) => node);
    this.isThrough = new Uint8Array(nodeCount);
    for (const { node } of steps) this.isThrough[node] = 1;
  }

  /** The patterns whose `-from` takes in an origin. */
  begun(origin: Origin): number[] {
    if (this.fromNode.size + this.fromClock.size === 0) return [];
    const candidates = [
      ...origin.nodes.flatMap((node) => this.fromNode.get(node) ?? []),
      ...((origin.domain && this.fromClock.get(origin.domain.clock)) ?? []),
    ].map(({ index }) => index);
    return [...new Set(candidates)]
      .filter((index) => meets(this.patterns[index].from as Ends, origin))
      .sort((a, b) => a - b);
  }

  of({ domain, anchor, bare, assumed = false, isClock = false, transition, progress }: Omit<Tag, 'id'>): Tag {
    const key = `${domain?.id} ${anchor?.id} ${bare} ${assumed} ${isClock} ${transition} ${progress.join()}`;
    let tag = this.byKey.get(key);
    if (!tag) {
      this.all.push(
        (tag = { id: this.all.length, domain, anchor, bare, assumed, isClock, transition, progress }),
      );
      this.byKey.set(key, tag);
    }
    return tag;
  }

  flipped(tag: Tag): Tag {
    let other = this.flips.get(tag);
    if (!other)
      this.flips.set(
        tag,
        (other = this.of({ ...tag, transition: tag.transition && otherEdge(tag.transition) })),
      );
    return other;
  }

  /** The tag of a path once it has entered a node. */
  through(tag: Tag, node: number): Tag {
    const before = new Map(tag.progress);
    let after: Map<number, number> | undefined;
    for (const { index, step } of this.throughNode.get(node) ?? []) {
      const { from, through } = this.patterns[index];
      const passed = before.get(index) ?? (from ? undefined : 0);
      if (passed === step && (through[step].edge ?? tag.transition) === tag.transition)
        (after ??= new Map(before)).set(index, step + 1);
    }
    return after ? this.of({ ...tag, progress: [...after].sort(([a], [b]) => a - b) }) : tag;
  }

  /** The patterns that ask no more of a path than its end. */
  completed({ progress }: Tag): number[] {
    return progress.flatMap(([index, passed]) =>
      passed === this.patterns[index].through.length ? index : [],
    );
  }
}
