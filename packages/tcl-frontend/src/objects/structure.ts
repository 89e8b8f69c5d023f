// Properties change no name and no connection, so what queries work out about a netlist outlasts `set_property`.

import type { Design, Netlist } from '@weft/ir';

const origins = new WeakMap<Netlist, Netlist>();

export function shareStructure(before: Netlist, after: Netlist): void {
  origins.set(after, origins.get(before) ?? before);
}

/** The design with the earliest netlist that has its structure. Read no properties from it. */
export function structureOf(design: Design): Design {
  const netlist = origins.get(design.netlist);
  return netlist ? { ...design, netlist } : design;
}
