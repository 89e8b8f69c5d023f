// The compiled form of a die: named typed arrays in one file, which loads with one read.

/** Nodes 0 and 1 stand for all the tie-offs of the chip. */
export const GROUND = 0;
export const POWER = 1;

/** A PIP's id is its tile, then this many bits for its place in the tile's type. */
export const PIP_BITS = 13;
export const PIP_MASK = (1 << PIP_BITS) - 1;

/**
 * `bits` has a feature. `fixed` conducts unless another input of its wire is selected. `through` passes
 * through a site, which must be set up for it. The database lacks the bits of an `unknown` one.
 */
export const PIP_KINDS = ['bits', 'fixed', 'through', 'unknown'] as const;
export type PipKind = (typeof PIP_KINDS)[number];

/** How Vivado joins the wires in a PIP's name. A doubled head marks a buffer. */
export const PIP_ARROWS = ['->>', '->', '<<->>', '<->'] as const;

/** The first are the wires of the switch boxes. */
export const NODE_CLASSES = [
  'output',
  'single',
  'double',
  'quad',
  'hex',
  'long across',
  'long up',
  'bypass',
  'bounce',
  /** Leads only to site pins. */
  'feed',
  /** Leads to the switch boxes: a site's output, or a part of the clock network. */
  'block',
  'constant',
  'pin',
] as const;
export type NodeClassName = (typeof NODE_CLASSES)[number];
export const classId = (name: NodeClassName): number => NODE_CLASSES.indexOf(name);

/** Where a tile's bits lie: `frames` frames from `address`, and `words` words of each from `offset`. */
export interface Window {
  readonly address: number;
  readonly frames: number;
  readonly offset: number;
  readonly words: number;
}

export interface SitePin {
  readonly wire: number;
  readonly direction: 'in' | 'out' | 'inout';
  /** From the wire into the site. An output's delay is part of the PIPs that leave it. */
  readonly slow: number;
  readonly fast: number;
}

export interface SiteTemplate {
  /** Its place in the tile, such as `X0Y1`. */
  readonly local: string;
  readonly type: string;
  readonly pins: Readonly<Record<string, SitePin | undefined>>;
}

/** Tiles that borrow another type's features have one entry for each part of it that they borrow. */
export interface TypeHeader {
  readonly name: string;
  /** Where its wires and PIPs start in the arrays that all types share. */
  readonly firstWire: number;
  readonly firstPip: number;
  readonly pipCount: number;
  /** Its first wires have a PIP or a site pin. The rest only pass through. */
  readonly liveWires: number;
  readonly hasSites: boolean;
  /** The wires that are tied low and high. */
  readonly ties?: readonly [number, number];
}

/** The names of a type, which are read only when asked for. */
export interface TypeDetail {
  readonly wires: readonly string[];
  /** The features of PIPs that are not called `TARGET.SOURCE`. */
  readonly pipFeatures: Readonly<Record<number, string | undefined>>;
  /** A width of 0 marks a feature that takes no index. */
  readonly features: readonly (readonly [name: string, width: number])[];
}

export interface Header {
  /** Of tiles. */
  readonly gridWidth: number;
  readonly gridHeight: number;
  /** Of switch boxes. */
  readonly width: number;
  readonly height: number;
  readonly types: readonly TypeHeader[];
  readonly clockRegions: readonly string[];
  readonly tileNames: readonly string[];
  /** Each in its tile's order. */
  readonly siteNames: readonly string[];
  readonly prohibited: readonly string[];
}

const ARRAYS = { Uint8Array, Int16Array, Uint16Array, Int32Array, Float32Array };
type ArrayName = keyof typeof ARRAYS;
export type AnyArray = Uint8Array | Int16Array | Uint16Array | Int32Array | Float32Array;
export type Sections = Record<string, AnyArray>;

export interface TileArrays {
  readonly tileType: Uint16Array;
  /** The nearest switch box. */
  readonly tileX: Uint16Array;
  readonly tileY: Uint16Array;
  /** One more than its index, or 0. */
  readonly tileRegion: Uint8Array;
  /** Four numbers for each bus. */
  readonly tileWindows: Int32Array;
  /** How many live wires the tiles before each have. */
  readonly tileWires: Int32Array;
}

/**
 * The PIPs of a type are sorted by source. Each wire has those that lead far, then those to a bypass, those to a
 * feed, and from `outEnd` those that the router may not take.
 */
export interface PipArrays {
  readonly outStart: Int32Array;
  readonly outBypasses: Int32Array;
  readonly outFeeds: Int32Array;
  readonly outEnd: Int32Array;
  readonly pipSource: Uint16Array;
  readonly pipTarget: Uint16Array;
  readonly pipKind: Uint8Array;
  /** In `PIP_ARROWS`, plus its length for the way back through a two-way PIP. */
  readonly pipArrow: Uint8Array;
  readonly pipSlow: Float32Array;
  readonly pipFast: Float32Array;
  /** In kilohms and femtofarads, so that a product is in picoseconds. */
  readonly pipResistance: Float32Array;
  readonly pipCapacitance: Float32Array;
}

/** A node is a shape, laid down at the tile that drives it. */
export interface NodeArrays {
  /** The first node that each tile drives. */
  readonly tileNodes: Int32Array;
  readonly nodeShape: Int32Array;
  /** Its wires: those that a routable PIP leaves come first, up to `shapeExits`, and dead ones from `shapeDead`. */
  readonly shapeStart: Int32Array;
  readonly shapeExits: Int32Array;
  readonly shapeDead: Int32Array;
  readonly memberTile: Int32Array;
  /** Counted over all types. */
  readonly memberWire: Int32Array;
  /** The wire that names it, in its own tile. */
  readonly shapeRoot: Uint16Array;
  readonly shapeClass: Uint8Array;
  /** Least and greatest x, then y, from its tile's. */
  readonly shapeBox: Int16Array;
  readonly shapeResistance: Float32Array;
  readonly shapeCapacitance: Float32Array;
}

export type ChipArrays = TileArrays & PipArrays & NodeArrays & Sections;

export const toJson = (value: unknown): Uint8Array => Buffer.from(JSON.stringify(value));

export function fromJson<T>({ buffer, byteOffset, byteLength }: AnyArray): T {
  return JSON.parse(Buffer.from(buffer, byteOffset, byteLength).toString()) as T;
}

const aligned = (size: number): number => (size + 7) & ~7;

export function joinSections(sections: Sections): Uint8Array {
  const entries = Object.entries(sections);
  const kindOf = (array: AnyArray): string | undefined =>
    Object.entries(ARRAYS).find(([, kind]) => array instanceof kind)?.[0];
  const index = toJson(entries.map(([name, array]) => [name, kindOf(array), array.length]));
  const arrays = [new Int32Array([index.length]), index, ...Object.values(sections)];
  const bytes = new Uint8Array(arrays.reduce((size, { byteLength }) => size + aligned(byteLength), 0));
  let at = 0;
  for (const { buffer, byteOffset, byteLength } of arrays) {
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), at);
    at += aligned(byteLength);
  }
  return bytes;
}

export function splitSections(bytes: Uint8Array): Sections {
  let at = bytes.byteOffset;
  const next = (kind: ArrayName, length: number): AnyArray => {
    const array = new ARRAYS[kind](bytes.buffer as ArrayBuffer, at, length);
    at += aligned(array.byteLength);
    return array;
  };
  const index = fromJson<[string, ArrayName, number][]>(next('Uint8Array', next('Int32Array', 1)[0]));
  return Object.fromEntries(index.map(([name, kind, length]) => [name, next(kind, length)]));
}
