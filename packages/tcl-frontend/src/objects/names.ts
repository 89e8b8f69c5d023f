// Indexes of a netlist's objects. Each outlasts changes to properties, and most follow small edits too.

import type { Library } from '@weft/device';
import {
  byName,
  isOpenPortNet,
  levelOfNet,
  lookup,
  rows,
  rowsInAnyOrder,
  startingWith,
  tableIndex,
  type Cell,
  type Design,
  type Instance,
  type Netlist,
  type Port,
} from '@weft/ir';
import { pinOf, type Pin } from './model.ts';
import { structureOf } from './structure.ts';

/** What a pattern is tried on. That of a cell or a port is its record, and that of a pin may be a `Pin`. */
export interface Candidate {
  readonly name: string;
  /** The instance that holds it. Empty or absent at the top level. */
  readonly parent?: string;
}

/** The leaves and instances whose names start with `prefix`, in no useful order. */
export function cellsFrom({ netlist }: Design, prefix: string): (Cell | Instance)[] {
  // What is in order already is quicker to sort again.
  if (prefix === '')
    return ([] as (Cell | Instance)[]).concat(rowsInAnyOrder(netlist.cells), rows(netlist.instances));
  const shards = [...netlist.cells, ...netlist.instances] as (readonly (Cell | Instance)[])[];
  return ([] as (Cell | Instance)[]).concat(...shards.map((shard) => startingWith(shard, prefix)));
}

const netNames = new WeakMap<Netlist['nets'], { instances: unknown; all: readonly Candidate[] }>();

/** Every name that nets have, if it starts with `prefix`. */
export function netsFrom(design: Design, prefix: string): readonly Candidate[] {
  const { netlist } = structureOf(design);
  const { nets, instances } = netlist;
  let known = netNames.get(nets);
  if (known?.instances !== instances) {
    const names = rows(nets).flatMap((net) => (isOpenPortNet(net.name) ? [] : [net.name, ...net.aliases]));
    const all = names.map((name) => ({ name, parent: levelOfNet(netlist, name) })).sort(byName);
    netNames.set(nets, (known = { instances, all }));
  }
  return startingWith(known.all, prefix);
}

const cellsOn = tableIndex<Cell>(({ pins }) => Object.values(pins));
const instancesOn = tableIndex<Instance>(({ pins }) => Object.values(pins).flatMap(({ net }) => net ?? []));
const portNames = tableIndex<Port>(({ net }) => [net]);
const pinLists = new WeakMap<Netlist, Map<string, readonly Pin[]>>();

/** The pins of leaves and of instances on a net, which is given by its main name. */
export function pinsOn(design: Design, library: Library, net: string | undefined): readonly Pin[] {
  if (net === undefined) return [];
  const { netlist } = structureOf(design);
  const known = pinLists.get(netlist) ?? new Map<string, readonly Pin[]>();
  pinLists.set(netlist, known);
  if (!known.has(net)) {
    const owners = [
      ...cellsOn(netlist.cells, net).flatMap((name) => lookup(netlist.cells, name) ?? []),
      ...instancesOn(netlist.instances, net).flatMap((name) => lookup(netlist.instances, name) ?? []),
    ];
    const pins = owners.flatMap((owner) => Object.keys(owner.pins).map((pin) => pinOf(library, owner, pin)));
    known.set(net, pins.filter((pin) => pin.net === net).sort(byName));
  }
  return known.get(net) ?? [];
}

/** The ports on a net, which is given by its main name. */
export function portsOn({ netlist: { ports } }: Design, net: string): Port[] {
  return portNames(ports, net)
    .toSorted()
    .flatMap((name) => lookup(ports, name) ?? []);
}
