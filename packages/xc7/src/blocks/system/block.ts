import { NONE } from '@weft/device';
import type { Block } from '../block.ts';

export const system: Block = {
  types: [],
  slotKinds: [],
  timing: () => ({ arcs: [], launches: [], checks: [], clocks: [] }),
  prepare: (design) => design,
  pack: () => [],
  wiring: () => ({ source: () => NONE, access: () => [] }),
  encode() {},
  decode() {},
};
