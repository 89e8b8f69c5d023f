import { otherEdge } from '@weft/device';
import {
  groupBy,
  memo,
  type CheckKind,
  type ClockGroups,
  type FalsePath,
  type Multicycle,
  type PathDelay,
} from '@weft/ir';
import { areRelated, type Clock, type ClockReach, type Domain } from '../clocks/clock.ts';
import { CERTAIN, type Uncertainty } from '../clocks/uncertainty.ts';
import { pulseWidth, relationship, type Relationship } from '../clocks/waveform.ts';
import { rulesOf } from '../rules.ts';
import { strongest, type Exception, type Pattern } from './exceptions.ts';
import type { Model } from './model.ts';
import { meets, type Tag, type Tags } from './tags.ts';

/** What an endpoint is, as far as that bears on its requirement. A `latch` is a latch's data pin. */
export type EndKind = 'register' | 'async' | 'latch' | 'port' | 'data';

/** What the clocks and the exceptions ask of the paths with one tag to one kind of endpoint. */
export interface Requirement {
  readonly mode: CheckKind;
  readonly kind: EndKind;
  readonly launch?: Domain;
  /** For the setup check of a latch, the edge that opens it. */
  readonly capture?: Domain;
  /** From the launching edge to the capturing one. Absent where the paths are not timed. */
  readonly time?: number;
  /** The time of the launching edge, for reports. */
  readonly launchTime: number;
  /** Whether `time` comes from a user's constraint. A hold check on one clock needs no period. */
  readonly constrained: boolean;
  /** Whether the capturing clock's latency is left out. The tag says so of the launching one's. */
  readonly bare: boolean;
  readonly uncertainty: Uncertainty;
  /** What keeps the paths from being timed. A `-datapath_only` delay does so for hold. */
  readonly cut?: ClockGroups | FalsePath | PathDelay;
  /** The exceptions that set `time`: a delay, or the multicycles for setup and then hold. */
  readonly exceptions: readonly (PathDelay | Multicycle)[];
  /** Every exception that takes in the paths, the overridden ones too. */
  readonly matched: readonly Exception[];
  readonly group: string;
}

export const NO_GROUP = '(none)';

export interface Capture {
  readonly node: number;
  readonly kind: EndKind;
  readonly domain?: Domain;
  readonly reach?: ClockReach;
}

export function endsAt(
  { to, endEdge }: Pattern,
  { transition }: Tag,
  { node, domain }: Pick<Capture, 'node' | 'domain'>,
): boolean {
  return (
    (endEdge ?? transition) === transition && (!to || meets(to, { nodes: [node], edge: transition, domain }))
  );
}

export class Requirements {
  private readonly toNode: ReadonlyMap<number, { index: number }[]>;
  /** The exceptions that need neither the start of a path, nor its middle, nor a certain end. */
  private readonly toClocks: readonly number[];
  private readonly made = new Map<number | string, Requirement | undefined>();
  private readonly clockGroups: readonly ClockGroups[];
  private readonly relationships = memo((launch: Domain) =>
    memo((capture: Domain): Relationship => relationship(launch, capture)),
  );

  constructor(
    private readonly model: Model,
    private readonly tags: Tags,
  ) {
    const { exceptions } = model;
    const nodes = exceptions.flatMap(({ to }, index) =>
      [...(to?.nodes ?? [])].map((node) => ({ node, index })),
    );
    this.toNode = groupBy(nodes, ({ node }) => node);
    this.toClocks = exceptions.flatMap(({ from, through, to }, index) =>
      from || through.length > 0 || to?.clocks.size === 0 ? [] : index,
    );
    this.clockGroups = rulesOf(model.rules, 'clock_groups').filter(({ allowPaths }) => !allowPaths);
  }

  /** `undefined` where another tag of the same paths has the check: with the clock's latency, or without. */
  of(tag: Tag, capture: Capture, mode: CheckKind): Requirement | undefined {
    const { kind, domain, node, reach } = capture;
    const shared =
      ((tag.id * (2 * this.model.network.clocks.length + 1) + (domain?.id ?? -1) + 1) * KINDS.length +
        KINDS.indexOf(kind)) *
        2 +
      Number(mode === 'hold');
    const local = this.toNode.get(node)?.map(({ index }) => index);
    const isOwn = reach !== undefined && this.model.uncertainties.isLocal(reach);
    const key = local || isOwn ? `${shared} ${local?.join()} ${isOwn && reach.id}` : shared;
    if (!this.made.has(key)) this.made.set(key, this.resolve(tag, capture, mode, local ?? []));
    return this.made.get(key);
  }

  separation(launch: Clock, capture: Clock): ClockGroups | undefined {
    // A stand-in may have the name of a clock that has gone.
    if (!launch.constrained || !capture.constrained) return undefined;
    return this.clockGroups.find(({ groups }) => {
      const [from, to] = [launch, capture].map(({ name }) =>
        groups.findIndex((group) => group.includes(name)),
      );
      return from !== to && (groups.length === 1 || (from >= 0 && to >= 0));
    });
  }

