import {
  hasFlag,
  lookup,
  objectsOfConstraint,
  once,
  rows,
  type Cell,
  type Design,
  type Properties,
  type TimingObject,
} from '@weft/ir';

/** `ASYNC_REG` marks a synchroniser, and the last three tie a cell to a place or to its pins. */
const CELL_FLAGS = ['DONT_TOUCH', 'KEEP', 'ASYNC_REG'];
const CELL_SETTINGS = ['LOC', 'BEL', 'LOCK_PINS'];
const NET_FLAGS = ['DONT_TOUCH', 'KEEP', 'MARK_DEBUG'];

/** What the user's properties and constraints hold in place. Each answer is the reason, for the log. */
export interface Protection {
  ofCell(cell: Cell): string | undefined;
  readonly nets: ReadonlyMap<string, string>;
}

function firstFlag(properties: Properties, names: readonly string[]): string | undefined {
  for (const name in properties) if (names.includes(name) && hasFlag(properties, name)) return name;
  return undefined;
}

export function findProtection({ netlist, constraints, properties }: Design): Protection {
  const nets = new Map<string, string>();
  const cells = new Map<string, string>();
  const scopes = new Map<string | undefined, string | undefined>([
    [undefined, hasFlag(properties, 'DONT_TOUCH') ? 'DONT_TOUCH on the design' : undefined],
  ]);
  const ofScope = (name: string | undefined): string | undefined => {
    const instance = name === undefined || scopes.has(name) ? undefined : lookup(netlist.instances, name);
    if (instance) {
      const flag = firstFlag(instance.properties, ['DONT_TOUCH', 'KEEP']);
      scopes.set(name, flag ? `${flag} on '${name}'` : ofScope(instance.parent));
    }
    return scopes.get(name);
  };

  for (const net of rows(netlist.nets)) {
    const flag = firstFlag(net.properties, NET_FLAGS);
    if (flag) nets.set(net.name, flag);
  }
  for (const instance of rows(netlist.instances)) {
    const reason = ofScope(instance.name);
    if (reason) for (const { net } of Object.values(instance.pins)) nets.set(net, reason);
  }
  const aliases = once(
    () => new Map(rows(netlist.nets).flatMap((net) => net.aliases.map((alias) => [alias, net.name]))),
  );
  const hold = (object: TimingObject, reason: string): void => {
    const instance = object.kind === 'pin' ? lookup(netlist.instances, object.cell) : undefined;
    const net =
      object.kind === 'net'
        ? object.name
        : object.kind === 'pin'
          ? instance?.pins[object.pin]?.net
          : undefined;
    if (net !== undefined) nets.set(lookup(netlist.nets, net) ? net : (aliases().get(net) ?? net), reason);
    else if (object.kind === 'pin') cells.set(object.cell, reason);
    else if (object.kind === 'cell') cells.set(object.name, reason);
  };
  for (const rule of constraints.timing)
    for (const object of objectsOfConstraint(rule)) hold(object, 'a timing constraint');
  for (const { name, targets } of constraints.clocks)
    for (const target of targets) hold(target, `clock '${name}'`);

  const ofCell = (cell: Cell): string | undefined =>
    firstFlag(cell.properties, CELL_FLAGS) ??
    Object.keys(cell.properties).find((name) => CELL_SETTINGS.includes(name)) ??
    cells.get(cell.name) ??
    ofScope(cell.parent);
  return { nets, ofCell };
}
