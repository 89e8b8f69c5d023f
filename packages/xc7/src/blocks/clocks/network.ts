// The wires that carry only clocks, and searches that keep to them.

import { NONE } from '@weft/device';
import { memo } from '@weft/ir';
import type { Chip } from '../../chip/chip.ts';
import { PIP_BITS } from '../../chip/format.ts';

/** How a clock gets from one node to another, best first. */
export const WAYS = ['direct', 'through a BUFH'] as const;
export type Way = (typeof WAYS)[number];

/** The tiles of the spine, the rows and the clock managers, and the way there from a pad. */
const TRUNK_TILES = /^(CLK_|HCLK_(CMT|IOI)|CMT_TOP|[LR]IOI)/;
/** Where the trunk hands over to the leaves, which feed the clock pins of logic. */
const LEAVES = /^HCLK_IOI_(CK_IGCLK|RCLK2IO|IOCLK)|^IOI_LOGIC_OUTS/;

export class ClockNetwork {
  /** The routable PIPs into a node from clock wires, each followed by its source. */
  private readonly feeders = memo((node: number): number[] =>
    this.chip.pipsInto(node).flatMap((pip) => {
      const source = this.chip.pipSource(pip);
      const kind = this.chip.nodeClass(source);
      return (kind === 'block' || kind === 'feed') && this.chip.isRoutable(pip) ? [pip, source] : [];
    }),
  );

  /** The nodes of the trunk that a node can drive, and how. */
  readonly reach = memo((source: number): ReadonlyMap<number, Way> => {
    const found = new Map<number, Way>([[source, 'direct']]);
    const later: number[] = [];
    const spread = (queue: number[], way: Way): void => {
      for (const node of queue) {
        for (const { next, isBuffer } of this.trunkFanout(node)) {
          if (found.has(next)) continue;
          if (isBuffer && way === 'direct') {
            later.push(next);
            continue;
          }
          found.set(next, way);
          queue.push(next);
        }
      }
    };
    spread([source], 'direct');
    spread(later, 'through a BUFH');
    return found;
  });

  private readonly trunkFanout = memo((node: number) =>
    this.chip.pipsFrom(node).flatMap((id) => {
      if (!TRUNK_TILES.test(this.chip.tiles[id >> PIP_BITS].type.name)) return [];
      if (!this.chip.isRoutable(id) || LEAVES.test(this.chip.pip(id).target)) return [];
      return { next: this.chip.pipTarget(id), isBuffer: passesBufh(this.chip, id) };
    }),
  );

  constructor(readonly chip: Chip) {}

  /**
   * The PIPs of a shortest branch from the tree of `net` to `sink`, in order, or `undefined` if there is none.
   * `owner` gives the net of each node that is taken.
   */
  branch(sink: number, net: number, owner: ReadonlyMap<number, number>): number[] | undefined {
    if (owner.has(sink)) return owner.get(sink) === net ? [] : undefined;
    const onward = new Map([[sink, NONE]]);
    for (const node of onward.keys()) {
      const feeders = this.feeders(node);
      for (let i = 0; i < feeders.length; i += 2) {
        const taker = owner.get(feeders[i + 1]);
        if (taker === net) {
          const pips = [feeders[i]];
          for (
            let pip = onward.get(node) ?? NONE;
            pip !== NONE;
            pip = onward.get(this.chip.pipTarget(pip)) ?? NONE
          )
            pips.push(pip);
          return pips;
        }
        if (taker === undefined && !onward.has(feeders[i + 1])) onward.set(feeders[i + 1], feeders[i]);
      }
    }
    return undefined;
  }
}

export function passesBufh(chip: Chip, pip: number): boolean {
  return chip.pipKind(pip) === 'through' && chip.pip(pip).tile.type.name.startsWith('CLK_HROW');
}

export const networkOf = memo((chip: Chip) => new ClockNetwork(chip));
