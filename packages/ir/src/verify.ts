import { CONST0, CONST1, isConstant, reached, type Design, type Netlist } from './design.ts';
import { nameList, WeftError } from './errors.ts';
import { flatten, pinName, type PinDirections } from './flat.ts';
import { lookup, rows, rowsInAnyOrder, type Named, type Table } from './table.ts';
import type { Terminal } from './timing.ts';

/**
 * The structural faults of a design, as sentences. It knows nothing of devices.
 * With `halfMade`, a net may have several drivers, as it may between edits.
 */
export function verifyDesign(design: Design, library: PinDirections, { halfMade = false } = {}): string[] {
  return [
    ...connectionFaults(design, library, halfMade && design.stage === 'netlist'),
    ...unlessCleared(clearedHierarchies, design.netlist, design.netlist, () => hierarchyFaults(design)),
    ...constraintFaults(design, library),
    ...physicalFaults(design),
  ];
}

const clearedHierarchies = new WeakMap<object, object>();
const clearedPacks = new WeakMap<object, object>();
const clearedPlacements = new WeakMap<object, object>();

/** The verifier runs after every pass, and most passes leave most parts as they were. */
function unlessCleared(
  cleared: WeakMap<object, object>,
  part: object,
  basis: object,
  find: () => Iterable<string>,
): string[] {
  if (cleared.get(part) === basis) return [];
  const faults = [...find()];
  if (faults.length === 0) cleared.set(part, basis);
  return faults;
}

function* connectionFaults(design: Design, library: PinDirections, halfMade: boolean): Iterable<string> {
  // Word-level cells have no entry in a primitive library.
  if (!reached(design, 'netlist')) return;
  if (!isSound(design.netlist, library)) yield* describeConnections(design.netlist, library, halfMade);
}

/** The nets that have more than one driver, as sentences. */
export function driverFaults(netlist: Netlist, library: PinDirections): string[] {
  return isSound(netlist, library) ? [] : [...describeConnections(netlist, library, false)];
}

const sound = new WeakMap<Netlist, PinDirections>();

/** This costs a fraction of a flat view. */
function isSound(netlist: Netlist, library: PinDirections): boolean {
  if (sound.get(netlist) === library) return true;
  const driven = new Map<string, boolean>().set(CONST0, true).set(CONST1, true);
  for (const shard of netlist.nets) for (const { name } of shard) driven.set(name, false);
  const connects = (net: string, drives: boolean): boolean => {
    if (!drives) return driven.has(net);
    const free = driven.get(net) === false;
    driven.set(net, true);
    return free;
  };
  for (const { net, direction } of rows(netlist.ports)) if (!connects(net, direction === 'in')) return false;
  for (const shard of netlist.cells) {
    for (const { type, pins } of shard) {
      for (const pin in pins) {
        const direction = library.direction(type, pin);
        if (!direction || !connects(pins[pin], direction === 'out')) return false;
      }
    }
  }
  sound.set(netlist, library);
  return true;
}

function* describeConnections(netlist: Netlist, library: PinDirections, halfMade: boolean): Iterable<string> {
  try {
    for (const net of flatten(netlist, library).nets) {
      const inputs = net.ports.filter((port) => port.direction === 'in');
      if (halfMade || net.drivers.length + inputs.length <= (isConstant(net.name) ? 0 : 1)) continue;
      const names = [...inputs.map((port) => port.name), ...net.drivers.map(pinName)];
      yield `Net '${net.name}' has more than one driver: ${nameList(names)}.`;
    }
  } catch (error) {
    if (!(error instanceof WeftError)) throw error;
    yield error.message;
  }
}

function* hierarchyFaults({ netlist }: Design): Iterable<string> {
  for (const { name, parent } of [...rowsInAnyOrder(netlist.cells), ...rowsInAnyOrder(netlist.instances)]) {
    if (parent === undefined || lookup(netlist.instances, parent)) continue;
    yield `'${name}' lies in instance '${parent}', which does not exist.`;
  }
  for (const { name, pins } of rows(netlist.instances)) {
    if (lookup(netlist.cells, name)) yield `'${name}' names both a cell and an instance.`;
    for (const [pin, { net }] of Object.entries(pins)) {
      if (net === undefined || isConstant(net) || lookup(netlist.nets, net)) continue;
      yield `Pin '${name}/${pin}' uses net '${net}', which does not exist.`;
    }
  }
}

function* constraintFaults({ netlist, constraints }: Design, library: PinDirections): Iterable<string> {
  const exists = (target: Terminal): boolean => {
    if (target.kind === 'pin') {
      // A primitive that packing splits becomes an instance, with the same pins.
      const split = lookup(netlist.instances, target.cell);
      if (split) return library.direction(split.module, target.pin) !== undefined;
      return lookup(netlist.cells, target.cell) !== undefined;
    }
    if (target.kind === 'port') return lookup(netlist.ports, target.name) !== undefined;
    return isConstant(target.name) || lookup(netlist.nets, target.name) !== undefined;
  };
  for (const clock of constraints.clocks) {
    if (!clock.targets.every(exists))
      yield `Clock '${clock.name}' is defined on an object that does not exist.`;
  }
}

function* packFaults({ packs, netlist }: Design): Iterable<string> {
  const packed = new Set<string>();
  for (const pack of rows(packs)) {
    for (const cell of Object.values(pack.cells)) {
      if (!lookup(netlist.cells, cell)) yield `Pack '${pack.name}' holds '${cell}', which does not exist.`;
      if (packed.has(cell)) yield `Cell '${cell}' is in two packs.`;
      packed.add(cell);
    }
    if (pack.macro && !lookup(packs, pack.macro.root)) yield `The macro of pack '${pack.name}' has no root.`;
  }
  for (const cell of rows(netlist.cells)) {
    if (!packed.has(cell.name)) yield `Cell '${cell.name}' is in no pack.`;
  }
}

/** The packs that have no row in a table. Both are in name order, so the rows are mostly side by side. */
function lacking({ packs }: Design, table: Table<Named>): readonly Named[] {
  const own = rows(table);
  return rows(packs).filter(({ name }, at) => own[at]?.name !== name && !lookup(table, name));
}

function* slotFaults({ placement }: Design): Iterable<string> {
  const taken = new Map<string, string>();
  for (const { name, slot } of rows(placement)) {
    if (taken.has(slot)) yield `'${taken.get(slot)}' and '${name}' are both on ${slot}.`;
    taken.set(slot, name);
  }
}

function* physicalFaults(design: Design): Iterable<string> {
  if (!reached(design, 'packed')) return;
  const { packs, netlist, positions, placement } = design;
  yield* unlessCleared(clearedPacks, packs, netlist, () => packFaults(design));
  for (const { name } of design.stage === 'spread' ? lacking(design, positions) : [])
    yield `Pack '${name}' has no position.`;
  for (const { name } of reached(design, 'placed') ? lacking(design, placement) : [])
    yield `Pack '${name}' has no slot.`;
  yield* unlessCleared(clearedPlacements, placement, placement, () => slotFaults(design));
  for (const { name } of rowsInAnyOrder(design.routes)) {
    if (!isConstant(name) && !lookup(netlist.nets, name)) yield `Net '${name}' is routed but does not exist.`;
  }
}
