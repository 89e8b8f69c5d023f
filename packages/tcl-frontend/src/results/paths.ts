// Timing paths and path groups, as objects.

import { once, WeftError, type Design } from '@weft/ir';
import { flag } from '@weft/pipeline';
import {
  findPaths,
  nodesOfPath,
  pathFacts,
  pathGroups,
  pathQueryOptions,
  type PathFacts,
} from '@weft/reports';
import { analyse, type Analysis, type TimingPath } from '@weft/sta';
import { toStr, type Value } from '@weft/tcl';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { patternsOf, queryOptions } from '../commands/query.ts';
import { AbsenceError } from '../errors.ts';
import type { DesignObject } from '../objects/model.ts';
import { matcherOf } from '../objects/patterns.ts';
import { leaves } from '../objects/resolve.ts';
import type { Session } from '../session.ts';
import { analysisOf, objectsAt, pointObject } from './analysis.ts';
import { refuseBeside, untouched, withPathPoints } from './path-arguments.ts';
import { nanoseconds, Result, resultList, resultsIn, type Fact, type ResultClass } from './result.ts';

interface Found {
  readonly design: Design;
  readonly analysis: Analysis;
  readonly path: TimingPath;
  facts(): PathFacts;
}

/** The figures of a path that an edit has outdated could pass for those of the design. */
function requireFresh({ design, analysis, facts }: Found, session: Session): void {
  const now = session.design;
  if (now === design || (now.stage === design.stage && analyse(now, session.part) === analysis)) return;
  const text = `The path to ${facts().end.name} was found before the design or its constraints changed. Run get_timing_paths again.`;
  throw new WeftError('Tcl 1-5', text);
}

const figure =
  (read: (facts: PathFacts) => Fact) =>
  (found: Found, session: Session): Fact => {
    requireFresh(found, session);
    return read(found.facts());
  };

const time = (read: (facts: PathFacts) => number | undefined): ReturnType<typeof figure> =>
  figure((facts) => nanoseconds(read(facts)));

function clockAt({ facts }: Found, side: 'start' | 'end'): DesignObject | undefined {
  const { clock } = facts()[side];
  return clock?.period === undefined ? undefined : { kind: 'clock', name: clock.name };
}

const PATH: ResultClass<Found> = {
  kind: 'timing_path',
  readers: {
    STARTPOINT_PIN: ({ analysis, path: { start } }) =>
      pointObject(analysis.graph.object(start.launch?.clock ?? start.node)),
    ENDPOINT_PIN: ({ analysis, path }) => pointObject(analysis.graph.object(path.end.node)),
    STARTPOINT_CLOCK: (found) => clockAt(found, 'start'),
    ENDPOINT_CLOCK: (found) => clockAt(found, 'end'),
    DELAY_TYPE: ({ path }) => (path.end.mode === 'setup' ? 'max' : 'min'),
    CORNER: ({ path }) => (path.end.corner === 'slow' ? 'Slow' : 'Fast'),
    LOGIC_LEVELS: ({ facts }) => facts().levels.length,
    MAX_FANOUT: ({ facts }) => facts().maxFanout,
    GROUP: figure(({ group }) => group),
    EXCEPTION: figure(({ exception }) => exception),
    SLACK: time(({ slack }) => slack),
    REQUIREMENT: time(({ requirement }) => requirement),
    DATAPATH_DELAY: time(({ delay }) => delay),
    DATAPATH_LOGIC_DELAY: time(({ logicDelay }) => logicDelay),
    DATAPATH_NET_DELAY: time(({ netDelay }) => netDelay),
    SKEW: time(({ skew }) => skew),
    CLOCK_PESSIMISM: time(({ pessimism }) => pessimism),
    UNCERTAINTY: time(({ uncertainty }) => uncertainty?.total),
    USER_UNCERTAINTY: time(({ uncertainty }) => uncertainty?.user),
    STARTPOINT_CLOCK_DELAY: time(({ start }) => start.clock?.delay),
    STARTPOINT_CLOCK_EDGE: time(({ start }) => start.clock?.time),
    ENDPOINT_CLOCK_DELAY: time(({ end }) => end.clock?.delay),
    ENDPOINT_CLOCK_EDGE: time(({ end }) => end.clock?.time),
    INPUT_DELAY: time(({ start }) => start.portDelay),
    OUTPUT_DELAY: time(({ end }) => end.portDelay),
    TIME_BORROWED_FROM_ENDPOINT: time(({ borrowed }) => borrowed),
    TIME_LENT_TO_STARTPOINT: time(({ given }) => given),
  },
  touches(found) {
    const { analysis, path } = found;
    const points = nodesOfPath(analysis, path).map((node) => analysis.graph.object(node));
    const clocks = [clockAt(found, 'start'), clockAt(found, 'end')].filter((clock) => clock !== undefined);
    // The net that clocks the first register is no part of the path.
    return [...points.flatMap((point, at) => objectsAt(point, at > 0 || !path.start.launch)), ...clocks];
  },
};

