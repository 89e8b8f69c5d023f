// The rules that `write_bitstream` holds the ports to.

import type { Violation } from '@weft/device';
import { isConstant, nameList, WeftError } from '@weft/ir';
import type { Layout } from '../../fabric/layout.ts';
import type { Use } from './banks.ts';
import { standardOf } from './buffers.ts';
import { isProcessors, pinOf, planOf } from './plan.ts';

function lacking(rule: string, uses: readonly Use[], text: (names: string) => string): Violation[] {
  const ports = uses.flatMap(({ bond }) => bond.ports);
  if (ports.length === 0) return [];
  const names = nameList(ports.map(({ name }) => name));
  return [{ rule, text: text(names), location: ports[0].source, waivable: true }];
}

/** A port that is told to have no buffer reaches no pad. */
function unbuffered({ flat }: Layout, uses: readonly Use[]): Violation[] {
  const buffered = new Set(uses.flatMap(({ bond }) => bond.ports));
  const ports = flat.ports.filter((port) => {
    const { drivers = [], loads = [], ports: joined = [] } = flat.net(port.net) ?? {};
    const isUsed = isConstant(port.net) || drivers.length + loads.length + joined.length > 1;
    return isUsed && !buffered.has(port) && !isProcessors(port, flat);
  });
  if (ports.length === 0) return [];
  const text = `These ports are in use, but have no IO buffer: ${nameList(ports.map(({ name }) => name))}.`;
  return [{ rule: 'RPBF-1', text, location: ports[0].source, waivable: false }];
}

export function checkIo(layout: Layout): Violation[] {
  let uses: readonly Use[];
  try {
    ({ uses } = planOf(layout.design, layout.target));
  } catch (error) {
    // A bank's properties may have changed since packing.
    if (!(error instanceof WeftError)) throw error;
    return [{ rule: 'BIVC-1', text: error.message, location: error.location, waivable: false }];
  }
  const stale = uses.filter(({ bond, pad }) => layout.placeOf(bond.cell).site !== pad.site);
  return [
    ...unbuffered(layout, uses),
    ...lacking('PIN-1', stale, (names) => `${names} are not on their pins. Run place_design again.`).map(
      (violation) => ({ ...violation, waivable: false }),
    ),
    ...lacking(
      'NSTD-1',
      uses.filter(({ bond }) => !standardOf(bond)),
      (names) =>
        `These ports have no IOSTANDARD: ${names}. A default may not suit the voltages of the board.`,
    ),
    ...lacking(
      'UCIO-1',
      uses.filter(({ bond }) => !bond.ports.some(pinOf) && !bond.cell.properties.LOC),
      (names) => `These ports have no PACKAGE_PIN: ${names}. A pin that Weft picks may clash with the board.`,
    ),
  ];
}
