// `all_fanin` and `all_fanout`: walks along the timing graph that stop at registers.

import { NONE } from '@weft/device';
import {
  groupBy,
  lookup,
  objectName,
  once,
  timingObject,
  type Design,
  type Terminal,
  type TimingConstraint,
  type TimingObject,
} from '@weft/ir';
import { flag } from '@weft/pipeline';
import { graphOf, isPin, type Point } from '@weft/sta';
import type { Value } from '@weft/tcl';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { clockSources } from '../objects/clocks.ts';
import { parentOf, pinsOf, type DesignObject } from '../objects/model.ts';
import { resolveObjects } from '../objects/resolve.ts';
import { levelOf } from '../objects/scope.ts';
import { structureOf } from '../objects/structure.ts';
import { word } from '../parameters.ts';
import type { Session } from '../session.ts';
import { shownCollection } from './query.ts';

type Graph = ReturnType<typeof graphOf>;
type Way = 'in' | 'out';

interface Cone {
  readonly onlyEnds: boolean;
  readonly flat: boolean;
  readonly onlyCells: boolean;
  readonly levels: number;
  readonly pinLevels: number;
  readonly traceArcs: keyof typeof IGNORED;
}

/** The constraints whose cuts each `-trace_arcs` passes. */
const IGNORED = {
  timing: [],
  enabled: ['case_analysis', 'logic'],
  all: ['case_analysis', 'logic', 'disable_timing'],
} satisfies Record<string, TimingConstraint['kind'][]>;

interface Links {
  readonly arcs: () => ReadonlyMap<number, { next: number }[]>;
  /** Between a register's clock pin and its outputs. */
  readonly launches: () => ReadonlyMap<number, { next: number }[]>;
  readonly ends: () => ReadonlySet<number>;
}

const known = new WeakMap<Graph, Record<Way, Links>>();

function linksOf(graph: Graph, way: Way): Links {
  const build = (own: Way): Links => {
    const index = (pairs: readonly (readonly [number, number])[]): Map<number, { next: number }[]> =>
      groupBy(
        pairs.map(([from, to]) => (own === 'out' ? { at: from, next: to } : { at: to, next: from })),
        ({ at }) => at,
      );
    const clockPins = (): number[] => graph.launches.map(({ clock }) => clock);
    return {
      arcs: once(() =>
        index([
          ...Array.from(graph.from, (from, edge) => [from, graph.to[edge]] as const),
          ...graph.makers.flatMap(({ from, node }) => (from === NONE ? [] : [[from, node] as const])),
        ]),
      ),
      launches: once(() => index(graph.launches.map(({ clock, node }) => [clock, node]))),
      ends: once(
        () =>
          new Set(
            own === 'in'
              ? [...clockPins(), ...graph.inputs.values()]
              : [
                  ...clockPins(),
                  ...graph.checks.flatMap(({ node, clock }) => [node, clock]),
                  ...graph.outputs.values(),
                ],
          ),
      ),
    };
  };
  if (!known.has(graph)) known.set(graph, { in: build('in'), out: build('out') });
  return known.get(graph)![way];
}

/** The nodes of the cone, and those among them at which paths start or end. */
function walk(graph: Graph, way: Way, seeds: readonly number[], cone: Cone): number[] {
  const { arcs, launches, ends } = linksOf(graph, way);
  const found = new Set(seeds);
  const stops = new Set<number>();
  const queue = seeds.map((node) => ({ node, cells: 0, pins: 0 }));
  for (const { node, cells, pins } of queue) {
    const isSeed = pins === 0;
    // A register is crossed only to its clock pin, or from one that was asked about.
    const crossing = (way === 'in' || isSeed ? launches().get(node) : undefined) ?? [];
    const onward = [...(arcs().get(node) ?? []), ...crossing];
    if (ends().has(node) && !(isSeed && onward.length > 0)) stops.add(node);
    const here = graph.object(node);
    for (const link of onward) {
      const { next } = link;
      const there = graph.object(next);
      const isArc = isPin(here) && isPin(there) && here.direction === (way === 'in' ? 'out' : 'in');
      const step = { node: next, cells: cells + Number(isArc), pins: pins + 1 };
      if (step.cells > (cone.levels || Infinity) || step.pins > (cone.pinLevels || Infinity)) continue;
      const isLaunch = way === 'in' && crossing.includes(link);
      if (isLaunch) stops.add(next);
      else if (!found.has(next)) queue.push(step);
      found.add(next);
    }
  }
  return [...(cone.onlyEnds ? stops : found)];
}

/** The cell or instance directly inside `scope` that is or holds `cell`. */
function childOf(design: Design, scope: string, cell: string): string | undefined {
  let child = cell;
  while (child !== '' && parentOf(design, child) !== scope) child = parentOf(design, child);
  return child || undefined;
}

