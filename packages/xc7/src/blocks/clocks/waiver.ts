// CLOCK_DEDICATED_ROUTE.

import { parseFlag, type FlatNet, type FlatNetlist } from '@weft/ir';
import { PRIMITIVES } from '../../library/primitives.ts';

export const DEDICATED_ROUTE = 'CLOCK_DEDICATED_ROUTE';

/** The values that let a clock go to a clock manager outside its own clock region. */
export const FAR_VALUES = ['BACKBONE', 'SAME_CMT_COLUMN', 'ANY_CMT_COLUMN', 'ANY_CMT_REGION'];

/** How far a net may stray. The net between a port and its buffer speaks for the buffer's output. */
export function waiverOf(net: FlatNet, flat: FlatNetlist): 'none' | 'other region' | 'general routing' {
  const driver = net.drivers.at(0)?.cell;
  const padPins = flat
    .pinsOf(driver?.name ?? '')
    .filter(({ cell, name }) => PRIMITIVES.get(cell.type)?.pins[name]?.pad);
  const values = [net, ...padPins.map((pin) => pin.net)]
    .flatMap(({ record, ports }) => [record, ...ports])
    .map((owner) => owner?.properties[DEDICATED_ROUTE]?.value.toUpperCase() ?? '');
  if (values.some((value) => parseFlag(value) === false)) return 'general routing';
  return values.some((value) => FAR_VALUES.includes(value)) ? 'other region' : 'none';
}

const setting = ({ name }: FlatNet, value: string): string =>
  `set_property ${DEDICATED_ROUTE} ${value} [get_nets {${name}}]`;

export const howToWaive = (net: FlatNet): string =>
  `To send it over general routing, at a cost in delay and jitter: ${setting(net, 'FALSE')}`;

export const howToGoFar = (net: FlatNet): string =>
  `To let it leave its clock region: ${setting(net, 'BACKBONE')}`;
