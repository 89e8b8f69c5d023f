// Timing arcs and their delays, as objects.

import type { Delay } from '@weft/device';
import { groupBy, isConstant, timingObject, WeftError, type Cell, type TimingObject } from '@weft/ir';
import { flag } from '@weft/pipeline';
import { isPin, pointName, viewOf, type Analysis, type Point } from '@weft/sta';
import type { Value } from '@weft/tcl';
import { z } from 'zod';
import { usageError } from '../arguments.ts';
import { defineCommand, type Command } from '../command.ts';
import { filterOption } from '../commands/query.ts';
import { AbsenceError } from '../errors.ts';
import { resolveObjects } from '../objects/resolve.ts';
import { word } from '../parameters.ts';
import type { Session } from '../session.ts';
import { words } from '../timing/call.ts';
import { analysisOf, objectsAt, pointObject } from './analysis.ts';
import { nanoseconds, Result, resultList, resultsIn, type Readers, type ResultClass } from './result.ts';

export interface Arc {
  readonly from: Point;
  readonly to: Point;
  /** Absent for a connection. */
  readonly cell?: Cell;
  readonly type: string;
  readonly sense: string;
  /** By `View`. */
  readonly delays: readonly number[];
  readonly disabled?: 'user' | 'tool';
}

const SENSES = { positive: 'positive_unate', negative: 'negative_unate', both: 'non_unate' };
const VIEWS = (['slow', 'fast'] as const).flatMap((corner) =>
  [false, true].map((late) => ({
    corner,
    view: viewOf(corner, late),
    name: `${corner}_${late ? 'max' : 'min'}`.toUpperCase(),
  })),
);

class ArcFinder {
  private readonly cuts;

  constructor(
    private readonly session: Session,
    private readonly analysis: Analysis,
  ) {
    this.cuts = groupBy(analysis.graph.disabled, ({ to }) => to);
  }

  ofCell(cell: Cell): Arc[] {
    const { graph, delays } = this.analysis;
    const { arcs, launches, checks, resets = [] } = this.session.part.timing.cell(cell);
    const make = (
      start: string,
      end: string,
      type: string,
      sense: string,
      delay: Delay,
      isCheck = false,
    ): Arc[] => {
      const [from, to] = [start, end].map((pin) => graph.flat.pin(cell.name, pin));
      if (!from || !to) return [];
      const isTied = isConstant(from.net.name) || isConstant(to.net.name);
      const isOff = isTied || (type === 'Reg Set/Clr' && !this.analysis.model.settings.presetClearArcs);
      const figures = VIEWS.map(({ corner, view }) => (isCheck ? delay[corner] : delays.of(delay, view)));
      return [
        {
          from,
          to,
          cell,
          type,
          sense,
          delays: figures,
          disabled: this.cutOf(from, to) ?? (isOff ? 'tool' : undefined),
        },
      ];
    };
    return [
      ...arcs.flatMap((arc) => make(arc.from, arc.to, 'combinational', SENSES[arc.sense], arc.delay)),
      ...launches.flatMap((arc) => make(arc.clock, arc.to, 'Reg Clk to Q', edgeSense(arc), arc.delay)),
      ...checks.flatMap((arc) => [
        ...make(arc.clock, arc.pin, arc.async ? 'recovery' : 'setup', edgeSense(arc), arc.setup, true),
        ...make(arc.clock, arc.pin, arc.async ? 'removal' : 'hold', edgeSense(arc), arc.hold, true),
        ...(arc.transparent
          ? make(arc.pin, arc.transparent.to, 'Latch D to Q', SENSES.positive, arc.transparent.delay)
          : []),
      ]),
      ...resets.flatMap((arc) => make(arc.from, arc.to, 'Reg Set/Clr', SENSES[arc.sense], arc.delay)),
    ];
  }

