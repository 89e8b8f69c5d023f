import { NO_DELAY } from '@weft/device';
import type { FlatPin } from '@weft/ir';
import type { BlockWiring } from '../blocks/block.ts';
import type { Layout } from '../fabric/layout.ts';
import { placedSlices, type Seat } from './slices.ts';
import { sliceTiming } from './timing.ts';

export function sliceWiring(layout: Layout): BlockWiring {
  const { seats } = placedSlices(layout);
  const timing = sliceTiming(layout.target.figures());
  const exitOf = ({ cell, name }: FlatPin): { seat: Seat; exit: string } => {
    const seat = seats.get(cell) as Seat;
    return { seat, exit: seat.slice.exit(seat.quarter, seat.role, name) };
  };
  return {
    source: (pin) => layout.chip.pinNode(layout.placeOf(pin.cell).site, exitOf(pin).exit),
    sourceDelay(pin) {
      const { seat, exit } = exitOf(pin);
      return timing.outward(seat.role, pin.name, exit);
    },
    access({ cell, name }) {
      const seat = seats.get(cell) as Seat;
      const feed = seat.slice.feed(seat.quarter, seat.role, name);
      const { site } = layout.placeOf(cell);
      const isOwnData = (pin: string, at: number): boolean => at === 0 && pin.endsWith('I');
      return feed.map((pin, at) =>
        layout.access(site, pin, isOwnData(pin, at) ? NO_DELAY : timing.inward(seat.role)(pin)),
      );
    },
  };
}
