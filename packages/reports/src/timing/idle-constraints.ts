// The constraints, other than exceptions, that do nothing or less than they say.

import {
  commandOf,
  formatLocation,
  lookup,
  nameList,
  objectName,
  objectsOfConstraint,
  once,
  type PortDelay,
  type SourceLocation,
  type TimingConstraint,
  type TimingObject,
} from '@weft/ir';
import { busSkews, rulesOf } from '@weft/sta';
import type { Subject } from './document.ts';

export interface IdleConstraint {
  /** Absent for a `create_clock`. */
  readonly position?: number;
  readonly command: string;
  readonly source?: SourceLocation;
  readonly status: string;
}

/** For the kinds in which a later constraint on the same objects replaces an earlier: the field that holds the value. */
const VALUE_FIELDS: Partial<Record<TimingConstraint['kind'], string>> = {
  clock_latency: 'latency',
  clock_uncertainty: 'uncertainty',
  input_jitter: 'jitter',
  system_jitter: 'jitter',
  clock_sense: 'sense',
  case_analysis: 'value',
  borrow_limit: 'limit',
  external_delay: 'delay',
  load: 'picofarads',
};

/** Each thing that a constraint sets. Another with the same key sets the same. */
function settingsOf(rule: TimingConstraint): string[] {
  const value = VALUE_FIELDS[rule.kind];
  if (!value) return [];
  const list = 'objects' in rule && rule.objects ? 'objects' : rule.kind === 'input_jitter' ? 'clocks' : '';
  const rest = Object.entries(rule).filter(
    ([key, given]) => given !== undefined && ![value, list, 'source'].includes(key),
  );
  const targets: readonly unknown[] =
    'objects' in rule && rule.objects ? rule.objects : rule.kind === 'input_jitter' ? rule.clocks : [''];
  return targets.map((target) => JSON.stringify([target, rest.sort()]));
}

const overridden = (by: TimingConstraint | undefined): string =>
  `Totally overridden${by ? ` by ${commandOf(by)}${by.source ? ` at ${formatLocation(by.source)}` : ''}` : ''}`;

class Audit {
  private readonly lastToSet = new Map<string, TimingConstraint>();
  private readonly skews = once(() => busSkews(this.subject.analysis));
  /** The port delays that stand, and those of them that a check uses. */
  private readonly portDelays = once(() => {
    const { model, paths } = this.subject.analysis;
    const standing = [...model.inputDelays.values(), ...model.outputDelays.values()].flat();
    return {
      standing: new Set(standing.map(({ rule }) => rule)),
      used: new Set([...paths.starts, ...paths.ends].map(({ port }) => port?.rule)),
    };
  });

  constructor(private readonly subject: Subject) {
    for (const rule of subject.analysis.model.rules)
      for (const key of settingsOf(rule)) this.lastToSet.set(key, rule);
  }

  statusOf(rule: TimingConstraint): string | undefined {
    const missing = this.namesOf(rule)
      .filter((object) => !this.exists(object))
      .map(objectName);
    const absent = missing.length > 0 ? `Not in the design: ${nameList(missing)}` : undefined;
    const setters = settingsOf(rule).map((key) => this.lastToSet.get(key));
    if (setters.length > 0 && !setters.includes(rule)) return overridden(setters[0]);
    const fault = this.faultOf(rule);
    if (fault) return absent && rule.kind !== 'generated_clock' ? `${fault}. ${absent}` : fault;
    return absent ?? (setters.some((setter) => setter !== rule) ? 'Partially overridden' : undefined);
  }

  private namesOf(rule: TimingConstraint): TimingObject[] {
    const clocks = 'clocks' in rule ? (rule.clocks ?? []) : 'clock' in rule && rule.clock ? [rule.clock] : [];
    return [
      ...objectsOfConstraint(rule),
      ...clocks.map((name) => ({ kind: 'clock', name }) as const),
      ...('ports' in rule ? rule.ports : []).map((name) => ({ kind: 'port', name }) as const),
    ];
  }

  private exists(object: TimingObject): boolean {
    const { graph, network } = this.subject.analysis;
    if (object.kind === 'clock') return network.find(object.name) !== undefined;
    if (object.kind === 'cell') return graph.locator.cells(object.name).length > 0;
    if (object.kind === 'port') return lookup(this.subject.design.netlist.ports, object.name) !== undefined;
    return graph.locator.passed(object).length > 0;
  }

