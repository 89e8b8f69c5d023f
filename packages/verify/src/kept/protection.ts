import {
  hasFlag,
  isConstant,
  lookup,
  once,
  rows,
  type Cell,
  type Design,
  type Instance,
  type Properties,
} from '@weft/ir';

function markOn(properties: Properties, marks = ['DONT_TOUCH', 'KEEP']): string | undefined {
  return marks.find((name) => name in properties && hasFlag(properties, name));
}

/** Gives the net that has a name, or has taken it as an alias. */
export function netFinder({ netlist }: Design): (name: string) => string | undefined {
  const aliases = once(
    () => new Map(rows(netlist.nets).flatMap((net) => net.aliases.map((alias) => [alias, net.name]))),
  );
  return (name) => (isConstant(name) || lookup(netlist.nets, name) ? name : aliases().get(name));
}

function reasonFor(design: Design, { properties, parent }: Cell | Instance): string | undefined {
  const own = markOn(properties);
  if (own || parent === undefined) return own ?? markOn(design.properties, ['DONT_TOUCH']);
  const holder = lookup(design.netlist.instances, parent);
  return holder && reasonFor(design, holder);
}

/** With the property that protects each: its own, or that of an instance above it. */
export function protectedCells(design: Design): Map<Cell, string> {
  const found = new Map<Cell, string>();
  for (const cell of rows(design.netlist.cells)) {
    const reason = reasonFor(design, cell);
    if (reason) found.set(cell, reason);
  }
  return found;
}

export function protectedNets({ netlist }: Design): Map<string, string> {
  const found = new Map<string, string>();
  for (const { name, properties } of rows(netlist.nets)) {
    const reason = markOn(properties, ['DONT_TOUCH', 'KEEP', 'MARK_DEBUG']);
    if (reason) found.set(name, reason);
  }
  return found;
}

/** Cells that stand for no site: a buffer takes their place, or they become a setting or a tie. */
const ABSORBED = /^(\$_TBUF_|PULLUP|PULLDOWN|KEEPER|VCC|GND)$/;

const sameRecord = (a: Readonly<Record<string, string>>, b: typeof a): boolean =>
  Object.keys({ ...a, ...b }).every((key) => a[key] === b[key]);

/**
 * What is protected stays, with its mark. A protected cell also keeps its type, its parameters and the pins that
 * it uses, unless the pass `isMapping` cells to the form that the device takes.
 */
export function* protectionFaults(before: Design, after: Design, isMapping: boolean): Iterable<string> {
  const { cells, instances, nets } = after.netlist;
  for (const [cell, reason] of protectedCells(before)) {
    const { name, type } = cell;
    const now = lookup(cells, name);
    // A LUT RAM becomes an instance that holds its LUTs.
    const heir = now ?? (isMapping ? lookup(instances, name) : undefined);
    if (!heir && !ABSORBED.test(type)) yield `Cell '${name}' has ${reason}, but it is gone.`;
    else if (heir && !reasonFor(after, heir)) yield `Cell '${name}' has lost its ${reason}.`;
    if (!now || now === cell || isMapping) continue;
    const [was, is] = [cell, now].map(({ pins }) => Object.keys(pins).sort().join());
    if (now.type !== type || !sameRecord(now.params, cell.params) || was !== is)
      yield `Cell '${name}' has ${reason}, but its type, parameters or pins have changed.`;
  }
  for (const instance of rows(before.netlist.instances)) {
    const [reason, now] = [reasonFor(before, instance), lookup(instances, instance.name)];
    if (!reason) continue;
    const lost = Object.keys(instance.pins).find((pin) => !now?.pins[pin]);
    if (!now || !reasonFor(after, now)) yield `Instance '${instance.name}' or its ${reason} is gone.`;
    else if (lost && !isMapping) yield `Instance '${now.name}' has ${reason}, but its pin ${lost} is gone.`;
  }
  const netAfter = netFinder(after);
  const bonded = once(() => new Set(rows(before.netlist.ports).map(({ net }) => net)));
  for (const [name, reason] of protectedNets(before)) {
    const now = lookup(nets, name);
    // A buffer parts a port's net in two, and the inner part takes a new name.
    if (now && markOn(now.properties, [reason])) continue;
    if (bonded().has(name) && netAfter(name) !== undefined) continue;
    yield `Net '${name}' has ${reason}, but ${now ? 'that' : 'it'} is gone.`;
  }
}
