// Lays out the density fields for `../assembly/global/field.ts`.

import type { Random } from '@weft/pipeline';
import type { PlaceKernel } from './kernel.ts';
import type { Problem } from './problem.ts';

/** The transforms take time as the cube of this. */
const MAX_BINS = 48;
/** For each bin's worth of free room. */
const FILLERS = 2;
const [FIELD_WORDS, CHARGE, FILLER_CHARGE, OVERFLOW] = [12, 2, 3, 10];

class Bins {
  /** In tiles. */
  readonly size: number;
  readonly used: number;
  /** With the padding that lets the kernel take 16 at a time. */
  readonly count: number;

  constructor(tiles: number) {
    this.size = Math.ceil(tiles / MAX_BINS);
    this.used = Math.max(Math.ceil(tiles / this.size), 2);
    this.count = Math.ceil(this.used / 16) * 16;
  }

  /** The orthonormal cosine transform, by bin and then frequency, or transposed. */
  cosines(isTransposed: boolean): Float32Array {
    const { used, count } = this;
    const table = new Float32Array(count * count);
    for (let bin = 0; bin < used; bin++) {
      for (let wave = 0; wave < used; wave++) {
        const value = Math.sqrt((wave ? 2 : 1) / used) * Math.cos((Math.PI * wave * (bin + 0.5)) / used);
        table[isTransposed ? wave * count + bin : bin * count + wave] = value;
      }
    }
    return table;
  }

  /** The square of a wave's frequency, in radians for each tile. */
  curvature(wave: number): number {
    return ((Math.PI * wave) / (this.used * this.size)) ** 2;
  }
}

/** The packs of one kind, and the share of the slots that they should fill where they lie. */
export interface Crowd {
  readonly kind: number;
  readonly packs: Int32Array;
  readonly density: number;
}

/** Gives a function that tells the share of the packs that have no room where they are. */
export function loadFields(
  kernel: PlaceKernel,
  { geometry, grid }: Problem,
  crowds: readonly Crowd[],
  random: Random,
): () => number {
  const { slotX, slotY } = geometry;
  const [across, up] = [new Bins(geometry.width), new Bins(geometry.height)];
  const binCount = across.count * up.count;
  const poisson = new Float32Array(binCount);
  for (let row = 0; row < up.used; row++)
    for (let column = row ? 0 : 1; column < across.used; column++)
      poisson[row * across.count + column] = 1 / (across.curvature(column) + up.curvature(row));

  const fields = kernel.zeros(Int32Array, FIELD_WORDS * crowds.length);
  const floats = kernel.view(Float32Array, fields.byteOffset, fields.length);
  crowds.forEach(({ kind, packs, density }, at) => {
    const slots = grid.byKind.at(kind);
    const supply = kernel.zeros(Float32Array, binCount);
    for (const slot of slots)
      supply[Math.floor(slotY[slot] / up.size) * across.count + Math.floor(slotX[slot] / across.size)]++;
    const fullest = supply.reduce((most, count) => Math.max(most, count));
    for (let bin = 0; bin < binCount; bin++) supply[bin] /= fullest;
    const charge = 1 / (fullest * density);
    const room = slots.length / fullest - charge * packs.length;
    const fillerCount = Math.max(Math.round(FILLERS * room), 0);
    const fillers = kernel.zeros(Float32Array, 4 * fillerCount);
    for (let filler = 0; filler < fillerCount; filler++) {
      const slot = slots[Math.floor(((filler + random.float()) * slots.length) / fillerCount)];
      fillers[4 * filler] = slotX[slot] + random.float() - 0.5;
      fillers[4 * filler + 1] = slotY[slot] + random.float() - 0.5;
    }
    const [own, ...work] = [kernel.copy(packs), ...[0, 1, 2].map(() => kernel.zeros(Float32Array, binCount))];
    const addresses = [supply, ...work].map(({ byteOffset }) => byteOffset);
    fields.set(
      [own.byteOffset, packs.length, 0, 0, fillers.byteOffset, fillerCount, ...addresses],
      FIELD_WORDS * at,
    );
    floats[FIELD_WORDS * at + CHARGE] = charge;
    floats[FIELD_WORDS * at + FILLER_CHARGE] = room / Math.max(fillerCount, 1);
  });
  kernel.bind({
    ...{ fields, fieldCount: crowds.length, poisson, perTileX: 1 / across.size, perTileY: 1 / up.size },
    ...{ binStride: across.count, binRows: up.count, usedColumns: across.used, usedRows: up.used },
    ...{ cosinesX: across.cosines(false), inversesX: across.cosines(true) },
    ...{ cosinesY: up.cosines(false), inversesY: up.cosines(true) },
  });
  const total = crowds.reduce((sum, { packs }) => sum + packs.length, 1e-9);
  return () =>
    crowds.reduce((sum, { packs }, at) => sum + packs.length * floats[FIELD_WORDS * at + OVERFLOW], 0) /
    total;
}
