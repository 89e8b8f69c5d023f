// The steps of a path: those up to its arrival, and those up to its required time.

import { lookup, once, reached, rows, type Edge, type SourceLocation } from '@weft/ir';
import {
  isPin,
  opposite,
  worstPaths,
  type ClockReach,
  type ClockStep,
  type Domain,
  type Start,
  type TimingPath,
  type View,
} from '@weft/sta';
import { wireModel, type Subject } from './document.ts';
import { isCellArc, pathFacts, viewOfPath, type PathFacts } from './path-facts.ts';

export const PATH_TYPES = ['end', 'summary', 'short', 'full', 'full_clock', 'full_clock_expanded'] as const;

export interface PathStyle {
  readonly pathType: (typeof PATH_TYPES)[number];
  readonly inputPins: boolean;
}

export interface PathRow {
  readonly location?: string;
  readonly type: string;
  /** Absent on a row that only names a pin. */
  readonly delay?: number;
  readonly edge?: Edge;
  readonly resource?: string;
  readonly source?: SourceLocation;
}

export interface PathRecord extends PathFacts {
  /** From the launching edge. */
  readonly arrival: number;
  /** The delays of the first two add up to the arrival time, and those of the last to the required time. */
  readonly rows?: {
    readonly launch: readonly PathRow[];
    readonly data: readonly PathRow[];
    readonly capture?: readonly PathRow[];
  };
}

const NEGATIVE = 2;
const flipped = (edge: Edge, flip: boolean): Edge => (flip === (edge === 'rise') ? 'fall' : 'rise');

export class PathDescriber {
  private readonly slots = once(() => {
    const { packs, placement } = this.subject.design;
    return new Map(
      rows(packs).flatMap(({ name, cells }) =>
        Object.values(cells).map((cell) => [cell, lookup(placement, name)?.slot] as const),
      ),
    );
  });

  constructor(
    private readonly subject: Subject,
    private readonly style: PathStyle,
  ) {}

  describe(path: TimingPath): PathRecord {
    const facts = { ...pathFacts(this.subject.analysis, path), arrival: path.arrival };
    if (!this.style.pathType.startsWith('full')) return facts;
    const view = viewOfPath(path);
    const launch = this.launchRows(path.start, path.end.requirement.launchTime, view);
    const capture = path.slack === undefined ? undefined : this.captureRows(path, facts);
    return { ...facts, rows: { launch, data: this.dataRows(path, view), capture } };
  }

  private launchRows({ tag, reach, port, launch }: Start, time: number, view: View): PathRow[] {
    if (!tag.domain) return [];
    const way = reach && !tag.bare ? this.clockRows(reach, tag.domain, view, port) : [];
    return [
      edgeRow(tag.domain, time),
      ...way,
      ...(launch ? [this.pinRow(launch.clock, launch.arc.edge)] : []),
    ];
  }

  private dataRows({ start, edges, vertices, end }: TimingPath, view: View): PathRow[] {
    const { graph, delays, times } = this.subject.analysis;
    const { launch, port, node } = start;
    const tracked = (at: number): Edge | undefined => end.arrivals.paths.tagOf(vertices[at]).transition;
    // Rising and falling data take the same time, so where no constraint parts them the rising one is shown.
    let change = tracked(0) ?? 'rise';
    const given = times.given(start, view);
    const steps: PathRow[] = [
      ...(given !== 0 ? [{ type: 'time given to startpoint', delay: given }] : []),
      ...(port ? [{ type: 'input delay', delay: port.rule.delay }] : []),
      launch
        ? this.cellRow(launch.clock, node, delays.of(launch.arc.delay, view), change)
        : { ...this.pinRow(node, change), delay: 0 },
    ];
    edges.forEach((edge, at) => {
      change = tracked(at + 1) ?? flipped(change, graph.sense[edge] === NEGATIVE);
      steps.push(...this.edgeRows(edge, delays.byView[view][edge], change, at === edges.length - 1));
    });
    return steps;
  }

  private captureRows(path: TimingPath, facts: PathFacts): PathRow[] {
    const { analysis } = this.subject;
    const { end, mode, requirement, pessimism, margin, node } = path.end;
    const { capture, launchTime, time = 0, bare, uncertainty } = requirement;
    const { reach, port, check, related } = end;
    const [sign, view] = [mode === 'setup' ? 1 : -1, opposite(viewOfPath(path))];
    const steps: PathRow[] = [
      capture && !facts.isPathDelay
        ? edgeRow(capture, launchTime + time)
        : { type: mode === 'setup' ? 'max delay' : 'min delay', delay: launchTime + time },
    ];
    if (related) {
      const own = { ...end, vertex: related.vertex };
      const other = mode === 'setup' ? 'hold' : 'setup';
      const [way] = worstPaths(
        analysis,
        { ...path.end, end: own, mode: other, arrival: path.end.captureLatency },
        1,
      );
      steps.push(...this.launchRows(way.start, 0, view).slice(1), ...this.dataRows(way, view));
    } else if (capture && reach && !bare) {
      steps.push(...this.clockRows(reach, capture, view, port));
      if (check) steps.push(this.pinRow(reach.node, flipped(capture.edge, reach.inverted)));
    }
    if (capture && !bare) steps.push({ type: 'clock pessimism', delay: sign * pessimism + 0 });
    if (uncertainty.total !== 0) steps.push({ type: 'clock uncertainty', delay: -sign * uncertainty.total });
    if (facts.borrowed !== undefined)
      steps.push({ type: 'time borrowed from endpoint', delay: facts.borrowed });
    else if (port) steps.push({ type: 'output delay', delay: margin });
    else if (related) steps.push({ type: `data check ${mode} time`, delay: margin });
    else if (check) {
      const name = (check.arc.async ? { setup: 'Recov', hold: 'Remov' } : { setup: 'Setup', hold: 'Hold' })[
        mode
      ];
      const { cell } = analysis.graph.flat.pins[node];
      const type = arcName(name, cell.type, check.arc.clock, check.arc.pin);
      steps.push({ ...this.pinRow(node), type, delay: margin, resource: cell.name });
    }
    return steps;
  }

