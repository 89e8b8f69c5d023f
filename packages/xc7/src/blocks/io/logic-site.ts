// What the sites behind a pad have in common.

import { CONST0, CONST1, type Cell } from '@weft/ir';
import type { Features } from '../../bits/features.ts';
import type { Site } from '../../chip/tiles.ts';
import { isInverted } from '../../library/library.ts';
import type { Reader } from '../../readback/reader.ts';
import { refuseParameter } from '../hard-cells.ts';
import type { Pad } from './pins.ts';
import type { Nets } from './registers.ts';

export type Setter = ReturnType<Features['under']>;

/** Features name a site by its kind and its half of the tile, as in `ILOGIC_Y0`. */
const prefixOf = (site: Site, { half }: Pad): string => `${site.name.split('_')[0]}_${half}`;

export const setterOf = (features: Features, site: Site, pad: Pad): Setter =>
  features.under(site.tile, prefixOf(site, pad));

/** One site of a bitstream. */
export class SiteView {
  constructor(
    readonly reader: Reader,
    readonly site: Site,
    readonly pad: Pad,
  ) {}

  has(name: string): boolean {
    return this.value(name) !== 0n;
  }

  value(name: string): bigint {
    return this.reader.frames.value(this.site.tile, `${prefixOf(this.site, this.pad)}.${name}`);
  }

  input(pin: string): string | undefined {
    return this.reader.input(this.site, pin);
  }

  output(pin: string): string {
    return this.reader.output(this.site, pin);
  }

  /** The nets of pins that the site and its primitive name alike, but for brackets. */
  inputs(pins: readonly string[]): Nets {
    return Object.fromEntries(pins.map((pin) => [pin, this.input(sitePinName(pin))]));
  }

  outputs(pins: readonly string[]): Nets {
    return Object.fromEntries(pins.map((pin) => [pin, this.output(sitePinName(pin))]));
  }

  /** The net of a pin that has an inverter, and whether the cell must still invert it. */
  invertible(pin: string, inverted: boolean): [net: string | undefined, inverted: boolean] {
    return this.reader.isRouted(this.site, pin)
      ? [this.input(pin), inverted]
      : [inverted ? CONST0 : CONST1, false];
  }
}

export const sitePinName = (pin: string): string => pin.replace(/[[\]]/g, '');

/** Whether to invert a pin. A constant has no route, and so is a one that may need inverting. */
export function invertsPin(cell: Cell, pin: string): boolean {
  return isInverted(cell, pin) !== ((cell.pins[pin] ?? CONST0) === CONST0);
}

export function refuseInversions(cell: Cell, pins: readonly string[]): void {
  for (const pin of pins)
    if (isInverted(cell, pin))
      refuseParameter(cell, `IS_${pin}_INVERTED`, 1, 'the device data has no certain bits for that');
}
