import type { Cell, Direction, PinDirections } from '@weft/ir';
import type { ParameterSpecs, PieceBits } from './parameters.ts';

export interface PrimitivePin {
  readonly direction: Direction;
  readonly clock?: boolean;
  /** Bonded to a package pin, so it connects to a top-level port and to nothing else. */
  readonly pad?: boolean;
  /** What an input reads when it is left open. Zero unless given. */
  readonly open?: 0 | 1;
}

export type Category = 'lut' | 'register' | 'carry' | 'memory' | 'dsp' | 'io' | 'clock' | 'other';

export interface Primitive {
  readonly type: string;
  readonly category: Category;
  readonly pins: Readonly<Record<string, PrimitivePin>>;
  /** It acts on the chip even when nothing reads its outputs, so it is never swept. */
  readonly sideEffects?: boolean;
}

/** A Boolean function of nets. Bit `i` of `table` is its value when input `k` is bit `k` of `i`. */
export interface Logic {
  readonly inputs: readonly string[];
  readonly table: bigint;
  readonly output: string | undefined;
}

/** A flip-flop, whatever its primitive is called. */
export interface Register {
  readonly clock: string;
  readonly fallingEdge: boolean;
  readonly data: string;
  readonly output: string | undefined;
  readonly enable?: string;
  /** Active high. A synchronous reset with `needsEnable` acts only while the register is enabled. */
  readonly reset?: {
    readonly net: string;
    readonly value: 0 | 1;
    readonly async: boolean;
    readonly needsEnable: boolean;
  };
  readonly init: 0 | 1;
}

/** The parts of a cell that say what it does. */
export type CellBody = Pick<Cell, 'type' | 'params' | 'pins'>;

/** A family's primitives, and a neutral view of the simple ones for passes that name no family. */
export interface Library extends PinDirections {
  readonly lutSize: number;
  readonly primitives: ReadonlyMap<string, Primitive>;
  /** Absent for a primitive whose parameters are not described. */
  parameters?(type: string): ParameterSpecs | undefined;
  /** What follows `architecture … is` in a VHDL model of the primitive, whose generics are its parameters. */
  vhdlModel?(type: string): string | undefined;
  /** What a piece holds of a parameter of the primitive `type`, which packing has split. */
  readonly pieceBits?: (type: string, parameter: string, piece: Cell) => PieceBits | undefined;
  /** The function of a combinational cell with one output: a LUT or a carry bit. Open inputs show as constants. */
  logic(cell: Cell): Logic | undefined;
  /** A LUT for a function of at most `lutSize` inputs. */
  lut(logic: Logic): CellBody;
  /** Open inputs show as constants. */
  register(cell: Cell): Register | undefined;
  /** The primitive for a register, if the family has one. */
  flipFlop(register: Register): CellBody | undefined;
}
