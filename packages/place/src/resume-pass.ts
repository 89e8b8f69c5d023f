import { formerOf, NONE, type Former } from '@weft/device';
import {
  disturbLayout,
  EMPTY_TABLE,
  lookup,
  nameList,
  rows,
  tableOf,
  WeftError,
  withFields,
  type Design,
} from '@weft/ir';
import { definePass, flag, type Log } from '@weft/pipeline';
import { anneal } from './anneal.ts';
import { pack } from './pack.ts';
import { placed, refineOptions } from './passes.ts';
import { problemOf, type Problem } from './problem.ts';
import { formerSlot, resumePlacement } from './resume.ts';
import { salvageRoutes } from './salvage.ts';

/** Up to this many packs stay where their neighbours drew them, which spares a timing analysis of the whole design. */
const FEW_PACKS = 4;

/** The cells that packing adds need no `place_design`, since the script cannot know of them. */
function refuseNewCells({ netlist }: Design, { packs }: Problem, former: Former): void {
  const isNew = (cell: string): boolean => !former.packOf(cell) && lookup(netlist.cells, cell) !== undefined;
  const cells = packs.flatMap((each) => (each.slots ? [] : Object.values(each.cells).filter(isNew)));
  if (cells.length > 0)
    throw new WeftError(
      'Place 1-5',
      `These cells have no place yet: ${nameList(cells)}. Run place_design first.`,
    );
}

/** Marks each pack, unless it and its macro are wholly away from their former places. */
function settledPacks(problem: Problem, former: Former, slots: Int32Array): Uint8Array {
  const { packs, root } = problem;
  const unitOf = (at: number): number => (root[at] < 0 ? at : root[at]);
  const isHome = (at: number): boolean =>
    Object.values(packs[at].cells).some((cell) => formerSlot(problem, former, at, cell) === slots[at]);
  const settled = new Set([...packs.keys()].filter(isHome).map(unitOf));
  return Uint8Array.from(packs, (_, at) => Number(settled.has(unitOf(at))));
}

function reportChanges(
  problem: Problem,
  former: Former,
  slots: Int32Array,
  namesMoved: boolean,
  log: Log,
): void {
  const [kept, added, moved]: string[][] = [[], [], []];
  problem.packs.forEach((each, at) => {
    for (const cell of Object.values(each.cells)) {
      if (!former.packOf(cell)) added.push(cell);
      else (formerSlot(problem, former, at, cell) === slots[at] ? kept : moved).push(cell);
    }
  });
  const count = `${kept.length} ${kept.length === 1 ? 'cell' : 'cells'}`;
  log.info('Place 1-6', `Kept ${count} in place, placed ${added.length} new, and moved ${moved.length}.`);
  if (namesMoved && moved.length > 0)
    log.info(
      'Place 1-7',
      `These cells had to move, since the edits changed what can share their places: ${nameList(moved)}.`,
    );
}

export const resumePass = definePass({
  name: 'resume',
  version: '1.2.0',
  summary:
    'Packs an edited design again, places what is new or disturbed, and keeps the routes that still hold.',
  options: refineOptions.extend({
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
    if (options.noNewCells) refuseNewCells(design, problem, former);

    const edited = new Set(rows(design.netlist.cells).flatMap((cell) => (cell.edited ? cell.name : [])));
    let slots = resumePlacement(problem, former, edited);
    const held = settledPacks(problem, former, slots);
    const loose = held.filter((isHeld) => !isHeld).length;
    const timed = options.noTimingDriven ? undefined : { design: packed, part };
    const { guided } = design;
    if (loose > (guided ? 0 : FEW_PACKS)) {
      const homes = slots.map((slot, pack) => (held[pack] ? slot : NONE));
      slots = anneal(
        problem,
        slots,
        { effort: options.effort, timed, ...(guided ? { homes } : { held }) },
        context,
      );
    }
    reportChanges(problem, former, slots, !guided, context.log);
    const result = placed(packed, problem, slots);
    const routes = salvageRoutes(result, part, design.previous?.routes ?? EMPTY_TABLE);
    return withFields(result, { routes: tableOf(routes), guided });
  },
});
