// Which paths a report or a query asks for.

import {
  groupBy,
  objectName,
  timingObject,
  WeftError,
  type CheckKind,
  type PathPoints,
  type PathSpec,
} from '@weft/ir';
import { flag, objectList, type Log, type ObjectName } from '@weft/pipeline';
import { badness, isConstrained, worstPaths, type Analysis, type Endpoint, type TimingPath } from '@weft/sta';
import { z } from 'zod';

const MAX_PATHS = 2_000_000;
const END_KINDS = ['port', 'pin', 'cell', 'clock'] as const;
export const THROUGH_KINDS = ['pin', 'port', 'net', 'cell'] as const;

export const pointOptions = {
  from: objectList('Paths that start at these.', END_KINDS),
  riseFrom: objectList('As -from, on a rising edge.', END_KINDS),
  fallFrom: objectList('As -from, on a falling edge.', END_KINDS),
  to: objectList('Paths that end at these.', END_KINDS),
  riseTo: objectList('As -to, on a rising edge.', END_KINDS),
  fallTo: objectList('As -to, on a falling edge.', END_KINDS),
  // In Tcl, each -through, -rise_through and -fall_through adds one.
  through: z
    .array(
      z.strictObject({
        objects: z.array(z.strictObject({ kind: z.enum(THROUGH_KINDS), name: z.string() })),
        edge: z.enum(['rise', 'fall']).optional(),
      }),
    )
    .optional()
    .describe('Paths that pass one object of each of these sets, in order.'),
};

export const modeOptions = {
  delayType: z.enum(['max', 'min', 'min_max']).optional().describe('Setup paths, hold paths, or both.'),
  setup: flag('The same as -delay_type max.'),
  hold: flag('The same as -delay_type min.'),
};

export const countOptions = {
  maxPaths: z
    .int()
    .min(1)
    .max(MAX_PATHS)
    .optional()
    .describe('How many paths to give. It is 1, or -nworst if that is given.'),
  nworst: z.int().min(1).max(MAX_PATHS).default(1).describe('How many of them may share an endpoint.'),
  uniquePins: flag('Give only the worst of the paths that pass the same pins.'),
  slackLesserThan: z.number().optional().describe('Only paths with less slack than this, in nanoseconds.'),
  slackGreaterThan: z.number().optional().describe('Only paths with more slack than this, in nanoseconds.'),
};

export const cellsOption = objectList('Only paths that start, pass or end in these cells.', ['cell']);

export const queryOptions = {
  ...pointOptions,
  ...modeOptions,
  delayType: z
    .enum(['max', 'min', 'min_max', 'max_rise', 'max_fall', 'min_rise', 'min_fall'])
    .optional()
    .describe('Setup paths, hold paths, or both. A suffix picks the change of the data at the endpoint.'),
  ...countOptions,
  cells: cellsOption,
  group: z.array(z.string()).optional().describe('Only these path groups.'),
  sortBy: z
    .enum(['slack', 'group'])
    .default('slack')
    .describe('With group, -max_paths counts for each group.'),
  noReportUnconstrained: flag('Leave out paths that have no requirement.'),
  userIgnored: flag('Only the paths that a false path or a clock group cuts.'),
  matchStyle: z.enum(['sdc']).optional().describe('How patterns match. Weft has no ucf style.'),
};

type Parsed<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;
export type PathQuery = Parsed<typeof queryOptions>;

export function modesOf(
  { delayType, setup, hold }: Pick<PathQuery, keyof typeof modeOptions>,
  usual: 'max' | 'min_max',
): CheckKind[] {
  const type = delayType ?? (setup || hold ? undefined : usual);
  return [
    ...(setup || type?.includes('max') ? ['setup' as const] : []),
    ...(hold || type?.includes('min') ? ['hold' as const] : []),
  ];
}

export function specOf(options: Parsed<typeof pointOptions>): PathSpec {
  const end = (name: string, ...forms: (ObjectName[] | undefined)[]): PathPoints | undefined => {
    const given = ([undefined, 'rise', 'fall'] as const).flatMap((edge, at) =>
      forms[at] ? { objects: forms[at].map(timingObject), edge } : [],
    );
    if (given.length < 2) return given.at(0);
    throw new WeftError('Timing 3-1', `Give only one of -${name}, -rise_${name} and -fall_${name}.`);
  };
  return {
    from: end('from', options.from, options.riseFrom, options.fallFrom),
    through: options.through?.map(({ objects, edge }) => ({ objects: objects.map(timingObject), edge })),
    to: end('to', options.to, options.riseTo, options.fallTo),
  };
}

/** The nodes of the leaves in some cells. */
export function nodesIn({ graph }: Analysis, cells: readonly ObjectName[]): Set<number> {
  return new Set(graph.nodesOf(cells.flatMap((cell) => graph.locator.own(timingObject(cell)))));
}

export function endpointsOf(
  analysis: Analysis,
  spec: PathSpec,
  mode: CheckKind,
  cells?: readonly ObjectName[],
): Endpoint[] {
  const { from, through = [], to, endEdge } = spec;
  const ends = (from ?? to ?? endEdge ?? through.at(0)) ? analysis.select(spec, mode) : analysis.all(mode);
  if (!cells) return ends;
  if (through.length > 0) throw new WeftError('Timing 3-1', '-cells cannot be used with -through.');
  const inside = nodesIn(analysis, cells);
  const passing = analysis.select({ ...spec, through: [{ objects: cells.map(timingObject) }] }, mode);
  return [...ends.filter(({ node }) => inside.has(node)), ...passing.filter(({ node }) => !inside.has(node))];
}

