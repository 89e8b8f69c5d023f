import type { CellTiming, Delay, DelayArc } from '@weft/device';
import type { Cell } from '@weft/ir';
import { NO_DELAY, type Figures } from '../../timing/figures.ts';

export function clockTiming(cell: Cell, figures: Figures): CellTiming {
  const file = cell.type.startsWith('BUFG') ? 'CLK_BUFG_TOP_R' : 'CLK_HROW_TOP_R';
  const delay: Delay = figures.worst(file, { from: 'I', to: 'O' }) ?? NO_DELAY;
  const arcs = ['I', 'I0', 'I1'].map((from): DelayArc => ({ from, to: 'O', delay, sense: 'positive' }));
  return { arcs, launches: [], checks: [], clocks: [] };
}
