import { NONE, placedSlot } from '@weft/device';
import { disturbLayout, EMPTY_TABLE, lookup, tableOf, WeftError, withFields, type Design } from '@weft/ir';
import { definePass, flag } from '@weft/pipeline';
import { z } from 'zod';
import { anneal } from './anneal.ts';
import { placeGlobally } from './global.ts';
import { legalise } from './legalise.ts';
import { pack, UNPLACED } from './pack.ts';
import { problemOf, type Problem } from './problem.ts';

const noTimingDriven = flag('Minimise wire length alone.');

export const refineOptions = z.object({
  noTimingDriven,
  effort: z.number().positive().max(1000).default(1).describe('Scales the number of moves.'),
});

export function slotsOf(design: Design, { packs, geometry }: Problem): Int32Array {
  return new Int32Array(packs.map(({ name }) => placedSlot(design, geometry, name)));
}

export function placed(design: Design, { packs, geometry }: Problem, slotOf: Int32Array): Design {
  const placement = tableOf(packs.map(({ name }, pack) => ({ name, slot: geometry.slotName(slotOf[pack]) })));
  return withFields(design, { stage: 'placed', positions: EMPTY_TABLE, placement, routes: EMPTY_TABLE });
}

export const packPass = definePass({
  name: 'pack',
  version: '1.2.0',
  summary: 'Groups cells into packs, each of which fills one slot, and discards any placement.',
  options: z.object({}),
  needs: 'netlist',
  cacheable: true,
  yields: () => 'packed',
  run(design, _options, context) {
    return pack(withFields(disturbLayout(design), { previous: undefined }), context);
  },
});

export const globalPass = definePass({
  name: 'global',
  version: '2.0.0',
  summary: 'Finds a position for each pack by analytic placement.',
  options: z.object({ noTimingDriven }),
  needs: 'packed',
  cacheable: true,
  yields: () => 'spread',
  run(design, options, context) {
    const part = context.part(design.part);
    const problem = problemOf(design, part);
    const { x, y } = placeGlobally(problem, options.noTimingDriven ? undefined : { design, part }, context);
    const positions = tableOf(problem.packs.map(({ name }, pack) => ({ name, x: x[pack], y: y[pack] })));
    return withFields(design, { ...UNPLACED, stage: 'spread', positions });
  },
});

export const legalisePass = definePass({
  name: 'legalise',
  version: '1.1.0',
  summary: 'Gives each pack a legal slot near its position.',
  options: z.object({}),
  needs: 'spread',
  cacheable: true,
  yields: () => 'placed',
  run(design, _options, context) {
    const problem = problemOf(design, context.part(design.part));
    const { packs, geometry } = problem;
    const slots = slotsOf(design, problem);
    const along = (axis: 'x' | 'y', ofSlot: Uint16Array, size: number): Int32Array =>
      slots.map((slot, pack) => {
        const wanted = lookup(design.positions, packs[pack].name)?.[axis] ?? ofSlot[slot];
        return Math.min(Math.max(Math.round(wanted), 0), size - 1);
      });
    const wanted = {
      x: along('x', geometry.slotX, geometry.width),
      y: along('y', geometry.slotY, geometry.height),
    };
    return placed(design, problem, legalise(problem, wanted));
  },
});

export const refinePass = definePass({
  name: 'refine',
  version: '2.0.0',
  summary: 'Improves a placement by timing-driven annealing.',
  options: refineOptions,
  needs: 'placed',
  cacheable: true,
  yields: () => 'placed',
  run(design, options, context) {
    const part = context.part(design.part);
    const problem = problemOf(design, part);
    const slots = slotsOf(design, problem);
    if (slots.includes(NONE))
      throw new WeftError(
        'Place 1-3',
        `'${problem.packs[slots.indexOf(NONE)].name}' is on a slot that the part lacks.`,
      );
    const timed = options.noTimingDriven ? undefined : { design, part };
    return placed(design, problem, anneal(problem, slots, { effort: options.effort, timed }, context));
  },
});
