// The names of a netlist's objects, sorted so that a pattern is tried only on those that share its start.

import type { Library } from '@weft/device';
import { groupBy, memo, once, rows, type Design, type Netlist } from '@weft/ir';
import { allPins, netScope, parentOf, type Pin } from './model.ts';
import { structureOf } from './structure.ts';

export interface Candidate {
  readonly name: string;
  /** The instance that holds it. Empty or absent at the top level. */
  readonly scope?: string;
}

export type NetlistKind = 'port' | 'cell' | 'net' | 'pin';

interface Index {
  sorted(kind: NetlistKind): readonly Candidate[];
  pinsByNet(): ReadonlyMap<string | undefined, readonly Pin[]>;
}

const indexes = new WeakMap<Netlist, Index>();

function buildIndex(design: Design, library: Library): Index {
  const { ports, cells, instances, nets } = design.netlist;
  const pins = once(() => allPins(design, library));
  const list = (kind: NetlistKind): Candidate[] => {
    if (kind === 'port') return [...rows(ports)];
    if (kind === 'pin') return pins().map(({ name, cell }) => ({ name, scope: parentOf(design, cell) }));
    if (kind === 'cell')
      return [...rows(cells), ...rows(instances)].map(({ name, parent }) => ({ name, scope: parent }));
    const names = rows(nets).flatMap((net) => [net.name, ...net.aliases]);
    return names.map((name) => ({ name, scope: netScope(design, name) }));
  };
  return {
    sorted: memo((kind) => list(kind).sort((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0))),
    pinsByNet: once(() => groupBy(pins(), ({ net }) => net)),
  };
}

function indexOf(design: Design, library: Library): Index {
  const structure = structureOf(design);
  let index = indexes.get(structure.netlist);
  if (!index) indexes.set(structure.netlist, (index = buildIndex(structure, library)));
  return index;
}

export function namesFrom(
  design: Design,
  library: Library,
  kind: NetlistKind,
  prefix: string,
): readonly Candidate[] {
  const all = indexOf(design, library).sorted(kind);
  if (prefix === '') return all;
  const first = (isPast: (name: string) => boolean): number => {
    let [low, high] = [0, all.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (isPast(all[middle].name)) high = middle;
      else low = middle + 1;
    }
    return low;
  };
  return all.slice(
    first((name) => name >= prefix),
    first((name) => name > prefix && !name.startsWith(prefix)),
  );
}

/** The pins of leaves and of instances on a net, which is given by its main name. */
export function pinsOn(design: Design, library: Library, net: string | undefined): readonly Pin[] {
  return indexOf(design, library).pinsByNet().get(net) ?? [];
}
