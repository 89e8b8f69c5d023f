// The searches behind `check_timing`: what the constraints and the device data leave untimed.

import { formatLocation, groupBy, isConstant, type FlatPin, type Port, type SourceLocation } from '@weft/ir';
import { pointName, relationship, unclockedPins, type Analysis, type Requirement } from '@weft/sta';
import type { Subject } from './document.ts';

export interface Finding {
  /** What follows "There are" and the count. */
  readonly text: string;
  readonly objects: readonly string[];
  /** It is as the user meant, so the check's own count leaves it out. */
  readonly isNote?: boolean;
}

const [OPEN, CUT, TIMED] = [1, 2, 4];

const statusOf = ({ cut, constrained }: Requirement): number => (cut ? CUT : constrained ? TIMED : OPEN);

const located = (text: string, source?: SourceLocation): string =>
  source ? `${text} [${formatLocation(source)}]` : text;

function hasClock({ network }: Analysis, node: number): boolean {
  return network.at(node).some(({ clock }) => clock.constrained);
}

function names({ graph }: Analysis, nodes: Iterable<number>): string[] {
  return [...new Set(nodes)].map((node) => graph.name(node)).sort();
}

/** The clock pins that a constant stops, with the connected pins that they would have checked. */
function stoppedClocks({ part, analysis: { graph } }: Subject): { clock: number; data: number[] }[] {
  const { flat, cuts } = graph;
  const isFixed = (pin: FlatPin): boolean => isConstant(pin.net.name) || cuts.constants.levels.has(pin);
  const holdsState = ({ cell }: FlatPin): boolean =>
    part.library.primitives.get(cell.type)?.category !== 'lut';
  const fixed = groupBy(
    flat.pins.filter((pin) => isFixed(pin) && holdsState(pin)),
    ({ cell }) => cell,
  );
  return [...fixed].flatMap(([cell, pins]) => {
    const { launches, checks } = part.timing.cell(cell);
    const live = (name: string): number[] => {
      const pin = flat.pin(cell.name, name);
      return pin && !isConstant(pin.net.name) ? [pin.index] : [];
    };
    return pins.flatMap(({ name, index }) => {
      const data = checks.flatMap((arc) => (arc.clock === name ? live(arc.pin) : []));
      const launched = launches.some((arc) => arc.clock === name && live(arc.to).length > 0);
      return launched || data.length > 0 ? { clock: index, data } : [];
    });
  });
}

/** By node: the statuses of the setup checks that end there. */
function endStatuses(
  { paths }: Analysis,
  wanted: (requirement: Requirement) => boolean,
): Map<number, number> {
  const statuses = new Map<number, number>();
  for (const { node, requirement } of paths.ends)
    if (requirement.mode === 'setup' && wanted(requirement))
      statuses.set(node, (statuses.get(node) ?? 0) | statusOf(requirement));
  return statuses;
}

function internalEndpoints(subject: Subject): Finding[] {
  const { analysis } = subject;
  // A path from a port to a clocked register is the port's fault.
  const statuses = endStatuses(
    analysis,
    ({ kind, launch, capture, constrained }) =>
      kind !== 'port' && (constrained || launch !== undefined || !capture?.clock.constrained),
  );
  const open = [...statuses].flatMap(([node, status]) => (status & OPEN && !(status & TIMED) ? node : []));
  return [
    { text: 'pins that are not constrained for maximum delay.', objects: names(analysis, open) },
    {
      text: 'pins that are not constrained for maximum delay due to constant clock.',
      objects: names(
        analysis,
        stoppedClocks(subject).flatMap(({ data }) => data),
      ),
    },
  ];
}

function inputPorts({ analysis }: Subject): Finding[] {
  const { expansion, ends, starts } = analysis.paths;
  const { vertexCount, firstArc, arcFrom } = expansion;
  const leadsTo = new Uint8Array(vertexCount);
  for (const { vertex, requirement } of ends)
    if (requirement.mode === 'setup') leadsTo[vertex] |= statusOf(requirement);
  for (let vertex = vertexCount - 1; vertex >= 0; vertex--)
    for (let arc = firstArc[vertex]; arc < firstArc[vertex + 1]; arc++)
      leadsTo[arcFrom[arc]] |= leadsTo[vertex];
  const bare = new Set(
    [...analysis.graph.inputs].flatMap(([port, node]) => (analysis.model.inputDelays.has(port) ? [] : node)),
  );
  const having = (test: (status: number) => unknown): string[] =>
    names(
      analysis,
      starts.flatMap(({ node, vertex, tag }) =>
        bare.has(node) && !tag.domain && test(leadsTo[vertex]) ? node : [],
      ),
    );
  const open = having((status) => status & OPEN);
  return [
    { text: 'input ports with no input delay specified.', objects: open },
    {
      text: 'input ports with no input delay but user has a false path constraint.',
      objects: having((status) => status & CUT).filter((name) => !open.includes(name)),
    },
  ];
}

