import type { Library } from '@weft/device';
import {
  findProtection,
  flatten,
  hasFlag,
  isConstant,
  lookup,
  type Cell,
  type Design,
  type FlatNet,
  type FlatNetlist,
} from '@weft/ir';

/** Two copies of a register could catch a signal from another clock, or from outside, in different cycles. */
export function samplesOwnClock(flat: FlatNetlist, library: Library, cell: Cell, clock: string): boolean {
  const inputsOf = (of: Cell): FlatNet[] =>
    flat
      .pinsOf(of.name)
      .flatMap(({ direction, net }) => (direction === 'out' || net.name === clock ? [] : net));
  const cone = new Set(inputsOf(cell));
  for (const net of cone) {
    if (isConstant(net.name)) continue;
    const driver = net.drivers.at(0)?.cell;
    const primitive = driver && library.primitives.get(driver.type);
    if (!driver || !primitive || primitive.category === 'io') return false;
    const clocks = flat
      .pinsOf(driver.name)
      .filter((pin) => primitive.pins[pin.name]?.clock && !isConstant(pin.net.name));
    if (clocks.some((pin) => pin.net.name !== clock)) return false;
    if (clocks.length === 0) for (const input of inputsOf(driver)) cone.add(input);
  }
  return true;
}

/** Gives the innermost instance with KEEP_HIERARCHY, from a cell's parent up. */
export function boundaries({ netlist }: Design): (parent: string | undefined) => string | undefined {
  const boundaryOf = (parent: string | undefined): string | undefined => {
    const instance = parent === undefined ? undefined : lookup(netlist.instances, parent);
    return (
      instance && (hasFlag(instance.properties, 'KEEP_HIERARCHY') ? parent : boundaryOf(instance.parent))
    );
  };
  return boundaryOf;
}

/** Gives the reason why the driver of a net may not be copied, if there is one. */
export function copyObstacles(design: Design, library: Library): (net: FlatNet) => string | undefined {
  const [flat, protection] = [flatten(design.netlist, library), findProtection(design)];
  const boundaryOf = boundaries(design);
  return ({ name, record, drivers, loads }) => {
    const cell = drivers.at(0)?.cell;
    const register = cell && library.register(cell);
    const isLut = cell && library.primitives.get(cell.type)?.category === 'lut' && library.logic(cell);
    if (!cell || !(register || isLut)) return 'its driver is no LUT or flip-flop';
    const held = protection.nets.get(name) ?? protection.ofCell(cell);
    if (held) return `it is held by ${held}`;
    if (hasFlag(cell.properties, 'IOB')) return 'its driver belongs in a pad';
    if (record?.segments) return 'edits have divided it';
    if (loads.some((load) => library.primitives.get(load.cell.type)?.pins[load.name]?.clock))
      return 'it is a clock';
    if (loads.some((load) => boundaryOf(load.cell.parent) !== boundaryOf(cell.parent)))
      return 'it crosses a boundary with KEEP_HIERARCHY';
    if (register && !samplesOwnClock(flat, library, cell, register.clock))
      return 'its driver samples a signal from outside its clock';
    return undefined;
  };
}
