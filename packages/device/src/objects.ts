// What scripts can ask about a part and about where a design lies on it. Objects go by name.

import type { Cell } from '@weft/ir';

export const DEVICE_KINDS = [
  'site',
  'tile',
  'clock_region',
  'bel',
  'site_pin',
  'bel_pin',
  'site_pip',
  'node',
  'wire',
  'pip',
  'iobank',
] as const;
export type DeviceKind = (typeof DEVICE_KINDS)[number];

/** A cell or a pin here is a leaf's, and a net goes by its main name. */
export type NetlistKind = 'cell' | 'pin' | 'net' | 'port';

export type PropertyValue = string | number | boolean;

/** By upper-case name. Each is worked out only when it is read, and is `undefined` where it is not set. */
export type PropertyReaders = Readonly<Record<string, (object: string) => PropertyValue | undefined>>;

export interface DeviceClass {
  /** The object's own name, given that or another that it answers to. */
  find(name: string): string | undefined;
  /** All the objects or, where there are `members`, what their names start with. */
  owners(): readonly string[];
  /** The other names that patterns match, such as the package pins of sites. */
  aliases?(): readonly string[];
  /** What follows `OWNER/` in names. Owners of one type should share the array, so that it is matched once. */
  members?(owner: string): readonly string[];
  /** How many slashes each name has. Without it, a pattern is not matched level by level. */
  readonly slashes?: number;
  readonly properties: PropertyReaders;
}

export const DIRECTIONS = ['uphill', 'downhill', 'flyover'] as const;

/** Narrows a relation. `from` and `to` are nodes, which bound a part of a net's route. */
export interface Walk {
  readonly direction?: (typeof DIRECTIONS)[number];
  readonly from?: string;
  readonly to?: string;
}

export type Relation = (object: string, walk: Walk) => readonly string[];

/** By the kind that is given, or as `node uphill` where a direction is given too. */
export type Relations = Readonly<Record<string, Relation | undefined>>;

/** A view of one design on its part. A family leaves out what it cannot answer. */
export interface DeviceObjects {
  readonly classes: Readonly<Partial<Record<DeviceKind, DeviceClass>>>;
  /** By the kind that is sought. */
  readonly relations: Readonly<Partial<Record<DeviceKind | NetlistKind, Relations>>>;
  /** The name under which a placed cell's BEL property gives its place in the site. */
  belProperty?(cell: string): string | undefined;
}

/** The signals that registers must share to lie in one site. */
export interface ControlSet {
  readonly clock: string;
  readonly inverted: boolean;
  readonly enable?: string;
  readonly reset?: string;
  /** What its set or reset does, even if that is tied off. Absent for a LUT RAM or a shift register. */
  readonly register?: { readonly value: 0 | 1; readonly async: boolean };
}

export function controlSetKey({ clock, inverted, enable, reset, register }: ControlSet): string {
  return JSON.stringify([clock, inverted, enable, reset, reset && register?.async]);
}

/** How the vendor's tools class a primitive. */
export interface CellClass {
  /** As in the table of primitives, such as `Flop & Latch`. */
  readonly category: string;
  /** The first two parts of PRIMITIVE_TYPE, such as `FLOP_LATCH` and `flop`. */
  readonly group: string;
  readonly subgroup: string;
}

/** What reports need to know of cells beyond the `Library`. It needs no device data. */
export interface CellFacts {
  classOf(cell: Cell): CellClass;
  controls(cell: Cell): ControlSet | undefined;
  /** The packer added it, and the vendor's tools would show no cell there. */
  isFiller(cell: Cell): boolean;
}
