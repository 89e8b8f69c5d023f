// The figures of one path, which its report and its Tcl properties both show.

import type { Corner } from '@weft/device';
import type { CheckKind, Edge, SourceLocation } from '@weft/ir';
import {
  isPin,
  viewOf,
  type Analysis,
  type Domain,
  type Requirement,
  type TimingPath,
  type Uncertainty,
  type View,
} from '@weft/sta';

export interface ClockFacts {
  readonly name: string;
  readonly edge: Edge;
  /** Absent, with the next, where the register has no user's clock and `name` is that of a net. */
  readonly period?: number;
  readonly waveform?: readonly number[];
  /** When that edge is in the waveform, and how much later it gets to the pin. */
  readonly time: number;
  readonly delay: number;
}

export interface PointFacts {
  readonly name: string;
  readonly kind: 'register' | 'latch' | 'async' | 'port' | 'data' | 'clock';
  readonly cellType?: string;
  /** The edge at the cell's own clock pin. */
  readonly trigger?: Edge;
  readonly clock?: ClockFacts;
  readonly portDelay?: number;
  readonly source?: SourceLocation;
}

export interface PathFacts {
  readonly start: PointFacts;
  readonly end: PointFacts;
  readonly group: string;
  readonly check: CheckKind;
  readonly corner: Corner;
  /** It and the next four are absent where no constraint times the path. */
  readonly slack?: number;
  readonly requirement?: number;
  readonly skew?: number;
  readonly pessimism?: number;
  readonly uncertainty?: Uncertainty;
  /** By the latch at the end, and from the latch at the start. */
  readonly borrowed?: number;
  readonly maxBorrow?: number;
  readonly given?: number;
  readonly delay: number;
  readonly logicDelay: number;
  readonly netDelay: number;
  /** The type of each cell between the two ends. */
  readonly levels: readonly string[];
  readonly maxFanout: number;
  readonly exception?: string;
  /** Whether a `set_max_delay` or `set_min_delay` takes the place of the clock edges. */
  readonly isPathDelay: boolean;
}

export const viewOfPath = ({ end }: TimingPath): View => viewOf(end.corner, end.mode === 'setup');

export function isCellArc({ graph }: Analysis, edge: number): boolean {
  return !graph.isWire[edge] && isPin(graph.object(graph.from[edge])) && isPin(graph.object(graph.to[edge]));
}

/** The start, which for a register is its clock pin, and each node after it. */
export function nodesOfPath({ graph }: Analysis, { start, edges }: TimingPath): number[] {
  return [...(start.launch ? [start.launch.clock] : []), start.node, ...edges.map((edge) => graph.to[edge])];
}

const RELATIONS = {
  asynchronous: 'Asynchronous Clock Groups',
  logically_exclusive: 'Logically Exclusive Clock Groups',
  physically_exclusive: 'Physically Exclusive Clock Groups',
};

function exceptionText({ cut, exceptions }: Requirement): string | undefined {
  const rule = cut ?? exceptions.at(0);
  if (!rule) return undefined;
  if (rule.kind === 'clock_groups') return RELATIONS[rule.relation];
  if (rule.kind === 'false_path') return 'False Path';
  if (rule.kind !== 'multicycle') {
    const name = rule.kind === 'max_delay' ? 'MaxDelay' : 'MinDelay';
    return `${name} Path ${(rule.delay / 1000).toFixed(3)}ns${rule.datapathOnly ? ' -datapath_only' : ''}`;
  }
  const cycles = exceptions.flatMap((each) =>
    each.kind === 'multicycle'
      ? `${each.check === 'setup' ? 'Setup' : 'Hold '} -${each.clock.padEnd(5)} ${each.cycles}`
      : [],
  );
  return `MultiCycle Path   ${cycles.join('    ')}`;
}

function clockFacts(domain: Domain | undefined, time: number, delay: number): ClockFacts | undefined {
  if (!domain) return undefined;
  const { name, constrained, period, waveform } = domain.clock;
  return { name, edge: domain.edge, ...(constrained ? { period, waveform } : {}), time, delay };
}

function pointFacts({ graph }: Analysis, node: number): Pick<PointFacts, 'name' | 'cellType' | 'source'> {
  const point = graph.object(node);
  const name = graph.name(node);
  return isPin(point)
    ? { name, cellType: point.cell.type, source: point.cell.source }
    : { name, source: point.source };
}

function startFacts(analysis: Analysis, path: TimingPath): PointFacts {
  const { start, end } = path;
  const { launch, port, reach, tag } = start;
  const latency = analysis.times.launchLatency(start, viewOfPath(path));
  return {
    ...pointFacts(analysis, launch?.clock ?? start.node),
    kind: launch
      ? latchOutputs(analysis).has(launch.node)
        ? 'latch'
        : 'register'
      : reach && !port
        ? 'clock'
        : 'port',
    trigger: launch?.arc.edge,
    clock: clockFacts(tag.domain, end.requirement.launchTime, latency),
    portDelay: port?.rule.delay,
  };
}

const latches = new WeakMap<object, ReadonlySet<number>>();

function latchOutputs({ graph }: Analysis): ReadonlySet<number> {
  const found = latches.get(graph) ?? new Set(graph.checks.map(({ through }) => through));
  latches.set(graph, found);
  return found;
}

export function pathFacts(analysis: Analysis, path: TimingPath): PathFacts {
  const { graph, delays, times } = analysis;
  const { end, edges, slack } = path;
  const { requirement, mode, corner, pessimism } = end;
  const { kind, capture, launchTime, time = 0, exceptions } = requirement;
  const view = viewOfPath(path);
  const start = startFacts(analysis, path);
  const [launched, given] = [start.clock?.delay ?? 0, times.given(path.start, view)];
  const delay = path.arrival - launched - given - (start.portDelay ?? 0);
  const wires = edges.filter((edge) => !isCellArc(analysis, edge));
  const netDelay = wires.reduce((sum, edge) => sum + delays.byView[view][edge], 0);
  const { pins } = graph.flat;
  const isPathDelay = exceptions.some((rule) => rule.kind !== 'multicycle');
  const { required = 0, borrowed, maxBorrow = 0 } = end;
  const checked = {
    slack,
    requirement: time,
    skew: requirement.bare
      ? undefined
      : end.captureLatency - launched + (mode === 'setup' ? pessimism : -pessimism),
    pessimism,
    uncertainty: requirement.uncertainty,
    // The endpoint's figure is that of its worst path.
    borrowed: borrowed && Math.min(Math.max(path.arrival - required + borrowed, 0), maxBorrow),
    maxBorrow: end.maxBorrow,
  };
  return {
    start,
    end: {
      ...pointFacts(analysis, end.node),
      kind,
      trigger: end.end.check?.arc.edge,
      clock: clockFacts(capture, isPathDelay ? 0 : launchTime + time, end.captureLatency),
      portDelay: end.end.port?.rule.delay,
    },
    group: requirement.group,
    check: mode,
    corner,
    ...(slack === undefined ? {} : checked),
    given: given || undefined,
    delay,
    logicDelay: delay - netDelay,
    netDelay,
    levels: edges.flatMap((edge) => (isCellArc(analysis, edge) ? pins[graph.from[edge]].cell.type : [])),
    maxFanout: wires.reduce((most, edge) => Math.max(most, pins[graph.to[edge]]?.net.loads.length ?? 1), 0),
    exception: exceptionText(requirement),
    isPathDelay,
  };
}
