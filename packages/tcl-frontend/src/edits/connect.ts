// Putting one end on a net.

import {
  CONST0,
  CONST1,
  findNet,
  isConstant,
  levelOfNet,
  nameList,
  paramBits,
  WeftError,
  type Direction,
  type InstancePin,
} from '@weft/ir';
import { inverterOf } from '../objects/properties/cells.ts';
import type { Draft } from './draft.ts';
import {
  assign,
  boundaryEnd,
  describe,
  drives,
  endsOn,
  isBoundary,
  markEdited,
  netAt,
  otherSide,
  type End,
} from './ends.ts';
import { constantOf, freeName, freeNetName, hasCell, inLevel } from './names.ts';
import { guardLevel, guardNet } from './protection.ts';
import { Segments, type Segment } from './segments.ts';

export interface Connection {
  /** The name of a segment, or a constant. */
  readonly net: string;
  /** With this, pins and nets of this name are made to cross the hierarchy. */
  readonly basename?: string;
}

const TIES: Readonly<Record<string, { type: string; pin: string }>> = {
  [CONST0]: { type: 'GND', pin: 'G' },
  [CONST1]: { type: 'VCC', pin: 'P' },
};

const levelName = (level: string): string => (level === '' ? 'the top level' : `'${level}'`);

/** The name of the net that an end is on, if it is on one. */
export function presentNet(draft: Draft, end: End): string | undefined {
  const net = netAt(draft, end);
  if (net === undefined || isConstant(net) || end.kind === 'leaf') return net;
  // Synthesis gives a port that is joined to nothing a net of its own name.
  if (end.kind === 'port') return net === end.name && endsOn(draft, net).length === 1 ? undefined : net;
  const segment = new Segments(draft).at(end);
  return segment && (segment.names.at(0) ?? net);
}

function addNet(draft: Draft, base: string): string {
  const name = freeNetName(draft, base);
  draft.put('nets', [{ name, aliases: [], properties: {} }]);
  return name;
}

/** A constant cannot pass a pin, since the IR does not say which loads came that way. A GND or VCC cell's net can. */
function tieCellNet(draft: Draft, constant: string, level: string): string {
  const { type, pin } = TIES[constant];
  const name = freeName(inLevel(level, type), (candidate) => hasCell(draft, candidate));
  const net = addNet(draft, `${name}_net`);
  draft.put('cells', [
    { name, type, ...(level && { parent: level }), params: {}, pins: { [pin]: net }, properties: {} },
  ]);
  return net;
}

export function connect(draft: Draft, given: Connection, end: End): void {
  const action = `connect ${describe(end)} to net '${given.net}'`;
  const [constant, present] = [constantOf(given.net), presentNet(draft, end)];
  const record = constant ? undefined : findNet(draft.netlist, given.net);
  if (present !== undefined) {
    if (netAt(draft, end) === (constant ?? record?.name))
      return draft.log.info('Edit 1-10', `The ${describe(end)} is already on net '${given.net}'.`);
    // A net in the instance can also reach its pin from outside.
    const outer =
      end.kind === 'inside' && given.basename !== undefined && otherSide(draft, { ...end, kind: 'inside' });
    if (outer && presentNet(draft, outer) === undefined) return connect(draft, given, outer);
    throw new WeftError(
      'Edit 1-11',
      `Cannot ${action}: it is on net '${present}'. Use disconnect_net first.`,
    );
  }
  guardLevel(draft, end.level, action);
  warnOfInverter(draft, end);
  if (!record) {
    // The constant needs no driver, and a script may go on to use the net of the cell that it made for one.
    if (end.kind === 'leaf' && draft.leaf(end.cell)?.type === TIES[constant!].type)
      return assign(draft, [[end, addNet(draft, `${end.cell}_net`)]]);
    if (drives(end) || (isBoundary(end) && (end.direction === 'out') === (end.kind === 'outside')))
      throw new WeftError('Edit 1-12', `Cannot ${action}: it drives its net, and so does the constant.`);
    if (isBoundary(end)) return connect(draft, { net: tieCellNet(draft, constant!, end.level) }, end);
    assign(draft, [[end, constant]]);
    return markEdited(draft, [end]);
  }
  guardNet(draft, given.net, action);
  const isBeside = (name: string): boolean => levelOfNet(draft.netlist, name) === end.level;
  // Most connections change one row, however many loads the net has.
  if (end.kind === 'leaf' && !record.segments && [record.name, ...record.aliases].some(isBeside))
    assign(draft, [[end, record.name]]);
  else join(draft, given, end, action);
  markEdited(draft, [end]);
  if (end.kind !== 'leaf' || end.direction === 'out') warnOfRivals(draft, end);
}

