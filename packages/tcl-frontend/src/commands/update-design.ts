// Replaces what is inside instances of the open design.

import { emptyInstance, extractInstance, fillBlackBoxes, type LinkContext } from '@weft/formats';
import {
  createDesign,
  findNet,
  hasFlag,
  lookup,
  nameList,
  objectName,
  objectsOfConstraint,
  reached,
  WeftError,
} from '@weft/ir';
import type { Design, Instance, TimingObject } from '@weft/ir';
import { flag, type PassManager } from '@weft/pipeline';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { notOpen } from '../designs/open-designs.ts';
import { existingFiles, hdlLanguage, netlistLanguage } from '../files.ts';
import { designName, type Session } from '../session.ts';
import { paramValue } from '../tool-params.ts';

const refuse = (problem: string): never => {
  throw new WeftError('Link 1-21', `update_design ${problem}.`);
};

function netlistOnly(design: Design): Design {
  return reached(design, 'netlist')
    ? design
    : refuse(`needs a netlist, and '${designName(design)}' is only elaborated`);
}

function linkFile(manager: PassManager, session: Session, name: string): Design {
  const { cwd } = session.interp;
  const sources = existingFiles('update_design', [name], cwd).map((file) => ({
    path: file,
    language: netlistLanguage(file) ?? hdlLanguage(file),
  }));
  return manager.runStep(
    createDesign({ sources }),
    'link_design',
    { part: session.design.part, mode: 'out_of_context' },
    { cwd, seed: paramValue(session, 'general.seed') },
  );
}

function openDesign(session: Session, name: string, cell: string | undefined, context: LinkContext): Design {
  const design = session.openDesigns.find((each) => designName(each) === name);
  if (!design) throw notOpen(session, name);
  return cell === undefined ? netlistOnly(design) : extractInstance(netlistOnly(design), cell, context);
}

/** Where optimisation has crossed the boundary of an instance, the logic around it may rest on what was in it. */
function warnOfOptimised({ state: { passes }, log }: Session, instances: readonly Instance[]): void {
  const isRebuilt = passes.some(
    ({ name, options }) => name === 'synth' && options.flattenHierarchy === 'rebuilt',
  );
  const isOptimised = passes.some(({ name }) => ['propconst', 'remap', 'merge'].includes(name));
  const guards = ['DONT_TOUCH', 'KEEP', ...(isOptimised ? [] : ['KEEP_HIERARCHY'])];
  const open = instances.filter(
    ({ blackBox, properties }) => !blackBox && !guards.some((name) => hasFlag(properties, name)),
  );
  if (!(isRebuilt || isOptimised) || open.length === 0) return;
  const text = `Optimisation may have moved logic into or out of ${nameList(open.map(({ name }) => `'${name}'`))}, so the updated design may not do what its sources say. Use DONT_TOUCH, or -flatten_hierarchy none and no opt_design before this.`;
  log.critical('Link 1-22', text);
}

function warnOfLostObjects({ design: before, log }: Session, after: Design): void {
  const exists = ({ netlist }: Design, object: TimingObject): boolean => {
    const name = object.kind === 'pin' ? object.cell : object.name;
    if (object.kind === 'net') return findNet(netlist, name) !== undefined;
    return (lookup(netlist.cells, name) ?? lookup(netlist.instances, name)) !== undefined;
  };
  const objects = before.constraints.timing.flatMap(objectsOfConstraint);
  const lost = objects.filter((object) => exists(before, object) && !exists(after, object));
  if (lost.length > 0)
    log.critical(
      'Link 1-23',
      `Timing constraints name ${nameList([...new Set(lost.map(objectName))])}, which the design no longer has.`,
    );
}

export function updateDesign(manager: PassManager): Command {
  return defineCommand({
    name: 'update_design',
    summary: 'Replace the contents of hierarchical cells with a netlist, or with nothing',
    differs: 'It has no -buffer_ports.',
    options: () =>
      z.object({
        cells: z
          .array(z.object({ kind: z.string(), name: z.string() }))
          .meta({ description: 'The hierarchical cells', objects: ['cell'] }),
        strict: flag('The netlist may have no port that the cells lack'),
        fromFile: z
          .string()
          .min(1)
          .optional()
          .describe('EDIF, structural Verilog, Yosys JSON or a checkpoint'),
        fromDesign: z.string().min(1).optional().describe('An open design'),
        fromCell: z.string().min(1).optional().describe('With -from_design, one of its hierarchical cells'),
        blackBox: flag('Leave the cells empty'),
      }),
    run(session, { cells, strict, fromFile, fromDesign, fromCell, blackBox }) {
      if ([fromFile, fromDesign, blackBox].filter(Boolean).length !== 1)
        refuse('needs one of -from_file, -from_design and -black_box');
      if (fromCell !== undefined && fromDesign === undefined) refuse('-from_cell needs -from_design');
      const design = netlistOnly(session.design);
      const context = { part: (name: string) => session.surroundings.part(name), log: session.log };
      const names = new Set(cells.map(({ name }) => name));
      const instances = [...names].map(
        (name) =>
          lookup(design.netlist.instances, name) ??
          refuse(`needs hierarchical cells, and '${name}' is a primitive`),
      );
      const nested = instances.find(({ name }) =>
        instances.some((other) => name.startsWith(`${other.name}/`)),
      );
      if (nested) refuse(`cannot update both '${nested.name}' and a cell that holds it`);
      const inner = fromFile
        ? linkFile(manager, session, fromFile)
        : fromDesign && openDesign(session, fromDesign, fromCell, context);
      const emptied = [...names].reduce((rest, name) => emptyInstance(rest, name, context), design);
      const updated = inner
        ? fillBlackBoxes(emptied, new Map([...names].map((name) => [name, inner])), context, { strict })
        : emptied;
      warnOfOptimised(session, instances);
      warnOfLostObjects(session, updated);
      session.design = updated;
    },
  });
}
