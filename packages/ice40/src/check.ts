import type { Violation } from '@weft/device';
import { nameList, WeftError } from '@weft/ir';
import type { Target } from './chip/target.ts';
import type { Layout } from './fabric/layout.ts';
import { ioMode, pinOf } from './library/io.ts';
import { isPadPin, kindOf } from './library/kinds.ts';
import { pinSource } from './pack/pins.ts';
import { chooseSlots } from './pack/slots.ts';

/** Pins and their properties may have been set since the design was placed. */
function stalePlacement(target: Target, layout: Layout): Violation[] {
  const violation = (text: string, location?: Violation['location']): Violation => ({
    rule: 'PLACE-1',
    text,
    location,
    waivable: false,
  });
  try {
    const slots = chooseSlots(target, layout.design);
    return [...layout.slots].flatMap(([{ cell }, slot]) => {
      const allowed = cell && slot.kind !== 'GB' ? slots.get(cell.name) : undefined;
      if (!cell || !allowed || allowed.includes(slot.name)) return [];
      const port = layout.flat.net(cell.pins.PACKAGE_PIN ?? cell.pins.PACKAGEPIN)?.ports[0];
      const text = `'${port?.name ?? cell.name}' was placed on ${slot.name}, which its constraints no longer allow. Run place_design again.`;
      return [violation(text, pinSource(port))];
    });
  } catch (error) {
    if (!(error instanceof WeftError)) throw error;
    return [violation(error.message, error.location)];
  }
}

function unconstrainedPorts({ flat }: Layout): Violation[] {
  const ports = flat.ports.filter((port) => {
    const net = flat.net(port.net);
    const pad = net && [...net.loads, ...net.drivers].find(isPadPin)?.cell;
    // The LED driver has its own pins.
    if (pinOf(port) !== undefined || !pad || kindOf(pad) === 'RGBA_DRV') return false;
    return kindOf(pad) !== 'IO' || ioMode(pad, flat).reads || ioMode(pad, flat).drives;
  });
  if (ports.length === 0) return [];
  const text =
    `${ports.length} of ${flat.ports.length} ports have no PACKAGE_PIN: ${nameList(ports.map(({ name }) => name))}. ` +
    'A pin that the placer picks may clash with the board.';
  return [{ rule: 'UCIO-1', text, location: ports[0].source, waivable: true }];
}

export function checkDesign(target: Target, layout: Layout): Violation[] {
  return [...stalePlacement(target, layout), ...unconstrainedPorts(layout)];
}
