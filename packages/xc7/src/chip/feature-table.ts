/** The buses of configuration frames, in the order of a tile's windows. */
export const BUSES = ['CLB_IO_CLK', 'BLOCK_RAM'] as const;

// A bit of a feature is one number: its bus, its frame and bit in the tile's window, and whether it must be clear.
export const packBit = (bus: number, frame: number, bit: number, clear: boolean): number =>
  (bus << 24) | (frame << 16) | (bit << 1) | Number(clear);
export const busOf = (packed: number): number => packed >> 24;
export const frameOf = (packed: number): number => (packed >> 16) & 0xff;
export const bitOf = (packed: number): number => (packed & 0xffff) >> 1;
export const isClear = (packed: number): boolean => (packed & 1) === 1;

export interface Feature {
  /** Without its tile or an index, such as `SLICEL_X0.ALUT.INIT`. */
  readonly name: string;
  /** 1 for a feature that takes no index. */
  readonly width: number;
  readonly isVector: boolean;
  /** Its first row in the table. */
  readonly row: number;
}

/** The features of one tile type. Each index of each feature is a row of bits. */
export class FeatureTable {
  readonly byName = new Map<string, Feature>();

  constructor(
    features: readonly (readonly [string, number])[],
    /** Where each row starts in `bits`. A row is empty where the database lacks that index. */
    readonly start: Int32Array,
    readonly bits: Int32Array,
  ) {
    let row = 0;
    for (const [name, width] of features) {
      this.byName.set(name, { name, width: width || 1, isVector: width > 0, row });
      row += width || 1;
    }
  }

  has(name: string): boolean {
    return this.byName.has(name);
  }

  bitsOf(feature: Feature, index = 0): Int32Array {
    return this.bits.subarray(this.start[feature.row + index], this.start[feature.row + index + 1]);
  }
}
