import type { Part } from '@weft/device';
import { floorplanOf, rows, type Design } from '@weft/ir';
import { definePass } from '@weft/pipeline';
import { z } from 'zod';
import { allowance } from './restructure.ts';
import { rewired } from './rewirer.ts';

/** In LUT delays. It is wide, since any path near the worst may be the worst once it is placed. */
const REACH = 1.5;
/** New LUTs may fill the part to this share, past which they could keep it from placing or routing. */
const FULL = 0.85;

/** Logic takes the commonest kind of slot. About half of the registers share one with a LUT. */
function roomForLuts(design: Design, part: Part): number {
  const { library } = part;
  const { slotKind, kinds } = part.device().geometry;
  const slots = new Int32Array(kinds.length);
  for (const kind of slotKind) slots[kind]++;
  const counts = { lut: 0, register: 0 };
  for (const { type } of rows(design.netlist.cells)) {
    const category = library.primitives.get(type)?.category;
    if (category === 'lut' || category === 'register') counts[category]++;
  }
  return (
    FULL * Math.max(...slots) -
    Math.max(counts.lut, counts.register) -
    Math.min(counts.lut, counts.register) / 2
  );
}

export const remapCriticalPass = definePass({
  name: 'remap_critical',
  version: '1.0.0',
  summary:
    'Maps the logic of paths that would fail with typical wires again, so that late signals pass fewer LUTs.',
  options: z.object({}),
  needs: 'netlist',
  cacheable: true,
  run(design, _options, context) {
    const isFresh = design.stage === 'netlist' && !design.previous;
    // A pblock may have been drawn to fit the netlist as it is.
    if (!isFresh || design.constraints.clocks.length === 0 || floorplanOf(design).pblocks.length > 0)
      return design;
    const part = context.part(design.part);
    const budget = Math.min(allowance(design, 0), roomForLuts(design, part));
    const result = budget > 0 ? rewired(design, part, budget, REACH) : design;
    if (result !== design) {
      const added = rows(result.netlist.cells).length - rows(design.netlist.cells).length;
      context.log.info(
        'Physopt 1-8',
        `Rebuilt logic on the slowest paths, which changes the number of LUTs by ${added}.`,
      );
    }
    return result;
  },
});
