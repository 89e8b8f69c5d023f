import type { Zone } from '@weft/device';
import { groupBy } from '@weft/ir';
import type { Problem } from '../problem.ts';
import { Spreader } from '../spread.ts';

/** Spreads the packs of one kind zone by zone, the smallest first, each over the room that the earlier ones leave. */
export class ZoneSpreader {
  private readonly groups: readonly (readonly [Zone | undefined, Int32Array])[];

  constructor(
    private readonly problem: Problem,
    private readonly kind: number,
    packs: readonly number[],
  ) {
    this.groups = [...groupBy(packs, (pack) => problem.zones[pack])]
      .map(([zone, own]) => [zone, new Int32Array(own)] as const)
      .sort(([, [a]], [, [b]]) => problem.freedom(a) - problem.freedom(b));
  }

  spread(x: Float64Array, y: Float64Array, toX: Int32Array, toY: Int32Array): void {
    const { grid, geometry } = this.problem;
    const { width, height } = grid;
    const [taken, own] = [new Int32Array(width * height), new Int32Array(width * height)];
    const at = (slot: number): number => geometry.slotY[slot] * width + geometry.slotX[slot];
    for (const [zone, packs] of this.groups) {
      const slots = zone?.slots ?? grid.byKind.at(this.kind);
      let left = 0;
      for (const slot of slots) if (++own[at(slot)] > taken[at(slot)]) left++;
      // If the others have left too little, the legaliser must sort them out.
      const room = (position: number): number =>
        left < packs.length ? own[position] : Math.max(own[position] - taken[position], 0);
      const extent = zone?.extent ?? { x0: 0, y0: 0, x1: width - 1, y1: height - 1 };
      new Spreader(extent, (column, row) => room(row * width + column), packs).spread(x, y, toX, toY);
      for (const pack of packs) taken[toY[pack] * width + toX[pack]]++;
      for (const slot of slots) own[at(slot)] = 0;
    }
  }
}
