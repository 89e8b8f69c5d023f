import type { Part } from '@weft/device';
import { reached, type CheckKind as Mode, type Design } from '@weft/ir';
import { defineReport, flag } from '@weft/pipeline';
import {
  analyse,
  isConstrained,
  minimumPeriods,
  pulseChecks,
  pointName,
  totalSlack,
  unclockedPins,
  type Analysis,
  type Clock,
  type Endpoint,
} from '@weft/sta';
import { z } from 'zod';
import { banner, header, nanoseconds, plainTable, type Nanoseconds } from '../layout.ts';
import { choosePaths, modesOf, pathLines, pathOptions } from './path-options.ts';

const TITLES: Readonly<Record<Mode, readonly string[]>> = {
  setup: ['WNS(ns)', 'TNS(ns)', 'TNS Failing Endpoints', 'TNS Total Endpoints'],
  hold: ['WHS(ns)', 'THS(ns)', 'THS Failing Endpoints', 'THS Total Endpoints'],
};

/** The endpoints of the paths from one clock to another. */
interface ClockPair {
  readonly from: Clock;
  readonly to: Clock;
  readonly ends: Record<Mode, Endpoint[]>;
}

function clockPairs(analysis: Analysis, modes: readonly Mode[]): ClockPair[] {
  const pairs = new Map<string, ClockPair>();
  for (const mode of modes) {
    for (const end of analysis.all(mode).filter(isConstrained)) {
      const [from, to] = [end.requirement.launch?.clock, end.requirement.capture?.clock];
      if (!from || !to) continue;
      const key = `${from.name}\n${to.name}`;
      if (!pairs.has(key)) pairs.set(key, { from, to, ends: { setup: [], hold: [] } });
      pairs.get(key)?.ends[mode].push(end);
    }
  }
  return [...pairs.values()];
}

function slackCells(ends: readonly Endpoint[], ns: Nanoseconds): string[] {
  const { worst, total, failing, endpoints } = totalSlack(ends);
  return worst === undefined
    ? ['NA', 'NA', 'NA', 'NA']
    : [ns(worst), ns(total), String(failing), String(endpoints)];
}

/** What the analysis does not cover. */
function checkTiming(analysis: Analysis, verbose: boolean): string[] {
  const { graph, network } = analysis;
  const isData = (port: number): boolean => network.at(port).length === 0;
  const checks: [name: string, text: string, objects: string[]][] = [
    ['no_clock', 'register pins with no clock', unclockedPins(analysis).map((pin) => graph.name(pin))],
    [
      'no_input_delay',
      'input ports whose paths are not timed',
      [...graph.inputs.values()].filter(isData).map((node) => graph.name(node)),
    ],
    [
      'no_output_delay',
      'output ports whose paths are not timed',
      [...graph.outputs.keys()].map(({ name }) => name),
    ],
    ['loops', 'combinational loops, each cut at one pin', graph.disabled.flatMap(({ to, reason }) => (reason === 'loop' ? pointName(to) : []))],
    [
      'missing_data',
      'cells for which the device data lacks a figure',
      graph.gaps.map(({ cell, text }) => `${cell.name} (${cell.type}): ${text}`),
    ],
  ];
  return checks.flatMap(([name, text, objects], index) => [
    `${index + 1}. checking ${name} (${objects.length})`,
    ` There are ${objects.length} ${text}.`,
    ...(verbose || name === 'missing_data' ? objects.map((object) => `  ${object}`) : []),
    '',
  ]);
}

/** It covers setup, hold and the cells' shortest periods, whichever the report shows. */
function verdict(analysis: Analysis, ns: Nanoseconds): { failed: boolean; lines: string[] } {
  const tooFast = pulseChecks(analysis).filter(({ slack }) => slack < 0).map(
    ({ node, clock, required: period }) =>
      `Min Period: ${analysis.graph.name(node)} needs ${ns(period)} ns, and ${clock.name} has ${ns(clock.period)} ns.`,
  );
  const failed =
    tooFast.length > 0 ||
    (['setup', 'hold'] as const).some((mode) => totalSlack(analysis.all(mode)).failing > 0);
  const unclocked = unclockedPins(analysis).length;
  const constrained = analysis.network.clocks.some((clock) => clock.constrained);
  let line = 'All user specified timing constraints are met.';
  if (failed) line = 'Timing constraints are not met.';
  else if (!constrained) line = 'There are no user specified timing constraints.';
  const caveat = `${unclocked} registers have no clock, so their paths are unconstrained.`;
  return { failed, lines: [line, ...tooFast, ...(unclocked > 0 ? [caveat] : []), ''] };
}

