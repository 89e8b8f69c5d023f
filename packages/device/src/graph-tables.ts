/**
 * A routing graph as arrays, which the router's kernel walks on any thread. A node is a shape laid down at a tile, and
 * a shape is a list of members: wires of a tile type, each at an offset in tiles. A wire has a run of PIP entries, which
 * all tiles of its type share.
 */
export interface GraphTables {
  readonly nodeShape: Int32Array;
  readonly nodeTile: Int32Array;
  /** By shape: its first member, and the end of those that a PIP leaves. */
  readonly shapeStart: Int32Array;
  readonly shapeExits: Int32Array;
  readonly memberTile: Int32Array;
  readonly memberWire: Int32Array;

  /** A PIP's id is its entry plus its tile's `tilePipBase`, and has the tile above this many bits. */
  readonly pipBits: number;
  readonly tilePipBase: Int32Array;
  readonly tileX: Uint16Array;
  readonly tileY: Uint16Array;
  /** By tile: where its wires start in `wireNode`. */
  readonly tileWires: Int32Array;
  readonly wireNode: Int32Array;

  /** By wire: its first entry, and the ends of those that lead far, to the pins of the next row, and to its own pins. */
  readonly outStart: Int32Array;
  readonly outFar: Int32Array;
  readonly outNear: Int32Array;
  readonly outEnd: Int32Array;
  /** By grid position: how many rows away the pins that it feeds may stand. */
  readonly pinRows: Uint8Array;

  // By entry. Wires are counted in the tile here.
  readonly pipSource: Uint16Array;
  readonly pipTarget: Uint16Array;
  /** At the slow corner, with a typical load. */
  readonly pipDelay: Float32Array;

  /** For delays that grow with the tiles that a signal runs along a wire. */
  readonly runs?: {
    /** By entry: its row of `runDelay`, which is indexed by the distance. */
    readonly pipRun: Uint8Array;
    readonly runDelay: Int32Array;
    readonly runRow: number;
  };
  /** For Elmore delays. `pipSlow` is without any load. */
  readonly loading?: Readonly<
    Record<
      'pipSlow' | 'pipResistance' | 'pipCapacitance' | 'shapeResistance' | 'shapeCapacitance',
      Float32Array
    >
  >;
  /** For finding `solePip`: by shape, the end of its members that have any PIP, and by wire, the entry into it or less than 0. */
  readonly funnels?: { readonly shapeLive: Int32Array; readonly soleEntry: Int32Array };
  /** For the first `tieCount` nodes, each of which stands for tie-offs all over the chip. */
  readonly ties?: {
    readonly tieCount: number;
    /** Two for each grid position: the tiles there with tie-offs, or `NONE`. */
    readonly tieTiles: Int32Array;
    /** `tieCount` for each tile: their wires. */
    readonly tieWires: Int32Array;
    /** By node: how far from a load its route may start. */
    readonly tieReach: Int32Array;
  };
}

/** In `soleEntry`, for a wire with more than one way in. */
export const SEVERAL = -2;