  ofNet(name: string): Arc[] {
    const { graph, delays } = this.analysis;
    const net = graph.flat.net(name);
    const from = net?.drivers.at(0) ?? net?.ports.find(({ direction }) => direction !== 'out');
    if (!net || !from) return [];
    return [...net.loads, ...net.ports.filter((port) => port !== from && port.direction !== 'in')].map(
      (to) => {
        const edges = graph
          .nodesOf([to])
          .flatMap((node) => (graph.endIn[node] > graph.firstIn[node] ? graph.firstIn[node] : []));
        const edge = edges.find((each) => graph.object(graph.from[each]) === from);
        const figures = edge === undefined ? [] : VIEWS.map(({ view }) => delays.byView[view][edge]);
        return {
          from,
          to,
          type: 'net',
          sense: SENSES.positive,
          delays: figures,
          disabled: this.cutOf(from, to),
        };
      },
    );
  }

  /** The arcs that start or end at any of some points. */
  at(points: ReadonlySet<Point>, side: 'from' | 'to'): Arc[] {
    const cells = new Set([...points].flatMap((point) => (isPin(point) ? point.cell : [])));
    const nets = new Set([...points].map((point) => (isPin(point) ? point.net.name : point.net)));
    const arcs = [
      ...[...cells].flatMap((cell) => this.ofCell(cell)),
      ...[...nets].flatMap((net) => this.ofNet(net)),
    ];
    return arcs.filter((arc) => points.has(arc[side]));
  }

  /** A clock stands for the pins of the registers that it clocks. */
  pointsOf(objects: readonly TimingObject[]): Set<Point> {
    const { graph, network } = this.analysis;
    const clocked = (name: string): readonly Point[] =>
      [...graph.launches, ...graph.checks]
        .filter(({ clock }) => network.at(clock).some((reach) => reach.clock.name === name))
        .flatMap(({ clock, node }) => [graph.object(clock), graph.object(node)]);
    return new Set(
      objects.flatMap((object) =>
        object.kind === 'clock' ? clocked(object.name) : graph.locator.own(object),
      ),
    );
  }

  of(object: TimingObject): Arc[] {
    const { locator } = this.analysis.graph;
    if (object.kind === 'cell') return locator.cells(object.name).flatMap((cell) => this.ofCell(cell));
    if (object.kind !== 'net') return this.at(this.pointsOf([object]), 'to');
    return locator
      .sources(object)
      .slice(0, 1)
      .flatMap((point) => this.ofNet(isPin(point) ? point.net.name : point.net));
  }

  private cutOf(from: Point, to: Point): Arc['disabled'] {
    const cut = this.cuts.get(to)?.find((each) => each.from === from);
    return cut && (typeof cut.reason === 'string' ? 'tool' : 'user');
  }
}

const edgeSense = ({ edge }: { edge: string }): string => (edge === 'rise' ? 'rising_edge' : 'falling_edge');

const endReaders: Readers<Arc> = {
  FROM_PIN: ({ from }) => pointObject(from),
  TO_PIN: ({ to }) => pointObject(to),
};
const touches: ResultClass<Arc>['touches'] = ({ from, to, cell }) =>
  [from, to].flatMap((point) => objectsAt(point, !cell));

/** Rising and falling data take the same time. */
const eitherEdge = (name: string, view: number): [string, (arc: Arc) => string | undefined][] =>
  ['RISE', 'FALL'].map((edge) => [`DELAY_${name}_${edge}`, ({ delays }) => nanoseconds(delays.at(view))]);

export const ARC: ResultClass<Arc> = {
  kind: 'timing_arc',
  readers: {
    ...endReaders,
    TYPE: ({ type }) => type,
    SENSE: ({ sense }) => sense,
    LIB_CELL: ({ cell }) => cell?.type,
    IS_CELLARC: ({ cell }) => cell !== undefined,
    IS_DISABLED: ({ disabled }) => disabled !== undefined,
    IS_USER_DISABLED: ({ disabled }) => disabled === 'user',
    ...Object.fromEntries([
      ...eitherEdge('MAX', viewOf('slow', true)),
      ...eitherEdge('MIN', viewOf('fast', false)),
      ...VIEWS.flatMap(({ name, view }) => eitherEdge(name, view)),
    ]),
  },
  touches,
};

