import { NO_DELAY, type Delay } from '@weft/device';
import type { GradeFile } from '../chip/format.ts';

/** Looks up a figure of one of IceStorm's timing cells. The default key is that of a buffer. */
export type Figures = (cell: string, key?: string) => Delay;

export function figuresOf(cells: GradeFile['cells']): Figures {
  return (cell, key = 'I>O') => {
    const figure = cells[cell]?.[key];
    if (!figure) throw new Error(`The timing data has no '${key}' for ${cell}`);
    return { fast: figure[0], slow: figure[1] };
  };
}

export function sum(...delays: Delay[]): Delay {
  return delays.reduce((a, b) => ({ slow: a.slow + b.slow, fast: a.fast + b.fast }), NO_DELAY);
}

export function less(a: Delay, b: Delay): Delay {
  return { slow: a.slow - b.slow, fast: a.fast - b.fast };
}
