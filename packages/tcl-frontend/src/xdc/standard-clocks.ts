// What Vivado works out by itself about clocks, and standard SDC must be told.

import type {
  CheckKind,
  ClockConstraint,
  ClockUncertainty,
  Edge,
  GeneratedClock,
  PathPoints,
  Terminal,
  TimingObject,
} from '@weft/ir';
import { isPin, MODES, rulesOf, type Clock, type modelOf, type Point } from '@weft/sta';

export type Model = ReturnType<typeof modelOf>;

const EDGES: readonly Edge[] = ['rise', 'fall'];
const TOLERANCE = 1e-6;

export const terminalAt = (point: Point): Terminal =>
  isPin(point) ? { kind: 'pin', cell: point.cell.name, pin: point.name } : { kind: 'port', name: point.name };

export const clockObject = ({ name }: Clock): TimingObject => ({ kind: 'clock', name });

const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) < TOLERANCE;

/** Any waveform, as the master's edges that make it and a shift for each. */
function byEdges(clock: Clock, master: Clock, causes: Readonly<Record<Edge, Edge>>): Partial<GeneratedClock> {
  const count = master.waveform.length;
  const timeOf = (n: number): number =>
    master.waveform[(n - 1) % count] + Math.floor((n - 1) / count) * master.period;
  const wanted = [...clock.waveform, clock.waveform[0] + clock.period];
  let last = 0;
  const edges = wanted.map(
    (_, at) => (last += last % 2 === (causes[EDGES[at % 2]] === 'rise' ? 0 : 1) ? 1 : 2),
  );
  return { edges, edgeShift: wanted.map((time, at) => time - timeOf(edges[at])) };
}

function shapeOf(
  { graph, network }: Model,
  clock: Clock,
  master: NonNullable<Clock['master']>,
): Partial<GeneratedClock> {
  const rule = clock.rule && 'masterPin' in clock.rule ? clock.rule : undefined;
  if (rule && !master.inverted) {
    const { divideBy = 1, multiplyBy = 1, dutyCycle, edges, edgeShift, invert, combinational } = rule;
    if (edges && !invert) return { edges, edgeShift };
    // Timers differ on where an odd division or a product puts its edges, unless the master is a plain square.
    const isSquare = master.clock.rise === 0 && master.clock.fall === master.clock.period / 2;
    if (!edges && multiplyBy === 1 && isWhole(divideBy) && !dutyCycle && (isSquare || divideBy === 1))
      return { divideBy, invert, combinational };
    if (!edges && divideBy === 1 && isWhole(multiplyBy) && isSquare && !invert)
      return { multiplyBy, dutyCycle };
  }
  const ratio = master.clock.period / clock.period;
  const isAligned =
    !master.inverted && clock.rise === 0 && master.clock.rise === 0 && master.clock.waveform.length === 2;
  if (!rule && isAligned && isWhole(ratio) && ratio > 1)
    return { multiplyBy: Math.round(ratio), dutyCycle: (100 * clock.fall) / clock.period };
  const upright: Record<Edge, Edge> = master.inverted
    ? { rise: 'fall', fall: 'rise' }
    : { rise: 'rise', fall: 'fall' };
  const causes = (rule && network.origin(clock).feeds.at(0)?.causes) || upright;
  // Other timers find a latency only if an edge can cause the change, and a register changes on one edge.
  const isRegister = !rule?.edges && graph.launches.some(({ node }) => clock.sources.includes(node));
  return byEdges(clock, master.clock, isRegister ? { rise: causes.rise, fall: causes.rise } : causes);
}

/** Every clock, with those that cells derive, on leaf pins and each after its master. */
export function standardClocks(model: Model): { clocks: ClockConstraint[]; generated: GeneratedClock[] } {
  const { graph, network } = model;
  const at = (node: number): Terminal => terminalAt(graph.object(node));
  const [clocks, generated]: [ClockConstraint[], GeneratedClock[]] = [[], []];
  for (const clock of network.clocks.filter(({ constrained }) => constrained)) {
    const { name, period, master, waveform } = clock;
    const targets = clock.sources.map(at);
    const [rise, fall, ...laterEdges] = waveform;
    if (!master) clocks.push({ name, period, rise, fall, laterEdges, targets });
    else {
      const source = { masterPin: at(master.node), master: master.clock.name };
      generated.push({ kind: 'generated_clock', name, targets, ...source, ...shapeOf(model, clock, master) });
    }
  }
  return { clocks, generated };
}

/** The user's uncertainties, with the jitter and the family's margin added in. */
export function standardUncertainties(model: Model): ClockUncertainty[] {
  const { graph, network, uncertainties, rules } = model;
  const clocks = network.clocks.filter(({ constrained }) => constrained);
  const given = rulesOf(rules, 'clock_uncertainty');
  const kind = 'clock_uncertainty';
  const made: ClockUncertainty[] = [];
  const isNamed = (points: PathPoints | undefined, { name }: Clock, edge: Edge): boolean =>
    (points?.edge ?? edge) === edge &&
    !!points?.objects.some((each) => each.kind === 'clock' && each.name === name);
  const own = (clock: Clock, check: CheckKind): { automatic: number; user: number } => {
    const domain = network.domain(clock, 'rise');
    const { total, user } = uncertainties.between(domain, domain, network.origin(clock), check, true);
    const alone = uncertainties.between(undefined, domain, network.origin(clock), check, true);
    return { automatic: total - user, user: alone.user };
  };

  for (const check of MODES) {
    for (const capture of clocks) {
      const { automatic, user } = own(capture, check);
      if (automatic + user !== 0)
        made.push({ kind, check, uncertainty: automatic + user, objects: [clockObject(capture)] });
      for (const launch of clocks) {
        const pairs = EDGES.flatMap((from) => EDGES.map((to) => ({ from, to }))).flatMap(({ from, to }) => {
          const [start, end] = [network.domain(launch, from), network.domain(capture, to)];
          const { total } = uncertainties.between(start, end, network.origin(capture), check, start === end);
          const isGiven = given.some(
            (rule) =>
              (rule.check ?? check) === check &&
              isNamed(rule.from, launch, from) &&
              isNamed(rule.to, capture, to),
          );
          return isGiven || total !== automatic + user ? { from, to, total } : [];
        });
        const isUniform = pairs.length === 4 && pairs.every(({ total }) => total === pairs[0].total);
        for (const { from, to, total } of isUniform ? pairs.slice(0, 1) : pairs) {
          const points = (clock: Clock, edge: Edge): PathPoints => ({
            objects: [clockObject(clock)],
            edge: isUniform ? undefined : edge,
          });
          made.push({ kind, check, uncertainty: total, from: points(launch, from), to: points(capture, to) });
        }
      }
    }
    for (const { objects = [], uncertainty } of given.filter((rule) => (rule.check ?? check) === check)) {
      for (const node of graph.nodesOf(objects.flatMap((object) => graph.locator.passed(object)))) {
        const passing = network.at(node).filter(({ clock }) => clock.constrained);
        const automatic = Math.max(0, ...passing.map(({ clock }) => own(clock, check).automatic));
        made.push({
          kind,
          check,
          uncertainty: uncertainty + automatic,
          objects: [terminalAt(graph.object(node))],
        });
      }
    }
  }
  return made;
}
