// The ports of a file that is scoped to an instance.

import { isConstant, lookup, rows } from '@weft/ir';
import type { Session } from '../session.ts';
import { pinsOf, type DesignObject, type Pin } from './model.ts';
import { pinsOn } from './names.ts';

export function boundaryPins({ design, part, scope }: Session): Pin[] {
  return pinsOf(design, part.library, scope);
}

const portsOn = ({ design }: Session, net: string | undefined): DesignObject<'port'>[] =>
  rows(design.netlist.ports).flatMap((port) =>
    port.net === net && !isConstant(net) ? { kind: 'port', name: port.name } : [],
  );

/** As in Vivado: the port of the design that a pin is wired straight to, or else the pin. */
export function asPort(session: Session, { name, net }: Pin): DesignObject<'port' | 'pin'>[] {
  const ports = portsOn(session, net);
  return ports.length > 0 ? ports : [{ kind: 'pin', name }];
}

/** The ports of the design whose buffers are on a pin of the instance. Any other object stays as it is. */
export function throughBuffers<Object extends DesignObject>(
  session: Session,
  object: Object,
): (Object | DesignObject<'port'>)[] {
  const { scope } = session;
  const own =
    scope && object.kind === 'pin' && boundaryPins(session).find(({ name }) => name === object.name);
  if (!own || isConstant(own.net)) return [object];
  const { design, part } = session;
  const ports = pinsOn(design, part.library, own.net).flatMap(({ cell, pin, direction }) => {
    const leaf = lookup(design.netlist.cells, cell);
    const isOutside =
      leaf && !cell.startsWith(`${scope}/`) && (direction === 'out') === (own.direction === 'in');
    if (!isOutside) return [];
    const declared = part.library.primitives.get(leaf.type)?.pins ?? {};
    // Only a plain path to the pad makes the pin stand for the port.
    const pads = part.timing
      .cell(leaf)
      .arcs.flatMap(({ from, to }) => (from === pin ? to : to === pin ? from : []))
      .filter((other) => declared[other]?.pad);
    return [...new Set(pads)].flatMap((pad) => portsOn(session, leaf.pins[pad]));
  });
  return ports.length > 0 ? ports : [object];
}
