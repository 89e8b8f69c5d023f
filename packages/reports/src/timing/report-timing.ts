import { defineReport, flag, objectList, type ObjectName } from '@weft/pipeline';
import { analyse, isConstrained, type Endpoint } from '@weft/sta';
import type { PathPoints, TimingObject } from '@weft/ir';
import { z } from 'zod';
import { header } from '../layout.ts';
import { choosePaths, modesOf, pathLines, pathOptions } from './path-options.ts';

const KINDS = ['port', 'pin', 'cell', 'clock'] as const;

function pointsOf(names: readonly ObjectName[] | undefined): PathPoints | undefined {
  const objects = names?.map(({ kind, name }): TimingObject => {
    const cut = name.lastIndexOf('/');
    return kind === 'pin' ? { kind, cell: name.slice(0, cut), pin: name.slice(cut + 1) } : ({ kind, name } as TimingObject);
  });
  return objects && { objects };
}

export const reportTiming = defineReport({
  name: 'report_timing',
  summary: 'Reports the worst timing paths.',
  needs: 'netlist',
  options: z.object({
    from: objectList('Paths that start at these.', KINDS),
    to: objectList('Paths that end at these.', KINDS),
    ...pathOptions,
    slackGreaterThan: z
      .number()
      .optional()
      .describe('Show only paths with more slack than this, in nanoseconds.'),
    group: z
      .array(z.string())
      .optional()
      .describe('Only these path groups. A group is named after the capturing clock.'),
    sortBy: z
      .enum(['slack', 'group'])
      .default('slack')
      .describe('With group, -max_paths counts for each group.'),
    noReportUnconstrained: flag('Leave out paths that have no requirement.'),
  }),
  render(design, options, context) {
    const analysis = analyse(design, context.part(design.part));
    const spec = { from: pointsOf(options.from), to: pointsOf(options.to) };
    const group = (end: Endpoint): string => end.requirement.group;
    const paths = modesOf(options, 'max').flatMap((mode) => {
      const all = analysis.select(spec, mode).filter((end) => options.group?.includes(group(end)) ?? true);
      // Paths with no requirement show only where nothing else would.
      const ends = options.noReportUnconstrained || all.some(isConstrained) ? all.filter(isConstrained) : all;
      if (options.sortBy === 'slack') return choosePaths(analysis, ends, options);
      const names = [...new Set(ends.map(group))].sort();
      return names.flatMap((name) =>
        choosePaths(
          analysis,
          ends.filter((end) => group(end) === name),
          options,
        ),
      );
    });
    const body =
      paths.length > 0 ? pathLines(design, analysis, paths, options) : ['No timing paths found.', ''];
    return [...(options.noHeader ? [] : header('report_timing', design)), 'Timing Report', '', ...body].join(
      '\n',
    );
  },
});