const GROUP: ResultClass<undefined> = { kind: 'path_group', readers: {}, touches: () => [] };

const getTimingPaths = defineCommand({
  name: 'get_timing_paths',
  summary: 'Find the worst timing paths, as objects',
  options: () =>
    z.object({
      ...pathQueryOptions,
      filter: z
        .string()
        .optional()
        .describe('Of the paths that the other options choose, keep those that satisfy this expression'),
      regexp: flag("Read the filter's patterns as regular expressions"),
      nocase: flag('Ignore case in the filter'),
    }),
  run(session, options) {
    const [{ design, log }, analysis] = [session, analysisOf(session, 'get_timing_paths')];
    const { graph } = analysis;
    const results = findPaths(analysis, options, log).map((path) => {
      const name = `{${graph.name(path.start.launch?.clock ?? path.start.node)} --> ${graph.name(path.end.node)}}`;
      return new Result(PATH, name, { design, analysis, path, facts: once(() => pathFacts(analysis, path)) });
    });
    return resultList(session, 'timing path', results, options);
  },
});

const getPathGroups = defineCommand({
  name: 'get_path_groups',
  summary: 'Find path groups: one for each clock, and those of group_path',
  options: () => queryOptions({}),
  run(session, options) {
    const tests = patternsOf(options).map((pattern) => matcherOf(toStr(pattern), options));
    const names = pathGroups(analysisOf(session, 'get_path_groups')).filter((name) =>
      tests.some((test) => test(name)),
    );
    return resultList(
      session,
      'path group',
      names.map((name) => new Result(GROUP, name, undefined)),
      options,
    );
  },
});

export const pathCommands: readonly Command[] = [withPathPoints(getTimingPaths), getPathGroups];

const CHOOSES_PATHS =
  /^((rise|fall)?(from|through|to)|delayType|setup|hold|maxPaths|nworst|uniquePins|slack.*|cells|group|sortBy|noReportUnconstrained|userIgnored)$/i;

/** Lets `report_timing -of_objects` take paths. */
export function withPathObjects(command: Command): Command {
  return {
    ...command,
    parameters: once(() =>
      command.parameters().map((each) => (each.key === 'ofObjects' ? untouched(each) : each)),
    ),
    run(session, given, words, order) {
      if (!given.ofObjects) return command.run(session, given, words, order);
      refuseBeside(command.name, 'of_objects', given, CHOOSES_PATHS);
      const asked = given.ofObjects as Value[];
      if (leaves(asked).length === 0)
        throw new AbsenceError('Tcl 1-3', `Option '-of_objects' of ${command.name} names no object.`);
      const found = resultsIn(asked)?.map((result) => result.subjectIf(PATH));
      if (!found?.every((each) => each !== undefined))
        throw new WeftError(
          'Tcl 1-4',
          `Option '-of_objects' of ${command.name} takes the results of get_timing_paths.`,
        );
      for (const each of found) requireFresh(each, session);
      return command.run(session, { ...given, ofObjects: found.map(({ path }) => path) }, words, order);
    },
  };
}
