import { WeftError } from '@weft/ir';
import { flag } from '@weft/pipeline';
import type { TimingPath } from '@weft/sta';
import { z } from 'zod';
import { defineTimingReport } from './document.ts';
import { findPaths, queryOptions } from './path-query.ts';
import { PathDescriber } from './path-rows.ts';
import { pathLines, styleOptions } from './path-text.ts';

const isPath = (value: unknown): boolean =>
  (value as Partial<TimingPath> | null)?.end?.arrivals !== undefined;

export const reportTiming = defineTimingReport({
  name: 'report_timing',
  summary: 'Reports the worst timing paths.',
  title: 'Timing Report',
  options: {
    ...queryOptions,
    ofObjects: z
      .array(z.custom<TimingPath>(isPath, 'Expected a result of get_timing_paths'))
      .optional()
      .describe('Show these results of get_timing_paths.'),
    ...styleOptions,
    warnOnViolation: flag('Give a CRITICAL WARNING if a path that it shows fails.'),
  },
  gather(subject, options, log) {
    const { analysis } = subject;
    if (options.ofObjects?.some(({ end }) => end.arrivals.paths.model !== analysis.model))
      throw new WeftError('Timing 3-4', 'The paths of -of_objects are not those of this design.');
    const describer = new PathDescriber(subject, options);
    const paths = options.ofObjects ?? findPaths(analysis, options, log);
    if (options.warnOnViolation && paths.some(({ slack = 0 }) => slack < 0))
      log.critical('Timing 1-1', 'The design fails its timing constraints.');
    return { paths: paths.map((path) => describer.describe(path)) };
  },
  write: ({ paths }, options, ns) =>
    paths.length > 0 ? pathLines(paths, options, ns) : ['No timing paths found.', ''],
});
