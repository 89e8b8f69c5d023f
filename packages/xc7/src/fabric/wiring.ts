import type { Wiring } from '@weft/device';
import { memo, type FlatPin } from '@weft/ir';
import type { Block, BlockWiring } from '../blocks/block.ts';
import { GROUND, POWER } from '../chip/format.ts';
import type { Layout } from './layout.ts';

export function wiring(layout: Layout): Wiring {
  const ofBlock = memo((block: Block) => block.wiring(layout));
  const of = (pin: FlatPin): BlockWiring => ofBlock(layout.placeOf(pin.cell).block);
  return {
    source: (pin) => of(pin).source(pin),
    sourceDelay: (pin) => of(pin).sourceDelay?.(pin),
    access: (pin) => of(pin).access(pin),
    alsoReach: (pin) => of(pin).alsoReach?.(pin) ?? [],
    constantSource: (level) => (level ? POWER : GROUND),
  };
}
