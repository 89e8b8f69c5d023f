// Holds a bitstream against the design that it was written from. The family decodes it, and compares the
// settings of pads and hard blocks. Here the logic between those is compared.

import type { Part, ReadBack } from '@weft/device';
import {
  createDesign,
  lookup,
  tableOf,
  updateTable,
  WeftError,
  type Design,
  type Netlist,
  type Port,
} from '@weft/ir';
import { compareLogic, type Comparison } from '../equivalence/compare.ts';

/** One side's logic, with a port for each pin of a block. */
function withPorts({ logic, pins }: ReadBack, side: 0 | 1): Netlist {
  const netlist = logic[side];
  const ports = pins.map(({ name, isOutput, nets }): Port => ({
    name,
    direction: isOutput ? 'in' : 'out',
    net: nets[side] ?? `${name} (open)`,
    properties: {},
  }));
  const isNew = ({ direction, net }: Port): boolean => direction === 'in' && !lookup(netlist.nets, net);
  const added = ports.filter(isNew).map(({ net }) => ({ name: net, aliases: [], properties: {} }));
  return { ...netlist, ports: tableOf(ports), nets: updateTable(netlist.nets, added) };
}

/** `undefined` if the family cannot decode its bitstreams. `design` is routed. */
export function compareBitstream(design: Design, part: Part, bytes: Uint8Array): Comparison | undefined {
  const failure = (fault: string): Comparison => ({ fault, proved: 0, simulated: [], unchecked: [] });
  let decoded: ReadBack | undefined;
  try {
    decoded = part.readBack?.(design, bytes);
  } catch (error) {
    if (error instanceof WeftError) return failure(error.message);
    throw error;
  }
  if (!decoded) return undefined;
  if (decoded.faults.length > 0) return failure(decoded.faults.slice(0, 3).join(' '));
  const [before, after] = [withPorts(decoded, 0), withPorts(decoded, 1)].map((netlist) =>
    createDesign({ stage: 'netlist', top: design.top, part: design.part, netlist }),
  );
  return compareLogic(before, after, part.library, { portsOnly: true, sameState: true });
}
