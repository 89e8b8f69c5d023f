import type { Corner } from '@weft/device';
import { groupBy } from '@weft/ir';
import type { Arrivals } from './arrivals.ts';
import { viewOf } from './delays.ts';
import { isBorrowing, passKey, type Times } from './endpoint.ts';
import type { End } from './paths/path-graph.ts';

/** Latches in a ring can borrow more on each round. After this many, those that still do take all that they may. */
const MAX_ROUNDS = 1000;

/** Carries late data through open latches, until no latch borrows more. */
export class Latches {
  private readonly endsAt: ReadonlyMap<number, readonly End[]>;
  /** The outputs of those that pass data. */
  private readonly passing = new Set<number>();

  constructor(
    private readonly arrivals: Arrivals,
    private readonly times: Times,
    private readonly corners: readonly Corner[],
  ) {
    const ends = arrivals.paths.ends.filter(({ requirement }) => isBorrowing(requirement));
    this.endsAt = groupBy(ends, ({ vertex }) => vertex);
  }

  /** Starts from no borrowing, since a ring would keep what it once had. Returns the vertices that moved. */
  settle(): Set<number> {
    const { arrivals, times, passing } = this;
    times.passing.clear();
    for (const node of passing) arrivals.restart(node);
    passing.clear();
    const moved = new Set(arrivals.update());
    for (let [round, open] = [0, [...this.endsAt.keys()]]; open.length > 0; round++) {
      for (const vertex of open)
        for (const end of this.endsAt.get(vertex) ?? []) this.pass(end, round >= MAX_ROUNDS);
      open = arrivals.update();
      for (const vertex of open) moved.add(vertex);
    }
    return moved;
  }

  private pass(end: End, saturate: boolean): void {
    const { arrivals, times } = this;
    const { check, requirement } = end;
    for (const corner of this.corners) {
      const endpoint = times.endpoint(end, arrivals, corner);
      if (!endpoint || !check || !requirement.capture) continue;
      const key = passKey(check.through, requirement.capture, end.tag.transition, viewOf(corner, true));
      if (times.passTime(endpoint, false) <= (times.passing.get(key) ?? -Infinity)) continue;
      times.passing.set(key, times.passTime(endpoint, saturate));
      this.passing.add(check.through);
      arrivals.restart(check.through);
    }
  }
}
