// The objects that timing constraints name, for the passes that must keep or follow them.

import { findNet } from './aliases.ts';
import type { Design } from './design.ts';
import { lookup } from './table.ts';
import { objectsOfConstraint, type PathPoints, type TimingConstraint, type TimingObject } from './timing.ts';

/** Whether a list that it cannot do without has no objects. */
export function namesNothing(rule: TimingConstraint): boolean {
  if (rule.kind === 'clock_groups')
    return rule.groups.filter((group) => group.length > 0).length < Math.min(2, rule.groups.length);
  const points =
    'path' in rule
      ? [rule.path.from, rule.path.to, ...(rule.path.through ?? [])]
      : rule.kind === 'data_check' || rule.kind === 'clock_uncertainty'
        ? [rule.from, rule.to]
        : [];
  return [
    ...points.map((each) => each?.objects),
    'objects' in rule ? rule.objects : undefined,
    'ports' in rule ? rule.ports : undefined,
    'clocks' in rule ? rule.clocks : undefined,
    'targets' in rule ? rule.targets : undefined,
  ].some((list) => list?.length === 0);
}

const withoutAbsent = <T extends object>(value: T): T =>
  Object.fromEntries(Object.entries(value).filter(([, item]) => item !== undefined)) as T;

/** The rule with each of its objects replaced by what `map` gives. Clocks and ports that it holds by name are objects too. */
export function mapObjects(
  rule: TimingConstraint,
  map: (object: TimingObject) => readonly TimingObject[],
): TimingConstraint {
  const mapped = withoutAbsent(mapFields(rule, map));
  return 'path' in mapped ? { ...mapped, path: withoutAbsent(mapped.path) } : mapped;
}

function mapFields(
  rule: TimingConstraint,
  map: (object: TimingObject) => readonly TimingObject[],
): TimingConstraint {
  const all = <T extends TimingObject>(objects: readonly T[]): T[] => objects.flatMap(map) as T[];
  const names = (kind: 'clock' | 'port', given: readonly string[]): string[] =>
    all(given.map((name) => ({ kind, name }))).map(({ name }) => name);
  const points = <T extends PathPoints | undefined>(given: T): T =>
    given && { ...given, objects: all(given.objects) };
  const clock = (name: string | undefined): string[] | undefined =>
    name === undefined ? name : names('clock', [name]);
  if ('path' in rule) {
    const { from, through, to } = rule.path;
    return {
      ...rule,
      path: { ...rule.path, from: points(from), through: through?.map(points), to: points(to) },
    };
  }
  switch (rule.kind) {
    case 'generated_clock': {
      const [master, pin] = [clock(rule.master), rule.masterPin && all([rule.masterPin])];
      const targets = master?.length === 0 || pin?.length === 0 ? [] : all(rule.targets);
      return { ...rule, targets, master: master?.at(0), masterPin: pin?.at(0) };
    }
    case 'input_delay':
    case 'output_delay': {
      const [own, pin] = [clock(rule.clock), rule.referencePin && all([rule.referencePin])];
      const ports = own?.length === 0 || pin?.length === 0 ? [] : names('port', rule.ports);
      return {
        ...rule,
        ports,
        clock: own?.at(0) ?? rule.clock,
        referencePin: pin?.at(0) ?? rule.referencePin,
      };
    }
    case 'data_check': {
      const own = clock(rule.clock);
      const from = own?.length === 0 ? { objects: [] } : points(rule.from);
      return { ...rule, from, to: points(rule.to), clock: own?.at(0) };
    }
    case 'clock_groups':
      return { ...rule, groups: rule.groups.map((group) => names('clock', group)) };
    case 'clock_uncertainty':
      return {
        ...rule,
        objects: rule.objects && all(rule.objects),
        from: points(rule.from),
        to: points(rule.to),
      };
    case 'input_jitter':
      return { ...rule, clocks: names('clock', rule.clocks) };
    case 'clock_latency':
    case 'clock_sense':
      return {
        ...rule,
        objects: all(rule.objects),
        clocks: rule.clocks && names('clock', rule.clocks),
      } as TimingConstraint;
    case 'disable_timing':
      return {
        ...rule,
        objects: rule.objects.flatMap((each): typeof rule.objects =>
          each.kind === 'type' ? [each] : map(each),
        ),
      };
    case 'external_delay':
    case 'system_jitter':
      return rule;
    default:
      return { ...rule, objects: all(rule.objects) } as TimingConstraint;
  }
}

/** Each answer is the reason, for the log. */
export interface Constrained {
  /** For a cell that is named, that has a named pin, or that lies in a named instance. */
  ofCell(name: string): string | undefined;
  hasPin(cell: string, pin: string): boolean;
  /** By their main names. */
  readonly nets: ReadonlyMap<string, string>;
  /** Those nets of which only a part may be meant, so that it matters where in the hierarchy their loads lie. */
  readonly divided: ReadonlySet<string>;
}

export function findConstrained({ netlist, constraints }: Design): Constrained {
  const [nets, cells] = [new Map<string, string>(), new Map<string, string>()];
  const [pins, divided] = [new Set<string>(), new Set<string>()];
  const hold = (object: TimingObject, reason: string, isWhole: boolean): void => {
    if (object.kind === 'cell') cells.set(object.name, reason);
    if (object.kind !== 'net' && object.kind !== 'pin') return;
    if (object.kind === 'pin' && !lookup(netlist.instances, object.cell)) {
      cells.set(object.cell, reason);
      return void pins.add(`${object.cell}/${object.pin}`);
    }
    const name =
      object.kind === 'net' ? object.name : lookup(netlist.instances, object.cell)?.pins[object.pin]?.net;
    const net = name === undefined ? undefined : findNet(netlist, name);
    if (net) nets.set(net.name, reason);
    if (net && !isWhole && (object.kind === 'pin' || net.aliases.length > 0)) divided.add(net.name);
  };
  for (const rule of constraints.timing)
    for (const object of objectsOfConstraint(rule))
      hold(object, 'a timing constraint', rule.kind === 'generated_clock' && object.kind === 'net');
  for (const { name, targets } of constraints.clocks)
    for (const target of targets) hold(target, `clock '${name}'`, true);

  const ofCell = (name: string): string | undefined => {
    if (cells.size === 0) return undefined;
    const parent = (lookup(netlist.cells, name) ?? lookup(netlist.instances, name))?.parent;
    return cells.get(name) ?? (parent === undefined ? undefined : ofCell(parent));
  };
  return { ofCell, hasPin: (cell, pin) => pins.has(`${cell}/${pin}`), nets, divided };
}
