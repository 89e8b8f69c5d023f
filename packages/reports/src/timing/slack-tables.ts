// Totals of slack, and the columns in which the summary shows them.

import type { CheckKind } from '@weft/ir';
import type { PulseCheck, SlackTotals } from '@weft/sta';
import type { Nanoseconds } from '../layout.ts';

export type Measure = CheckKind | 'pulseWidth';
export type Totals = Partial<Record<Measure, SlackTotals>>;

const NAMES: Readonly<Record<Measure, readonly [worst: string, total: string, label: string]>> = {
  setup: ['WNS', 'TNS', 'Setup'],
  hold: ['WHS', 'THS', 'Hold '],
  pulseWidth: ['WPWS', 'TPWS', 'PW   '],
};

/** Each pin counts once. */
export function pulseTotals(checks: readonly PulseCheck[]): SlackTotals {
  const byNode = new Map<number, number>();
  for (const { node, slack } of checks) byNode.set(node, Math.min(slack, byNode.get(node) ?? Infinity));
  const slacks = [...byNode.values()].sort((a, b) => a - b);
  const failing = slacks.filter((slack) => slack < 0);
  const total = failing.reduce((sum, slack) => sum + slack, 0);
  return { worst: slacks.at(0), total, failing: failing.length, endpoints: slacks.length };
}

export function slackTitles(measures: readonly Measure[]): string[] {
  return measures.flatMap((measure) => {
    const [worst, total] = NAMES[measure];
    return [`${worst}(ns)`, `${total}(ns)`, `${total} Failing Endpoints`, `${total} Total Endpoints`];
  });
}

export function slackCells(totals: Totals, measures: readonly Measure[], ns: Nanoseconds): string[] {
  return measures.flatMap((measure) => {
    const own = totals[measure];
    if (own?.worst === undefined) return ['NA', 'NA', 'NA', 'NA'];
    return [ns(own.worst), ns(own.total), String(own.failing), String(own.endpoints)];
  });
}

export function slackSentence(totals: Totals, measure: Measure, ns: Nanoseconds): string {
  const [worst, total, failing] = slackCells(totals, [measure], ns).map((cell) => cell.padStart(12));
  const unit = totals[measure]?.worst === undefined ? '  ' : 'ns';
  return `${NAMES[measure][2]} : ${failing}  Failing Endpoints,  Worst Slack ${worst}${unit},  Total Violation ${total}${unit}`.trimEnd();
}
