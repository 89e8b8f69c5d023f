import type { Net, Netlist } from './design.ts';
import { tableIndex } from './table-index.ts';
import { lookup } from './table.ts';

const netsWithAlias = tableIndex<Net>(({ aliases }) => aliases);

/** The net that has this name, in any level of the hierarchy. */
export function findNet({ nets }: Pick<Netlist, 'nets'>, name: string): Net | undefined {
  const net = lookup(nets, name);
  if (net) return net;
  const owner = netsWithAlias(nets, name).toSorted().at(0);
  return owner === undefined ? undefined : lookup(nets, owner);
}