  private resolve(
    tag: Tag,
    end: Capture,
    mode: CheckKind,
    local: readonly number[],
  ): Requirement | undefined {
    const { exceptions, uncertainties, network } = this.model;
    const { domain: launch } = tag;
    const { kind, reach } = end;
    if (tag.assumed && launch?.clock !== end.domain?.clock) return undefined;
    const isLoose = (index: number): boolean =>
      !exceptions[index].from && exceptions[index].through.length === 0;
    const all = [...new Set([...this.tags.completed(tag), ...this.toClocks, ...local.filter(isLoose)])]
      .sort((a, b) => a - b)
      .flatMap((index) => exceptions[index] ?? [])
      .filter((exception) => endsAt(exception, tag, end));
    const pick = (test: (rule: Exception['rule']) => boolean): Exception['rule'] | undefined =>
      strongest(all.filter(({ rule }) => test(rule)))?.rule;
    const maxDelay = pick((rule) => rule.kind === 'max_delay') as PathDelay | undefined;
    const minDelay = pick((rule) => rule.kind === 'min_delay') as PathDelay | undefined;
    const delay = mode === 'setup' ? maxDelay : minDelay;
    const cut =
      (launch && end.domain && this.separation(launch.clock, end.domain.clock)) ??
      (pick((rule) => rule.kind === 'false_path' && (rule.check ?? mode) === mode) as
        FalsePath | undefined) ??
      (mode === 'hold' && maxDelay?.datapathOnly ? maxDelay : undefined);
    const isBare =
      !cut && delay !== undefined && (delay.datapathOnly === true || launch?.clock.constrained === false);
    if (launch && tag.bare !== isBare) return undefined;

    const matched = all.filter(({ rule }) => bearsOn(rule, mode));
    const made = (own: Partial<Requirement>): Requirement => ({
      mode,
      kind,
      launch,
      capture: own.capture ?? end.domain,
      time: own.time,
      launchTime: own.launchTime ?? 0,
      constrained: own.constrained ?? false,
      bare: own.bare ?? false,
      uncertainty: own.uncertainty ?? CERTAIN,
      cut,
      exceptions: own.exceptions ?? [],
      matched,
      group: own.group ?? NO_GROUP,
    });
    if (cut) return made({});
    const grouping = pick((rule) => rule.kind === 'group_path');
    const group =
      (grouping?.kind === 'group_path' ? grouping.name : undefined) ??
      (kind === 'async'
        ? '**async_default**'
        : end.domain?.clock.constrained || !delay
          ? end.domain?.clock.name
          : undefined) ??
      '**default**';
    const uncertaintyOf = (capture: Domain | undefined, sameEdge: boolean): Uncertainty =>
      capture && reach ? uncertainties.between(launch, capture, reach, mode, sameEdge) : CERTAIN;
    if (delay) {
      const bare = delay.datapathOnly === true || end.domain?.clock.constrained === false;
      const uncertainty = bare ? CERTAIN : uncertaintyOf(end.domain, launch === end.domain);
      return made({ bare, time: delay.delay, constrained: true, uncertainty, exceptions: [delay], group });
    }
    if (!launch || !end.domain || !areRelated(launch.clock, end.domain.clock)) return made({});

    const { clock, edge } = end.domain;
    const pair = this.relationships(launch)(end.domain)[mode];
    const [setup, hold] = (['setup', 'hold'] as const).map(
      (check) => pick((rule) => rule.kind === 'multicycle' && rule.check === check) as Multicycle | undefined,
    );
    const periods = (rule: Multicycle | undefined, usual: number): number =>
      rule ? (rule.cycles - usual) * (rule.clock === 'start' ? launch.clock : clock).period : 0;
    let time = pair.gap + periods(setup, 1) - (mode === 'hold' ? periods(hold, 0) : 0);
    // Data is checked against the related change of the same cycle.
    if (kind === 'data') time -= clock.period;
    const opens = kind === 'latch' && mode === 'setup';
    if (opens) time -= pulseWidth(clock, otherEdge(edge));
    const capture = opens ? network.domain(clock, otherEdge(edge)) : end.domain;
    const constrained = mode === 'hold' || clock.constrained;
    return made({
      capture,
      time: Math.round(time),
      launchTime: clock.constrained ? pair.launch : 0,
      constrained,
      uncertainty: uncertaintyOf(capture, launch === capture && Math.round(time) === 0),
      exceptions: (mode === 'hold' ? [setup, hold] : [setup]).filter((rule) => rule !== undefined),
      group: constrained ? group : NO_GROUP,
    });
  }
}

const KINDS: readonly EndKind[] = ['register', 'async', 'latch', 'port', 'data'];

function bearsOn(rule: Exception['rule'], mode: CheckKind): boolean {
  if (rule.kind === 'max_delay' || rule.kind === 'min_delay')
    return (rule.kind === 'max_delay') === (mode === 'setup');
  return !('check' in rule) || (rule.check ?? mode) === mode;
}
