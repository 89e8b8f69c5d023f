// Which primitive takes which site, and which pins carry clocks.

import type { Cell, FlatPin } from '@weft/ir';
import type { Site } from '../../chip/tiles.ts';
import { PRIMITIVES } from '../../library/primitives.ts';

/** Each is a type of site, and the kind of its slots. */
export const KINDS = ['MMCME2_ADV', 'PLLE2_ADV', 'BUFIO', 'BUFR', 'BUFHCE', 'BUFGCTRL'] as const;
export type Kind = (typeof KINDS)[number];

const TYPES: Readonly<Record<Kind, string>> = {
  MMCME2_ADV: 'MMCME2_ADV MMCME2_BASE',
  PLLE2_ADV: 'PLLE2_ADV PLLE2_BASE',
  BUFIO: 'BUFIO',
  BUFR: 'BUFR',
  BUFHCE: 'BUFH BUFHCE',
  BUFGCTRL: 'BUFG BUFGCE BUFGCE_1 BUFGMUX BUFGMUX_1 BUFGMUX_CTRL BUFGCTRL',
};

export const KIND_OF: ReadonlyMap<string, Kind> = new Map(
  KINDS.flatMap((kind) => TYPES[kind].split(' ').map((type) => [type, kind] as const)),
);

export const isManager = ({ type }: Cell): boolean => /^(MMCM|PLL)E2_/.test(type);
export const isBuffer = (cell: Cell): boolean => KIND_OF.has(cell.type) && !isManager(cell);

/** Whether its clock can come only over the clock network. */
export const needsDedicatedInput = ({ type }: Cell): boolean => /^BUF(IO|H|HCE)$/.test(type);

/** A pin by which a clock enters a buffer or a clock manager. */
export const isClockInput = ({ cell, name }: FlatPin): boolean =>
  KIND_OF.has(cell.type) && /^(I[01]?|CLKIN[12]|CLKFBIN)$/.test(name);

/** A pin by which a clock leaves one. */
export const isClockOutput = ({ cell, name }: FlatPin): boolean =>
  KIND_OF.has(cell.type) && /^(O|CLK(FB)?OUT\d?B?)$/.test(name);

/** A pin at the end of the clock network, such as that of a flip-flop. */
export const isClockPin = ({ cell, name }: FlatPin): boolean =>
  PRIMITIVES.get(cell.type)?.pins[name]?.clock === true;

/** The site's name for a clock input or output. */
export const sitePin = ({ cell, name }: FlatPin): string =>
  name === 'I' && KIND_OF.get(cell.type) === 'BUFGCTRL' ? 'I0' : name;

/** The clock region that a site serves. A BUFH stands on the spine, and drives the side that its name gives. */
export function regionOf({ type, name, tile }: Site): string | undefined {
  return type === 'BUFHCE'
    ? tile.clockRegion?.replace(/^X\d+/, /_(X\d)/.exec(name)?.[1] ?? '')
    : tile.clockRegion;
}

/** A pin by which a pad's signal leaves its buffer. */
export const isPadOutput = ({ cell, direction }: FlatPin): boolean =>
  direction === 'out' && /^IO?BUF/.test(cell.type);

/** A site spells the bits of a bus without brackets. */
export const withoutBrackets = (pin: string): string => pin.replace(/[[\]]/g, '');
