// The connections into buffers and clock managers that should keep to the clock network.

import type { FlatNetlist, FlatPin } from '@weft/ir';
import {
  isBuffer,
  isClockInput,
  isClockOutput,
  isManager,
  isPadOutput,
  KIND_OF,
  needsDedicatedInput,
} from './kinds.ts';
import { DIRECT, THROUGH_BUFG, THROUGH_BUFH } from './network.ts';
import { waiverOf } from './waiver.ts';

export interface Link {
  readonly driver: FlatPin;
  readonly load: FlatPin;
  /** The worst way through the clock network that it may take. */
  readonly worst: number;
  /** Whether it may use general routing instead. */
  readonly optional: boolean;
}

const isProcessorClock = ({ cell, name }: FlatPin): boolean =>
  cell.type === 'PS7' && name.startsWith('FCLKCLK[');

/** `undefined` for a pin that is no clock input, or whose clock comes from logic. */
export function linkInto(load: FlatPin, flat: FlatNetlist): Link | undefined {
  const driver = load.net.drivers.at(0);
  if (!driver || !isClockInput(load)) return undefined;
  if (!isClockOutput(driver) && !isPadOutput(driver) && !isProcessorClock(driver)) return undefined;
  const waiver = waiverOf(load.net, flat);
  // As in Vivado, a pad may feed a second clock manager in another region, but its only one just with a waiver.
  const mayGoFar =
    !isPadOutput(driver) ||
    waiver !== 'none' ||
    load.net.loads.filter((pin) => isClockInput(pin) && isManager(pin.cell)).length > 1;
  const worst = isBuffer(driver.cell)
    ? THROUGH_BUFH
    : isManager(load.cell) && mayGoFar
      ? THROUGH_BUFG
      : DIRECT;
  // The clock of a buffer or a processor also comes out at a switch box, as it must to reach a BUFR.
  const needsNoWaiver = isBuffer(driver.cell) || isProcessorClock(driver);
  return {
    driver,
    load,
    worst,
    optional: !needsDedicatedInput(load.cell) && (needsNoWaiver || waiver === 'general routing'),
  };
}

export const linksOf = (flat: FlatNetlist): Link[] =>
  flat.cells
    .filter(({ type }) => KIND_OF.has(type))
    .flatMap(({ name }) => flat.pinsOf(name).flatMap((pin) => linkInto(pin, flat) ?? []));