const DELAY: ResultClass<Arc> = {
  kind: 'delay',
  readers: {
    ...endReaders,
    TYPE: ({ type }) => type,
    NET: ({ to, cell }) => (cell ? undefined : objectsAt(to).at(-1)),
    ...Object.fromEntries(
      VIEWS.map(({ name, view }) => [name, ({ delays }: Arc) => Math.round(delays[view])]),
    ),
  },
  touches,
};

const nameOf = ({ from, to, type }: Arc): string => `{${pointName(from)} --> ${pointName(to)} [${type}] }`;

function objectsIn(
  session: Session,
  given: readonly Value[],
  kinds: readonly TimingObject['kind'][],
  option: string,
): TimingObject[] {
  const objects = resolveObjects(session, given, kinds).map(timingObject);
  if (objects.length === 0) throw new AbsenceError('Tcl 1-3', `Option '-${option}' names no object.`);
  return objects;
}

const getTimingArcs = defineCommand({
  name: 'get_timing_arcs',
  summary: 'Find the delay arcs and checks inside cells, and the connections between them',
  inXdc: true,
  options: () =>
    z.object({
      from: words('Those that start at these pins, ports or cells, or at the registers of these clocks'),
      to: words('Those that end at these'),
      ofObjects: words('Those inside these cells, or along these nets'),
      filter: filterOption(),
    }),
  run(session, options) {
    const finder = new ArcFinder(session, analysisOf(session, 'get_timing_arcs'));
    const [from, to] = (['from', 'to'] as const).map((side) => {
      const given = options[side];
      return given && finder.pointsOf(objectsIn(session, given, ['clock', 'pin', 'port', 'cell'], side));
    });
    const all =
      (options.ofObjects &&
        objectsIn(session, options.ofObjects, ['cell', 'net'], 'of_objects').flatMap((object) =>
          finder.of(object),
        )) ??
      (from && finder.at(from, 'from')) ??
      (to && finder.at(to, 'to'));
    if (!all) throw usageError('get_timing_arcs needs -from, -to or -of_objects.');
    const arcs = all.filter((arc) => (from?.has(arc.from) ?? true) && (to?.has(arc.to) ?? true));
    return resultList(
      session,
      'timing arc',
      arcs.map((arc) => new Result(ARC, nameOf(arc), arc)),
      options,
    );
  },
});

const getDelays = defineCommand({
  name: 'get_delays',
  summary: 'Find the delays of nets, cells or timing arcs, in picoseconds',
  options: () =>
    z.object({
      ofObjects: z
        .array(word())
        .describe('Nets, cells, timing arcs, or pins and ports, for the arcs that end there'),
      filter: filterOption(),
      regexp: flag("Read the filter's patterns as regular expressions"),
      nocase: flag('Ignore case in the filter'),
    }),
  run(session, options) {
    const finder = new ArcFinder(session, analysisOf(session, 'get_delays'));
    const given = resultsIn(options.ofObjects)?.map((result) => {
      const arc = result.subjectIf(ARC);
      if (arc) return arc;
      throw new WeftError('Tcl 1-4', 'get_delays takes nets, cells, pins, ports or timing arcs.');
    });
    const arcs =
      given ??
      objectsIn(session, options.ofObjects, ['net', 'cell', 'pin', 'port'], 'of_objects').flatMap((object) =>
        finder.of(object),
      );
    const timed = arcs.filter(({ delays }) => delays.length > 0);
    return resultList(
      session,
      'delay',
      timed.map((arc) => new Result(DELAY, nameOf(arc), arc)),
      options,
    );
  },
});

export const arcCommands: readonly Command[] = [getTimingArcs, getDelays];
