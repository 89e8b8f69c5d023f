import type { Corner } from '@weft/device';
import { groupBy, WeftError } from '@weft/ir';
import { flag, objectList } from '@weft/pipeline';
import { pulseChecks, type Analysis, type PulseCheck } from '@weft/sta';
import { z } from 'zod';
import { plainTable, type Nanoseconds } from '../layout.ts';
import { capitalised, defineTimingReport, significantDigits } from './document.ts';
import { nodesIn } from './path-query.ts';

const KINDS: Readonly<Record<PulseCheck['kind'], string>> = {
  min_period: 'Min Period',
  max_period: 'Max Period',
  low_pulse: 'Low Pulse Width',
  high_pulse: 'High Pulse Width',
};

export interface PulseRecord extends Pick<PulseCheck, 'kind' | 'required' | 'actual' | 'slack'> {
  readonly pin: string;
  readonly libPin: string;
  readonly corner?: Corner;
}

export interface ClockPulses {
  readonly clock: string;
  readonly period: number;
  readonly waveform: readonly number[];
  readonly sources: readonly string[];
  readonly checks: readonly PulseRecord[];
}

export function pulseRecord({ graph }: Analysis, check: PulseCheck): PulseRecord {
  const { kind, node, corner, required, actual, slack } = check;
  const { cell, name } = graph.flat.pins[node];
  return { kind, pin: graph.name(node), libPin: `${cell.type}/${name}`, corner, required, actual, slack };
}

/** For each clock, the `limit` worst checks of each kind. */
export function pulsesByClock(
  analysis: Analysis,
  checks: readonly PulseCheck[],
  limit: number,
): ClockPulses[] {
  return [...groupBy(checks, ({ clock }) => clock)].map(([{ name, period, waveform, sources }, own]) => {
    const ranked = own.sort((a, b) => a.slack - b.slack);
    const worst = Object.keys(KINDS).flatMap((kind) =>
      ranked.filter((each) => each.kind === kind).slice(0, limit),
    );
    return {
      clock: name,
      period,
      waveform,
      sources: sources.map((node) => analysis.graph.name(node)),
      checks: worst.map((check) => pulseRecord(analysis, check)),
    };
  });
}

export function pulseFailure(
  { kind, pin, required, actual }: PulseRecord,
  clock: string,
  ns: Nanoseconds,
): string {
  const needs = kind === 'max_period' ? 'allows' : 'needs';
  return `${KINDS[kind]}: ${pin} ${needs} ${ns(required)} ns, and ${clock} has ${ns(actual)} ns.`;
}

export function pulseLines(
  { clock, period, waveform, sources, checks }: ClockPulses,
  ns: Nanoseconds,
): string[] {
  const titles = [
    'Check Type',
    'Corner',
    'Lib Pin',
    'Reference Pin',
    'Required(ns)',
    'Actual(ns)',
    'Slack(ns)',
    'Pin',
  ];
  const rows = checks.map(({ kind, corner, libPin, required, actual, slack, pin }) => [
    KINDS[kind],
    corner ? capitalised(corner) : 'n/a',
    libPin,
    'n/a',
    ...[required, actual, slack].map(ns),
    pin,
  ]);
  return [
    'Pulse Width Checks',
    '-'.repeat(86),
    `Clock Name:         ${clock}`,
    `Waveform(ns):       { ${waveform.map(ns).join(' ')} }`,
    `Period(ns):         ${ns(period)}`,
    `Sources:            { ${sources.join(' ')} }`,
    '',
    ...plainTable(titles, rows, titles.length),
  ];
}

export const reportPulseWidth = defineTimingReport({
  name: 'report_pulse_width',
  summary: 'Reports the periods and pulse widths that clock pins ask for.',
  title: 'Pulse Width Report',
  options: {
    allViolators: flag('Show every check that fails, and no other.'),
    significantDigits: significantDigits(),
    limit: z
      .int()
      .min(1)
      .optional()
      .describe('How many checks of each kind to show for a clock. It is 1, or all with -all_violators.'),
    minPeriod: flag('Show the shortest periods.'),
    maxPeriod: flag('Show the longest periods.'),
    lowPulse: flag('Show the low pulses.'),
    highPulse: flag('Show the high pulses.'),
    maxSkew: flag('Refused: the device data has no limits on the skew between two clock pins.'),
    clocks: objectList('Only these clocks.', ['clock']),
    cells: objectList('Only the pins in these cells.', ['cell']),
    warnOnViolation: flag('Give a CRITICAL WARNING if a check fails.'),
    objects: objectList('Only these pins.', ['pin', 'cell']).meta({
      description: 'Only these pins, or those of these cells.',
      objects: ['pin', 'cell'],
      positional: true,
    }),
  },
  gather({ analysis }, options, log) {
    const { allViolators, limit = allViolators ? Infinity : 1, clocks } = options;
    if (options.maxSkew)
      throw new WeftError(
        'Timing 3-5',
        'report_pulse_width -max_skew: the device data has no limits on the skew between two clock pins.',
      );
    const { minPeriod, maxPeriod, lowPulse, highPulse } = options;
    const asked = {
      min_period: minPeriod,
      max_period: maxPeriod,
      low_pulse: lowPulse,
      high_pulse: highPulse,
    };
    const isAll = !Object.values(asked).includes(true);
    const scopes = [options.objects, options.cells].flatMap((objects) =>
      objects ? [nodesIn(analysis, objects)] : [],
    );
    const checks = pulseChecks(analysis).filter(
      ({ kind, clock, node, slack }) =>
        (isAll || asked[kind]) &&
        (!allViolators || slack < 0) &&
        scopes.every((nodes) => nodes.has(node)) &&
        (clocks?.some(({ name }) => name === clock.name) ?? true),
    );
    if (options.warnOnViolation && checks.some(({ slack }) => slack < 0))
      log.critical('Timing 1-1', 'The design fails its timing constraints.');
    return { clocks: pulsesByClock(analysis, checks, limit) };
  },
  write: ({ clocks }, _options, ns) =>
    clocks.length > 0
      ? clocks.flatMap((clock) => pulseLines(clock, ns))
      : ['No pulse width checks found.', ''],
});
