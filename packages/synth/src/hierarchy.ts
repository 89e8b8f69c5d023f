// What -flatten_hierarchy does to a netlist that Yosys has finished with.

import { hasFlag, lookup, rows, tableOf, updateTable, withFields } from '@weft/ir';
import type { Cell, Design, Instance, Netlist } from '@weft/ir';

const mustStay = ({ blackBox, properties }: Instance): boolean =>
  blackBox === true || ['KEEP_HIERARCHY', 'DONT_TOUCH', 'KEEP'].some((name) => hasFlag(properties, name));

/** Leaves only the black boxes and the instances that an attribute keeps. */
export function dissolveInstances(netlist: Netlist): Netlist {
  const holder = (name: string | undefined): string | undefined => {
    const instance = name === undefined ? undefined : lookup(netlist.instances, name);
    return instance && (mustStay(instance) ? name : holder(instance.parent));
  };
  const move = <Item extends Cell | Instance>({ parent, ...item }: Item): Item => {
    const kept = holder(parent);
    return (kept === undefined ? item : { ...item, parent: kept }) as Item;
  };
  const instances = tableOf(rows(netlist.instances).filter(mustStay).map(move));
  return { ...netlist, cells: tableOf(rows(netlist.cells).map(move)), instances };
}

/** Runs `change` as if every instance had KEEP_HIERARCHY. */
export function withinInstances(design: Design, change: (design: Design) => Design): Design {
  const withProperties = (from: Design, of: (instance: Instance) => Instance['properties']): Design => {
    const instances = rows(from.netlist.instances).map((instance) => ({
      ...instance,
      properties: of(instance),
    }));
    return withFields(from, {
      netlist: { ...from.netlist, instances: updateTable(from.netlist.instances, instances) },
    });
  };
  const changed = change(
    withProperties(design, ({ properties }) => ({ ...properties, KEEP_HIERARCHY: { value: 'yes' } })),
  );
  return withProperties(
    changed,
    ({ name, properties }) => lookup(design.netlist.instances, name)?.properties ?? properties,
  );
}
