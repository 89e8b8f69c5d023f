// The ports of a file that is scoped to an instance.

import { isConstant, lookup } from '@weft/ir';
import type { Session } from '../session.ts';
import { pinsOf, type DesignObject, type Pin } from './model.ts';
import { pinsOn, portsOn } from './names.ts';

export function boundaryPins({ design, part, scope }: Session): Pin[] {
  return pinsOf(design, part.library, scope);
}

const portsOf = ({ design }: Session, net: string | undefined): DesignObject<'port'>[] =>
  net === undefined || isConstant(net)
    ? []
    : portsOn(design, net).map(({ name }) => ({ kind: 'port', name }));

/** As in Vivado: the port of the design that a pin is wired straight to, or else the pin. */
export function asPort(session: Session, { name, net }: Pin): DesignObject<'port' | 'pin'>[] {
  const ports = portsOf(session, net);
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
    return [...new Set(pads)].flatMap((pad) => portsOf(session, leaf.pins[pad]));
  });
  return ports.length > 0 ? ports : [object];
}
