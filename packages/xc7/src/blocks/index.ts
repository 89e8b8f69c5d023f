import { once, type Cell } from '@weft/ir';
import { slices } from '../slice/block.ts';
import type { Block } from './block.ts';
import { clocks } from './clocks/block.ts';
import { dsps } from './dsp/block.ts';
import { pads } from './io/block.ts';
import { padBelOf } from './io/registers.ts';
import { blockRams } from './ram/block.ts';
import { system } from './system/block.ts';

/** In the order in which they prepare and pack. */
export const BLOCKS: readonly Block[] = [pads, clocks, system, blockRams, dsps, slices];

const byType = once(
  () => new Map(BLOCKS.flatMap((block) => block.types.map((type) => [type, block] as const))),
);

/** `undefined` for a primitive that Weft cannot place. */
export function blockOf(cell: Cell): Block | undefined {
  return padBelOf(cell) ? pads : byType().get(cell.type);
}
