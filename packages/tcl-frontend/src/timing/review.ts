// Warns of constraints whose objects exist, but cannot do what is asked of them.

import {
  commandOf,
  groupBy,
  nameList,
  objectName,
  type Netlist,
  type PathSpec,
  type TimingConstraint,
} from '@weft/ir';
import { modelOf, rulesOf } from '@weft/sta';
import { networkOf } from '../objects/clocks.ts';
import { structuralRules, structureOf } from '../objects/structure.ts';
import type { Session } from '../session.ts';

type Patterns = ReturnType<typeof modelOf>['patterns'];

const FAULTS = {
  from: 'No path starts at',
  through: 'No path passes',
  to: 'No path ends at',
} as const;

const HINTS = {
  from: " Paths start at clocks, input ports, and registers' clock pins.",
  through: '',
  to: " Paths end at clocks, output ports, and registers' data pins.",
} as const;

const known = new WeakMap<Netlist, { clocks: object; timing: object; patterns: Patterns }>();

/** Few constraints add a start or an end, so the model is built of those alone, and outlasts all others. */
function patternsOf(session: Session): Patterns {
  const design = structureOf(session.design);
  const { constraints } = design;
  const [{ clocks }, timing] = [constraints, structuralRules(constraints.timing)];
  let entry = known.get(design.netlist);
  if (entry?.clocks !== clocks || entry.timing !== timing) {
    const { patterns } = modelOf({ ...design, constraints: { ...constraints, timing } }, session.part);
    known.set(design.netlist, (entry = { clocks, timing, patterns }));
  }
  return entry.patterns;
}

function reviewPath(session: Session, rule: TimingConstraint, path: PathSpec): void {
  // Clocks were found when they were named.
  const invalid = patternsOf(session)
    .compile(path)
    .invalid.filter(({ object }) => object.kind !== 'clock');
  for (const [option, found] of groupBy(invalid, (each) => each.option)) {
    const names = nameList(found.map(({ object }) => `${object.kind} '${objectName(object)}'`));
    const text = `${commandOf(rule)}: ${FAULTS[option]} ${names}, so the constraint does not apply there.`;
    session.log.critical('Constraints 1-16', `${text}${HINTS[option]}`, rule.source);
  }
}

export function review(session: Session, rules: readonly TimingConstraint[]): void {
  const { design, log } = session;
  if (design.stage === 'rtl') return;
  for (const rule of rules) if ('path' in rule) reviewPath(session, rule, rule.path);
  const added = new Set(rulesOf(rules, 'generated_clock').map(({ name }) => name));
  for (const [{ name, source }, fault] of added.size > 0 ? (networkOf(session)?.faults ?? []) : [])
    if (added.has(name)) log.critical('Constraints 1-17', `Generated clock '${name}': ${fault}.`, source);
}
