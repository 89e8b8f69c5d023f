// After mapping, the boundary cells tell in which closed instance each new cell lies.

import type { YosysBit, YosysCell, YosysModule } from '@weft/formats';
import { groupBy } from '@weft/ir';
import { BOUNDARY, domainOf } from './rtl/boundaries.ts';
import { TRISTATE } from './rtl/tristates.ts';

const bitsOf = ({ connections = {} }: YosysCell): YosysBit[] => Object.values(connections).flat();

/** Signals that pass from one domain to another with no boundary cell, and so tell nothing. */
function unbounded({ cells = {}, netnames = {} }: YosysModule): Set<YosysBit> {
  const pins = Object.values(netnames).filter(({ attributes }) => attributes?.weft_port === 'inout');
  const pads = Object.values(cells).flatMap(({ type, connections = {}, port_directions: directions = {} }) =>
    Object.keys(connections).flatMap((pin) =>
      directions[pin] === 'inout' || (type === TRISTATE && pin === 'Y') ? connections[pin] : [],
    ),
  );
  return new Set([...'01xz', ...pins.flatMap(({ bits }) => bits), ...pads]);
}

/** Each cell that has no name takes the domain of the nearest boundary, named cell or port that it is connected to. */
function markDomains(module: YosysModule, closed: ReadonlySet<string>): void {
  const entries = Object.entries(module.cells ?? {});
  const ignored = unbounded(module);
  const domains = new Map<YosysBit, string>();
  const reach = (bits: readonly YosysBit[], domain: string): void => {
    for (const bit of bits) if (!ignored.has(bit) && !domains.has(bit)) domains.set(bit, domain);
  };
  for (const [, { type, connections, attributes }] of entries) {
    if (type !== BOUNDARY) continue;
    reach(connections?.A ?? [], String(attributes?.weft_from).slice(1));
    reach(connections?.Y ?? [], String(attributes?.weft_to).slice(1));
  }
  for (const [name, cell] of entries) if (!name.startsWith('$')) reach(bitsOf(cell), domainOf(name, closed));
  for (const { bits } of Object.values(module.ports ?? {})) reach(bits, '');
  const unnamed = entries.flatMap(([name, cell]) =>
    name.startsWith('$') && cell.type !== BOUNDARY ? cell : [],
  );
  const onBit = groupBy(
    unnamed.flatMap((cell) => bitsOf(cell).map((bit) => ({ bit, cell }))),
    ({ bit }) => bit,
  );
  const marked = new Set<YosysCell>();
  for (const [bit, domain] of domains) {
    for (const { cell } of onBit.get(bit) ?? []) {
      if (marked.size === marked.add(cell).size) continue;
      cell.attributes = { ...cell.attributes, weft_domain: `/${domain}` };
      reach(bitsOf(cell), domain);
    }
  }
}

/** Takes the boundary cells out, and leaves `weft_domain` on the cells that are still to be named. */
export function openBoundaries(module: YosysModule): void {
  const { cells = {}, ports = {}, netnames = {} } = module;
  const closed = new Set(Object.keys(cells).filter((name) => cells[name].attributes?.weft_closed));
  if (closed.size === 0) return;
  markDomains(module, closed);
  const sources = new Map<YosysBit, YosysBit>();
  for (const [name, { type, connections: { A = [], Y = [] } = {} }] of Object.entries(cells)) {
    if (type !== BOUNDARY) continue;
    if (typeof Y[0] === 'number') sources.set(Y[0], A[0]);
    delete cells[name];
  }
  const source = (bit: YosysBit): YosysBit => {
    const next = sources.get(bit);
    return next === undefined ? bit : source(next);
  };
  for (const wire of [...Object.values(ports), ...Object.values(netnames)]) wire.bits = wire.bits.map(source);
  for (const { connections = {} } of Object.values(cells))
    for (const pin in connections) connections[pin] = connections[pin].map(source);
}