  /** The way by which a clock edge comes, latest or earliest. */
  private clockRows(end: ClockReach, { edge }: Domain, view: View, port: Start['port']): PathRow[] {
    const { latencies } = this.subject.analysis;
    const { pathType } = this.style;
    const given = (
      reach: ClockReach,
      own: Edge,
      source = true,
      network = latencies.isIdeal(reach),
    ): PathRow[] => {
      const latency = source ? latencies.sourceAt(reach, own, view) : 0;
      return [
        ...(latency === 0 ? [] : [{ type: 'clock source latency', delay: latency }]),
        ...(network
          ? [{ type: 'ideal clock network latency', delay: latencies.networkAt(reach, own, view) }]
          : []),
      ];
    };
    const { sourceIncluded, networkIncluded, referencePin } = port?.rule ?? {};
    if (!referencePin && (sourceIncluded || networkIncluded))
      return given(end, edge, !sourceIncluded, !networkIncluded);
    if (pathType === 'full' && !latencies.isIdeal(end))
      return [{ type: 'clock network delay', delay: latencies.at(end, edge, view) }];
    const way = latencies.way(end, edge, view);
    const first = way.findIndex(
      ({ reach, feed }) =>
        !feed || latencies.isIdeal(reach) || (pathType === 'full_clock' && feed.from.clock !== reach.clock),
    );
    const { reach: root, edge: rootEdge } = way[first];
    const steps = way.slice(0, first).reverse();
    return [
      ...given(root, rootEdge),
      ...(root.node >= 0 && first > 0 ? [{ ...this.pinRow(root.node, rootEdge), delay: 0 }] : []),
      ...steps.flatMap((step) => this.clockStepRows(step, view, step.reach === end)),
    ];
  }

  private clockStepRows({ reach, edge, feed }: ClockStep, view: View, isLast: boolean): PathRow[] {
    if (!feed) return [];
    const delay = this.subject.analysis.latencies.feedDelay(reach, feed, view);
    const change = flipped(edge, reach.inverted);
    if (feed.edge >= 0)
      return this.edgeRows(feed.edge, delay, change, false).slice(0, isLast ? 1 : undefined);
    if (feed.launch ?? feed.maker) return [this.cellRow(feed.from.node, reach.node, delay, change)];
    return feed.from.node === reach.node ? [] : [{ ...this.pinRow(reach.node, change), delay }];
  }

  private edgeRows(edge: number, delay: number, change: Edge, isLast: boolean): PathRow[] {
    const { design, analysis } = this.subject;
    const { graph } = analysis;
    const [from, to] = [graph.from[edge], graph.to[edge]];
    if (isCellArc(analysis, edge)) return [this.cellRow(from, to, delay, change)];
    const net = [graph.object(to), graph.object(from)].find(isPin)?.net;
    const state =
      wireModel(design) === 'routed' ? 'routed' : reached(design, 'placed') ? 'estimated' : 'unplaced';
    const type = graph.isWire[edge] ? `net (fo=${net?.loads.length}, ${state})` : 'net (fo=0)';
    return [
      { type, delay, resource: net?.name },
      ...(isLast || this.style.inputPins ? [this.pinRow(to, change)] : []),
    ];
  }

  private pinRow(node: number, edge?: Edge): PathRow {
    const { graph } = this.subject.analysis;
    const point = graph.object(node);
    if (!isPin(point)) {
      const resource = `${point.name} (${point.direction.toUpperCase()})`;
      return {
        location: point.properties.PACKAGE_PIN?.value,
        type: '',
        edge,
        resource,
        source: point.source,
      };
    }
    const { name, type, source } = point.cell;
    return { location: this.slots().get(name), type, edge, resource: graph.name(node), source };
  }

  private cellRow(from: number, to: number, delay: number, edge: Edge): PathRow {
    const [input, output] = [from, to].map((node) => this.subject.analysis.graph.object(node).name);
    const row = this.pinRow(to, edge);
    return { ...row, type: arcName('Prop', row.type, input, output), delay };
  }
}

function edgeRow({ clock, edge }: Domain, delay: number): PathRow {
  return { type: `(clock ${clock.name} ${edge} edge)`, delay, edge };
}

function arcName(kind: string, type: string, from: string, to: string): string {
  return `${type} (${kind}_${type.toLowerCase()}_${from}_${to})`;
}
