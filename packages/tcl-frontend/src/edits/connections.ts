// Connecting and disconnecting one end.

import {
  CONST0,
  CONST1,
  findNet,
  isConstant,
  levelOfNet,
  nameList,
  paramBits,
  reached,
  WeftError,
  type Direction,
  type InstancePin,
} from '@weft/ir';
import type { DesignObject } from '../objects/model.ts';
import { inverterOf } from '../objects/properties/cells.ts';
import { replicasOf } from '../objects/replicas.ts';
import type { Draft } from './draft.ts';
import {
  assign,
  boundaryEnd,
  drives,
  endsOn,
  isBoundary,
  leafEnd,
  markEdited,
  netAt,
  otherSide,
  portEnd,
  type End,
} from './ends.ts';
import { constantOf, folderOf, freeName, freeNetName, hasCell, inLevel, localName } from './names.ts';
import { guardConnection, guardLevel, guardNet } from './protection.ts';
import { prune } from './prune.ts';
import { Segments, type Segment } from './segments.ts';

export interface Connection {
  /** The name of a segment, or a constant. */
  readonly net: string;
  /** With this, pins and nets of this name are made to cross the hierarchy. */
  readonly basename?: string;
}

/** An instance's pin is taken from the side on which `level` lies. */
export function endOf(draft: Draft, { kind, name }: DesignObject<'pin' | 'port'>, level = ''): End {
  if (kind === 'port') return portEnd(draft.port(name)!);
  const [cell, pin] = [folderOf(name), localName(name)];
  const leaf = draft.leaf(cell);
  if (leaf) return leafEnd(draft, leaf, pin);
  return boundaryEnd(draft.instance(cell)!, pin, draft.isWithin(level, cell) ? 'inside' : 'outside');
}

const TIES: Readonly<Record<string, { type: string; pin: string }>> = {
  [CONST0]: { type: 'GND', pin: 'G' },
  [CONST1]: { type: 'VCC', pin: 'P' },
};

const describe = ({ kind, name }: End): string => `${kind === 'port' ? 'port' : 'pin'} '${name}'`;
const levelName = (level: string): string => (level === '' ? 'the top level' : `'${level}'`);

/** The name of the net that an end is on, if it is on one. */
function presentNet(draft: Draft, end: End): string | undefined {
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
  // Most connections change one row, however many loads the net has.
  if (end.kind === 'leaf' && !record.segments && levelOfNet(draft.netlist, given.net) === end.level)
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

/** Packing copies cells, and a script that was written for the netlist knows only the original. */
function warnOfCopies(draft: Draft, ends: readonly End[]): void {
  if (!reached(draft.design, 'packed') && !draft.design.previous) return;
  const given = new Set(ends.map(({ name }) => name));
  for (const end of ends.filter(({ kind, direction }) => kind === 'leaf' && direction === 'in')) {
    const copies = replicasOf(draft.design, end.cell).filter(
      ({ pins }) => pins[end.pin] === netAt(draft, end),
    );
    const left = copies.map(({ name }) => `${name}/${end.pin}`).filter((name) => !given.has(name));
    if (left.length > 0)
      draft.log.critical(
        'Edit 1-29',
        `The ${describe(end)} is disconnected, but not its copies: ${nameList(left)}.`,
      );
  }
}

function warnOfRivals(draft: Draft, end: End): void {
  const net = netAt(draft, end)!;
  const drivers = endsOn(draft, net).filter(drives);
  if (drivers.length < 2) return;
  const text = `Net '${net}' now has ${drivers.length} drivers: ${nameList(drivers.map(({ name }) => name))}. It must have one before placement.`;
  draft.log.warning('Edit 1-14', text);
}

/** Without `net`, it takes each end off whichever net it is on. */
export function disconnect(
  draft: Draft,
  given: readonly End[],
  net: string | undefined,
  prunes: boolean,
): void {
  const ends = given.filter((end) => mayDisconnect(draft, end, net));
  warnOfCopies(draft, ends);
  // Most disconnections change one row, however many loads the net has.
  const isPlain = (end: End): boolean => {
    const record = findNet(draft.netlist, netAt(draft, end)!);
    return !record || (end.kind === 'leaf' && !record.segments && !prunes);
  };
  const [plain, others] = [ends.filter(isPlain), ends.filter((end) => !isPlain(end))];
  assign(
    draft,
    plain.map((end) => [end, undefined]),
  );
  const segments = new Segments(draft);
  const sides = others.map((end) => ({ end, near: segments.at(end), far: segments.beyond(end) }));
  for (const end of others) segments.detach(end);
  for (const { end, near, far } of sides)
    if (near && far) warnOfDetours(draft, end, segments.joinedTo(near), segments.joinedTo(far));
  if (prunes)
    prune(
      draft,
      segments,
      sides.flatMap(({ near }) => near ?? []),
      others,
    );
  else segments.commit();
  markEdited(draft, ends);
}

function mayDisconnect(draft: Draft, end: End, net: string | undefined): boolean {
  const present = netAt(draft, end);
  const action = `disconnect ${describe(end)}`;
  if (present === undefined && net === undefined) {
    draft.log.warning('Edit 1-15', `The ${describe(end)} is on no net, so there is nothing to disconnect.`);
    return false;
  }
  if (net !== undefined && present !== (constantOf(net) ?? findNet(draft.netlist, net)?.name)) {
    const actual = present === undefined ? 'no net' : `net '${presentNet(draft, end) ?? present}'`;
    throw new WeftError('Edit 1-16', `Cannot ${action} from net '${net}': it is on ${actual}.`);
  }
  guardLevel(draft, end.level, action);
  guardConnection(draft, end, action);
  if (isBoundary(end)) refuseConstantPin(draft, end, action);
  return true;
}

/** Loads that a constant reached through a pin hold the constant itself, so the pin no longer governs them. */
function refuseConstantPin(draft: Draft, { cell, pin, direction }: End, action: string): void {
  const instance = draft.instance(cell)!;
  if (!isConstant(instance.pins[pin].net) || (instance.blackBox && direction === 'in')) return;
  const text = `Cannot ${action}: it carries a constant, which synthesis has built into the cells behind it. Edit the pins of those cells.`;
  throw new WeftError('Edit 1-17', text);
}

/** Synthesis moves logic across boundaries, so a pin may not part what its module's source suggests. */
function warnOfDetours(draft: Draft, end: End, near: readonly Segment[], far: readonly Segment[]): void {
  const warn = (text: string): void => draft.log.critical('Edit 1-18', text);
  if (near.includes(far[0]))
    return warn(`The two sides of ${describe(end)} stay joined, through another pin on the same net.`);
  const [outer, inner] = end.kind === 'outside' ? [near, far] : [far, near];
  const isUsed = (side: readonly Segment[]): boolean =>
    side.some(({ ends }) => [...ends].some((other) => !isBoundary(other)));
  const { source, blackBox } = draft.instance(end.cell)!;
  if (source && !blackBox && isUsed(outer) && !isUsed(inner))
    warn(
      `No cell in '${end.cell}' is on ${describe(end)}. Synthesis may have moved its logic out: -flatten_hierarchy none prevents that.`,
    );
}
