// Keeps the pins of instances and the segments of nets true when a buffer takes over some loads of a net.

import { findNet } from './aliases.ts';
import { withFields, type Design, type Instance, type Net, type Netlist } from './design.ts';
import { levelOfNet } from './segments.ts';
import { lookup, rows, updateTable } from './table.ts';

export interface Buffered {
  /** The net that a buffer reads, and the net that it drives. */
  readonly from: string;
  readonly to: string;
}

const isWithin = (level: string, instance: string): boolean => `${level}/`.startsWith(`${instance}/`);

/** The levels in which a net has a port or the pin of a leaf. */
function levelsOf({ cells, ports }: Netlist, net: string): string[] {
  const levels = new Set(rows(ports).some((port) => port.net === net) ? [''] : []);
  for (const shard of cells)
    for (const { pins, parent = '' } of shard) if (Object.values(pins).includes(net)) levels.add(parent);
  return [...levels];
}

function follow(netlist: Netlist, { from, to }: Buffered): Netlist {
  const [old, buffered] = [lookup(netlist.nets, from), lookup(netlist.nets, to)];
  const holders = rows(netlist.instances).filter(({ pins }) =>
    Object.values(pins).some(({ net }) => net === from),
  );
  if (!old || old.segments || !buffered || holders.length === 0) return netlist;
  const [oldLevels, newLevels] = [levelsOf(netlist, from), levelsOf(netlist, to)];
  const crosses = (levels: readonly string[], instance: string): boolean =>
    new Set(levels.map((level) => isWithin(level, instance))).size === 2;
  const ownLevel = levelOfNet(netlist, to);
  const ownName = ownLevel ? to.slice(ownLevel.length + 1) : to;

  // The levels in which each net is seen. An instance comes after the one that holds it.
  const [keeps, gains, moved] = [new Set(oldLevels), new Set<string>(), new Set<string>()];
  const instances = holders.map((instance): Instance => {
    const { name, parent = '' } = instance;
    const pins = { ...instance.pins };
    const moves = !crosses(oldLevels, name) && (crosses(newLevels, name) || moved.has(parent));
    if (moves) moved.add(name);
    else keeps.add(name).add(parent);
    for (const pin in pins) if (moves && pins[pin].net === from) pins[pin] = { ...pins[pin], net: to };
    if (!moves && !crosses(newLevels, name)) return instance;
    if (!Object.values(pins).some(({ net }) => net === to))
      pins[ownName] ??= { direction: isWithin(ownLevel, name) ? 'out' : 'in', net: to };
    gains.add(name).add(parent);
    return { ...instance, pins };
  });

  const leaves = (alias: string): boolean => {
    const level = levelOfNet(netlist, alias);
    return gains.has(level) && !keeps.has(level);
  };
  const aliases = [...buffered.aliases, ...old.aliases.filter(leaves)];
  const named = new Set([to, ...aliases].map((name) => levelOfNet(netlist, name)));
  for (const level of gains) {
    const name = level ? `${level}/${ownName}` : ownName;
    if (!named.has(level) && !findNet(netlist, name)) aliases.push(name);
  }
  const stays = (name: string): boolean => name === from || !leaves(name);
  const ascending = old.ascending && { ascending: old.ascending.filter(stays) };
  const nets: Net[] = [
    { ...old, aliases: old.aliases.filter(stays), ...ascending },
    { ...buffered, aliases: aliases.sort() },
  ];
  return {
    ...netlist,
    nets: updateTable(netlist.nets, nets),
    instances: updateTable(netlist.instances, instances),
  };
}

/** An instance whose loads have all moved takes the new net on its old pin. One that needs both nets gets another pin. */
export function followBuffers(design: Design, buffers: readonly Buffered[]): Design {
  const netlist = buffers.reduce(follow, design.netlist);
  return netlist === design.netlist ? design : withFields(design, { netlist });
}
