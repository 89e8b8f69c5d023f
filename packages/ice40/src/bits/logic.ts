import { NONE } from '@weft/device';
import { CONST1, isConstant, type Cell } from '@weft/ir';
import type { Graph } from '../fabric/graph.ts';
import type { Members, Packed } from '../fabric/packs.ts';
import type { Slot } from '../fabric/sites.ts';
import { INPUT_WIRES } from '../fabric/wiring.ts';
import { INPUT_ROWS, LUT_INPUTS, lutTable } from '../library/library.ts';
import { FLIP_FLOPS } from '../library/primitives.ts';
import type { Image } from './image.ts';

// Places among the 20 bits of a logic cell.
export const ROW_BITS = [4, 14, 15, 5, 6, 16, 17, 7, 3, 13, 12, 2, 1, 11, 10, 0];
export const [CARRY, REGISTER, SET, ASYNC] = [8, 9, 18, 19];

/** The node at which the routes meet a pin, or `NONE`. */
export type Reached = (cell: Cell, pin: string) => number;

export function setTruthTable(image: Image, x: number, y: number, z: number, table: number): void {
  const bits = image.bitsOf(x, y, `LC_${z}`);
  for (let row = 0; row < 16; row++) if ((table >> row) & 1) image.setBit(x, y, bits[ROW_BITS[row]]);
}

/** The truth table over the physical inputs that the router chose. */
function physicalTable({ lut, ff }: Members, inputOf: (cell: Cell, pin: string) => number): number {
  if (!lut) {
    const data = ff?.pins.D;
    if (!ff || data === undefined || isConstant(data)) return data === CONST1 ? 0xffff : 0;
    return INPUT_ROWS[inputOf(ff, 'D')];
  }
  const logical = lutTable(lut);
  const inputs = LUT_INPUTS.map((pin) => inputOf(lut, pin));
  let table = 0;
  for (let row = 0; row < 16; row++) {
    let source = 0;
    for (let k = 0; k < 4; k++) if (inputs[k] !== NONE) source |= ((row >> inputs[k]) & 1) << k;
    table |= ((logical >> source) & 1) << row;
  }
  return table;
}

export function encodeLogic(
  image: Image,
  graph: Graph,
  members: Packed,
  { x, y, z }: Slot,
  reached: Reached,
): void {
  const nodes = INPUT_WIRES.map((wires) => graph.findNode(x, y, wires[z]));
  setTruthTable(
    image,
    x,
    y,
    z,
    physicalTable(members, (cell, pin) => nodes.indexOf(reached(cell, pin))),
  );

  const bits = image.bitsOf(x, y, `LC_${z}`);
  // The cell that ends a chain has no carry of its own, but icetime loses the path into it without this bit.
  if (members.pack.macro) image.setBit(x, y, bits[CARRY]);
  image.set(x, y, 'CarryInSet', members.carry?.pins.CI === CONST1);
  const register = FLIP_FLOPS.get(members.ff?.type ?? '');
  if (!register) return;
  image.setBit(x, y, bits[REGISTER]);
  if (register.reset?.pin === 'S') image.setBit(x, y, bits[SET]);
  if (register.reset?.async) image.setBit(x, y, bits[ASYNC]);
  image.set(x, y, 'NegClk', register.fallingEdge);
}
