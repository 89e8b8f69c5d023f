import { formatLocation, type SourceLocation } from '@weft/ir';
import { flag, objectList } from '@weft/pipeline';
import { busSkews, worstPaths, type BusBit, type BusPair, type BusSkewCheck } from '@weft/sta';
import { z } from 'zod';
import { numbered, ruledTable, type Nanoseconds } from '../layout.ts';
import { pointsText } from './constraint-text.ts';
import { capitalised, defineTimingReport, type Subject } from './document.ts';
import { countOptions, modeOptions, nodesIn } from './path-query.ts';
import { PathDescriber, type PathRecord } from './path-rows.ts';
import { field, rowLines, slackLine, styleOptions, TABLE_HEAD } from './path-text.ts';

interface BitRecord extends Pick<PathRecord, 'start' | 'end' | 'arrival' | 'rows'> {
  readonly captureDelay: number;
  /** The setup or hold time, as it counts towards the required time. */
  readonly margin: number;
  readonly relativeDelay: number;
}

interface PairRecord extends Omit<BusPair, 'latest' | 'earliest'> {
  readonly latest: BitRecord;
  readonly earliest: BitRecord;
}

interface SkewRecord {
  readonly id: number;
  readonly position: number;
  readonly source?: SourceLocation;
  readonly from: string;
  readonly to: string;
  readonly requirement: number;
  readonly endpoints: number;
  /** The worst first. There are none if it covers fewer than two endpoints. */
  readonly pairs: readonly PairRecord[];
}

function skewRecord(
  { analysis }: Subject,
  describer: PathDescriber,
  { rule, endpoints, pairs }: BusSkewCheck,
  at: number,
): SkewRecord {
  const bit = ({ end: found, relativeDelay }: BusBit): BitRecord => {
    const [path] = worstPaths(analysis, found, 1);
    const { start, end, arrival, rows } = describer.describe({ ...path, slack: undefined });
    return {
      start,
      end,
      arrival,
      rows,
      captureDelay: found.captureLatency,
      margin: found.margin,
      relativeDelay,
    };
  };
  return {
    id: at + 1,
    position: analysis.model.rules.indexOf(rule) + 1,
    source: rule.source,
    from: pointsText(rule.path.from),
    to: pointsText(rule.path.to),
    requirement: rule.skew,
    endpoints,
    pairs: pairs.map((pair) => ({ ...pair, latest: bit(pair.latest), earliest: bit(pair.earliest) })),
  };
}

/** A constraint takes three lines, as in Vivado, and scripts look for the one that starts with a corner. */
function summaryLines(skews: readonly SkewRecord[], ns: Nanoseconds): string[] {
  const rows = skews.flatMap(({ id, position, from, to, requirement, pairs: [worst] }) => [
    [String(id), String(position), from, '', '', '', '', ''],
    ['', '', '', to, '', '', '', ''],
    [
      '',
      '',
      '',
      '',
      worst ? capitalised(worst.corner) : 'NA',
      ns(requirement),
      ...(worst ? [worst.actual, worst.slack].map(ns) : ['NA', 'NA']),
    ],
  ]);
  return ruledTable(
    ['Id', 'Position', 'From', 'To', 'Corner', 'Requirement(ns)', 'Actual(ns)', 'Slack(ns)'],
    rows,
    5,
  );
}

function bitLines(
  title: string,
  { rows, arrival, captureDelay, margin, relativeDelay }: BitRecord,
  ns: Nanoseconds,
): string[] {
  return [
    `${title} path:`,
    ...(rows ? [...TABLE_HEAD, ...rowLines([rows.launch.slice(1), rows.data], ns).lines] : []),
    field('Data Arrival', `${ns(arrival)}ns`),
    field('Clock Arrival', `${ns(captureDelay + margin)}ns  (with the setup or hold time)`),
    field('Relative Delay', `${ns(relativeDelay)}ns`),
    '',
  ];
}

function detailLines(
  { id, from, to, source, requirement, endpoints, pairs }: SkewRecord,
  ns: Nanoseconds,
): string[] {
  const head = [
    `Id: ${id}`,
    `set_bus_skew -from ${from} -to ${to} ${ns(requirement)}`,
    ...(source ? [`Source: ${formatLocation(source)}`] : []),
    `Requirement: ${ns(requirement)}ns`,
    `Endpoints: ${endpoints}`,
    '',
  ];
  if (pairs.length === 0) return [...head, 'It covers fewer than two endpoints, so it checks nothing.', ''];
  return [...head, ...pairs.flatMap((pair) => pairLines(pair, requirement, ns))];
}

