import type { CheckKind as Mode, Design } from '@weft/ir';
import { flag } from '@weft/pipeline';
import { badness, worstPaths, type Analysis, type Endpoint, type TimingPath } from '@weft/sta';
import { z } from 'zod';
import { nanoseconds, plainTable } from '../layout.ts';
import { PATH_TYPES, PathWriter } from './path-text.ts';

const MAX_PATHS = 2_000_000;

/** The options that both timing reports have. */
export const pathOptions = {
  delayType: z.enum(['max', 'min', 'min_max']).optional().describe('Setup paths, hold paths, or both.'),
  setup: flag('The same as -delay_type max.'),
  hold: flag('The same as -delay_type min.'),
  maxPaths: z
    .int()
    .min(1)
    .max(MAX_PATHS)
    .optional()
    .describe('How many paths to show. It is 1, or -nworst if that is given.'),
  nworst: z.int().min(1).max(MAX_PATHS).default(1).describe('How many of them may share an endpoint.'),
  pathType: z.enum(PATH_TYPES).default('full_clock_expanded').describe('How much of each path to show.'),
  inputPins: flag('Show the input pin of each cell.'),
  slackLesserThan: z
    .number()
    .optional()
    .describe('Show only paths with less slack than this, in nanoseconds.'),
  significantDigits: z.int().min(0).max(13).default(3).describe('Digits after the point.'),
  noHeader: flag('Leave out the header.'),
};

export type PathOptions = z.output<z.ZodObject<typeof pathOptions>> & { readonly slackGreaterThan?: number };

export function modesOf({ delayType, setup, hold }: PathOptions, usual: 'max' | 'min_max'): Mode[] {
  const type = delayType ?? (setup || hold ? undefined : usual);
  return [
    ...(setup || type?.includes('max') ? ['setup' as const] : []),
    ...(hold || type?.includes('min') ? ['hold' as const] : []),
  ];
}

export function choosePaths(
  analysis: Analysis,
  ends: readonly Endpoint[],
  options: PathOptions,
): TimingPath[] {
  const { nworst, maxPaths = nworst, slackLesserThan = Infinity, slackGreaterThan = -Infinity } = options;
  const inRange = ({ slack }: TimingPath): boolean =>
    slack === undefined
      ? slackLesserThan === Infinity
      : slack < 1000 * slackLesserThan && slack > 1000 * slackGreaterThan;
  const worse = (a: TimingPath, b: TimingPath): number =>
    badness(b.end, b.arrival) - badness(a.end, a.arrival);
  const byNode = new Map<number, Endpoint[]>();
  for (const end of ends.toSorted((a, b) => badness(b) - badness(a)))
    byNode.set(end.node, [...(byNode.get(end.node) ?? []), end]);
  const paths: TimingPath[] = [];
  let nodes = 0;
  for (const group of byNode.values()) {
    const found = group
      .flatMap((end) => worstPaths(analysis, end, nworst))
      .sort(worse)
      .slice(0, nworst)
      .filter(inRange);
    for (const path of found) paths.push(path);
    if (found.length > 0 && ++nodes === maxPaths) break;
  }
  return paths.sort(worse).slice(0, maxPaths);
}

export function pathLines(
  design: Design,
  analysis: Analysis,
  paths: readonly TimingPath[],
  options: PathOptions,
): string[] {
  const ns = nanoseconds(options.significantDigits);
  const writer = new PathWriter(design, analysis, {
    type: options.pathType,
    inputPins: options.inputPins,
    ns,
  });
  const slack = (path: TimingPath): string => (path.slack === undefined ? 'inf' : ns(path.slack));
  const endName = ({ end }: TimingPath): string => analysis.graph.name(end.node);
  if (options.pathType === 'summary')
    return plainTable(
      ['Startpoint', 'Endpoint', 'Slack(ns)'],
      paths.map((path) => [writer.startName(path), endName(path), slack(path)]),
      2,
    );
  if (options.pathType === 'end')
    return plainTable(
      ['Endpoint', 'Arrival(ns)', 'Slack(ns)'],
      paths.map((path) => [endName(path), ns(path.arrival), slack(path)]),
    );
  return paths.flatMap((path) => writer.write(path));
}
