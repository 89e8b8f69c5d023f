// How the pins of a RAMB18E1 or a RAMB36E1 lie on the three sites of a tile.

import { CONST1, memo, type FlatPin } from '@weft/ir';
import type { Site, Tile } from '../../chip/tiles.ts';
import type { Layout } from '../../fabric/layout.ts';
import type { BlockWiring } from '../block.ts';
import { isSignal, splitPin } from '../hard-cells.ts';
import { halvesOf, modeOf, SIDES } from './mode.ts';

/** `registerClock` is a pin of the site alone. */
export const PORT_PINS = {
  A: {
    clock: 'CLKARDCLK',
    enable: 'ENARDEN',
    reset: 'RSTRAMARSTRAM',
    registerClock: 'REGCLKARDRCLK',
    registerEnable: 'REGCEAREGCE',
    registerReset: 'RSTREGARSTREG',
    address: 'ADDRARDADDR',
    writeEnable: 'WEA',
  },
  B: {
    clock: 'CLKBWRCLK',
    enable: 'ENBWREN',
    reset: 'RSTRAMB',
    registerClock: 'REGCLKB',
    registerEnable: 'REGCEB',
    registerReset: 'RSTREGB',
    address: 'ADDRBWRADDR',
    writeEnable: 'WEBWE',
  },
} as const;

export const INVERTIBLE: readonly string[] = Object.values(PORT_PINS).flatMap((pins) => [
  pins.clock,
  pins.enable,
  pins.reset,
  pins.registerReset,
]);

export const CASCADES: ReadonlyMap<string, string> = new Map(
  SIDES.map((side) => [`CASCADEIN${side}`, `CASCADEOUT${side}`]),
);

/** The buses that a RAMB36E1 has in each half. Its data bits alternate between the halves instead. */
const DOUBLED: ReadonlySet<string> = new Set(Object.values(PORT_PINS).flatMap((pins) => Object.values(pins)));

/** The lower half can be a FIFO, and its site names its pins for that. */
const FIFO_NAMES: Readonly<Record<string, string | undefined>> = {
  CLKARDCLK: 'RDCLK',
  CLKBWRCLK: 'WRCLK',
  ENARDEN: 'RDEN',
  ENBWREN: 'WREN',
  REGCEAREGCE: 'REGCE',
  REGCLKARDRCLK: 'RDRCLK',
  RSTRAMARSTRAM: 'RST',
  RSTREGARSTREG: 'RSTREG',
};
const FIFO_BUSES: Readonly<Record<string, readonly [string, number] | undefined>> = {
  DOADO: ['DO', 0],
  DOBDO: ['DO', 16],
  DOPADOP: ['DOP', 0],
  DOPBDOP: ['DOP', 2],
};

/** A tile's lower half, its upper half, and the site that is both. */
export function sitesOf({ sites }: Tile): { halves: readonly Site[]; whole: Site } {
  return { halves: sites.slice(0, 2), whole: sites[2] };
}

function wholePins(pin: string): string[] {
  const [bus, bit] = splitPin(pin);
  const index = bus === pin ? '' : bit;
  if (!DOUBLED.has(bus)) return [(bus === 'RDADDRECC' ? 'RDCOUNT' : bus) + index];
  const lower = bus === 'RSTRAMARSTRAM' ? 'RSTRAMARSTRAMLRST' : `${bus}L${index}`;
  return bit === 15 ? [lower] : [lower, `${bus}U${index}`];
}

function halfPins(pin: string, isLower: boolean): string[] {
  const [bus, bit] = splitPin(pin);
  if (bus === pin) return [(isLower && FIFO_NAMES[pin]) || pin];
  // A half has a write enable for each four bits of data.
  if (bus.startsWith('WE')) return [bus + 2 * bit, bus + (2 * bit + 1)];
  const [name, first] = (isLower && FIFO_BUSES[bus]) || [bus, 0];
  return [name + (first + bit)];
}

const pinsByType = memo((type: string) =>
  memo((pin: string) => (type === 'RAMBFIFO36E1' ? wholePins(pin) : halfPins(pin, type === 'FIFO18E1'))),
);

/** The pins of a site that all carry one pin of its cell. */
export const sitePins = (site: Site, pin: string): readonly string[] => pinsByType(site.type)(pin);

export function ramWiring(layout: Layout): BlockWiring {
  const siteOf = ({ cell }: FlatPin): Site => {
    const { site } = layout.placeOf(cell);
    return halvesOf(cell) === 2 ? sitesOf(site.tile).whole : site;
  };
  const modes = memo(modeOf);
  // An output register takes its port's clock. As in Vivado, that of an idle one is tied like its reset.
  const registerClocks = ({ cell, name, net }: FlatPin): string[] =>
    SIDES.flatMap((side) => {
      const { clock, registerClock, registerReset } = PORT_PINS[side];
      if (name !== clock && (name !== registerReset || net.name !== CONST1)) return [];
      return modes(cell)[side].clocksRegister === (name === clock) ? registerClock : [];
    });
  return {
    source: (pin) => layout.chip.pinNode(siteOf(pin), sitePins(siteOf(pin), pin.name)[0]),
    access(pin) {
      if (CASCADES.has(pin.name) && !isSignal(pin.net.name)) return [];
      return [layout.access(siteOf(pin), sitePins(siteOf(pin), pin.name)[0])];
    },
    alsoReach(pin) {
      const site = siteOf(pin);
      const names = [pin.name, ...registerClocks(pin)].flatMap((name) => sitePins(site, name));
      return names.slice(1).map((name) => layout.access(site, name));
    },
  };
}
