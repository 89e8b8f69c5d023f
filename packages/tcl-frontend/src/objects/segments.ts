// The segments of nets, and the pins on them.

import {
  findNet,
  groupBy,
  isConstant,
  isOpenPortNet,
  levelOfNet,
  lookup,
  segmentAt,
  type Design,
  type Net,
  type Netlist,
} from '@weft/ir';
import type { Session } from '../session.ts';
import { parentOf, type Pin } from './model.ts';
import { pinsOn } from './names.ts';
import { localName } from './scope.ts';

export type Side = 'upper' | 'lower';

/** A net as a script holds it. The constants have a segment in every level, such as `u0/<const1>`. */
export interface Segment {
  readonly name: string;
  readonly level: string;
  readonly net: Net;
}

export function findSegment({ netlist }: Design, name: string): Segment | undefined {
  const level = levelOfNet(netlist, name);
  const local = localName(name, level);
  const net = isConstant(local) ? { name: local, aliases: [], properties: {} } : findNet(netlist, name);
  return net && !isOpenPortNet(name) ? { name, level, net } : undefined;
}

const byLevel = new WeakMap<Net, { instances: unknown; names: Map<string, string[]> }>();

/** A clock has a name in every instance, so these are kept. */
function namesByLevel(netlist: Netlist, net: Net): ReadonlyMap<string, readonly string[]> {
  const known = byLevel.get(net);
  if (known?.instances === netlist.instances) return known.names;
  const names = groupBy([net.name, ...net.aliases], (name) => levelOfNet(netlist, name));
  if (net.aliases.length > 1) byLevel.set(net, { instances: netlist.instances, names });
  return names;
}

/** The segment of the net `main` that a pin or port is on in `level`. A net that passes the hierarchy by gives its main name. */
export function segmentOfEnd({ netlist }: Design, main: string, level: string, end: string): string {
  if (isConstant(main)) return level ? `${level}/${main}` : main;
  const net = lookup(netlist.nets, main);
  const [name, ...aliases] = (net && namesByLevel(netlist, net).get(level)) ?? [];
  return (net && name !== undefined && segmentAt(netlist, { ...net, name, aliases }, level, end)) || main;
}

/** The pin of an instance has a segment on each side, and that of a leaf only the upper one. */
export function segmentOfPin(design: Design, pin: Pin, side: Side): string | undefined {
  if (pin.net === undefined || pin.open === (side === 'upper' ? 'outside' : 'inside')) return undefined;
  if (side === 'lower' && pin.isLeaf) return undefined;
  return segmentOfEnd(design, pin.net, side === 'upper' ? parentOf(design, pin.cell) : pin.cell, pin.name);
}

/** A segment may have several names, since the HDL may assign one wire to another. This one stands for them all. */
export function usualName(design: Design, { name, level, net }: Segment): string {
  if (net.aliases.length === 0 || Object.hasOwn(net.segments ?? {}, name)) return name;
  return segmentOfEnd(design, net.name, level, '');
}

/** All the segments of its net, from the top down. */
export function segmentsOf(design: Design, segment: Segment): string[] {
  const { net } = segment;
  if (isConstant(net.name)) return [segment.name];
  const own = usualName(design, segment);
  const depth = (level: string): number => (level ? 1 + depth(parentOf(design, level)) : 0);
  return [...namesByLevel(design.netlist, net)]
    .sort(([a], [b]) => depth(a) - depth(b))
    .flatMap(([level, names]) => [...new Set(names.map((name) => usualName(design, { name, level, net })))])
    .map((name) => (name === own ? segment.name : name));
}

const bySegment = new WeakMap<readonly Pin[], Map<string, Pin[]>>();

/** The pins on one segment, those of instances included. */
export function pinsOfSegment({ design, part }: Session, segment: Segment): readonly Pin[] {
  const all = pinsOn(design, part.library, segment.net.name);
  let groups = bySegment.get(all);
  if (!groups) {
    bySegment.set(all, (groups = new Map()));
    for (const pin of all)
      for (const name of new Set([segmentOfPin(design, pin, 'upper'), segmentOfPin(design, pin, 'lower')]))
        if (name !== undefined && !groups.get(name)?.push(pin)) groups.set(name, [pin]);
  }
  return groups.get(usualName(design, segment)) ?? [];
}

const leavesAmong = new WeakMap<readonly Pin[], readonly Pin[]>();

/** The pins of primitives on the whole net. Each level has its own constants. */
export function leafPinsOf(session: Session, segment: Segment): readonly Pin[] {
  const { name } = segment.net;
  const pins = isConstant(name)
    ? pinsOfSegment(session, segment)
    : pinsOn(session.design, session.part.library, name);
  let leaves = leavesAmong.get(pins);
  if (!leaves) leavesAmong.set(pins, (leaves = pins.filter(({ isLeaf }) => isLeaf)));
  return leaves;
}
