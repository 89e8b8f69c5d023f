import { CONST0, CONST1, type Cell, type Direction, type Net, type Netlist, type Port } from './design.ts';
import { WeftError } from './errors.ts';
import { memo, once } from './memo.ts';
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

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

const cache = new WeakMap<Netlist, { library: PinDirections; flat: FlatNetlist }>();

/** Cached on the identity of the netlist. */
export function flatten(netlist: Netlist, library: PinDirections): FlatNetlist {
  let entry = cache.get(netlist);
  if (entry?.library !== library) cache.set(netlist, (entry = { library, flat: build(netlist, library) }));
  return entry.flat;
}

/** The pins that a cell has, as its own record lists them, and in name order with their directions. */
interface Pinout {
  readonly given: readonly string[];
  readonly sorted: readonly { readonly name: string; readonly at: number; readonly direction: Direction }[];
}

/** Most cells of a type have the same pins, so each remembers the last few sets that it met. */
function pinouts(library: PinDirections): (cell: Cell) => Pinout {
  const byType = memo<string, Pinout[]>(() => []);
  return (cell) => {
    const [given, known] = [Object.keys(cell.pins), byType(cell.type)];
    const isIt = (other: Pinout): boolean =>
      other.given.length === given.length && other.given.every((name, at) => name === given[at]);
    const found = known.find(isIt);
    if (found) return found;
    const sorted = given.toSorted().map((name) => {
      const direction = library.direction(cell.type, name);
      if (direction) return { name, at: given.indexOf(name), direction };
      throw new WeftError(
        'Netlist 1-3',
        `Cell '${cell.name}' (${cell.type}) has no pin ${name}.`,
        cell.source,
      );
    });
    known.unshift({ given, sorted });
    known.length = Math.min(known.length, 16);
    return known[0];
  };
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
  const cells = rows(netlist.cells);
  const firstPins = new Int32Array(cells.length + 1);
  const pinoutOf = pinouts(library);
  for (let id = 0; id < cells.length; id++) {
    const cell = cells[id];
    const netNames = Object.values(cell.pins);
    for (const { name, at, direction } of pinoutOf(cell).sorted) {
      const net = netOf(netNames[at], cell) as Writable<FlatNet>;
      const pin: FlatPin = { index: pins.length, cell, name, direction, net };
      pins.push(pin);
      // A first push would make room for 17.
      if (direction !== 'out') net.loads.push(pin);
      else if (net.drivers.length === 0) net.drivers = [pin];
      else net.drivers.push(pin);
    }
    firstPins[id + 1] = pins.length;
  }
  const ports = rows(netlist.ports);
  for (const port of ports) netOf(port.net, port).ports.push(port);

  const cellIds = once(() => {
    const ids = new Map<string, number>();
    for (let id = 0; id < cells.length; id++) ids.set(cells[id].name, id);
    return ids;
  });
  return {
    cells,
    ports,
    nets,
    pins,
    net: (name) => (name === undefined ? undefined : netByName.get(name)),
    pinsOf(cell) {
      const id = cellIds().get(cell);
      return id === undefined ? [] : pins.slice(firstPins[id], firstPins[id + 1]);
    },
    pin(cell, pin) {
      const id = cellIds().get(cell) ?? cells.length;
      for (let at = firstPins[id]; at < firstPins[id + 1]; at++) if (pins[at].name === pin) return pins[at];
      return undefined;
    },
  };
}
