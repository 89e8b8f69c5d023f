// Creating, removing and renaming cells.

import type { Primitive } from '@weft/device';
import { findNet, rows, WeftError, type Cell, type Instance } from '@weft/ir';
import { suggestion } from '../errors.ts';
import { copyInstance } from './copy.ts';
import type { Draft } from './draft.ts';
import { isBoundary } from './ends.ts';
import { hasCell, levelOfNew, refuseTaken, renamedTo } from './names.ts';
import { guardCell, guardLevel, guardNet } from './protection.ts';
import { relabel } from './relabel.ts';
import { Segments } from './segments.ts';

/** A black box that is given contents is one no more. */
export function fill(draft: Draft, level: string): void {
  const { blackBox, ...instance } = draft.instance(level) ?? {};
  if (blackBox) draft.put('instances', [instance as Instance]);
}

const instancesOf = ({ netlist }: Draft, module: string): Instance[] =>
  rows(netlist.instances).filter((instance) => instance.module === module);

function primitiveOf({ library }: Draft, reference: string): string | undefined {
  return [reference, reference.toUpperCase()].find((type) => library.primitives.has(type));
}

/** The inputs that have no sensible default, so that placement must not find them open. */
function essentialPins({ category, pins }: Primitive): string[] {
  const inputs = Object.keys(pins).filter((pin) => pins[pin].direction === 'in');
  if (category === 'lut' || inputs.length === 1) return inputs.sort();
  return inputs
    .filter((pin) => pin === 'I' || (category === 'register' && (pins[pin].clock || pin === 'D')))
    .sort();
}

export function createCells(
  draft: Draft,
  reference: string,
  names: readonly string[],
  blackBox: boolean,
): void {
  const { primitives } = draft.library;
  const models = primitives.has(reference) ? [] : instancesOf(draft, reference);
  const type = models.length > 0 ? undefined : primitiveOf(draft, reference);
  const isKnown = type !== undefined || models.length > 0;
  if (blackBox && (isKnown || reference === draft.design.top))
    throw new WeftError('Edit 1-22', `'${reference}' exists, so -black_box cannot be used for it.`);
  if (!blackBox && !isKnown) {
    const known = [...primitives.keys(), ...rows(draft.netlist.instances).map(({ module }) => module)];
    const hint = suggestion(reference, known) || ' Use -black_box for a module that does not exist yet.';
    throw new WeftError(
      'Edit 1-23',
      `'${reference}' is no primitive of ${draft.design.part}, and no module in the netlist.${hint}`,
    );
  }
  const source = draft.session.location();
  for (const name of names) {
    const level = levelOfNew(draft, name);
    if (hasCell(draft, name)) refuseTaken('cell', name);
    guardLevel(draft, level, `create cell '${name}'`);
    fill(draft, level);
    const common = { name, ...(level && { parent: level }), pins: {}, properties: {} };
    if (type === undefined) refuseAdoption(draft, name);
    if (type !== undefined) {
      const edited = essentialPins(primitives.get(type)!);
      draft.put('cells', [{ ...common, type, params: {}, edited, ...(source && { source }) }]);
    } else if (blackBox) draft.put('instances', [{ ...common, module: reference, blackBox }]);
    else if (draft.lineage(level).some(({ module }) => module === reference))
      throw new WeftError('Edit 1-7', `Cannot create '${name}': module '${reference}' would contain itself.`);
    else copyInstance(draft, models, name, level);
    draft.disturbed = true;
  }
}

/** In a flattened design, a new instance could take over the nets whose names start with its own. */
function refuseAdoption(draft: Draft, name: string): void {
  const [net] = draft.netsUnder(name);
  if (net !== undefined)
    throw new WeftError(
      'Edit 1-5',
      `Cannot name a hierarchical cell '${name}': the names of nets such as '${net}' start with that.`,
    );
}

export function removeCells(draft: Draft, names: readonly string[]): void {
  const [cells, instances] = [new Set<Cell>(), new Set<Instance>()];
  const segments = new Segments(draft);
  for (const name of names) {
    const [leaf, instance] = [draft.leaf(name), draft.instance(name)];
    const contents = instance ? draft.contentsOf(instance) : { cells: [leaf!], instances: [], nets: [] };
    for (const cell of [...contents.instances, ...contents.cells])
      guardCell(draft, cell, `remove cell '${name}'`);
    for (const cell of contents.cells) cells.add(cell);
    for (const inner of contents.instances) instances.add(inner);
    for (const net of contents.nets) segments.open(net);
  }
  const levels = new Set([...instances].map(({ name }) => name));
  for (const segment of [...segments.all]) {
    for (const end of [...segment.ends]) if (isBoundary(end) && levels.has(end.cell)) segments.detach(end);
    if (!levels.has(segment.level)) continue;
    for (const net of segment.names) guardNet(draft, net, `remove cell '${segment.level}'`);
    segments.remove(segment);
  }
  draft.put(
    'cells',
    [],
    [...cells].map(({ name }) => name),
  );
  draft.put('instances', [], [...levels]);
  segments.commit();
  draft.disturbed = true;
}

export function renameCell(draft: Draft, old: string, to: string): void {
  const [name, instance] = [renamedTo(draft, 'cell', old, to), draft.instance(old)];
  guardCell(draft, instance ?? draft.leaf(old)!, `rename cell '${old}'`);
  if (name === old) return;
  if (hasCell(draft, name)) refuseTaken('cell', name);
  if (!instance) return relabel(draft, { cells: new Map([[old, name]]) });
  refuseAdoption(draft, name);
  const { cells, instances, nets } = draft.contentsOf(instance);
  const moved = (path: string): [string, string] => [
    path,
    path === old || path.startsWith(`${old}/`) ? name + path.slice(old.length) : path,
  ];
  const paths = [...cells, ...instances].map((cell) => moved(cell.name));
  for (const [from, into] of paths) if (from !== into && hasCell(draft, into)) refuseTaken('cell', into);
  const netNames = nets
    .flatMap((main) => [main, ...findNet(draft.netlist, main)!.aliases])
    .filter((net) => net.startsWith(`${old}/`));
  relabel(draft, { cells: new Map(paths), nets: new Map(netNames.map(moved)) });
}

export function renameModules(draft: Draft, rename: (instance: Instance) => string | undefined): number {
  const all = rows(draft.netlist.instances);
  const renamed = all.flatMap((instance) => {
    const module = rename(instance);
    return module === undefined ? [] : { ...instance, module };
  });
  const kept = new Set([
    draft.design.top,
    ...all.filter((instance) => rename(instance) === undefined).map(({ module }) => module),
  ]);
  const clash = renamed.find(({ module }) => kept.has(module) || draft.library.primitives.has(module));
  if (clash)
    throw new WeftError('Edit 1-5', `There is already a module or primitive named '${clash.module}'.`);
  draft.put('instances', renamed);
  return renamed.length;
}
