import { formerOf } from '@weft/device';
import { disturbLayout, EMPTY_TABLE, lookup, nameList, rows, tableOf, WeftError, withFields } from '@weft/ir';
import { definePass, flag } from '@weft/pipeline';
import { z } from 'zod';
import { pack } from './pack.ts';
import { placed } from './passes.ts';
import { problemOf } from './problem.ts';
import { formerSlot, resumePlacement } from './resume.ts';
import { salvageRoutes } from './salvage.ts';

const cells = (count: number): string => `${count} ${count === 1 ? 'cell' : 'cells'}`;

export const resumePass = definePass({
  name: 'resume',
  version: '1.0.0',
  summary:
    'Packs an edited design again, places what is new or disturbed, and keeps the routes that still hold.',
  options: z.object({
    noNewCells: flag('Fail if an edit has added a cell that has no fixed place.'),
  }),
  needs: 'netlist',
  cacheable: true,
  yields: () => 'placed',
  run(given, options, context) {
    const design = disturbLayout(given);
    const [part, former] = [context.part(design.part), formerOf(design.previous)];
    const packed = pack(design, context);
    const problem = problemOf(packed, part);
    const isUnplaced = (cell: string): boolean =>
      !former.packOf(cell) && lookup(design.netlist.cells, cell) !== undefined;
    const unplaced = problem.packs.flatMap((each) =>
      each.slots ? [] : Object.values(each.cells).filter(isUnplaced),
    );
    if (options.noNewCells && unplaced.length > 0)
      throw new WeftError(
        'Place 1-5',
        `These cells have no place yet: ${nameList(unplaced)}. Run place_design first.`,
      );

    const edited = new Set(rows(design.netlist.cells).flatMap((cell) => (cell.edited ? cell.name : [])));
    const slots = resumePlacement(problem, former, edited);
    const [kept, added, moved]: string[][] = [[], [], []];
    problem.packs.forEach((each, at) => {
      for (const cell of Object.values(each.cells))
        (!former.packOf(cell)
          ? added
          : formerSlot(problem, former, at, cell) === slots[at]
            ? kept
            : moved
        ).push(cell);
    });
    context.log.info(
      'Place 1-6',
      `Kept ${cells(kept.length)} in place, placed ${added.length} new, and moved ${moved.length}.`,
    );
    if (moved.length > 0)
      context.log.info(
        'Place 1-7',
        `These cells had to move, since the edits changed what can share their places: ${nameList(moved)}.`,
      );
    const result = placed(packed, problem, slots);
    return withFields(result, {
      routes: tableOf(salvageRoutes(result, part, design.previous?.routes ?? EMPTY_TABLE)),
    });
  },
});
