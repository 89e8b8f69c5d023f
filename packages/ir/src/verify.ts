import {
  CONST0,
  CONST1,
  isConstant,
  reached,
  type Cell,
  type Design,
  type Instance,
  type Netlist,
} from './design.ts';
import { nameList, WeftError } from './errors.ts';
import { flatten, pinName, type PinDirections } from './flat.ts';
import { lookup, rows } from './table.ts';
import type { Terminal } from './timing.ts';

/**
 * The structural faults of a design, as sentences. It knows nothing of devices.
 * With `halfMade`, a net may have several drivers, as it may between edits.
 */
export function verifyDesign(design: Design, library: PinDirections, { halfMade = false } = {}): string[] {
  return [
    ...connectionFaults(design, library, halfMade && design.stage === 'netlist'),
    ...hierarchyFaults(design),
    ...constraintFaults(design, library),
    ...physicalFaults(design),
  ];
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

/** The verifier runs after every pass, and this costs a fraction of a flat view. */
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
  for (const { name, parent } of ([] as (Cell | Instance)[]).concat(...netlist.cells, ...netlist.instances)) {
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

function* physicalFaults(design: Design): Iterable<string> {
  if (!reached(design, 'packed')) return;
  const packed = new Set<string>();
  for (const pack of rows(design.packs)) {
    for (const cell of Object.values(pack.cells)) {
      if (!lookup(design.netlist.cells, cell))
        yield `Pack '${pack.name}' holds '${cell}', which does not exist.`;
      if (packed.has(cell)) yield `Cell '${cell}' is in two packs.`;
      packed.add(cell);
    }
    if (pack.macro && !lookup(design.packs, pack.macro.root))
      yield `The macro of pack '${pack.name}' has no root.`;
    if (design.stage === 'spread' && !lookup(design.positions, pack.name)) {
      yield `Pack '${pack.name}' has no position.`;
    }
    if (reached(design, 'placed') && !lookup(design.placement, pack.name))
      yield `Pack '${pack.name}' has no slot.`;
  }
  for (const cell of rows(design.netlist.cells)) {
    if (!packed.has(cell.name)) yield `Cell '${cell.name}' is in no pack.`;
  }
  const taken = new Map<string, string>();
  for (const { name, slot } of rows(design.placement)) {
    if (taken.has(slot)) yield `'${taken.get(slot)}' and '${name}' are both on ${slot}.`;
    taken.set(slot, name);
  }
  for (const { name } of rows(design.routes)) {
    if (!isConstant(name) && !lookup(design.netlist.nets, name))
      yield `Net '${name}' is routed but does not exist.`;
  }
}
