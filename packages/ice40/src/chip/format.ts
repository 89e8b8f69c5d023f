// The files in `data/`, which `tools/ice40-data` writes.

export type Die = '1k' | '5k' | '8k';
export type Grade = 'hx1k' | 'lp1k' | 'hx8k' | 'lp8k' | 'up5k';

/** An IO block: its tile, and which of the tile's two it is. */
export type Pad = readonly [x: number, y: number, z: number];

/** A hard block. */
export interface Block {
  readonly type: string;
  readonly x: number;
  readonly y: number;
  /** By pin or setting: a tile, and the name of a wire or bit in it or the index of a pad. */
  readonly entries: Readonly<Record<string, readonly [x: number, y: number, name: string]>>;
  /** Packages that leave it without a supply. */
  readonly locked: readonly string[];
}

/** `<die>.json`. A tile's index is `y * width + x`, and a bit's is `row * BIT_ROW + column`. */
export interface ChipFile {
  readonly die: Die;
  readonly width: number;
  readonly height: number;
  /** The kind of each tile, such as `logic`. Empty at the corners. */
  readonly tiles: readonly string[];
  /** The bits of each named setting, for each kind of tile. */
  readonly settings: Readonly<Record<string, Readonly<Record<string, readonly number[]>>>>;
  readonly packages: Readonly<Record<string, Readonly<Record<string, Pad>>>>;
  /** For each global network: the tile that feeds it from the fabric, its pad, and the bit that picks the pad. */
  readonly networks: readonly {
    readonly tile: readonly [x: number, y: number];
    readonly pad: Pad;
    readonly padBit: readonly [bank: number, x: number, y: number];
  }[];
  /** A pad, and the block that holds its input enable and pull-up bits. */
  readonly padControls: readonly (readonly [Pad, Pad])[];
  readonly columnBuffers: readonly number[];
  readonly blocks: readonly Block[];
  readonly wireNames: readonly string[];
}

export const BIT_ROW = 64;

/**
 * `<die>.graph`: these arrays of 32-bit integers, each after its length, deflated. Tiles with the same
 * wires and PIPs share a shape, and each `*Start` array has one more entry than it has owners.
 */
export const GRAPH_SECTIONS = [
  /** By tile, or -1. */
  'tileShape',
  /** By shape. */
  'wireStart',
  /** By shape wire: an index into `wireNames`. */
  'wireName',
  /** By shape wire: the PIPs that leave it, with those that stay in the tile last. */
  'pipStart',
  /** By shape PIP: the wire that it drives, counted within the shape. */
  'pipTarget',
  /** By shape PIP: the bits that it sets. */
  'bitStart',
  'bits',
  /** By tile wire: its node, less that of the same wire in the last tile of the same shape. */
  'nodeDelta',
] as const;

export type GraphFile = Readonly<Record<(typeof GRAPH_SECTIONS)[number], Int32Array>>;

/** `<grade>.json`, in picoseconds. */
export interface GradeFile {
  /** By IceStorm's cell, then by `from>to`, `setup pin`, `hold pin` and the like: the fast and slow figures. */
  readonly cells: Readonly<Record<string, Readonly<Record<string, readonly [fast: number, slow: number]>>>>;
  readonly pinToPin: readonly number[];
  readonly fromClass: readonly (readonly number[])[];
}
