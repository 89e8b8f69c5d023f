import type { DeviceKind, Library } from '@weft/device';
import { lookup, rows, type Design, type Direction, type Net, type Table } from '@weft/ir';
import type { ObjectKind } from '@weft/pipeline';
import { collectionOf, Handle, type Value } from '@weft/tcl';

export type Kind = ObjectKind | 'design' | 'drc_check' | 'part' | DeviceKind;

/** A design object as a script holds it: by name, so that it outlives edits. A net may go by an alias. */
export interface DesignObject<K extends Kind = Kind> {
  readonly kind: K;
  readonly name: string;
}

export function collection(objects: readonly DesignObject[]): Value {
  return collectionOf(objects.map(({ kind, name }) => new Handle(name, { kind, name })));
}

const aliasIndexes = new WeakMap<Table<Net>, Map<string, Net>>();

/** The net that has this name, in any level of the hierarchy. */
export function findNet({ netlist: { nets } }: Design, name: string): Net | undefined {
  const net = lookup(nets, name);
  if (net) return net;
  let index = aliasIndexes.get(nets);
  if (!index) {
    index = new Map(rows(nets).flatMap((row) => row.aliases.map((alias) => [alias, row] as const)));
    aliasIndexes.set(nets, index);
  }
  return index.get(name);
}

/** A pin of a leaf cell or of an instance. */
export interface Pin {
  readonly name: string;
  readonly cell: string;
  readonly pin: string;
  readonly isLeaf: boolean;
  /** Absent if it is open. */
  readonly net?: string;
  /** Absent on a word-level cell of an elaborated design. */
  readonly direction?: Direction;
  readonly isClock?: boolean;
}

export function pinsOf({ netlist }: Design, library: Library, cell: string): Pin[] {
  const leaf = lookup(netlist.cells, cell);
  if (!leaf) {
    const pins = Object.entries(lookup(netlist.instances, cell)?.pins ?? {});
    return pins.map(([pin, end]) => ({ name: `${cell}/${pin}`, cell, pin, isLeaf: false, ...end }));
  }
  const declared = library.primitives.get(leaf.type)?.pins;
  return Object.keys({ ...declared, ...leaf.pins }).map((pin) => ({
    name: `${cell}/${pin}`,
    cell,
    pin,
    isLeaf: true,
    net: leaf.pins[pin],
    direction: declared?.[pin]?.direction,
    isClock: declared?.[pin]?.clock,
  }));
}

export function allPins(design: Design, library: Library): Pin[] {
  const { cells, instances } = design.netlist;
  return [...rows(cells), ...rows(instances)].flatMap(({ name }) => pinsOf(design, library, name));
}

export function findPin(design: Design, library: Library, name: string): Pin | undefined {
  return pinsOf(design, library, scopeOf(name)).find((pin) => pin.name === name);
}

/** All but the last level of a path. */
export function scopeOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

/** The instance that holds a cell or instance, or '' at the top level. */
export function parentOf({ netlist }: Design, cell: string): string {
  return (lookup(netlist.cells, cell) ?? lookup(netlist.instances, cell))?.parent ?? '';
}

/** The instance in which a net has this name, or '' at the top level. */
export function netScope({ netlist }: Design, name: string): string {
  let scope = scopeOf(name);
  while (scope !== '' && !lookup(netlist.instances, scope)) scope = scopeOf(scope);
  return scope;
}
