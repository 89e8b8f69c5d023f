// `-of_objects` among ports, cells, nets and pins.

import { isConstant, isOpenPortNet, lookup } from '@weft/ir';
import type { Session } from '../session.ts';
import { findPin, pinsOf, type DesignObject, type Pin } from './model.ts';
import { portsOn } from './names.ts';
import { findSegment, leafPinsOf, pinsOfSegment, segmentOfEnd, segmentOfPin, type Side } from './segments.ts';

export type Connected = 'port' | 'cell' | 'net' | 'pin';

export interface Reach {
  /** Follow nets through the hierarchy, to the pins of primitives. */
  readonly leaf?: boolean;
  /** Which net of an instance's pin is meant. */
  readonly boundaryType?: Side | 'both';
}

/** The objects of one kind that touch any of `objects`: pins as they are, and the others by name. */
export function related(
  session: Session,
  kind: Connected,
  objects: readonly DesignObject<Connected>[],
  { leaf, boundaryType = 'upper' }: Reach,
): (string | Pin)[] {
  const { design } = session;
  const { library } = session.part;
  const named = (of: Connected): string[] =>
    objects.flatMap((object) => (object.kind === of ? object.name : []));
  const netsOfPorts = named('port')
    .flatMap((name) => lookup(design.netlist.ports, name) ?? [])
    .flatMap(({ name, net }) => (isOpenPortNet(net) ? [] : segmentOfEnd(design, net, '', name)));
  const nets = [...named('net'), ...netsOfPorts];
  const pins = [
    ...named('pin').flatMap((name) => findPin(design, library, name) ?? []),
    ...named('cell').flatMap((name) => pinsOf(design, library, name)),
  ];
  const segments = nets.flatMap((name) => findSegment(design, name) ?? []);

  if (kind === 'pin' || kind === 'cell') {
    const wholeNets = new Map(
      segments.map((each) => [isConstant(each.net.name) ? each.name : each.net.name, each]),
    );
    const onNets = leaf
      ? [...wholeNets.values()].flatMap((segment) => leafPinsOf(session, segment))
      : segments.flatMap((segment) => pinsOfSegment(session, segment));
    const all = pins.concat(onNets);
    return kind === 'pin' ? all : [...named('cell'), ...all.map(({ cell }) => cell)];
  }
  if (kind === 'net') {
    const sidesOf = ({ isLeaf }: Pin): Side[] =>
      isLeaf ? ['upper'] : boundaryType === 'both' ? ['upper', 'lower'] : [boundaryType];
    return [
      ...nets,
      ...pins.flatMap((pin) => sidesOf(pin).flatMap((side) => segmentOfPin(design, pin, side) ?? [])),
    ];
  }
  const signals = new Set([...segments.map(({ net }) => net.name), ...pins.flatMap(({ net }) => net ?? [])]);
  return [...signals].flatMap((net) => (isConstant(net) ? [] : portsOn(design, net).map(({ name }) => name)));
}
