// Packing adds buffers, copies cells and renames nets. Each timing constraint must still mean the same paths.

import type { Part } from '@weft/device';
import {
  commandOf,
  groupBy,
  isConstant,
  lookup,
  mapObjects,
  nameList,
  objectName,
  objectsOfConstraint,
  once,
  withFields,
  type Design,
  type TimingConstraint,
  type TimingObject,
} from '@weft/ir';
import type { Log } from '@weft/pipeline';
import { clocksOf, graphOf, isPin, pointName, type Point } from '@weft/sta';

type Graph = ReturnType<typeof graphOf>;

const keyOf = (point: Point): string => (isPin(point) ? pointName(point) : `port ${point.name}`);

/** The loads whose signal has passed an object. The search goes on through the cells that `isNew` picks. */
function loadsBehind(
  { locator, flat }: Graph,
  object: TimingObject,
  isNew: (cell: string) => boolean,
): Point[] {
  const points = new Set(locator.passed(object));
  const drives = (point: Point): boolean => point.direction === (isPin(point) ? 'out' : 'in');
  for (const point of points) {
    const net = isPin(point) ? point.net : flat.net(point.net);
    if (drives(point)) for (const end of [...(net?.loads ?? []), ...(net?.ports ?? [])]) points.add(end);
    else if (isPin(point) && isNew(point.cell.name))
      for (const pin of flat.pinsOf(point.cell.name)) if (pin.direction === 'out') points.add(pin);
  }
  return [...points].filter((point) => !drives(point));
}

/** A derived clock is named after its net. */
function newClockNames(before: Design, after: Design, part: Part): Map<string, string> {
  const [old, now] = [before, after].map((design) =>
    groupBy(
      clocksOf(design, part).clocks.filter(({ constrained, rule }) => constrained && !rule),
      ({ sources }) => graphOf(design, part).name(sources[0]),
    ),
  );
  return new Map(
    [...old].flatMap(([pin, clocks]) =>
      clocks.map(({ name }, at) => [name, now.get(pin)?.[at]?.name ?? name]),
    ),
  );
}

export function followConstraints(before: Design, after: Design, part: Part, log: Log): Design {
  const { clocks, timing } = after.constraints;
  if (before.netlist === after.netlist || timing.length === 0) return after;
  const [old, now] = [before, after].map((design) => once(() => graphOf(design, part)));
  const declared = new Set(
    [...clocks, ...timing.filter((rule) => rule.kind === 'generated_clock')].map(({ name }) => name),
  );
  const renamed = once(() => newClockNames(before, after, part));
  const isNew = (cell: string): boolean => !lookup(before.netlist.cells, cell);
  const isLive = (point: Point): boolean => !isPin(point) || !isConstant(point.net.name);
  const isFound = (graph: Graph, object: TimingObject): boolean => graph.locator.passed(object).some(isLive);

  /** The object, and the loads that it no longer stands before. */
  const withBypassed = (object: TimingObject): TimingObject[] => {
    if (object.kind === 'clock' || object.kind === 'port') return [object];
    const kept = new Set(loadsBehind(now(), object, isNew).map(keyOf));
    const bypassed = loadsBehind(old(), object, () => false)
      .filter((point) => !kept.has(keyOf(point)))
      .map((point): TimingObject =>
        isPin(point)
          ? { kind: 'pin', cell: point.cell.name, pin: point.name }
          : { kind: 'port', name: point.name },
      )
      .filter(
        (load) => (load.kind !== 'pin' || lookup(after.netlist.cells, load.cell)) && isFound(now(), load),
      );
    return bypassed.length > 0 && !isFound(now(), object) ? bypassed : [object, ...bypassed];
  };

  const follow = (given: TimingConstraint): TimingConstraint => {
    const isOnSignal = [
      'case_analysis',
      'logic',
      'disable_timing',
      'clock_sense',
      'clock_latency',
      'clock_uncertainty',
    ].includes(given.kind);
    let rule = mapObjects(given, (object) => {
      if (object.kind === 'clock' && !declared.has(object.name))
        return [{ kind: 'clock', name: renamed().get(object.name) ?? object.name }];
      return isOnSignal && object.kind === 'pin' ? withBypassed(object) : [object];
    });
    if ('path' in rule && rule.path.through) {
      const through = rule.path.through.map((stop) => ({
        ...stop,
        objects: stop.objects.flatMap(withBypassed),
      }));
      rule = { ...rule, path: { ...rule.path, through } };
    }
    const lost = objectsOfConstraint(rule).filter(
      (object) =>
        object.kind !== 'clock' &&
        object.kind !== 'port' &&
        isFound(old(), object) &&
        !isFound(now(), object),
    );
    if (lost.length > 0) {
      const text = `Packing has removed ${nameList(lost.map(objectName))}, so ${commandOf(rule)} no longer applies there.`;
      log.critical('Place 1-4', text, rule.source);
    }
    return rule;
  };
  return withFields(after, { constraints: { ...after.constraints, timing: timing.map(follow) } });
}
