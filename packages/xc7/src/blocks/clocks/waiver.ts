// CLOCK_DEDICATED_ROUTE.

import type { FlatNet, FlatNetlist } from '@weft/ir';
import { PRIMITIVES } from '../../library/primitives.ts';

export const DEDICATED_ROUTE = 'CLOCK_DEDICATED_ROUTE';

/** Whether a net may leave the clock network. The net between a port and its buffer speaks for the buffer's output. */
export function isWaived(net: FlatNet, flat: FlatNetlist): boolean {
  const driver = net.drivers[0]?.cell;
  const padNets = driver
    ? flat.pinsOf(driver.name).filter(({ name }) => PRIMITIVES.get(driver.type)?.pins[name]?.pad)
    : [];
  return [net, ...padNets.map((pin) => pin.net)].some(({ record, ports }) =>
    [record, ...ports].some((owner) =>
      /^(FALSE|NO|OFF|0)$/i.test(owner?.properties[DEDICATED_ROUTE]?.value ?? ''),
    ),
  );
}

export const howToWaive = ({ name }: FlatNet): string =>
  `To send it over general routing, at a cost in delay and jitter: set_property ${DEDICATED_ROUTE} FALSE [get_nets {${name}}]`;
