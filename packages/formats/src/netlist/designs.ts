// Between modules and whole designs.

import type { Library, Part } from '@weft/device';
import {
  createDesign,
  groupBy,
  isConstant,
  lookup,
  nameList,
  rows,
  tableOf,
  WeftError,
  type Design,
} from '@weft/ir';
import type { Log } from '@weft/pipeline';
import { expandModule, moduleName, withoutMarks } from './expand.ts';
import { wholeProperties } from './levels.ts';
import type { Module } from './module.ts';
import { Hierarchy } from './rebuild.ts';

export interface LinkContext {
  part(name: string): Part;
  readonly log: Log;
}

/** Older primitives become native ones. No buffers are added. */
export function designOf(top: Module, part: Part): Design {
  const name = moduleName(top);
  const properties = withoutMarks(top.properties);
  for (const [key, { value, source }] of Object.entries(properties)) {
    const verdict = part.judgeProperty('design', key, value);
    if (verdict?.verdict === 'refused')
      throw new WeftError(
        'Link 1-12',
        `${key} ${value} on '${name}' cannot be honoured: ${verdict.reason}.`,
        source,
      );
  }
  const netlist = expandModule(top, part.library);
  const design = createDesign({ stage: 'netlist', name, top: name, part: part.name, properties, netlist });
  return part.retarget?.(design) ?? design;
}

/** The module of a design, or of one of its instances. */
export function hierarchyOf(design: Design, context: LinkContext, path?: string): Module {
  const module = new Hierarchy(design, context.part(design.part).library).module(path);
  // Inside, the loads of such inputs have the constant, or are all on one of the pins.
  const pins = Object.entries((path !== undefined && lookup(design.netlist.instances, path)?.pins) || {});
  const inputs = groupBy(
    pins.filter(([, { direction, net }]) => direction === 'in' && net !== undefined),
    ([, { net }]) => net,
  );
  const tied = [...inputs].flatMap(([net, alike]) =>
    isConstant(net) || (alike.length > 1 && !lookup(design.netlist.nets, net ?? '')?.segments)
      ? alike.map(([pin]) => pin)
      : [],
  );
  if (tied.length > 0 && !module.isBlackBox) {
    const text = `Inputs of '${path}' are tied to constants or to each other: ${nameList(tied)}. Its netlist is right only where they are connected in the same way.`;
    context.log.critical('Link 1-25', text);
  }
  return module;
}

/** One instance, as a design that is out of context. */
export function extractInstance(design: Design, instance: string, context: LinkContext): Design {
  const part = context.part(design.part);
  const inner = designOf(hierarchyOf(design, context, instance), part);
  const { clocks, timing } = design.constraints;
  if (clocks.length + timing.length > 0)
    context.log.warning('Link 1-13', `The timing constraints of the design do not go with '${instance}'.`);
  return createDesign({ ...inner, outOfContext: true });
}

/** The design with no levels. Its black boxes are all that is left of its instances. */
export function flatModule(design: Design, library: Library): Module {
  const boxes = rows(design.netlist.instances).flatMap((each) =>
    each.blackBox ? { ...each, parent: undefined } : [],
  );
  const nets = rows(design.netlist.nets).map((net) => ({
    ...net,
    properties: wholeProperties(net.properties),
  }));
  return new Hierarchy(
    { ...design, netlist: { ...design.netlist, nets: tableOf(nets), instances: tableOf(boxes) } },
    library,
  ).module();
}

export function noSuchTop(top: string | undefined, candidates: readonly string[], file?: string): WeftError {
  const problem =
    top === undefined ? 'Cannot tell the top module. Give -top.' : `There is no module '${top}'.`;
  const list = candidates.length > 0 ? ` Candidates: ${nameList(candidates)}.` : '';
  return new WeftError('Link 1-3', problem + list, file === undefined ? undefined : { file });
}
