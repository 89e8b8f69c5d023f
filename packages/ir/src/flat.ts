import { CONST0, CONST1, type Cell, type Direction, type Net, type Netlist, type Port } from './design.ts';
import { WeftError } from './errors.ts';
import { rows } from './table.ts';

/** The part of a cell library that the IR needs. */
export interface PinDirections {
  direction(type: string, pin: string): Direction | undefined;
}

export interface FlatPin {
  /** Position in `FlatNetlist.pins`. */
  readonly index: number;
  readonly cell: Cell;
  readonly name: string;
  readonly direction: Direction;
  readonly net: FlatNet;
}

export interface FlatNet {
  /** Position in `FlatNetlist.nets`. */
  readonly index: number;
  readonly name: string;
  /** Absent for the two constants. */
  readonly record?: Net;
  /** Output pins. A sound net has at most one. */
  readonly drivers: FlatPin[];
  /** Input and bidirectional pins. */
  readonly loads: FlatPin[];
  readonly ports: Port[];
}

/** The leaves and their connections, in name order. */
export interface FlatNetlist {
  readonly cells: readonly Cell[];
  readonly ports: readonly Port[];
  readonly nets: readonly FlatNet[];
  readonly pins: readonly FlatPin[];
  net(name: string | undefined): FlatNet | undefined;
  pinsOf(cell: string): readonly FlatPin[];
  pin(cell: string, pin: string): FlatPin | undefined;
}

export function pinName(pin: FlatPin): string {
  return `${pin.cell.name}/${pin.name}`;
}

const cache = new WeakMap<Netlist, { library: PinDirections; flat: FlatNetlist }>();

/** Cached on the identity of the netlist. */
export function flatten(netlist: Netlist, library: PinDirections): FlatNetlist {
  let entry = cache.get(netlist);
  if (entry?.library !== library) cache.set(netlist, (entry = { library, flat: build(netlist, library) }));
  return entry.flat;
}

function build(netlist: Netlist, library: PinDirections): FlatNetlist {
  const nets: FlatNet[] = [];
  const netByName = new Map<string, FlatNet>();
  const addNet = (name: string, record?: Net): void => {
    const net: FlatNet = { index: nets.length, name, record, drivers: [], loads: [], ports: [] };
    nets.push(net);
    netByName.set(name, net);
  };
  addNet(CONST0);
  addNet(CONST1);
  for (const record of rows(netlist.nets)) addNet(record.name, record);

  const netOf = (name: string, user: Cell | Port): FlatNet => {
    const net = netByName.get(name);
    if (net) return net;
    throw new WeftError(
      'Netlist 1-2',
      `'${user.name}' uses net '${name}', which does not exist.`,
      user.source,
    );
  };

  const pins: FlatPin[] = [];
  const pinsByCell = new Map<string, FlatPin[]>();
  const cells = rows(netlist.cells);
  for (const cell of cells) {
    const first = pins.length;
    for (const name of Object.keys(cell.pins).sort()) {
      const direction = library.direction(cell.type, name);
      if (!direction) {
        throw new WeftError(
          'Netlist 1-3',
          `Cell '${cell.name}' (${cell.type}) has no pin ${name}.`,
          cell.source,
        );
      }
      const pin: FlatPin = { index: pins.length, cell, name, direction, net: netOf(cell.pins[name], cell) };
      pins.push(pin);
      (direction === 'out' ? pin.net.drivers : pin.net.loads).push(pin);
    }
    pinsByCell.set(cell.name, pins.slice(first));
  }
  const ports = rows(netlist.ports);
  for (const port of ports) netOf(port.net, port).ports.push(port);

  return {
    cells,
    ports,
    nets,
    pins,
    net: (name) => (name === undefined ? undefined : netByName.get(name)),
    pinsOf: (cell) => pinsByCell.get(cell) ?? [],
    pin: (cell, pin) => pinsByCell.get(cell)?.find((candidate) => candidate.name === pin),
  };
}
