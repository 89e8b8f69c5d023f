// What the families' insertion of IO buffers has in common.

import { isConstant, WeftError, type FlatNet, type Port } from '@weft/ir';

/** The cell that Yosys leaves on a tristate port, until the port's IO buffer takes its place. */
export const TRISTATE = '$_TBUF_';

export function isInternallyDriven(port: Port, net: FlatNet): boolean {
  if (port.direction === 'in') return false;
  return (
    isConstant(net.name) || net.drivers.length > 0 || net.ports.some(({ direction }) => direction === 'in')
  );
}

/** The port through which the fabric reads a net, if it comes from outside. `id` is the family's number for a refusal. */
export function readerOf(net: FlatNet, id: string): Port | undefined {
  const tristate = net.drivers[0]?.cell.type === TRISTATE;
  if (!tristate && (isConstant(net.name) || net.drivers.length > 0)) return undefined;
  const [first, ...rest] = net.ports.filter(({ direction }) => direction === 'inout');
  const input = net.ports.find(({ direction }) => direction === 'in');
  if (!input && rest.length > 0) {
    const text = `Bidirectional ports '${first.name}' and '${rest[0].name}' are joined, which the chip cannot do.`;
    throw new WeftError(id, text, first.source);
  }
  return input ?? first ?? (tristate ? net.ports[0] : undefined);
}

/** Vivado's name: `led_OBUF[3]` for `led[3]`. */
export function innerName(port: Port, buffer: string): string {
  return port.name.replace(/(\[-?\d+\])?$/, `_${buffer}$1`);
}
