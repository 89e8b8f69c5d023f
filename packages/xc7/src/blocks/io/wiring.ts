// The pins of the sites that the pins of IO cells stand for.

import { NONE, type PinAccess } from '@weft/device';
import { isConstant, type FlatPin } from '@weft/ir';
import type { Site } from '../../chip/tiles.ts';
import type { Layout } from '../../fabric/layout.ts';
import type { BlockWiring } from '../block.ts';
import { BUFFERS } from './buffers.ts';
import { sitePinName } from './logic-site.ts';
import { registerPins } from './ologic.ts';
import { pinoutOf } from './pins.ts';
import { registerOf } from './registers.ts';

export const isDelayed = ({ net }: FlatPin): boolean =>
  /^[IO]DELAYE2$/.test(net.drivers.at(0)?.cell.type ?? '');

function bufferPins(pin: FlatPin): string[] {
  if (BUFFERS.get(pin.cell.type)?.pads.includes(pin.name)) return [];
  // A bit of the ODELAYE2 joins it to the buffer.
  if (pin.net.drivers.at(0)?.cell.type === 'ODELAYE2') return [];
  return [pin.name === 'I' ? 'O' : 'T'];
}

function inputRegisterPins(pin: FlatPin): string[] {
  if (pin.name === 'D') return [isDelayed(pin) ? 'DDLY' : 'D'];
  return pin.name === 'C' ? ['CLK', 'CLKB'] : [pin.name === 'CE' ? 'CE1' : 'SR'];
}

export function ioWiring(layout: Layout): BlockWiring {
  const { chip } = layout;
  const pathOf = ({ cell }: FlatPin): 'data' | 'tristate' =>
    layout.placeOf(cell).cells.tristate?.name === cell.name ? 'tristate' : 'data';

  function sitePins(pin: FlatPin, kind: string): string[] {
    const { cell, name, net } = pin;
    if (kind === 'IOB') return bufferPins(pin);
    // A constant comes from the pin's inverter.
    if (isConstant(net.name) && (name === 'DATAIN' || (kind === 'OLOGIC' && /^[DT]\d?$/.test(name))))
      return [];
    if (cell.type === 'OSERDESE2' && /^T\d$/.test(name) && !('TQ' in cell.pins)) return [];
    if (cell.type.endsWith('SERDESE2')) return [name === 'RST' ? 'SR' : name];
    if (kind !== 'ILOGIC' && kind !== 'OLOGIC') return [sitePinName(name)];
    if (!/^(C|CE|D\d?)$/.test(name) && name !== registerOf(cell).reset) return [];
    return kind === 'ILOGIC' ? inputRegisterPins(pin) : registerPins(name, pathOf(pin));
  }

  /** Vivado also clocks CLKB of an OLOGIC. The last PIP to it has no known bits, so the route ends before that. */
  function secondClock(site: Site): PinAccess[] {
    const pips = chip
      .pipsInto(chip.pinNode(site, 'CLKB'))
      .filter((pip) => chip.pip(pip).source.includes('OCLKM'));
    return pips.map((pip) => ({ ...layout.access(site, 'CLK'), node: chip.pipSource(pip) }));
  }

  function accessOf(pin: FlatPin): PinAccess[] {
    const { site, pack } = layout.placeOf(pin.cell);
    const names = sitePins(pin, pack.kind);
    const own = names.map((name) => layout.access(site, name));
    const isClock = pack.kind === 'OLOGIC' && names[0] === 'CLK' && !isConstant(pin.net.name);
    return isClock ? [...own, ...secondClock(site)] : own;
  }

  return {
    source(pin) {
      const { site, pack } = layout.placeOf(pin.cell);
      const { name } = pin;
      if (pack.kind === 'IOB') {
        if (BUFFERS.get(pin.cell.type)?.pads.includes(name)) return NONE;
        const negative = pinoutOf(layout.target).bySite.get(site.name)?.partner?.site;
        return chip.pinNode(name === 'OB' && negative ? negative : site, 'I');
      }
      if (name !== 'Q') return chip.pinNode(site, sitePinName(name));
      return chip.pinNode(site, pack.kind === 'ILOGIC' ? 'Q1' : pathOf(pin) === 'data' ? 'OQ' : 'TQ');
    },
    access: (pin) => accessOf(pin).slice(0, 1),
    alsoReach: (pin) => accessOf(pin).slice(1),
  };
}
