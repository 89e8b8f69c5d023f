import type { Library } from '@weft/device';
import { lookup, rows, type Design } from '@weft/ir';
import { settingsOf } from '../models/cell-model.ts';

type Settings = Record<string, string>;

/** The equivalence check follows these. */
const LOGICAL = ['PIN_TYPE', 'NEG_TRIGGER'];

/** By port: the parameters of the buffers on its pad, and the pull that a cell gives it. */
function padSettings({ netlist }: Design, library: Library): Map<string, Settings> {
  const byNet = new Map<string, Settings>();
  for (const cell of rows(netlist.cells)) {
    const primitive = library.primitives.get(cell.type);
    if (primitive?.category !== 'io') continue;
    for (const [pin, net] of Object.entries(cell.pins)) {
      const { pad, direction } = primitive.pins[pin];
      const own = pad ? settingsOf(cell) : direction === 'inout' ? { PULLTYPE: cell.type } : undefined;
      if (own) byNet.set(net, { ...byNet.get(net), ...own });
    }
  }
  return new Map(
    rows(netlist.ports).flatMap(({ name, net }) => (byNet.has(net) ? [[name, byNet.get(net) ?? {}]] : [])),
  );
}

/** A plain buffer is a wire to the logic, but its parameters set the pad's voltage, strength and pull. */
export function* padFaults(before: Design, after: Design, library: Library): Iterable<string> {
  const later = padSettings(after, library);
  for (const [port, old] of padSettings(before, library)) {
    const now = later.get(port) ?? {};
    const properties = lookup(after.netlist.ports, port)?.properties ?? {};
    // A packer moves a pull to the port, unless the port has one already.
    const isMoved = (name: string): boolean =>
      name === 'PULLTYPE' && ['PULLTYPE', 'PULLUP', 'PULLDOWN', 'KEEPER'].some((each) => each in properties);
    for (const name of Object.keys({ ...old, ...now })) {
      if (old[name] === now[name] || LOGICAL.includes(name) || isMoved(name)) continue;
      yield `The ${name} of the buffer on port '${port}' was ${old[name] ?? 'not set'}, and is ${now[name] ?? 'not set'}.`;
    }
  }
}