function clockSummary(analysis: Analysis, ns: Nanoseconds): string[] {
  const periods = minimumPeriods(analysis);
  const megahertz = (period: number | undefined): string =>
    period && period > 0 ? (1e6 / period).toFixed(3) : 'NA';
  const body = analysis.network.clocks.map((clock) => {
    const { name, rise, fall, period, constrained } = clock;
    const given = constrained
      ? [`{${ns(rise)} ${ns(fall)}}`, ns(period), megahertz(period)]
      : ['unconstrained', 'NA', 'NA'];
    return [name, ...given, megahertz(periods.get(clock))];
  });
  return plainTable(['Clock', 'Waveform(ns)', 'Period(ns)', 'Frequency(MHz)', 'Fmax(MHz)'], body, 2);
}

function method(design: Design, part: Part): string[] {
  const wires = reached(design, 'routed')
    ? 'come from the routes'
    : 'are estimates until the design is routed';
  return [`Delays are from ${part.timing.origin}, at the slow and fast corners. Wire delays ${wires}.`, ''];
}

export const reportTimingSummary = defineReport({
  name: 'report_timing_summary',
  summary: 'Reports whether the design meets timing, clock by clock.',
  needs: 'netlist',
  options: z.object({
    ...pathOptions,
    noDetailedPaths: flag('Show the tables alone.'),
    checkTimingVerbose: flag('Name each object that is not timed.'),
    reportUnconstrained: flag('Also show the longest paths that have no requirement.'),
    warnOnViolation: flag('Give a CRITICAL WARNING if timing fails.'),
  }),
  render(design, options, context) {
    const part = context.part(design.part);
    const analysis = analyse(design, part);
    const ns = nanoseconds(options.significantDigits);
    const modes = modesOf(options, 'min_max');
    const titles = modes.flatMap((mode) => TITLES[mode]);
    const pairs = clockPairs(analysis, modes);
    const cells = ({ ends }: ClockPair): string[] => modes.flatMap((mode) => slackCells(ends[mode], ns));
    const { failed, lines: outcome } = verdict(analysis, ns);
    if (failed && options.warnOnViolation)
      context.log.critical('Timing 1-1', 'The design fails its timing constraints.');

    const paths = (mode: Mode, ends: readonly Endpoint[]): string[] => {
      const chosen = choosePaths(analysis, ends, options);
      const title = `${mode === 'setup' ? 'Max' : 'Min'} Delay Paths`;
      return chosen.length === 0
        ? []
        : [title, '-'.repeat(86), ...pathLines(design, analysis, chosen, options)];
    };
    const details = ({ from, to, ends }: ClockPair): string[] => [
      '-'.repeat(99),
      `From Clock:  ${from.name}`,
      `  To Clock:  ${to.name}`,
      '',
      ...modes.map((mode) => {
        const [worst, total, failing] = slackCells(ends[mode], ns);
        const name = mode === 'setup' ? 'Setup' : 'Hold ';
        return `${name} : ${failing.padStart(12)}  Failing Endpoints,  Worst Slack ${worst.padStart(12)}ns,  Total Violation ${total.padStart(12)}ns`;
      }),
      '-'.repeat(99),
      '',
      ...(options.noDetailedPaths ? [] : modes.flatMap((mode) => paths(mode, ends[mode]))),
    ];
    const loose = (mode: Mode): string[] =>
      paths(
        mode,
        analysis.all(mode).filter((end) => !isConstrained(end)),
      );
    return [
      ...(options.noHeader ? [] : header('report_timing_summary', design)),
      'Timing Summary Report',
      '',
      ...method(design, part),
      ...banner('check_timing report'),
      ...checkTiming(analysis, options.checkTimingVerbose),
      ...banner('Design Timing Summary'),
      ...plainTable(titles, [modes.flatMap((mode) => slackCells(analysis.all(mode), ns))], 0),
      '',
      ...outcome,
      ...banner('Clock Summary'),
      ...clockSummary(analysis, ns),
      ...banner('Intra Clock Table'),
      ...plainTable(
        ['Clock', ...titles],
        pairs.filter(({ from, to }) => from === to).map((pair) => [pair.from.name, ...cells(pair)]),
      ),
      ...banner('Inter Clock Table'),
      ...plainTable(
        ['From Clock', 'To Clock', ...titles],
        pairs
          .filter(({ from, to }) => from !== to)
          .map((pair) => [pair.from.name, pair.to.name, ...cells(pair)]),
        2,
      ),
      ...banner('Timing Details'),
      ...pairs.flatMap(details),
      ...(options.reportUnconstrained ? [...banner('Unconstrained Paths'), ...modes.flatMap(loose)] : []),
    ].join('\n');
  },
});
