import { paramBits, type Cell } from '@weft/ir';
import { HELD_OPEN, isClockInverted } from '../slice/cells.ts';

/** Vivado routes through latches, and may hold them open with a LUT. Timing must know, or it would cut the path. */
export function markOpenLatches(cells: readonly Cell[]): Cell[] {
  const constants = cells.filter(({ type, pins }) => type === 'LUT1' && pins.I0 === undefined);
  const isHigh = new Map(constants.map((lut) => [lut.pins.O, paramBits(lut, 'INIT') !== 0n]));
  return cells.map((cell) =>
    cell.type.startsWith('LD') && isHigh.get(cell.pins.G) === !isClockInverted(cell)
      ? { ...cell, properties: { [HELD_OPEN]: { value: 'TRUE' } } }
      : cell,
  );
}
