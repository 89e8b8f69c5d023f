import type { GradeFile } from '../../packages/ice40/src/chip/format.ts';

/** Modes that have the same figures as one that is kept, or that the timing model builds from others. */
const UNUSED = /^SB_MAC16_(?!(MUL_U_.*|MAC_U_(8X8|16X16)|MAC_U_8X8_IM|A.._U_32P32)_BYPASS|MUL_U_8X8_ALL)/;

/**
 * Reads an IceStorm timing file. Of the figures for one key (rising and falling, and the bits of a bus),
 * a delay keeps the least at the fast corner and the greatest at the slow one. A check keeps the greatest.
 */
export function readTimings(text: string): GradeFile['cells'] {
  const cells: Record<string, Record<string, [number, number]>> = {};
  let cell = '';
  const add = (key: string, triples: string[], pickFast: (...values: number[]) => number): void => {
    const figures = triples.map((triple) => triple.split(':').map((value) => Math.round(Number(value))));
    if (figures.flat().some(Number.isNaN)) return;
    const known = (cells[cell] ??= {})[key];
    cells[cell][key] = [
      pickFast(...figures.map(([fast]) => fast), ...(known ? [known[0]] : [])),
      Math.max(...figures.map(([, , slow]) => slow), ...(known ? [known[1]] : [])),
    ];
  };
  const bare = (pin: string): string => pin.replace(/^\w+edge:|\[\d+\]$/g, '');
  for (const line of text.split('\n')) {
    const [kind, from, to, ...triples] = line.trim().split(/\s+/);
    if (kind === 'CELL') cell = from;
    else if (kind === '' || UNUSED.test(cell)) continue;
    else if (kind === 'IOPATH') {
      add(`${bare(from)}>${bare(to)}`, triples, Math.min);
      // A product's low bits settle well before its high ones.
      if (cell.includes('_MUL_') && /^[AB]\[/.test(from) && to.startsWith('O['))
        add(`>${to}`, triples, Math.min);
    } else {
      add(`${kind.toLowerCase()} ${bare(from)}`, triples, Math.max);
      if (cell === 'LogicCell40' && kind === 'SETUP' && from.startsWith('negedge:'))
        add(`falling setup ${bare(from)}`, triples, Math.max);
    }
  }
  return cells;
}
