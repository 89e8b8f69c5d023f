// A netlist as files hold it: modules with ports, wires and components, a bit at a time.

import type { Primitive } from '@weft/device';
import { groupBy, type Direction, type Properties, type SourceLocation } from '@weft/ir';

/** Numbered within one module. The two constants come first. */
export type Signal = number;
export const [ZERO, ONE, FIRST_SIGNAL] = [0, 1, 2];

export const MAX_DEPTH = 200;
export const MAX_CELLS = 2_000_000;
export const MAX_BUS_WIDTH = 65_536;

/** Properties by which Weft's own files give back what their syntax cannot say. Readers take them off. */
export const MARKS = {
  /** The name of a module that had to take another. */
  module: 'WEFT_MODULE',
  /** On the wire after which a net is called. */
  main: 'WEFT_MAIN',
} as const;

export interface PortBit {
  /** With its index, as in `d[3]`. */
  readonly name: string;
  readonly direction: Direction;
  readonly bus?: string;
  readonly ascending?: true;
}

interface Annotated {
  readonly properties: Properties;
  readonly source?: SourceLocation;
}

export interface ModulePort extends PortBit, Annotated {
  readonly signal: Signal;
}

export interface Wire extends Annotated {
  readonly name: string;
  readonly signal: Signal;
}

export interface Component extends Annotated {
  readonly name: string;
  readonly type: string | Module;
  readonly params: Readonly<Record<string, string>>;
  /** By the name of the port bit. An open pin is absent. */
  readonly pins: ReadonlyMap<string, Signal>;
}

export interface Module extends Annotated {
  readonly name: string;
  readonly isBlackBox?: boolean;
  readonly ports: readonly ModulePort[];
  readonly wires: readonly Wire[];
  readonly components: readonly Component[];
}

export interface Bus<Bit extends PortBit = PortBit> {
  readonly name: string;
  readonly direction: Direction;
  /** Absent on a scalar. */
  readonly range?: Range;
  /** From the left. An index that no bit has is a hole. */
  readonly bits: readonly (Bit | undefined)[];
}

export type Range = readonly [left: number, right: number];

export function splitIndex(name: string): [bus: string, index: number] | undefined {
  const match = /\[(0|-?[1-9]\d{0,8})\]$/.exec(name);
  return match && match.index > 0 ? [name.slice(0, match.index), Number(match[1])] : undefined;
}

export const widthOf = ([left, right]: Range): number => Math.abs(left - right) + 1;

/** The indexes of a range, from the left. */
export function indexesOf(range: Range): number[] {
  const [left, right] = range;
  return Array.from({ length: widthOf(range) }, (_, at) => (left < right ? left + at : left - at));
}

/** The bits of a port, from the left. */
export function bitsOf(name: string, direction: Direction, range?: Range): PortBit[] {
  if (!range) return [{ name, direction }];
  const order = range[0] < range[1] && { ascending: true as const };
  return indexesOf(range).map((index) => ({ name: `${name}[${index}]`, direction, bus: name, ...order }));
}

/** Bits that cannot be declared as one vector, such as those of two directions, stay scalars. */
export function busesOf<Bit extends PortBit>(bits: readonly Bit[]): Bus<Bit>[] {
  const scalar = (bit: Bit): Bus<Bit> => ({ name: bit.name, direction: bit.direction, bits: [bit] });
  const groups = groupBy(bits, ({ bus, name }) => (bus === undefined ? `scalar ${name}` : `vector ${bus}`));
  return [...groups.values()].flatMap((group): Bus<Bit>[] => {
    const [{ bus, direction, ascending }] = group;
    const byIndex = new Map(group.map((bit) => [splitIndex(bit.name)?.[1] ?? NaN, bit]));
    const sorted = [...byIndex.keys()].sort((a, b) => (ascending ? a - b : b - a));
    const range = [sorted[0], sorted[sorted.length - 1]] as const;
    const isVector = bus !== undefined && !byIndex.has(NaN) && !groups.has(`scalar ${bus}`);
    if (!isVector || widthOf(range) > MAX_BUS_WIDTH || group.some((bit) => bit.direction !== direction))
      return group.map(scalar);
    return [{ name: bus, direction, range, bits: indexesOf(range).map((index) => byIndex.get(index)) }];
  });
}

