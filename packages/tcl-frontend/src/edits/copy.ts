// A new instance of a module is a copy of one that the netlist has.

import { isConstant, nameList, type Cell, type Instance, type InstancePin } from '@weft/ir';
import { connect } from './connect.ts';
import { unpinned, type Draft } from './draft.ts';
import { boundaryEnd, drives, isBoundary, type End } from './ends.ts';
import { localName } from './names.ts';
import { Labeller } from './relabel.ts';
import { Segments, type Segment } from './segments.ts';

interface Model {
  readonly instance: Instance;
  readonly inner: readonly Segment[];
  /** The ways in which synthesis has fitted it to its surroundings. */
  readonly flaws: readonly string[];
}

/** An input whose constant the cells behind it hold themselves, so that it governs nothing. */
const isBuiltIn = ({ blackBox }: Instance, { direction, net }: InstancePin): boolean =>
  !blackBox && direction !== 'out' && isConstant(net);

function examine(draft: Draft, instance: Instance): Model {
  const flaws = Object.entries(instance.pins)
    .filter(([, pin]) => isBuiltIn(instance, pin))
    .map(([pin]) => `the constant on ${pin} is built in, and that pin is left out`);
  const segments = new Segments(draft);
  for (const net of draft.contentsOf(instance).nets) segments.open(net);
  const inner = [...segments.all].filter(({ level }) => draft.isWithin(level, instance.name));
  const driven = new Set(
    [...segments.all].filter(({ ends }) => [...ends].some(drives)).map(({ origin }) => origin),
  );
  const inside = new Set(inner);
  for (const segment of [...segments.all]) if (!inside.has(segment)) segments.remove(segment);
  const isOwn = (end: End): boolean => end.cell === instance.name;
  const local = ({ name }: End): string => name.slice(instance.name.length + 1);
  for (const group of segments.groups(inner)) {
    const ends = group.flatMap((segment) => [...segment.ends]);
    const inputs = ends.filter((end) => isOwn(end) && end.direction !== 'out');
    const load = ends.find((end) => !isBoundary(end) || (isOwn(end) && end.direction === 'out'));
    if (inputs.length > 1) flaws.push(`${inputs.map(local).join(' and ')} are one net`);
    else if (inputs.length > 0 && !load && instance.source)
      flaws.push(`nothing in it reads ${local(inputs[0])}`);
    else if (inputs.length === 0 && load && driven.has(group[0].origin) && !ends.some(drives))
      flaws.push(`${local(load)} was driven from outside, past its pins`);
  }
  return { instance, inner, flaws };
}

/** Copies that of `instances` which is most like its module. */
export function copyInstance(
  draft: Draft,
  instances: readonly Instance[],
  name: string,
  level: string,
): void {
  let model = examine(draft, instances[0]);
  for (const instance of instances.slice(1)) {
    if (model.flaws.length === 0) break;
    const other = examine(draft, instance);
    if (other.flaws.length < model.flaws.length) model = other;
  }
  const { instance, inner, flaws } = model;
  copy(draft, instance, inner, name, level);
  if (flaws.length === 0) return;
  const text = `'${name}' is a copy of '${instance.name}', which may differ from the module '${instance.module}': ${nameList(flaws, 4)}.`;
  draft.log.critical('Edit 1-24', text);
}

function copy(draft: Draft, model: Instance, inner: readonly Segment[], name: string, level: string): void {
  const { cells, instances } = draft.contentsOf(model);
  const prefix = `${model.name}/`;
  const moved = (path: string): [string, string] => [
    path,
    path === model.name
      ? name
      : `${name}/${path.startsWith(prefix) ? path.slice(prefix.length) : localName(path)}`,
  ];
  const labeller = new Labeller({
    cells: new Map([...cells, ...instances].map((cell) => moved(cell.name))),
    nets: new Map(inner.flatMap(({ names }) => names.map(moved))),
  });
  const constants = (pins: Cell['pins']): Cell['pins'] =>
    Object.fromEntries(Object.entries(pins).filter(([, net]) => isConstant(net)));
  draft.put(
    'cells',
    cells.map((cell) => unpinned(labeller.cell({ ...cell, pins: constants(cell.pins) }))),
  );
  draft.put(
    'instances',
    instances.map((instance) => {
      const kept = Object.entries(instance.pins).filter(
        ([, pin]) => instance !== model || !isBuiltIn(model, pin),
      );
      const pins = kept.map(([pin, own]) => {
        const { direction, ascending, net } = own;
        return [
          pin,
          instance !== model && isConstant(net) ? own : { direction, ...(ascending && { ascending }) },
        ] as const;
      });
      const { parent, ...copied } = unpinned(
        labeller.instance({ ...instance, pins: Object.fromEntries(pins) }),
      );
      const holder = instance === model ? level : parent;
      return { ...copied, ...(holder && { parent: holder }), ...(instance === model && { properties: {} }) };
    }),
  );

  const segments = new Segments(draft);
  const copies = new Map(
    inner.map((segment): [Segment, Segment] => {
      const origin = segment.origin && labeller.net(segment.origin);
      return [
        segment,
        segments.add({
          level: labeller.cellName(segment.level),
          names: segment.names.map(labeller.netName),
          ends: new Set(),
          origin,
        }),
      ];
    }),
  );
  for (const [{ ends, anchor }, segment] of copies) {
    // One that hung on a segment outside keeps that as a mark of what it hangs together with.
    segment.anchor = anchor && (copies.get(anchor) ?? anchor);
    for (const end of ends) {
      const cell = labeller.cellName(end.cell);
      segments.attach(segment, { ...end, cell, name: `${cell}/${end.pin}`, level: segment.level });
    }
  }
  segments.commit();
  for (const [pin, { direction, net }] of Object.entries(model.pins))
    if (direction === 'out' && isConstant(net))
      connect(draft, { net: net! }, boundaryEnd(draft.instance(name)!, pin, 'inside'));
}
