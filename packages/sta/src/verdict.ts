import { nameList } from '@weft/ir';
import type { Analysis } from './analysis.ts';
import { MODES } from './paths/path-graph.ts';
import type { TimingSummary } from './summary.ts';

/** Why slacks that are all positive would still not show that the design works. Each is a clause. */
export function caveatsOf({ corners, model, network }: Analysis): string[] {
  const { interconnect } = model.settings;
  const unchecked = MODES.flatMap((mode) => {
    const [only] = corners[mode];
    if (corners[mode].length > 1) return [];
    return `${mode} is ${only ? `checked at the ${only} corner only` : 'not checked'} (config_timing_corners)`;
  });
  const faulty = [...network.faults.keys()].map(({ name }) => name);
  return [
    ...unchecked,
    ...(interconnect === 'none' ? ['wire delays are ignored (set_delay_model)'] : []),
    ...(interconnect === 'estimated' ? ['wire delays are only estimated (set_delay_model)'] : []),
    ...(faulty.length > 0 ? [`generated clock ${nameList(faulty)} is faulty (see check_timing)`] : []),
  ];
}

/** The worst slack of each kind of check that was made, by its name. */
export function worstSlacks({
  wns,
  whs,
  wpws,
  busSkewSlack,
}: TimingSummary): { check: string; slack: number }[] {
  return Object.entries({
    setup: wns,
    hold: whs,
    'pulse width or minimum period': wpws,
    'bus skew': busSkewSlack,
  }).flatMap(([check, slack]) => (slack === undefined ? [] : { check, slack }));
}

/** A clause for each kind of check that fails, whose subject is the design. */
export function failuresOf(summary: TimingSummary): string[] {
  return worstSlacks(summary).flatMap(({ check, slack }) =>
    slack < 0 ? `fails ${check} timing: the worst slack is ${(slack / 1000).toFixed(3)} ns` : [],
  );
}
