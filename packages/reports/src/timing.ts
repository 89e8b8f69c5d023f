import { defineReport, flag, objectList, type ObjectName } from '@weft/pipeline';
import { analyse, isConstrained, type Analysis, type Domain, type Endpoint } from '@weft/sta';
import { z } from 'zod';
import { header } from './layout.ts';
import { choosePaths, modesOf, pathLines, pathOptions } from './path-options.ts';
import { groupOf } from './path-text.ts';

const KINDS = ['port', 'pin', 'cell', 'clock'] as const;

/** Whether the objects take in any of some nodes, their cell, or their clock. */
function matcher(
  { graph }: Analysis,
  objects: readonly ObjectName[] | undefined,
): (nodes: readonly number[], domain?: Domain) => boolean {
  if (!objects) return () => true;
  const keys = new Set(objects.map(({ kind, name }) => `${kind} ${name}`));
  return (nodes, domain) =>
    keys.has(`clock ${domain?.clock.name}`) ||
    nodes.some((node) => {
      const object = graph.object(node);
      return 'cell' in object
        ? keys.has(`pin ${graph.name(node)}`) || keys.has(`cell ${object.cell.name}`)
        : keys.has(`port ${object.name}`);
    });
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
    const [from, to] = [matcher(analysis, options.from), matcher(analysis, options.to)];
    const group = (end: Endpoint): string =>
      groupOf({ end, slack: isConstrained(end) ? end.slack : undefined });
    const paths = modesOf(options, 'max').flatMap((mode) => {
      const all = analysis
        .endpoints({
          mode,
          unrelated: true,
          from: ({ node, register }, domain) => from([node, register?.launch.clock ?? node], domain),
        })
        .filter(
          (end) => to([end.node], end.capture?.domain) && (options.group?.includes(group(end)) ?? true),
        );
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