function outputPorts({ analysis }: Subject): Finding[] {
  const statuses = endStatuses(analysis, ({ kind }) => kind === 'port');
  const bare = [...analysis.graph.outputs].flatMap(([port, node]) =>
    analysis.model.outputDelays.has(port) ? [] : node,
  );
  const having = (mask: number, value: number): string[] =>
    names(
      analysis,
      bare.filter((node) => !hasClock(analysis, node) && ((statuses.get(node) ?? 0) & mask) === value),
    );
  return [
    { text: 'ports with no output delay specified.', objects: having(OPEN, OPEN) },
    {
      text: 'ports with no output delay but user has a false path constraint',
      objects: having(OPEN | CUT, CUT),
    },
    {
      text: 'ports with no output delay but with a timing clock defined on it or propagating through it',
      objects: names(
        analysis,
        bare.filter((node) => hasClock(analysis, node)),
      ),
      isNote: true,
    },
  ];
}

/** The ports that lack, against some clock edge, the earliest or the latest figure for rising or falling data. */
function partialDelays(delays: Analysis['model']['inputDelays']): string[] {
  const isPartial = (port: Port): boolean =>
    [...groupBy(delays.get(port) ?? [], ({ domain }) => domain).values()].some((timings) => {
      const given = timings.flatMap(({ bound, transition }) =>
        (transition ? [transition] : ['rise', 'fall']).map((edge) => bound + edge),
      );
      return new Set(given).size < 4;
    });
  return [...delays.keys()].filter(isPartial).map(({ name }) => name);
}

function latchLoops({ graph }: Analysis): number[] {
  const { firstIn, endIn, from } = graph;
  return graph.checks.flatMap(({ node, through }) => {
    const cone = new Set(through < 0 ? [] : [node]);
    for (const at of cone) for (let edge = firstIn[at]; edge < endIn[at]; edge++) cone.add(from[edge]);
    return cone.has(through) ? node : [];
  });
}

function unexpandable({ paths }: Analysis): string[] {
  const requirements = new Set(paths.ends.map(({ requirement }) => requirement));
  const pairs = [...requirements].flatMap(({ launch, capture, constrained, exceptions }) =>
    launch &&
    capture &&
    constrained &&
    exceptions.every(({ kind }) => kind === 'multicycle') &&
    !relationship(launch, capture).expandable
      ? `${launch.clock.name} to ${capture.clock.name}`
      : [],
  );
  return [...new Set(pairs)].sort();
}

export const clockPins = ({ graph }: Analysis): Set<number> =>
  new Set([...graph.launches, ...graph.checks].map(({ clock }) => clock));

const one =
  (text: string, find: (analysis: Analysis, subject: Subject) => string[]) =>
  (subject: Subject): Finding[] => [{ text, objects: find(subject.analysis, subject) }];

function noClock({ analysis }: Subject): Finding[] {
  const byRoot = groupBy(
    unclockedPins(analysis),
    (pin) => analysis.network.at(pin).at(0)?.clock.sources.at(0) ?? pin,
  );
  if (byRoot.size === 0) return [{ text: 'register/latch pins with no clock.', objects: [] }];
  return [...byRoot].map(([root, pins]) => ({
    text: `register/latch pins with no clock driven by root clock pin: ${analysis.graph.name(root)}`,
    objects: names(analysis, pins),
  }));
}

/** In Vivado's order, and then those that it lacks today. */
export const CHECKS = {
  no_clock: noClock,
  constant_clock: one('register/latch pins with constant_clock.', (analysis, subject) =>
    names(
      analysis,
      stoppedClocks(subject).map(({ clock }) => clock),
    ),
  ),
  pulse_width_clock: one('register/latch pins which need pulse_width check', (analysis) => {
    const ofRegisters = clockPins(analysis);
    const nodes = analysis.graph.periods.map(({ node }) => node);
    return names(
      analysis,
      nodes.filter((node) => !ofRegisters.has(node) && !hasClock(analysis, node)),
    );
  }),
  unconstrained_internal_endpoints: internalEndpoints,
  no_input_delay: inputPorts,
  no_output_delay: outputPorts,
  multiple_clock: one('register/latch pins with multiple clocks.', (analysis) => {
    const count = (pin: number): number =>
      new Set(analysis.network.at(pin).flatMap(({ clock }) => (clock.constrained ? clock : []))).size;
    return names(
      analysis,
      [...clockPins(analysis)].filter((pin) => count(pin) > 1),
    );
  }),
  generated_clocks: one('generated clocks that are not connected to a clock source.', ({ network }) =>
    [...network.faults].map(([{ name, source }, fault]) => located(`${name}: ${fault}`, source)),
  ),
  loops: one('combinational loops in the design.', ({ graph }) =>
    graph.disabled.flatMap(({ from, to, reason }) =>
      reason === 'loop' ? `${pointName(from)} to ${pointName(to)}` : [],
    ),
  ),
  partial_input_delay: one('input ports with partial input delay specified.', ({ model }) =>
    partialDelays(model.inputDelays),
  ),
  partial_output_delay: one('ports with partial output delay specified.', ({ model }) =>
    partialDelays(model.outputDelays),
  ),
  latch_loops: one('combinational latch loops in the design through latch input', (analysis) =>
    names(analysis, latchLoops(analysis)),
  ),
  unexpandable_clocks: one('unexpandable clock pairs.', unexpandable),
  missing_data: one('cells for which the device data lacks a figure.', ({ graph }) =>
    graph.gaps.map(({ cell, text }) => `${cell.name} (${cell.type}): ${text}`),
  ),
  unconstrained_endpoints: (subject: Subject): Finding[] => [
    ...internalEndpoints(subject),
    outputPorts(subject)[0],
  ],
} satisfies Record<string, (subject: Subject) => Finding[]>;