/** Pins as port bits. Those whose names end in an index form buses. */
export function pinBits(pins: Readonly<Record<string, Pick<PortBit, 'direction' | 'ascending'>>>): PortBit[] {
  return Object.entries(pins).map(([name, { direction, ascending }]) => {
    const bus = splitIndex(name)?.[0];
    return { name, direction, ...(bus !== undefined && { bus }), ...(ascending && { ascending }) };
  });
}

const interfaces = new WeakMap<Primitive | Module, readonly Bus[]>();

export function interfaceOf(type: Primitive | Module): readonly Bus[] {
  let buses = interfaces.get(type);
  if (!buses) interfaces.set(type, (buses = busesOf('pins' in type ? pinBits(type.pins) : type.ports)));
  return buses;
}

/** The modules under `top` and then `top` itself, each after all that it uses. */
export function modulesUnder(top: Module): Module[] {
  const found = new Set<Module>();
  const visit = (module: Module): void => {
    if (found.has(module)) return;
    for (const { type } of module.components) if (typeof type !== 'string') visit(type);
    found.add(module);
  };
  visit(top);
  return [...found];
}

export function withMark(properties: Properties, mark: string, value: string): Properties {
  return { ...properties, [mark]: { value } };
}

/** The properties of a bus: those that all its bits share, and the rest with an index, as in `PACKAGE_PIN[3]`. */
export function busProperties(bits: readonly (Pick<Wire, 'name' | 'properties'> | undefined)[]): Properties {
  const present = bits.filter((bit) => bit !== undefined);
  const isShared = (name: string, value: string): boolean =>
    present.every(({ properties }) => properties[name]?.value === value);
  const shared = Object.entries(present[0]?.properties ?? {}).filter(([name, { value }]) =>
    isShared(name, value),
  );
  const common = Object.fromEntries(shared);
  const own = present.flatMap(({ name, properties }) =>
    Object.entries(properties)
      .filter(([key]) => !Object.hasOwn(common, key))
      .map(([key, property]) => [`${key}[${splitIndex(name)?.[1]}]`, property] as const),
  );
  return { ...common, ...Object.fromEntries(own) };
}

/** Undoes `busProperties`: gives those of each bit, by its name. */
export function bitProperties(properties: Properties): (bit: PortBit) => Properties {
  const groups = groupBy(Object.entries(properties), ([key]) => splitIndex(key)?.[1]);
  const common = Object.fromEntries(groups.get(undefined) ?? []);
  return ({ name, bus }) => {
    if (bus === undefined) return properties;
    const own = groups.get(splitIndex(name)?.[1]);
    if (!own) return common;
    return { ...common, ...Object.fromEntries(own.map(([key, value]) => [splitIndex(key)?.[0], value])) };
  };
}

/** Disjoint sets of signals. A set goes by its lowest number, and so by its constant if it has one. */
export class Joins {
  private readonly next: Signal[] = [ZERO, ONE];

  add(): Signal {
    return this.next.push(this.next.length) - 1;
  }

  resolve(signal: Signal): Signal {
    const { next } = this;
    while (next[signal] !== signal) signal = next[signal] = next[next[signal]];
    return signal;
  }

  /** Returns false, and does nothing, if that would join the two constants. */
  join(a: Signal, b: Signal): boolean {
    const [x, y] = [this.resolve(a), this.resolve(b)];
    if (x !== y && x < FIRST_SIGNAL && y < FIRST_SIGNAL) return false;
    this.next[Math.max(x, y)] = Math.min(x, y);
    return true;
  }
}
