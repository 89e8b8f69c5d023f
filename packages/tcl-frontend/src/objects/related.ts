import { isConstant, lookup, rows, type Design } from '@weft/ir';
import type { Session } from '../session.ts';
import { findNet, findPin, netScope, parentOf, pinsOf, type DesignObject, type Pin } from './model.ts';
import { pinsOn } from './names.ts';

export type Connected = 'port' | 'cell' | 'net' | 'pin';

/** The name that a net has inside `scope`, or its own if it has none there. */
function segment(design: Design, net: string, scope: string): string {
  const names = [net, ...(lookup(design.netlist.nets, net)?.aliases ?? [])];
  return names.find((name) => netScope(design, name) === scope) ?? net;
}

/** The pins on one segment of a net or, with `leaf`, the pins of primitives on the whole of it. */
function pinsOnNets(session: Session, names: readonly string[], leaf: boolean): Pin[] {
  const { design } = session;
  const scopes = new Map<string | undefined, Set<string>>();
  for (const name of names) {
    const net = findNet(design, name)?.name ?? name;
    scopes.set(net, (scopes.get(net) ?? new Set<string>()).add(netScope(design, name)));
  }
  return [...scopes].flatMap(([net, wanted]) =>
    pinsOn(design, session.part.library, net).filter((pin) =>
      leaf ? pin.isLeaf : wanted.has(parentOf(design, pin.cell)) || wanted.has(pin.cell),
    ),
  );
}

/** `-of_objects`: the names of the objects of one kind that touch any of `objects`. */
export function related(
  session: Session,
  kind: Connected,
  objects: readonly DesignObject<Connected>[],
  leaf: boolean,
): string[] {
  const { design } = session;
  const { library } = session.part;
  const { ports } = design.netlist;
  const named = (of: Connected): string[] => objects.filter((o) => o.kind === of).map(({ name }) => name);
  const nets = [...named('net'), ...named('port').map((port) => lookup(ports, port)!.net)];
  const pins = [
    ...named('pin').map((pin) => findPin(design, library, pin)!),
    ...named('cell').flatMap((cell) => pinsOf(design, library, cell)),
  ];
  if (kind === 'pin' || kind === 'cell') {
    const touching = nets.length > 0 ? [...pins, ...pinsOnNets(session, nets, leaf)] : pins;
    return touching.map((pin) => (kind === 'pin' ? pin.name : pin.cell));
  }
  for (const { net, cell } of pins) if (net) nets.push(segment(design, net, parentOf(design, cell)));
  const signals = nets.filter((net) => !isConstant(net));
  if (kind === 'net') return signals;
  const wanted = new Set(signals.map((net) => findNet(design, net)?.name));
  return rows(ports).flatMap((port) => (wanted.has(port.net) ? [port.name] : []));
}
