import type { Library } from '@weft/device';
import { flatten, isConstant, lookup, reached, rows, type Design, type Terminal } from '@weft/ir';
import { netFinder, protectedCells, protectedNets } from '../kept/protection.ts';
import { networkOf } from '../models/design.ts';
import type { Drive, Network, Signal } from '../models/network.ts';
import type { Both } from './frame.ts';

/** A point that must carry the same value in both designs. */
export interface Probe {
  readonly what: string;
  readonly signals: Both<Signal>;
}

/** Nets that the user has asked to keep, or has put a clock on. Whether they survive is checked elsewhere. */
function* markedNets(
  [before, after]: Both<Design>,
  library: Library,
): Iterable<[string, string, string | undefined]> {
  const netAfter = netFinder(after);
  for (const name of protectedNets(before).keys()) yield [`kept net '${name}'`, name, netAfter(name)];
  for (const { name, type, pins } of protectedCells(before).keys()) {
    const primitive = library.primitives.get(type);
    // A packer may leave a carry's unread outputs without their inputs.
    if (primitive?.category === 'carry') continue;
    const heir = lookup(after.netlist.cells, name);
    for (const pin of Object.keys(pins).filter((each) => primitive?.pins[each].direction === 'out')) {
      const isAnother = heir?.pins[pin] !== netAfter(pins[pin]) && primitive?.category === 'memory';
      if (heir?.type === type && !isAnother) yield [`pin '${name}/${pin}'`, pins[pin], heir.pins[pin]];
    }
  }
  const netAt = ({ netlist }: Design, target: Terminal | undefined): string | undefined => {
    if (target?.kind === 'pin') return lookup(netlist.cells, target.cell)?.pins[target.pin];
    return target?.kind === 'port' ? lookup(netlist.ports, target.name)?.net : target?.name;
  };
  for (const { name, targets } of before.constraints.clocks) {
    const heir = after.constraints.clocks.find((clock) => clock.name === name);
    for (const [k, target] of heir?.targets.length === targets.length ? targets.entries() : []) {
      const net = netAt(before, target);
      if (net !== undefined) yield [`the source of clock '${name}'`, net, netAt(after, heir?.targets[k])];
    }
  }
}

export function portFault([before, after]: Both<Design>): string | undefined {
  for (const { name, direction } of rows(before.netlist.ports)) {
    const now = lookup(after.netlist.ports, name)?.direction;
    if (now !== direction) return `Port '${name}' ${now ? `is '${now}', not '${direction}'` : 'is gone'}.`;
  }
  const added = rows(after.netlist.ports).find(({ name }) => !lookup(before.netlist.ports, name));
  return added && `Port '${added.name}' is new.`;
}

/** For designs with the same ports. */
export function probesOf(
  designs: Both<Design>,
  library: Library,
  portsOnly: boolean,
): { networks: Both<Network>; probes: Probe[] } {
  const [before, after] = designs.map((design) => networkOf(design, library));
  const probes: Probe[] = [];
  for (const [name, old] of before.drives) {
    const now = after.drives.get(name) as Drive;
    const values = [
      before.network.and(old.data, old.enable),
      after.network.and(now.data, now.enable),
    ] as const;
    if (old.enable > 1 || old.enable !== now.enable)
      probes.push({ what: `the output enable of port '${name}'`, signals: [old.enable, now.enable] });
    probes.push({ what: `port '${name}'`, signals: values });
  }
  // A packer need not build an output of a RAM or a carry that nothing reads, even if its net is kept.
  const isUnbuilt = (net: string): boolean => {
    if (!reached(designs[1], 'packed') || isConstant(net)) return false;
    const { loads = [], ports = [] } = flatten(designs[1].netlist, library).net(net) ?? {};
    return loads.length + ports.length === 0;
  };
  for (const [what, old, now] of portsOnly ? [] : markedNets(designs, library))
    if (now !== undefined && !isUnbuilt(now))
      probes.push({ what, signals: [before.network.net(old), after.network.net(now)] });
  return { networks: [before.network, after.network], probes };
}
