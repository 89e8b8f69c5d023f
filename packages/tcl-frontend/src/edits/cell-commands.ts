// The commands that create, remove and rename cells and modules.

import { WeftError } from '@weft/ir';
import { flag } from '@weft/pipeline';
import { z } from 'zod';
import { usageError } from '../arguments.ts';
import { defineCommand, type Command } from '../command.ts';
import { AbsenceError } from '../errors.ts';
import { createCells, removeCells, renameCell, renameModules } from './cells.ts';
import { create, edit } from './edit.ts';
import { checkName, localName, namesIn, newNames } from './names.ts';
import { positionals } from './options.ts';

const createCell = defineCommand({
  name: 'create_cell',
  summary: 'Add primitives, copies of a module, or black boxes, connected to nothing',
  differs: 'A module must have an instance in the netlist, which is copied.',
  options: () =>
    z.object({
      reference: z.string().min(1).describe('The primitive or module'),
      blackBox: flag('The module does not exist yet'),
      cells: positionals('Their names'),
    }),
  run: (session, { reference, blackBox, cells }) =>
    create(session, 'cell', (draft) => {
      const names = newNames(draft, 'cell', cells);
      // A library cell's name has its library before it.
      createCells(draft, checkName('module', localName(reference)), names, blackBox);
      return names;
    }),
});

const removeCell = defineCommand({
  name: 'remove_cell',
  summary: 'Remove cells with all that is in them, and leave their nets',
  options: () => z.object({ cells: positionals('The cells') }),
  run: (session, { cells }) =>
    edit(session, 'remove_cell', (draft) => removeCells(draft, namesIn(draft, cells, 'cell'))),
});

const renameCellCommand = defineCommand({
  name: 'rename_cell',
  summary: 'Rename a cell',
  options: () => z.object({ to: z.string().describe('The new name'), cell: positionals('The cell') }),
  run: (session, { to, cell }) =>
    edit(session, 'rename_cell', (draft) => {
      const names = namesIn(draft, cell, 'cell');
      if (names.length > 1)
        throw new WeftError('Edit 1-9', `One cell is needed, but ${names.length} are given.`);
      renameCell(draft, names[0], to);
    }),
});

const renameRef = defineCommand({
  name: 'rename_ref',
  summary: 'Rename the module of hierarchical cells',
  options: () =>
    z.object({
      ref: z.string().optional().describe('The module to rename'),
      to: z.string().optional().describe('Its new name'),
      prefixAll: z
        .string()
        .min(1)
        .optional()
        .describe('Put this before the name of every module but the top one and black boxes'),
    }),
  run(session, { ref, to, prefixAll }) {
    const isOne = ref !== undefined && to !== undefined && prefixAll === undefined;
    if (!isOne && (prefixAll === undefined || (ref ?? to) !== undefined))
      throw usageError('rename_ref needs -ref with -to, or else -prefix_all.');
    checkName('module', to ?? prefixAll!);
    edit(session, 'rename_ref', (draft) => {
      const count = renameModules(draft, ({ module, blackBox }) =>
        isOne ? (module === ref ? to : undefined) : blackBox ? undefined : prefixAll + module,
      );
      if (!isOne || count > 0)
        return session.log.info(
          'Edit 1-26',
          `Renamed the module of ${count} ${count === 1 ? 'cell' : 'cells'}.`,
        );
      const reason = draft.library.primitives.has(ref)
        ? 'is a primitive'
        : ref === draft.design.top
          ? 'is the top module'
          : 'is the module of no cell';
      throw new AbsenceError('Edit 1-8', `Cannot rename '${ref}', which ${reason}.`);
    });
  },
});

export const cellCommands: readonly Command[] = [createCell, removeCell, renameCellCommand, renameRef];
