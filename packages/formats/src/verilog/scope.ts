// A design, or the part of it that `-cell` picks, as the one flat module that SDF and SDC refer to.

import type { Library } from '@weft/device';
import {
  flatten,
  isConstant,
  lookup,
  openPortNet,
  rows,
  tableOf,
  WeftError,
  type Cell,
  type Design,
  type Direction,
  type FlatNet,
  type Netlist,
  type Port,
} from '@weft/ir';

export interface Module {
  readonly name: string;
  readonly netlist: Netlist;
  /** What the names of its cells have lost. */
  readonly prefix: string;
}

/** The whole design, or one instance. A net that enters the instance past its pins becomes one more port. */
export function moduleOf(design: Design, library: Library, path?: string): Module {
  if (path === undefined) return { name: design.top, netlist: design.netlist, prefix: '' };
  const instance = lookup(design.netlist.instances, path);
  if (!instance)
    throw new WeftError('Verilog 1-4', `-cell needs a hierarchical cell, and '${path}' is none.`);
  const prefix = `${path}/`;
  const flat = flatten(design.netlist, library);
  const isInside = ({ name }: Cell): boolean => name.startsWith(prefix);
  const passed = new Set(
    Object.values(instance.pins).flatMap(({ direction, net }) => (direction === 'in' ? net : [])),
  );
  // Optimisation moves logic across the boundary, so the drivers say which way each pin now points.
  const directionOf = (net: FlatNet | undefined): Direction => {
    if (net?.loads.some(({ cell, direction }) => direction === 'inout' && isInside(cell))) return 'inout';
    return net?.drivers.some(({ cell }) => isInside(cell)) ? 'out' : 'in';
  };
  const ports = Object.entries(instance.pins).map(([name, { direction, net = openPortNet(name) }]): Port => {
    const bus = /^(.+)\[-?\d+\]$/.exec(name)?.[1];
    const isKept = isConstant(net) || (direction === 'out' && passed.has(net));
    return { name, direction: isKept ? direction : directionOf(flat.net(net)), net, bus, properties: {} };
  });
  const nets = flat.nets.filter(
    ({ name, drivers, loads }) =>
      !isConstant(name) && [...drivers, ...loads].some(({ cell }) => isInside(cell)),
  );
  const [names, served] = [ports.map(({ name }) => name), ports.map(({ net }) => net)].map(
    (list) => new Set(list),
  );
  for (const net of nets) {
    const leaves = net.ports.length > 0 || [...net.drivers, ...net.loads].some(({ cell }) => !isInside(cell));
    if (!leaves || served.has(net.name)) continue;
    let name = net.name.replace(prefix, '');
    while (names.has(name)) name += '_';
    names.add(name);
    ports.push({ name, direction: directionOf(net), net: net.name, properties: {} });
  }
  const cells = flat.cells
    .filter(isInside)
    .map((cell) => ({ ...cell, name: cell.name.slice(prefix.length) }));
  return {
    name: instance.module,
    prefix,
    netlist: {
      ports: tableOf(ports),
      cells: tableOf(cells),
      nets: tableOf(nets.flatMap(({ record }) => record ?? [])),
      instances: tableOf(
        rows(design.netlist.instances).flatMap((each) =>
          each.name.startsWith(prefix) ? { ...each, name: each.name.slice(prefix.length) } : [],
        ),
      ),
    },
  };
}