function pairLines(pair: PairRecord, requirement: number, ns: Nanoseconds): string[] {
  const { latest, earliest, slack, corner, pessimism, actual } = pair;
  return [
    slackLine(slack, 'requirement - actual skew', ns),
    field('Endpoint Source', latest.start.name),
    field('Endpoint Destination', latest.end.name),
    field('Reference Source', earliest.start.name),
    field('Reference Destination', earliest.end.name),
    field('Path Type', `Bus Skew (Max at ${capitalised(corner)} Process Corner)`),
    field('Requirement', `${ns(requirement)}ns`),
    field('Endpoint Relative Delay', `${ns(latest.relativeDelay)}ns`),
    field('Reference Relative Delay', `${ns(earliest.relativeDelay)}ns`),
    field('Relative CRPR', `${ns(pessimism)}ns`),
    field(
      'Actual Bus Skew',
      `${ns(actual)}ns  (Endpoint Relative Delay - Reference Relative Delay - Relative CRPR)`,
    ),
    '',
    ...bitLines('Endpoint', latest, ns),
    ...bitLines('Reference', earliest, ns),
  ];
}

const BOTH_WAYS = { noEffect: 'a skew takes in both the setup of one bit and the hold of another' };

export const reportBusSkew = defineTimingReport({
  name: 'report_bus_skew',
  summary: 'Reports the skew of each bus that set_bus_skew limits.',
  title: 'Bus Skew Report',
  options: {
    delayType: modeOptions.delayType.meta({ description: 'The kind of delay.', ...BOTH_WAYS }),
    setup: flag('The same as -delay_type max.', BOTH_WAYS),
    hold: flag('The same as -delay_type min.', BOTH_WAYS),
    maxPaths: z.int().min(1).max(10_000).default(1).describe('How many endpoints of each bus to show.'),
    nworst: z.int().min(1).max(1).optional().describe('Only 1: each endpoint is shown once.'),
    uniquePins: flag('Show each path once.', { noEffect: 'each endpoint is shown once' }),
    ...styleOptions,
    pathType: z
      .enum(['short', 'full', 'full_clock', 'full_clock_expanded'])
      .default('full_clock_expanded')
      .describe('How much of each path to show.'),
    slackLesserThan: countOptions.slackLesserThan,
    slackGreaterThan: countOptions.slackGreaterThan,
    sortBySlack: flag('Put the worst bus first.'),
    noDetailedPaths: flag('Show the summary alone.'),
    cells: objectList('Only the buses that start or end in these cells.', ['cell']),
    warnOnViolation: flag('Give a CRITICAL WARNING if a bus fails.'),
  },
  gather(subject, options, log) {
    const { analysis } = subject;
    const { slackLesserThan = Infinity, slackGreaterThan = -Infinity, cells } = options;
    const describer = new PathDescriber(subject, options);
    const all = busSkews(analysis, options.maxPaths);
    if (options.warnOnViolation && all.some(({ worst }) => worst && worst.slack < 0))
      log.critical('Timing 1-1', 'The design fails its timing constraints.');
    const inside = cells && nodesIn(analysis, cells);
    const isAsked = ({ rule, worst }: BusSkewCheck): boolean => {
      const { from, to } = analysis.model.patterns.compile(rule.path, true);
      if (inside && ![...(from?.nodes ?? []), ...(to?.nodes ?? [])].some((node) => inside.has(node)))
        return false;
      return !worst || (worst.slack / 1000 < slackLesserThan && worst.slack / 1000 > slackGreaterThan);
    };
    const skews = all.flatMap((check, at) =>
      isAsked(check) ? skewRecord(subject, describer, check, at) : [],
    );
    const slackOf = ({ pairs }: SkewRecord): number => pairs.at(0)?.slack ?? Number.MAX_VALUE;
    return {
      constraints: all.length,
      skews: options.sortBySlack ? skews.sort((a, b) => slackOf(a) - slackOf(b)) : skews,
    };
  },
  write: ({ constraints, skews }, { noDetailedPaths }, ns) =>
    constraints === 0
      ? ['No bus skew constraints', '']
      : numbered([
          { title: 'Bus Skew Report Summary', lines: summaryLines(skews, ns) },
          {
            title: 'Bus Skew Report Per Constraint',
            lines: noDetailedPaths ? [] : skews.flatMap((skew) => detailLines(skew, ns)),
          },
        ]),
});
