// A net as the hierarchy shows it: a segment in each level that it passes.

import type { Net, Netlist } from './design.ts';
import { lookup } from './table.ts';

const OPEN_PORT = '<open>';

/** Every port has a net. One that an edit has left open has this one, which scripts do not see. */
export function openPortNet(port: string): string {
  return OPEN_PORT + port;
}

export function isOpenPortNet(net: string): boolean {
  return net.startsWith(OPEN_PORT);
}

/** The instance in which a net has this name, or '' at the top level. */
export function levelOfNet({ instances }: Netlist, name: string): string {
  for (let end = name.lastIndexOf('/'); end > 0; end = name.lastIndexOf('/', end - 1))
    if (lookup(instances, name.slice(0, end))) return name.slice(0, end);
  return '';
}

/**
 * The name of the segment that `end`, a pin's full name or a port, is on in `level`. An instance's pin has
 * one in the instance and one in its parent. There is none where optimisation took the net past the pins.
 */
export function segmentAt(netlist: Netlist, net: Net, level: string, end: string): string | undefined {
  const names = [net.name, ...net.aliases].filter((name) => levelOfNet(netlist, name) === level);
  const own = (name: string): readonly string[] | undefined =>
    net.segments && Object.hasOwn(net.segments, name) ? net.segments[name] : undefined;
  return names.find((name) => own(name)?.includes(end)) ?? names.find((name) => !own(name));
}
