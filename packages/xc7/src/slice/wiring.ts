import { NO_DELAY, type PinAccess } from '@weft/device';
import type { FlatPin } from '@weft/ir';
import type { BlockWiring } from '../blocks/block.ts';
import type { Layout } from '../fabric/layout.ts';
import type { Feed } from './slice.ts';
import { placedSlices, type Seat } from './slices.ts';
import { sliceTiming } from './timing.ts';

export function sliceWiring(layout: Layout): BlockWiring {
  const { seats } = placedSlices(layout);
  const timing = sliceTiming(layout.target.figures());
  const known = new Map<Seat, { feed: Feed; access: readonly PinAccess[] }>();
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
      if (feed.length === 0) return [];
      // The inputs of a LUT can all be reached at the same nodes.
      const last = known.get(seat);
      if (last?.feed === feed) return last.access;
      const [{ site }, inward] = [layout.placeOf(cell), timing.inward(seat.role)];
      const isOwnData = (pin: string, at: number): boolean => at === 0 && pin.endsWith('I');
      const access = feed.map((pin, at) =>
        layout.access(site, pin, isOwnData(pin, at) ? NO_DELAY : inward(pin)),
      );
      known.set(seat, { feed, access });
      return access;
    },
  };
}
