import { groupBy } from '@weft/ir';
import type { ClockReach } from './clocks/clock.ts';
import type { PathGraph } from './paths/path-graph.ts';
import type { Start } from './paths/starts.ts';

/** What a change leads to. An `index` is one in `PathGraph.ends`. */
export interface ChangeIndex {
  /** The edges that move a clock for more than one pin. */
  readonly trunk: ReadonlySet<number>;
  /** The other edges that carry a clock, with what they feed. */
  readonly twigs: ReadonlyMap<number, readonly { reach: ClockReach }[]>;
  /** By vertex. */
  readonly endsAt: ReadonlyMap<number, readonly { index: number }[]>;
  readonly endsOn: ReadonlyMap<ClockReach | undefined, readonly { index: number }[]>;
  readonly startsOn: ReadonlyMap<ClockReach | undefined, readonly Start[]>;
}

export function indexChanges({ model: { network, anchorOf }, starts, ends }: PathGraph): ChangeIndex {
  const feeds = network.reaches.flatMap((reach) => reach.feeds.map((feed) => ({ reach, feed })));
  const feeding = new Set(feeds.map(({ feed }) => feed.from));
  const trunk = feeds.flatMap(({ reach, feed: { edge, maker } }) =>
    feeding.has(reach) || anchorOf(reach) === reach ? [edge, ...(maker?.loop ?? [])] : [],
  );
  const entries = ends.map(({ vertex, reach }, index) => ({ vertex, reach, index }));
  const related = ends.flatMap(({ related }, index) => (related ? { vertex: related.vertex, index } : []));
  return {
    trunk: new Set(trunk),
    twigs: groupBy(feeds, ({ feed }) => feed.edge),
    endsAt: groupBy([...entries, ...related], ({ vertex }) => vertex),
    endsOn: groupBy(entries, ({ reach }) => reach),
    startsOn: groupBy(starts, ({ reach }) => reach),
  };
}
