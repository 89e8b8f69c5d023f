import type { PackedWiring } from '@weft/device';
import type { Design, FlatPin } from '@weft/ir';
import { blockOf } from '../blocks/index.ts';
import type { Target } from '../chip/target.ts';
import type { Feed } from '../slice/slice.ts';
import { packedSlices } from '../slice/slices.ts';
import { sliceTiming } from '../slice/timing.ts';

/** What a route takes beyond the quickest way between two switch boxes, and beyond the quickest pin. */
const DETOUR = 150;
/** In and out of a block, past the switch box. */
const BLOCK_PIN = 100;

export function packedWiring(target: Target, design: Design): PackedWiring {
  const { seats } = packedSlices(design);
  const timing = sliceTiming(target.figures());
  const [{ pins: slicePins }] = target.chip().sitesOfType('SLICEL');
  const feedOf = ({ cell, name }: FlatPin): Feed | undefined => {
    const seat = seats.get(cell);
    return seat?.slice.feed(seat.quarter, seat.role, name);
  };
  const leaving = ({ cell, name }: FlatPin): number => {
    const seat = seats.get(cell);
    return seat
      ? timing.outward(seat.role, name, seat.slice.exit(seat.quarter, seat.role, name)).slow
      : BLOCK_PIN;
  };
  const arriving = (load: FlatPin): number => {
    const [seat, pin] = [seats.get(load.cell), feedOf(load)?.[0]];
    return seat && pin ? (slicePins[pin]?.slow ?? 0) + timing.inward(seat.role)(pin).slow : BLOCK_PIN;
  };
  return {
    fixedDelay(driver, load) {
      if (feedOf(load)?.length === 0) return 0;
      const [from, to] = [blockOf(driver.cell), blockOf(load.cell)];
      return (
        from?.fixedDelay?.(driver, load, design) ??
        (to === from ? undefined : to?.fixedDelay?.(driver, load, design))
      );
    },
    extraDelay: (driver, load) => DETOUR + leaving(driver) + arriving(load),
  };
}
