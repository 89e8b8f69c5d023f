import { groupBy, type CheckKind } from '@weft/ir';
import { flag } from '@weft/pipeline';
import {
  isConstrained,
  minimumPeriods,
  NO_GROUP,
  pulseChecks,
  totalSlack,
  type Endpoint,
  type PulseCheck,
} from '@weft/sta';
import type { z } from 'zod';
import { banner, plainTable, type Nanoseconds } from '../layout.ts';
import { checkLines, DEFAULT_CHECKS, runChecks } from './check-timing.ts';
import { datasheetLines, datasheetOf } from './datasheet.ts';
import { byText, defineTimingReport, type Subject } from './document.ts';
import {
  cellsOption,
  choosePaths,
  countOptions,
  endpointsOf,
  modeOptions,
  modesOf,
  nodesIn,
} from './path-query.ts';
import { PathDescriber, type PathRecord } from './path-rows.ts';
import { pathLines, styleOptions } from './path-text.ts';
import { pulseLines, pulsesByClock, type ClockPulses } from './pulse-width.ts';
import { settingLines, settingsOf } from './settings.ts';
import {
  pulseTotals,
  slackCells,
  slackSentence,
  slackTitles,
  type Measure,
  type Totals,
} from './slack-tables.ts';
import { verdictLines, verdictOf } from './verdict.ts';

const options = {
  ...modeOptions,
  ...countOptions,
  ...styleOptions,
  cells: cellsOption,
  noDetailedPaths: flag('Show the tables alone.'),
  checkTimingVerbose: flag('Name each object that is not timed.'),
  reportUnconstrained: flag('Also show the paths that exceptions cut, and those that have no requirement.'),
  datasheet: flag('Add the tables of report_datasheet.'),
  warnOnViolation: flag('Give a CRITICAL WARNING if timing fails.'),
};

type Options = z.output<z.ZodObject<typeof options>>;

const TABLES = ['intra', 'inter', 'other', 'ignored', 'unconstrained'] as const;

/** The paths of one group from one clock to another. A name is empty where there is no user's clock. */
interface Section extends Totals {
  readonly table: (typeof TABLES)[number];
  readonly group: string;
  readonly from: string;
  readonly to: string;
  readonly paths: Partial<Record<CheckKind, readonly PathRecord[]>>;
  readonly pulses?: ClockPulses;
}

function placeOf({ requirement }: Endpoint): Pick<Section, 'table' | 'group' | 'from' | 'to'> {
  const { launch, capture, group, cut, constrained } = requirement;
  // The hold checks within a net that has no clock go under that net's name.
  const [from, to] = [launch, capture].map((domain) =>
    domain && (constrained || domain.clock.constrained) ? domain.clock.name : '',
  );
  if (!constrained) return { table: cut ? 'ignored' : 'unconstrained', group: NO_GROUP, from, to };
  return { table: group !== to ? 'other' : from === to ? 'intra' : 'inter', group, from, to };
}

function sectionsOf(
  subject: Subject,
  ends: readonly Endpoint[],
  pulses: readonly PulseCheck[],
  given: Options,
): Section[] {
  const { analysis } = subject;
  const describer = new PathDescriber(subject, given);
  const byRequirement = groupBy(
    ends.filter((end) => given.reportUnconstrained || isConstrained(end)),
    (end) => end.requirement,
  );
  const byPlace = groupBy(byRequirement.values(), ([first]) => JSON.stringify(placeOf(first)));
  const sections = [...byPlace.values()].map((groups): Section => {
    const byMode = [...groupBy(groups.flat(), ({ mode }) => mode)];
    const described = (own: readonly Endpoint[]): PathRecord[] =>
      given.noDetailedPaths ? [] : choosePaths(analysis, own, given).map((path) => describer.describe(path));
    return {
      ...placeOf(groups[0][0]),
      ...Object.fromEntries(byMode.map(([mode, own]) => [mode, totalSlack(own)])),
      paths: Object.fromEntries(byMode.map(([mode, own]) => [mode, described(own)])),
    };
  });
  for (const [{ name }, checks] of groupBy(pulses, ({ clock }) => clock)) {
    const at = sections.findIndex(({ table, to }) => table === 'intra' && to === name);
    const [own]: Section[] =
      at < 0 ? [{ table: 'intra', group: name, from: name, to: name, paths: {} }] : sections.splice(at, 1);
    sections.push({
      ...own,
      pulseWidth: pulseTotals(checks),
      pulses: pulsesByClock(analysis, checks, given.maxPaths ?? 1)[0],
    });
  }
  return sections.sort(
    byText(({ table, group, from, to }) => `${TABLES.indexOf(table)} ${group} ${from} ${to}`),
  );
}

/** Pulse widths go with setup, as in Vivado. */
const measuresOf = (modes: readonly CheckKind[]): Measure[] =>
  modes.includes('setup') ? [...modes, 'pulseWidth'] : [...modes];

