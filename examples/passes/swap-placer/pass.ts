import { createBoard, definePass, z } from 'weft';

export default definePass({
  name: 'swap_placer',
  version: '0.1.0',
  summary: 'Heap the design in the middle of the chip, then try random swaps',
  irVersions: [1],
  needs: 'packed',
  yields: () => 'placed',
  cacheable: true,
  options: z.object({
    rounds: z.int().min(0).default(200).describe('How many moves to try for each pack'),
  }),
  run(design, { rounds }, context) {
    const board = createBoard(design, context);
    const { width, height } = board.geometry;
    board.placeNear(() => ({ x: width / 2, y: height / 2 }));
    const before = board.wirelength();

    const pick = <T>(items: readonly T[]): T => items[context.random.int(items.length)];
    const packs = [...board.packs.keys()];
    for (let round = 0; round < rounds; round++) {
      context.progress(round / rounds);
      for (const pack of packs) {
        // Every other round aims at a slot that is in use, since most of a chip is far away.
        const slot = round % 2 ? board.slotOf(pick(packs)) : pick(board.slotsFor(pack));
        const moved = [pack, board.packAt(slot)];
        const length = board.wirelength(moved);
        if (board.move(pack, slot) && board.wirelength(moved) > length) board.undo();
      }
    }
    context.log.info('Swap 1-1', `Wire length fell from ${before} to ${board.wirelength()}.`);
    return board.commit();
  },
});
