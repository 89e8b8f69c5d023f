import {
  findNet,
  objectName,
  timingObject,
  type ClockConstraint,
  type Design,
  type GeneratedClock,
  type Terminal,
  type TimingObject,
} from '@weft/ir';
import { clocksOf, graphOf, isPin, rulesOf, type Clock } from '@weft/sta';
import type { Session } from '../session.ts';
import { findPin, pinsOf, type DesignObject } from './model.ts';
import { structuralRules, structureOf } from './structure.ts';

/** Clocks are traced through primitives, which an elaborated design does not have yet. */
export function networkOf({ design, part }: Session): ReturnType<typeof clocksOf> | undefined {
  return design.stage === 'rtl' ? undefined : clocksOf(structureOf(design), part);
}

/** The constraint that gave a clock its name. */
export function declaration(
  { constraints: { clocks, timing } }: Design,
  name: string,
): ClockConstraint | GeneratedClock | undefined {
  return (
    clocks.find((clock) => clock.name === name) ??
    structuralRules(timing).find(
      (rule): rule is GeneratedClock => rule.kind === 'generated_clock' && rule.name === name,
    )
  );
}

export function isDeclared(design: Design, name: string): boolean {
  return declaration(design, name) !== undefined;
}

export function tracedClocks(session: Session): Clock[] {
  return networkOf(session)?.clocks.filter(({ constrained }) => constrained) ?? [];
}

/** A generated clock is listed even while it waits for its master. */
export function clockNames(session: Session): string[] {
  const { clocks, timing } = session.design.constraints;
  const all = [...clocks, ...tracedClocks(session), ...rulesOf(structuralRules(timing), 'generated_clock')];
  return [...new Set(all.map(({ name }) => name))];
}

/** Where a clock starts. */
export function clockSources(session: Session, name: string): readonly Terminal[] {
  const { design, part } = session;
  const derived = (): Terminal[] | undefined =>
    networkOf(session)
      ?.find(name)
      ?.sources.map((node): Terminal => {
        const point = graphOf(structureOf(design), part).object(node);
        return isPin(point)
          ? { kind: 'pin', cell: point.cell.name, pin: point.name }
          : { kind: 'port', name: point.name };
      });
  return declaration(design, name)?.targets ?? derived() ?? [];
}

export type Clocked = DesignObject<'port' | 'pin' | 'net' | 'cell'>;

/** The clocks that are defined on the objects or pass them. */
export function clocksOn(session: Session, objects: readonly Clocked[]): string[] {
  const { design, part } = session;
  const network = networkOf(session);
  const points = objects.flatMap((object): TimingObject[] => {
    if (object.kind !== 'pin' && object.kind !== 'cell') return [timingObject(object)];
    const pins =
      object.kind === 'cell'
        ? pinsOf(design, part.library, object.name)
        : [findPin(design, part.library, object.name)!];
    return pins.flatMap(({ isLeaf, cell, pin, net }): TimingObject[] =>
      net === undefined
        ? []
        : isLeaf && network
          ? [{ kind: 'pin', cell, pin }]
          : [{ kind: 'net', name: net }],
    );
  });
  if (!network) {
    const key = (object: TimingObject): string =>
      findNet(design.netlist, objectName(object))?.name ?? objectName(object);
    const wanted = new Set(points.map(key));
    return design.constraints.clocks.flatMap(({ name, targets }) =>
      targets.some((target) => wanted.has(key(target))) ? name : [],
    );
  }
  const graph = graphOf(structureOf(design), part);
  return graph
    .nodesOf(points.flatMap((point) => graph.locator.sources(point)))
    .flatMap((node) => network.at(node))
    .flatMap(({ clock }) => (clock.constrained ? clock.name : []));
}

/** The clocks themselves, and all that descend from them. */
export function withGenerated(session: Session, names: readonly string[]): string[] {
  const found = new Set(names);
  // A master is listed before what it generates.
  for (const { name, master } of tracedClocks(session))
    if (master && found.has(master.clock.name)) found.add(name);
  return [...found];
}

/** The simplest whole numbers whose ratio is `ratio`. */
export function fraction(ratio: number): { over: number; under: number } {
  let [over, under, lastOver, lastUnder] = [1, 0, 0, 1];
  for (let rest = ratio; ; rest = 1 / (rest - Math.floor(rest))) {
    const whole = Math.floor(rest);
    [over, under, lastOver, lastUnder] = [whole * over + lastOver, whole * under + lastUnder, over, under];
    if (Math.abs(over / under - ratio) <= ratio * 1e-10) return { over, under };
  }
}
