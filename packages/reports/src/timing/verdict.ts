// Whether a design meets timing. It covers every check, whichever a report shows.

import { formatLocation, type SourceLocation } from '@weft/ir';
import { busSkews, caveatsOf, MODES, unclockedPins, type Analysis, type PulseCheck } from '@weft/sta';
import type { Nanoseconds } from '../layout.ts';
import { pulseFailure, pulseRecord, type PulseRecord } from './pulse-width.ts';

const MAX_LISTED = 10;

export interface Verdict {
  readonly result: 'met' | 'failed' | 'unconstrained';
  /** Why "met" does not cover the whole design. */
  readonly caveats: readonly string[];
  readonly unclockedRegisters: number;
  readonly cellsWithMissingData: number;
  readonly loops: number;
  /** The worst failures of the two kinds that the table of setup and hold does not show. */
  readonly pulseWidths: readonly (PulseRecord & { readonly clock: string })[];
  readonly busSkews: readonly {
    readonly required: number;
    readonly actual: number;
    readonly source?: SourceLocation;
  }[];
}

export function verdictOf(analysis: Analysis, pulses: readonly PulseCheck[]): Verdict {
  const { graph, network, paths } = analysis;
  const narrow = pulses.filter(({ slack }) => slack < 0).sort((a, b) => a.slack - b.slack);
  const skewed = busSkews(analysis).flatMap(({ rule, worst }) =>
    worst && worst.slack < 0 ? { required: rule.skew, actual: worst.actual, source: rule.source } : [],
  );
  const failed = narrow.length + skewed.length > 0 || MODES.some((mode) => analysis.worstSlack(mode) < 0);
  const isConstrained =
    network.clocks.some(({ constrained }) => constrained) ||
    paths.ends.some(({ requirement }) => requirement.exceptions.some(({ kind }) => kind !== 'multicycle'));
  return {
    result: failed ? 'failed' : isConstrained ? 'met' : 'unconstrained',
    caveats: caveatsOf(analysis),
    unclockedRegisters: unclockedPins(analysis).length,
    cellsWithMissingData: new Set(graph.gaps.map(({ cell }) => cell)).size,
    loops: graph.disabled.filter(({ reason }) => reason === 'loop').length,
    pulseWidths: narrow
      .slice(0, MAX_LISTED)
      .map((check) => ({ ...pulseRecord(analysis, check), clock: check.clock.name })),
    busSkews: skewed,
  };
}

const RESULTS: Readonly<Record<Verdict['result'], string>> = {
  met: 'All user specified timing constraints are met.',
  failed: 'Timing constraints are not met.',
  unconstrained: 'There are no user specified timing constraints.',
};

export function verdictLines(verdict: Verdict, ns: Nanoseconds): string[] {
  const counted = (count: number, text: string): string[] => (count > 0 ? [`${count} ${text}`] : []);
  return [
    RESULTS[verdict.result],
    ...verdict.pulseWidths.map((check) => pulseFailure(check, check.clock, ns)),
    ...verdict.busSkews.map(
      ({ required, actual, source }) =>
        `Bus Skew: ${source ? formatLocation(source) : 'a bus'} allows ${ns(required)} ns, and the bus has ${ns(actual)} ns.`,
    ),
    ...verdict.caveats.map((caveat) => `The analysis is partial: ${caveat}.`),
    ...counted(verdict.unclockedRegisters, 'registers have no clock, so their paths are unconstrained.'),
    ...counted(
      verdict.cellsWithMissingData,
      'cells have arcs with no figure, which check_timing lists under missing_data.',
    ),
    ...counted(verdict.loops, 'combinational loops are cut, and no path round them is timed.'),
    '',
  ];
}
