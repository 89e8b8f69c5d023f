// What became of each exception: the paths that it decides, and those on which another overrides it.

import {
  groupBy,
  type ClockGroups,
  type PathException,
  type TimingConstraint,
  type TimingObject,
} from '@weft/ir';
import { rulesOf, type Analysis, type Requirement } from '@weft/sta';

export type ExceptionRule = PathException | ClockGroups;

export interface ExceptionStatus {
  /** The endpoints of the paths that it takes in. */
  readonly endpoints: ReadonlySet<number>;
  readonly isEffective: boolean;
  readonly overriddenBy: readonly TimingConstraint[];
  readonly invalid: readonly { readonly option: 'from' | 'through' | 'to'; readonly object: TimingObject }[];
  /** Why it takes in no path, if it does not. */
  readonly fault?: string;
}

const FAULTS = { from: 'Invalid startpoint', through: 'Invalid through point', to: 'Invalid endpoint' };

function separates({ groups }: ClockGroups, { launch, capture }: Requirement): boolean {
  if (!launch?.clock.constrained || !capture?.clock.constrained) return false;
  const [from, to] = [launch, capture].map(({ clock }) =>
    groups.findIndex((group) => group.includes(clock.name)),
  );
  return from !== to && (groups.length === 1 || (from >= 0 && to >= 0));
}

/** The constraint that has the last word on some paths, of those that compete with `rule`. */
function winner(
  rule: ExceptionRule,
  { cut, exceptions, matched, group }: Requirement,
): TimingConstraint | undefined {
  if (rule.kind === 'clock_groups' && rule.allowPaths) return cut?.kind === 'clock_groups' ? cut : rule;
  if (cut) return cut;
  if (rule.kind === 'group_path') {
    const rivals = matched.flatMap((each) => (each.rule.kind === 'group_path' ? each.rule : []));
    const named = rivals.filter(({ name }) => name === group);
    const winners = named.length > 0 ? named : rivals.filter(({ name }) => name === undefined);
    return winners.includes(rule) ? rule : winners.at(-1);
  }
  return exceptions.find(
    (each) => each.kind !== 'multicycle' || (rule.kind === 'multicycle' && each.check === rule.check),
  );
}

export function exceptionStatuses({ model, paths }: Analysis): Map<ExceptionRule, ExceptionStatus> {
  const clockGroups = rulesOf(model.rules, 'clock_groups');
  const uses = [...groupBy(paths.ends, ({ requirement }) => requirement)].flatMap(([requirement, ends]) =>
    [
      ...requirement.matched.map(({ rule }) => rule),
      ...clockGroups.filter((rule) => separates(rule, requirement)),
    ].map((rule) => ({
      rule,
      ends,
      // A cycle of a clock that the user never defined has no length.
      decider:
        requirement.cut || requirement.launch?.clock.constrained !== false || rule.kind !== 'multicycle'
          ? winner(rule, requirement)
          : undefined,
    })),
  );
  const byRule = groupBy(uses, ({ rule }) => rule);
  const compiled = new Map(model.exceptions.map((exception) => [exception.rule, exception]));
  const statusOf = (rule: ExceptionRule): ExceptionStatus => {
    const own = byRule.get(rule) ?? [];
    const deciders = new Set(own.flatMap(({ decider }) => decider ?? []));
    const isEffective = deciders.delete(rule);
    const endpoints = new Set(own.flatMap(({ ends }) => ends.map(({ node }) => node)));
    const status = { endpoints, isEffective, overriddenBy: [...deciders], invalid: [] };
    const untimed =
      isEffective || deciders.size > 0
        ? undefined
        : own.length > 0
          ? 'No clock times its paths'
          : 'Non-existent path';
    if (rule.kind === 'clock_groups') return { ...status, fault: untimed };
    const [pattern, reset] = [compiled.get(rule), model.cancelled.get(rule)];
    if (!pattern) return { ...status, overriddenBy: reset ? [reset] : [] };
    const { from, through, to, invalid } = pattern;
    const isEmpty = {
      from: from && from.nodes.size + from.clocks.size === 0,
      through: through.some(({ nodes }) => nodes.length === 0),
      to: to && to.nodes.size + to.clocks.size === 0,
    };
    const empty = (['from', 'through', 'to'] as const).find((option) => isEmpty[option]);
    const why =
      empty && (invalid.some(({ option }) => option === empty) ? FAULTS[empty] : `No objects in -${empty}`);
    return { ...status, invalid, fault: why ?? untimed };
  };
  const rules = rulesOf(
    model.rules,
    'false_path',
    'max_delay',
    'min_delay',
    'multicycle',
    'group_path',
    'clock_groups',
  );
  return new Map(rules.map((rule) => [rule, statusOf(rule)]));
}
