// Facts about recorded constraints.

import type { PathPoints, TimingConstraint, TimingObject } from '@weft/ir';

const COMMANDS: Partial<Record<TimingConstraint['kind'], string>> = {
  generated_clock: 'create_generated_clock',
  multicycle: 'set_multicycle_path',
  group_path: 'group_path',
  borrow_limit: 'set_max_time_borrow',
};

export function commandOf(rule: TimingConstraint): string {
  if (rule.kind === 'logic')
    return `set_logic_${rule.value === 0 ? 'zero' : rule.value === 1 ? 'one' : rule.value}`;
  return COMMANDS[rule.kind] ?? `set_${rule.kind}`;
}

/** Whether a list that it cannot do without has no objects. */
export function isEmpty(rule: TimingConstraint): boolean {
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

/** The rule with each of its objects replaced by what `map` gives. Clocks and ports that it holds by name are objects too. */
export function mapObjects(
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
