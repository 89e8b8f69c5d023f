import { UNTIMED, type CellTiming } from '@weft/device';
import type { Cell } from '@weft/ir';
import type { Figures } from '../../timing/figures.ts';
import { clockedTiming } from '../clocks/timing.ts';

/** The data sheets allow ICAPE2 and DNA_PORT 100 MHz. */
const CONFIGURATION_CLOCK = [{ clock: 'CLK', period: 10_000 }];

export function systemTiming(cell: Cell, figures: Figures): CellTiming {
  switch (cell.type) {
    case 'PS7':
      return {
        ...clockedTiming(cell, figures, 'PSS2', 'PS7', /^(?!TEST)/),
        gap: 'only the pins that belong to one of its clock inputs are timed',
      };
    case 'ICAPE2':
      return {
        ...clockedTiming(cell, figures, 'CFG_CENTER_MID', 'ICAP', /^CLK$/),
        periods: CONFIGURATION_CLOCK,
      };
    case 'DNA_PORT':
      return {
        ...clockedTiming(cell, figures, 'CFG_CENTER_TOP', /^DNA_PORT/, /^CLK$/),
        periods: CONFIGURATION_CLOCK,
      };
    default:
      return { ...UNTIMED, gap: 'the device data has no delays for its pins' };
  }
}