/** The pins by which a cone enters or leaves the instances directly inside `scope`. */
function crossedPins(design: Design, scope: string, points: readonly Point[]): string[] {
  return [...groupBy(points, (point) => (isPin(point) ? point.net.name : point.net))].flatMap(
    ([net, own]) => {
      const children = new Set(
        own.map((point) => (isPin(point) ? childOf(design, scope, point.cell.name) : undefined)),
      );
      return [...(children.size > 1 ? children : [])].flatMap((child = '') =>
        Object.entries(lookup(design.netlist.instances, child)?.pins ?? {}).flatMap(([pin, end]) =>
          end.net === net ? `${child}/${pin}` : [],
        ),
      );
    },
  );
}

/** A clock stands for its sources, and a cell for the pins by which the cone leaves it. */
function terminalsOf(
  session: Session,
  way: Way,
  { kind, name }: DesignObject<TimingObject['kind']>,
): DesignObject<Terminal['kind']>[] {
  if (kind === 'clock')
    return clockSources(session, name).map((source) => ({ kind: source.kind, name: objectName(source) }));
  if (kind !== 'cell') return [{ kind, name }];
  return pinsOf(session.design, session.part.library, name).flatMap((pin) =>
    pin.direction === way ? { kind: 'pin', name: pin.name } : [],
  );
}

function findCone(session: Session, way: Way, given: readonly Value[], cone: Cone): Value {
  const warn = (text: string): void => session.log.warning('Tcl 1-7', text);
  const objects = resolveObjects(session, given, ['port', 'pin', 'net', 'cell', 'clock'], warn).flatMap(
    (object) => terminalsOf(session, way, object),
  );
  const design = structureOf(session.design);
  if (design.stage === 'rtl') {
    warn(`all_fan${way} finds nothing in an elaborated design, which has no timing arcs.`);
    return '';
  }
  const ignored: readonly string[] = IGNORED[cone.traceArcs];
  const timing = design.constraints.timing.filter(({ kind }) => !ignored.includes(kind));
  const graph = graphOf({ ...design, constraints: { ...design.constraints, timing } }, session.part);
  const found = new Map<string, DesignObject>();
  for (const [scope, group] of groupBy(objects, (object) =>
    cone.flat ? undefined : levelOf(design, object),
  )) {
    const seeds = graph.nodesOf(group.flatMap((object) => graph.locator.passed(timingObject(object))));
    const nodes = walk(graph, way, seeds, cone);
    if (scope !== undefined && !cone.onlyCells && !cone.onlyEnds)
      for (const name of crossedPins(
        design,
        scope,
        nodes.map((node) => graph.object(node)),
      ))
        found.set(`${name} pin`, { kind: 'pin', name });
    for (const node of nodes) {
      const point = graph.object(node);
      const leaf = isPin(point) ? point.cell.name : undefined;
      const cell = leaf === undefined || scope === undefined ? leaf : childOf(design, scope, leaf);
      const isHere = leaf === undefined ? !scope : cell !== undefined && !!lookup(design.netlist.cells, cell);
      const object: DesignObject | undefined = cone.onlyCells
        ? cell === undefined
          ? undefined
          : { kind: 'cell', name: cell }
        : isHere
          ? { kind: leaf === undefined ? 'port' : 'pin', name: graph.name(node) }
          : undefined;
      if (object) found.set(`${object.name} ${object.kind}`, object);
    }
  }
  return shownCollection(
    session,
    'pin',
    [...found.keys()].sort().map((key) => found.get(key)!),
  );
}

function coneCommand(way: Way, ends: string, operand: string, summary: string): Command {
  const limit = (description: string): z.ZodDefault<z.ZodInt> =>
    z.int().min(0).default(0).describe(description);
  return defineCommand({
    name: `all_fan${way}`,
    summary,
    inXdc: true,
    options: () =>
      z.object({
        onlyEnds: flag(`Only the ${ends} of paths`, { flag: `${ends}_only` }),
        flat: flag('List objects at every level of the hierarchy, and not only at that of the given ones'),
        onlyCells: flag('List cells in place of pins and ports'),
        levels: limit('The most cells to pass, or 0 for any number'),
        pinLevels: limit('The most pins to pass, or 0 for any number'),
        traceArcs: z
          .enum(['timing', 'enabled', 'all'])
          .default('timing')
          .describe('enabled also passes arcs that case analysis shuts, and all passes disabled ones too'),
        objects: z
          .array(word())
          .meta({ description: 'Ports, pins, nets, cells or clocks', positional: true, flag: operand }),
      }),
    run: (session, { objects, ...cone }) => findCone(session, way, objects, cone),
  });
}

export const coneCommands: readonly Command[] = [
  coneCommand('in', 'startpoints', 'to', 'List what leads to objects, as far back as registers and ports'),
  coneCommand('out', 'endpoints', 'from', 'List what objects lead to, as far as registers and ports'),
];
