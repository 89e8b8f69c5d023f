import { NONE } from '@weft/device';
import type { Block } from '../blocks/block.ts';

export const slices: Block = {
  types: [],
  slotKinds: [],
  timing: () => ({ arcs: [], launches: [], checks: [], clocks: [] }),
  prepare: (design) => design,
  pack: () => [],
  wiring: () => ({ source: () => NONE, access: () => [] }),
  encode() {},
  decode() {},
};
