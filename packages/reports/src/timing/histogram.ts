import { timingObject } from '@weft/ir';
import { flag, objectList } from '@weft/pipeline';
import { z } from 'zod';
import { plainTable, underlined } from '../layout.ts';
import { capitalised, defineTimingReport, significantDigits } from './document.ts';
import { cellsOption, endpointsOf, groupFilter, modeOptions, modesOf } from './path-query.ts';

const BAR_WIDTH = 50;

/** It takes in `from`, and the last one `to` as well. */
interface Bin {
  readonly from: number;
  readonly to: number;
  count: number;
}

function binsOf(slacks: readonly number[], most: number): Bin[] {
  if (slacks.length === 0) return [];
  const [low, high] = [Math.min, Math.max].map((pick) => slacks.reduce((a, b) => pick(a, b)));
  const count = Math.max(1, Math.min(most, Math.ceil(high - low)));
  const width = (high - low) / count;
  const bins = Array.from({ length: count }, (_, at) => ({
    from: low + at * width,
    to: low + (at + 1) * width,
    count: 0,
  }));
  for (const slack of slacks)
    bins[width > 0 ? Math.min(Math.floor((slack - low) / width), count - 1) : 0].count++;
  return bins;
}

export const createSlackHistogram = defineTimingReport({
  name: 'create_slack_histogram',
  summary: 'Counts the endpoints in each range of slack, and draws the counts as text.',
  title: 'Slack Histogram',
  options: {
    to: objectList('Only the endpoints that these clocks capture.', ['clock']),
    delayType: modeOptions.delayType,
    numBins: z.int().min(1).max(10_000).default(10).describe('The most ranges.'),
    slackLessThan: z.number().optional().describe('Only less slack than this, in nanoseconds.'),
    slackGreaterThan: z.number().optional().describe('Only more slack than this, in nanoseconds.'),
    group: z.array(z.string()).optional().describe('Only these path groups.'),
    cells: cellsOption,
    reportUnconstrained: flag('Also count the endpoints that have no slack.'),
    significantDigits: significantDigits(),
    scale: z
      .enum(['linear', 'logarithmic'])
      .default('linear')
      .describe('How the length of a bar follows its count.'),
  },
  gather({ analysis }, options, log) {
    const { to, delayType, slackLessThan = Infinity, slackGreaterThan = -Infinity } = options;
    const inGroups = groupFilter(analysis, options.group, log);
    const histograms = modesOf({ delayType, setup: false, hold: false }, 'max').map((check) => {
      const worst = new Map<number, number>();
      const ends = endpointsOf(
        analysis,
        { to: to && { objects: to.map(timingObject) } },
        check,
        options.cells,
      );
      for (const { node, slack = Infinity, requirement } of ends.filter(inGroups))
        worst.set(node, Math.min(requirement.constrained ? slack : Infinity, worst.get(node) ?? Infinity));
      const slacks = [...worst.values()];
      const inRange = slacks.filter(
        (slack) => slack / 1000 < slackLessThan && slack / 1000 > slackGreaterThan,
      );
      const unconstrained = options.reportUnconstrained
        ? slacks.filter((slack) => slack === Infinity).length
        : undefined;
      return { check, bins: binsOf(inRange, options.numBins), unconstrained };
    });
    return { histograms };
  },
  write: ({ histograms }, { scale }, ns) =>
    histograms.flatMap(({ check, bins, unconstrained }) => {
      const size = scale === 'linear' ? (count: number) => count : Math.log1p;
      const most = size(Math.max(1, unconstrained ?? 0, ...bins.map(({ count }) => count)));
      const counts = [
        ...bins.map(({ count }) => count),
        ...(unconstrained === undefined ? [] : [unconstrained]),
      ];
      const rows = counts.map((count, at) => [
        ...(bins[at] ? [ns(bins[at].from), ns(bins[at].to)] : ['inf', 'inf']),
        String(count),
      ]);
      const bar = (count = 0): string => '#'.repeat(Math.ceil((BAR_WIDTH * size(count)) / most));
      const lines = plainTable(['From(ns)', 'To(ns)', 'Endpoints'], rows, 0).map((line, at) =>
        `${line}  ${bar(counts[at - 2])}`.trimEnd(),
      );
      return [...underlined(`${capitalised(check)} Slack`), ...lines];
    }),
});
