// Lowers a design's constraints to those of standard SDC, on the flat netlist of `write_verilog -mode sta`.

import type { Part } from '@weft/device';
import { identifiersOf } from '@weft/formats';
import {
  isConstant,
  lookup,
  mapObjects,
  namesNothing,
  rows,
  type Design,
  type DisabledTiming,
  type PathPoints,
  type PathSpec,
  type TimingConstraint,
  type TimingObject,
} from '@weft/ir';
import { modelOf } from '@weft/sta';
import { mapClocks, type Timing } from './select.ts';
import {
  clockObject,
  standardClocks,
  standardUncertainties,
  terminalAt,
  type Model,
} from './standard-clocks.ts';

function leafPath({ graph, patterns }: Model, path: PathSpec): PathSpec {
  const { from, through, to } = patterns.compile(path);
  const terminals = (nodes: Iterable<number>): TimingObject[] =>
    [...new Set([...nodes].map((node) => graph.object(node)))].map(terminalAt);
  const ends = (given: typeof from): PathPoints | undefined =>
    given && {
      objects: [...[...given.clocks].map(clockObject), ...terminals(given.nodes)],
      edge: given.edge,
    };
  const stops = through.map(({ nodes, edge }) => ({ objects: terminals(nodes), edge }));
  return { ...path, from: ends(from), through: stops, to: ends(to) };
}

/** To other timers, a pin or cell that is disabled still ends paths, so those are made false. */
function disabled({ graph }: Model, rule: DisabledTiming): TimingConstraint[] {
  const objects = rule.objects.flatMap((object): TimingObject[] =>
    object.kind === 'type'
      ? graph.flat.cells.flatMap(({ name, type }) => (type === object.name ? { kind: 'cell', name } : []))
      : [object],
  );
  const inputsOf = (cell: string): TimingObject[] =>
    graph.flat
      .pinsOf(cell)
      .flatMap((pin) => (pin.direction === 'in' && !isConstant(pin.net.name) ? terminalAt(pin) : []));
  const stops = objects.flatMap((object) =>
    object.kind !== 'cell' ? object : (rule.from ?? rule.to) ? [] : inputsOf(object.name),
  );
  return [
    { ...rule, objects },
    { kind: 'false_path', path: { through: [{ objects: stops }] } },
  ];
}

/** Nothing for a constraint that SDC says another way, and `undefined` for one that it cannot say. */
function lower(model: Model, given: TimingConstraint): TimingConstraint[] | undefined {
  const { locator } = model.graph;
  if (given.kind === 'bus_skew' || given.kind === 'external_delay') return undefined;
  if ('path' in given) {
    if (model.cancelled.has(given)) return [];
    const rule = { ...given, path: leafPath(model, given.path), reset: false };
    const isBare = rule.kind === 'max_delay' && rule.datapathOnly;
    return isBare ? [rule, { kind: 'false_path', check: 'hold', path: rule.path }] : [rule];
  }
  const rule = mapObjects(given, (object) => {
    if (object.kind === 'clock') return model.network.find(object.name) ? [object] : [];
    if (object.kind === 'cell') return locator.cells(object.name).map(({ name }) => ({ kind: 'cell', name }));
    return (object.kind === 'net' ? locator.sources(object) : locator.passed(object)).map(terminalAt);
  });
  switch (rule.kind) {
    case 'generated_clock':
    case 'clock_uncertainty':
    case 'input_jitter':
    case 'system_jitter':
      return [];
    case 'clock_groups':
      return namesNothing(rule) || rule.allowPaths
        ? []
        : [{ ...rule, groups: rule.groups.filter((group) => group.length > 0) }];
    case 'logic': {
      const { objects, value } = rule;
      if (value === 0 || value === 1) return [{ kind: 'case_analysis', objects, value }];
      return disabled(model, { kind: 'disable_timing', objects });
    }
    case 'disable_timing':
      return disabled(model, rule);
    case 'data_check':
      return rule.from.objects.flatMap((from) =>
        rule.to.objects.map((to) => ({
          ...rule,
          from: { ...rule.from, objects: [from] },
          to: { ...rule.to, objects: [to] },
        })),
      );
    default:
      return [rule];
  }
}

/** `omitted` are those that SDC has no command for. */
export function standardTiming(design: Design, part: Part): Timing & { omitted: TimingConstraint[] } {
  const model = modelOf(design, part);
  const { clocks, generated } = standardClocks(model);
  const real = model.network.clocks.filter(({ constrained, sources }) => constrained && sources.length > 0);
  const lowered = model.rules.map((rule) => lower(model, rule));
  const timing: TimingConstraint[] = [
    ...generated,
    { kind: 'propagated_clock', objects: real.map(clockObject) },
    ...standardUncertainties(model),
    ...lowered.flatMap((rules) => rules ?? []),
  ];
  const omitted = model.rules.filter((_, at) => !lowered[at]);
  return { clocks, timing: timing.filter((rule) => !namesNothing(rule)), omitted };
}

/** Gives ports and cells the names that they have in Verilog, which differ only if they are not printable or clash. */
export function withVerilogNames({ netlist }: Design, { clocks, timing }: Timing): Timing {
  const identifiers = identifiersOf(netlist);
  const bare = (identifier: string): string => identifier.replace(/^\\(\S*) /, '$1');
  const cells = new Map(rows(netlist.cells).map(({ name }, at) => [name, bare(identifiers.cells[at])]));
  const map = (object: TimingObject): TimingObject[] => {
    if (object.kind === 'pin') return [{ ...object, cell: cells.get(object.cell) ?? object.cell }];
    if (object.kind === 'cell') return [{ ...object, name: cells.get(object.name) ?? object.name }];
    const port = object.kind === 'port' ? lookup(netlist.ports, object.name) : undefined;
    return [port ? { ...object, name: bare(identifiers.ports.get(port) ?? port.name) } : object];
  };
  return { clocks: mapClocks(clocks, map), timing: timing.map((rule) => mapObjects(rule, map)) };
}