  private portDelayFault(rule: PortDelay): string | undefined {
    const { standing, used } = this.portDelays();
    if (standing.has(rule)) return used.has(rule) ? undefined : 'Non-existent path';
    const { rules } = this.subject.analysis.model;
    const later = rulesOf(rules.slice(rules.indexOf(rule) + 1), rule.kind).find(
      ({ ports, add }) => !add && ports.some((port) => rule.ports.includes(port)),
    );
    return later ? overridden(later) : 'Matches nothing';
  }

  private faultOf(rule: TimingConstraint): string | undefined {
    const { graph, network, latencies, paths } = this.subject.analysis;
    const unless = (matches: boolean): string | undefined => (matches ? undefined : 'Matches nothing');
    const carriesClock = (object: TimingObject): boolean =>
      object.kind === 'clock'
        ? this.exists(object)
        : graph
            .nodesOf(graph.locator.passed(object))
            .some((node) => network.at(node).some(({ clock }) => clock.constrained));
    switch (rule.kind) {
      case 'generated_clock':
        return network.faults.has(rule) ? `Invalid: ${network.faults.get(rule)}` : undefined;
      case 'clock_sense':
      case 'external_delay':
        return unless(network.used.has(rule));
      case 'clock_latency':
      case 'propagated_clock':
        return unless(latencies.used.has(rule));
      case 'case_analysis':
      case 'logic':
      case 'disable_timing':
        return unless(graph.cuts.used.has(rule));
      case 'input_delay':
      case 'output_delay':
        return this.portDelayFault(rule);
      case 'bus_skew':
        return this.skews().find((check) => check.rule === rule)?.worst
          ? undefined
          : 'Covers fewer than two endpoints';
      case 'data_check':
        return unless(
          paths.ends.some(({ related, requirement }) => related?.rule === rule && requirement.constrained),
        );
      case 'clock_uncertainty':
        return unless(
          (rule.objects ? [rule.objects] : [rule.from?.objects, rule.to?.objects]).every((objects) =>
            objects?.some(carriesClock),
          ),
        );
      case 'input_jitter':
        return unless(rule.clocks.some((name) => network.find(name)));
      case 'borrow_limit': {
        const nodes = new Set(graph.nodesOf(rule.objects.flatMap((object) => graph.locator.own(object))));
        const clocks = rule.objects.flatMap((object) => (object.kind === 'clock' ? object.name : []));
        const isLimited = ({ node, clock, arc }: (typeof graph.checks)[number]): boolean =>
          arc.transparent !== undefined &&
          (nodes.has(node) ||
            nodes.has(clock) ||
            network.at(clock).some((reach) => clocks.includes(reach.clock.name)));
        return unless(graph.checks.some(isLimited));
      }
      case 'load':
        return unless(rule.objects.some((object) => this.exists(object)));
      default:
        return undefined;
    }
  }
}

function idleClocks({ design, analysis: { graph, network } }: Subject): IdleConstraint[] {
  const pins = [...graph.launches, ...graph.checks].map(({ clock }) => clock);
  const reached = new Set(
    [...pins, ...graph.outputs.values()].flatMap((node) => network.at(node).map(({ clock }) => clock.name)),
  );
  for (const { master } of network.clocks) if (master) reached.add(master.clock.name);
  return design.constraints.clocks.flatMap(({ name, targets, source }) => {
    if (targets.length === 0 || reached.has(name)) return [];
    const status = network.find(name)?.sources.length
      ? `Clock ${name} reaches no register`
      : `The source of clock ${name} is not in the design`;
    return { command: 'create_clock', source, status };
  });
}

/** `skipped` are those that are judged elsewhere. */
export function idleConstraints(subject: Subject, skipped: ReadonlySet<TimingConstraint>): IdleConstraint[] {
  const audit = new Audit(subject);
  const others = subject.analysis.model.rules.flatMap((rule, at) => {
    const status = skipped.has(rule) ? undefined : audit.statusOf(rule);
    return status ? { position: at + 1, command: commandOf(rule), source: rule.source, status } : [];
  });
  return [...idleClocks(subject), ...others];
}
