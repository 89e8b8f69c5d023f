import type { Part } from '@weft/device';
import { memo, reached, WeftError, withFields, type Design, type Stage } from '@weft/ir';
import fc from 'fast-check';
import { blocksOf } from './blocks.ts';
import { constraints } from './constraints.ts';
import { designs, printable } from './designs.ts';
import { nearTwins } from './fragments.ts';
import type { Harness } from './harness.ts';
import { toyName } from './toy/family.ts';

/** Stands for toy parts of every size. */
export const TOY = 'toy';

const toyNames = fc
  .record({
    width: fc.integer({ min: 7, max: 9 }),
    height: fc.integer({ min: 7, max: 9 }),
    cells: fc.constantFrom(4, 6),
  })
  .map(toyName);

const pinsOf = memo(({ pinOfSlot, device }: Part): string[] => {
  if (!pinOfSlot) return [];
  const { geometry } = device();
  const pads = [...geometry.slotKind.keys()].filter(
    (slot) => geometry.kinds[geometry.slotKind[slot]] === 'IO',
  );
  return pads.flatMap((slot) => pinOfSlot(geometry.slotName(slot)) ?? []);
});

const ROAD = [
  ['packed', 'io_buffers', {}],
  ['packed', 'clock_buffers', {}],
  ['packed', 'pack', {}],
  ['spread', 'global', { noTimingDriven: true }],
  ['placed', 'legalise', {}],
  ['routed', 'route', { noTimingDriven: true }],
] as const;

/** After this many designs in a row that do not fit, none will. */
const MOST_MISFITS = 200;

/** Constrained netlists, taken as far as `stage` by the passes of `harness`. */
export function designsAt(harness: Harness, part: string, stage: Stage, size: number): fc.Arbitrary<Design> {
  const { manager } = harness;
  const { library } = manager.part(part === TOY ? 'toy-8x8x4' : part);
  const blocks = blocksOf(library);
  const extra = fc.oneof(
    nearTwins(library),
    ...(blocks.length > 0 ? [fc.oneof(...blocks), fc.oneof(...blocks)] : []),
  );
  const netlists = designs({ part, library, size, maxOutputs: 8, extra, extraWeight: 7 });
  let misfits = 0;
  const advance = (netlist: Design): Design | undefined => {
    try {
      const steps = ROAD.filter(([after]) => reached({ stage }, after));
      const design = steps.reduce((now, [, pass, options]) => harness.run(now, pass, options), netlist);
      misfits = 0;
      return printable(design);
    } catch (error) {
      // A part may refuse a design, as one with too many clocks. A malformed result is no refusal.
      if (!(error instanceof WeftError) || error.id.startsWith('Flow') || ++misfits > MOST_MISFITS)
        throw error;
      return undefined;
    }
  };
  return fc
    .tuple(netlists, constraints, part === TOY ? toyNames : fc.constant(part))
    .map(([netlist, constrain, name]) => {
      const chosen = manager.part(name);
      return advance(constrain(withFields(netlist, { part: chosen.name }), library, pinsOf(chosen)));
    })
    .filter((design) => design !== undefined);
}