function join(draft: Draft, { net, basename }: Connection, end: End, action: string): void {
  const segments = new Segments(draft);
  const start = segments.named(net);
  const joined = segments.joinedTo(start);
  const beyond = segments.beyond(end);
  const existing = (level: string): Segment | undefined => joined.find((segment) => segment.level === level);
  const source = [...joined.flatMap(({ ends }) => [...ends]), end].find(drives);
  const leaves = (instance: string): boolean => {
    if (source) return draft.isWithin(source.level, instance);
    const fromEnd = isBoundary(end) && (end.direction === 'out') === (end.kind === 'outside');
    return draft.isWithin(fromEnd ? end.level : start.level, instance);
  };

  const reach = (level: string): Segment => {
    const known = existing(level);
    if (known) return known;
    if (basename === undefined) {
      const text = `Cannot ${action}: the net lies in ${levelName(start.level)}, not in ${levelName(level)}. Use -hierarchical.`;
      throw new WeftError('Edit 1-13', text);
    }
    const child = draft.lineage(start.level).find(({ parent = '' }) => parent === level);
    const crossed = child?.name ?? level;
    const near = reach(child ? crossed : draft.levelOf(level));
    guardLevel(draft, crossed, action);
    const direction: Direction = end.direction === 'inout' ? 'inout' : leaves(crossed) ? 'out' : 'in';
    const pin = addPin(draft, crossed, basename, { direction });
    const segment = segments.add({
      level,
      names: [freeNetName(draft, inLevel(level, child ? basename : pin))],
      ends: new Set(),
    });
    const [inner, outer] = child ? [near, segment] : [segment, near];
    segments.attach(inner, boundaryEnd(draft.instance(crossed)!, pin, 'inside'));
    segments.attach(outer, boundaryEnd(draft.instance(crossed)!, pin, 'outside'));
    return segment;
  };

  const target = reach(end.level);
  if (end.kind === 'port') {
    segments.at(end);
    segments.detach(end);
  }
  if (beyond?.names.length) guardNet(draft, beyond.names[0], action);
  segments.attach(target, end);
  segments.commit();
}

function addPin(draft: Draft, name: string, base: string, pin: InstancePin): string {
  const instance = draft.instance(name)!;
  const own = freeName(base, (candidate) => Object.hasOwn(instance.pins, candidate));
  draft.put('instances', [{ ...instance, pins: { ...instance.pins, [own]: pin } }]);
  return own;
}

/** The flow moves inverters into cells, and ties some pins low as an inverted one. */
function warnOfInverter(draft: Draft, end: End): void {
  const cell = end.kind === 'leaf' ? draft.leaf(end.cell) : undefined;
  const [parameter, bit] = inverterOf(end.pin);
  if (!cell || ((paramBits(cell, parameter) >> bit) & 1n) === 0n) return;
  const advice = `To end that: set_property IS_INVERTED false [get_pins {${end.name}}]`;
  draft.log.warning('Edit 1-28', `The ${describe(end)} inverts its signal. ${advice}`);
}

function warnOfRivals(draft: Draft, end: End): void {
  const net = netAt(draft, end)!;
  const drivers = endsOn(draft, net).filter(drives);
  if (drivers.length < 2) return;
  const text = `Net '${net}' now has ${drivers.length} drivers: ${nameList(drivers.map(({ name }) => name))}. It must have one before placement.`;
  draft.log.warning('Edit 1-14', text);
}
