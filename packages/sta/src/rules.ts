import type { Design, TimingConstraint } from '@weft/ir';

export type Kind = TimingConstraint['kind'];
export type Rule<Of extends Kind> = TimingConstraint & { readonly kind: Of };

export function rulesOf<Of extends Kind>(rules: readonly TimingConstraint[], ...kinds: Of[]): Rule<Of>[] {
  return rules.filter((rule): rule is Rule<Of> => kinds.includes(rule.kind as Of));
}

const NO_RULES = Object.freeze([]);

/** Picks constraints by kind. An unchanged choice is the same array, so that analyses can be cached on it. */
export function stableRules<Of extends Kind>(...kinds: Of[]): (design: Design) => readonly Rule<Of>[] {
  const byList = new WeakMap<object, readonly Rule<Of>[]>();
  const byLast = new WeakMap<object, readonly Rule<Of>[]>();
  return ({ constraints: { timing } }) => {
    let chosen = byList.get(timing);
    if (chosen) return chosen;
    const found = rulesOf(timing, ...kinds);
    const last = found.at(-1);
    const earlier = last ? byLast.get(last) : NO_RULES;
    chosen =
      earlier?.length === found.length && found.every((rule, i) => rule === earlier[i]) ? earlier : found;
    if (last) byLast.set(last, chosen);
    byList.set(timing, chosen);
    return chosen;
  };
}