function tableLines(sections: readonly Section[], given: Options, ns: Nanoseconds): string[] {
  const modes = modesOf(given, 'min_max');
  const table = (
    kind: Section['table'],
    title: string,
    names: string[],
    measures: readonly Measure[],
  ): string[] => {
    const rows = sections
      .filter((section) => section.table === kind)
      .map((section) => [
        ...[section.group, section.from, section.to].slice(-names.length),
        ...slackCells(section, measures, ns),
      ]);
    return [...banner(title), ...plainTable([...names, ...slackTitles(measures)], rows, names.length), ''];
  };
  const all = ['Path Group', 'From Clock', 'To Clock'];
  return [
    ...table('intra', 'Intra Clock Table', ['Clock'], measuresOf(modes)),
    ...table('inter', 'Inter Clock Table', all.slice(1), modes),
    ...table('other', 'Other Path Groups Table', all, modes),
    ...(given.reportUnconstrained
      ? [
          ...table('ignored', 'User Ignored Path Table', all, []),
          ...table('unconstrained', 'Unconstrained Path Table', all, []),
        ]
      : []),
  ];
}

function detailLines(section: Section, given: Options, ns: Nanoseconds): string[] {
  const { table, group, from, to, paths, pulses } = section;
  const modes = modesOf(given, 'min_max');
  const measures = group === NO_GROUP ? [] : table === 'intra' ? measuresOf(modes) : modes;
  return [
    '-'.repeat(99),
    ...(table === 'intra' || table === 'inter' ? [] : [`Path Group:  ${group}`]),
    `From Clock:  ${from}`,
    `  To Clock:  ${to}`,
    '',
    ...measures.map((measure) => slackSentence(section, measure, ns)),
    '-'.repeat(99),
    '',
    ...modes.flatMap((mode) =>
      paths[mode]?.length
        ? [
            `${mode === 'setup' ? 'Max' : 'Min'} Delay Paths`,
            '-'.repeat(86),
            ...pathLines(paths[mode], given, ns),
          ]
        : [],
    ),
    ...(pulses && !given.noDetailedPaths ? pulseLines(pulses, ns) : []),
  ];
}

export const reportTimingSummary = defineTimingReport({
  name: 'report_timing_summary',
  summary: 'Reports whether the design meets timing, clock by clock.',
  title: 'Timing Summary Report',
  options,
  gather(subject, given, log) {
    const { analysis } = subject;
    const modes = modesOf(given, 'min_max');
    const allPulses = pulseChecks(analysis);
    const verdict = verdictOf(analysis, allPulses);
    if (verdict.result === 'failed' && given.warnOnViolation)
      log.critical('Timing 1-1', 'The design fails its timing constraints.');
    const ends = modes.map((mode) => endpointsOf(analysis, {}, mode, given.cells));
    const inside = given.cells && nodesIn(analysis, given.cells);
    const pulses = modes.includes('setup') ? allPulses.filter(({ node }) => inside?.has(node) ?? true) : [];
    const totals: Totals = {
      ...Object.fromEntries(modes.map((mode, at) => [mode, totalSlack(ends[at])])),
      ...(modes.includes('setup') ? { pulseWidth: pulseTotals(pulses) } : {}),
    };
    const periods = minimumPeriods(analysis);
    return {
      verdict,
      totals,
      clocks: analysis.network.clocks.map((clock) => {
        const { name, constrained, period, waveform } = clock;
        return { name, ...(constrained ? { period, waveform } : {}), minPeriod: periods.get(clock) };
      }),
      settings: settingsOf(subject),
      checks: runChecks(subject, DEFAULT_CHECKS, given.cells),
      sections: sectionsOf(subject, ends.flat(), pulses, given),
      datasheet: given.datasheet ? datasheetOf(analysis) : undefined,
    };
  },
  write({ verdict, totals, clocks, settings, checks, sections, datasheet }, given, ns) {
    const measures = measuresOf(modesOf(given, 'min_max'));
    const megahertz = (period = 0): string => (period > 0 ? (1e6 / period).toFixed(3) : 'NA');
    const clockRows = clocks.map(({ name, period, waveform, minPeriod }) => [
      name,
      waveform ? `{${waveform.map(ns).join(' ')}}` : 'unconstrained',
      period ? ns(period) : 'NA',
      megahertz(period),
      megahertz(minPeriod),
    ]);
    return [
      ...banner('Timer Settings'),
      ...settingLines(settings, false, ns),
      ...banner('check_timing report'),
      ...checkLines(checks, given.checkTimingVerbose),
      ...banner('Design Timing Summary'),
      ...plainTable(slackTitles(measures), [slackCells(totals, measures, ns)], 0),
      '',
      ...verdictLines(verdict, ns),
      '',
      ...banner('Clock Summary'),
      ...plainTable(['Clock', 'Waveform(ns)', 'Period(ns)', 'Frequency(MHz)', 'Fmax(MHz)'], clockRows, 2),
      '',
      ...tableLines(sections, given, ns),
      ...banner('Timing Details'),
      ...sections.flatMap((section) => detailLines(section, given, ns)),
      ...(datasheet ? [...banner('Data sheet'), ...datasheetLines(datasheet, false, ns)] : []),
    ];
  },
});
