// `set_property` on a design rule.

import { parseFlag, WeftError, withFields, type CheckSeverity, type Design } from '@weft/ir';
import type { Session } from '../session.ts';
import type { Setting } from './store.ts';

const SEVERITIES: readonly CheckSeverity[] = ['error', 'critical warning', 'warning', 'advisory'];
/** The rules for which `write_bitstream` reads a severity. */
const WAIVABLE_RULES = ['NSTD-1', 'UCIO-1'];

export function withSeverities(design: Design, severities: Design['constraints']['severities']): Design {
  const merged = { ...design.constraints.severities, ...severities };
  return withFields(design, { constraints: { ...design.constraints, severities: merged } });
}

/** A rule that is switched off is still mentioned, as an advisory. */
function severityOf(name: string, value: string): CheckSeverity | undefined {
  const isEnabled = name === 'IS_ENABLED' ? parseFlag(value) : undefined;
  if (isEnabled !== undefined) return isEnabled ? 'error' : 'advisory';
  const word = value.toLowerCase().replace('_', ' ');
  return name === 'SEVERITY' ? SEVERITIES.find((candidate) => candidate === (word || 'error')) : undefined;
}

export function setSeverity(session: Session, rules: readonly string[], { name, value }: Setting): void {
  const severity = severityOf(name, value);
  if (!severity) {
    throw new WeftError(
      'Constraints 1-3',
      `A design rule takes only IS_ENABLED, or SEVERITY as Error, Critical Warning, Warning or Advisory, not ${name} '${value}'.`,
    );
  }
  for (const rule of rules.filter((candidate) => !WAIVABLE_RULES.includes(candidate))) {
    const reason = `Weft either lacks the rule or always enforces it. Only ${WAIVABLE_RULES.join(', ')} can change`;
    session.noteOnce('Constraints 1-6', `The ${name} of ${rule} has no effect: ${reason}.`);
  }
  const changes = Object.fromEntries(rules.map((rule) => [rule, severity]));
  const { design, severities } = session.state;
  session.update({ severities: { ...severities, ...changes }, design: withSeverities(design, changes) });
}