const worse = (a: TimingPath, b: TimingPath): number => badness(b.end, b.arrival) - badness(a.end, a.arrival);

/** The `count` worst paths to some checks of one pin, which differ in what `keyOf` gives. */
function distinctPaths(
  analysis: Analysis,
  ends: readonly Endpoint[],
  count: number,
  keyOf: (path: TimingPath) => unknown,
): TimingPath[] {
  const distinct = (paths: readonly TimingPath[]): TimingPath[] =>
    [...groupBy(paths, keyOf).values()].map(([first]) => first);
  const ofEnd = (end: Endpoint): TimingPath[] => {
    for (let asked = count; ; asked *= 2) {
      const found = worstPaths(analysis, end, asked);
      const kept = distinct(found);
      if (kept.length >= count || found.length < asked || asked > MAX_PATHS) return kept;
    }
  };
  return distinct(ends.flatMap(ofEnd).sort(worse)).slice(0, count);
}

/** The worst paths to some endpoints, worst first. */
export function choosePaths(
  analysis: Analysis,
  ends: readonly Endpoint[],
  options: Parsed<typeof countOptions>,
): TimingPath[] {
  const { nworst, maxPaths = nworst, slackLesserThan = Infinity, slackGreaterThan = -Infinity } = options;
  const inRange = ({ slack }: TimingPath): boolean =>
    slack === undefined
      ? slackLesserThan === Infinity
      : slack / 1000 < slackLesserThan && slack / 1000 > slackGreaterThan;
  const pinsOf = ({ start, edges }: TimingPath): string =>
    [start.launch?.clock, start.node, ...edges.map((edge) => analysis.graph.to[edge])].join();
  const keyOf = options.uniquePins ? pinsOf : (path: TimingPath) => path;
  const ranked = ends.map((end) => ({ end, badness: badness(end) })).sort((a, b) => b.badness - a.badness);
  const paths: TimingPath[] = [];
  let nodes = 0;
  for (const group of groupBy(ranked, ({ end }) => end.node).values()) {
    if (-group[0].badness / 1000 >= slackLesserThan) break;
    const own = group.map(({ end }) => end);
    const found = distinctPaths(analysis, own, nworst, keyOf).filter(inRange);
    for (const path of found) paths.push(path);
    // Once a bound has dropped a pin's worst paths, a later pin may have worse ones than it has left.
    if (found.length > 0 && ++nodes >= maxPaths && (nworst === 1 || slackGreaterThan === -Infinity)) break;
  }
  return paths.sort(worse).slice(0, maxPaths);
}

export function pathGroups({ network, model, paths }: Analysis): string[] {
  const clocks = network.clocks.flatMap(({ name, constrained }) => (constrained ? name : []));
  const named = model.exceptions.flatMap(({ rule }) => (rule.kind === 'group_path' ? (rule.name ?? []) : []));
  const used = new Set<string>();
  for (const { requirement } of paths.ends)
    if (requirement.group.startsWith('**')) used.add(requirement.group);
  return [...new Set([...clocks, ...named, ...used])].sort();
}

/** A misspelt group must not pass for one in which nothing fails. */
export function groupFilter(
  analysis: Analysis,
  groups: readonly string[] | undefined,
  log: Log,
): (end: Endpoint) => boolean {
  if (!groups) return () => true;
  const known = new Set([
    ...pathGroups(analysis),
    ...analysis.paths.ends.map((end) => end.requirement.group),
  ]);
  for (const name of groups)
    if (!known.has(name)) log.warning('Timing 3-2', `There is no path group '${name}'.`);
  return ({ requirement }) => groups.includes(requirement.group);
}

export function findPaths(analysis: Analysis, query: PathQuery, log: Log): TimingPath[] {
  const endEdge = (['rise', 'fall'] as const).find((edge) => query.delayType?.endsWith(edge));
  const spec = { ...specOf(query), endEdge };
  const { invalid, ...pattern } = analysis.model.patterns.compile(spec, true);
  for (const option of ['from', 'to'] as const) {
    const names = invalid.flatMap((each) => (each.option === option ? objectName(each.object) : []));
    if (names.length > 0 && pattern[option]?.nodes.size === 0 && pattern[option].clocks.size === 0)
      log.warning(
        'Timing 3-3',
        `No object of -${option}, such as '${names[0]}', can ${option === 'from' ? 'start' : 'end'} a path.`,
      );
  }
  const inGroups = groupFilter(analysis, query.group, log);
  const wanted = (all: Endpoint[]): Endpoint[] => {
    if (query.userIgnored) return all.filter(({ requirement }) => requirement.cut);
    // Paths with no requirement show only where nothing else would.
    return query.noReportUnconstrained || all.some(isConstrained) ? all.filter(isConstrained) : all;
  };
  return modesOf(query, 'max').flatMap((mode) => {
    const ends = wanted(endpointsOf(analysis, spec, mode, query.cells).filter(inGroups));
    const groups = groupBy(ends, ({ requirement }) => (query.sortBy === 'group' ? requirement.group : ''));
    return [...groups.keys()].sort().flatMap((name) => choosePaths(analysis, groups.get(name) ?? [], query));
  });
}
