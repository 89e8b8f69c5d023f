// A new instance of a module is a copy of one that the netlist has.

import { isConstant, WeftError, type Cell, type Instance } from '@weft/ir';
import { connect } from './connections.ts';
import { without, type Draft } from './draft.ts';
import { boundaryEnd, drives, isBoundary, type End } from './ends.ts';
import { localName } from './names.ts';
import { Labeller } from './relabel.ts';
import { Segments, type Segment } from './segments.ts';

/** The segments inside an instance, or the reason why they do not make up its module. */
function innerSegments(draft: Draft, model: Instance): Segment[] | string {
  const tied = Object.keys(model.pins).find(
    (pin) => model.pins[pin].direction !== 'out' && isConstant(model.pins[pin].net),
  );
  if (tied !== undefined && !model.blackBox)
    return `synthesis has built the constant on '${model.name}/${tied}' into its cells`;
  const segments = new Segments(draft);
  for (const net of draft.contentsOf(model).nets) segments.open(net);
  const inner = [...segments.all].filter(({ level }) => draft.isWithin(level, model.name));
  const isDriven = new Set(
    [...segments.all].filter(({ ends }) => [...ends].some(drives)).map(({ origin }) => origin),
  );
  const inside = new Set(inner);
  for (const segment of [...segments.all]) if (!inside.has(segment)) segments.remove(segment);
  const isSource = (end: End): boolean => drives(end) || (end.cell === model.name && end.direction !== 'out');
  for (const group of segments.groups(inner)) {
    const ends = group.flatMap((segment) => [...segment.ends]);
    const inputs = ends.filter((end) => end.cell === model.name && end.direction === 'in');
    if (inputs.length > 1)
      return `synthesis has merged its inputs '${inputs[0].name}' and '${inputs[1].name}'`;
    const load = ends.find((end) => !isBoundary(end) || end.cell === model.name);
    if (load && isDriven.has(group[0].origin) && !ends.some(isSource))
      return `'${load.name}' is driven from outside it, past its pins`;
  }
  return inner;
}

/** Copies the first of `models` that is whole. */
export function copyInstance(draft: Draft, models: readonly Instance[], name: string, level: string): void {
  let reason = '';
  for (const model of models) {
    const inner = innerSegments(draft, model);
    if (typeof inner !== 'string') return copy(draft, model, inner, name, level);
    reason ||= inner;
  }
  const [{ module, name: first }] = models;
  const text = `Cannot create '${name}' as a copy of '${first}', which no longer is the module '${module}': ${reason}.`;
  throw new WeftError('Edit 1-24', `${text} Synthesise with -flatten_hierarchy none.`);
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
  // A place on the chip belongs to the original alone.
  const unplaced = <Row extends Cell | Instance>(row: Row): Row => ({
    ...row,
    properties: without(row.properties, ['LOC', 'BEL']),
  });
  const constants = (pins: Cell['pins']): Cell['pins'] =>
    Object.fromEntries(Object.entries(pins).filter(([, net]) => isConstant(net)));
  draft.put(
    'cells',
    cells.map((cell) => unplaced(labeller.cell({ ...cell, pins: constants(cell.pins) }))),
  );
  draft.put(
    'instances',
    instances.map((instance) => {
      const pins = Object.entries(instance.pins).map(([pin, own]) => {
        const { direction, ascending, net } = own;
        return [
          pin,
          instance !== model && isConstant(net) ? own : { direction, ...(ascending && { ascending }) },
        ] as const;
      });
      const { parent, ...copied } = unplaced(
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
