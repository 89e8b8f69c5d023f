import type { Corner } from '@weft/device';
import { memo } from '@weft/ir';
import { isSpan, Role, ROLES } from '../chip/wires.ts';
import type { Figures } from '../timing/figures.ts';

/** IceStorm's cell for each kind of PIP. The first four have a figure for each distance run on the wire. */
const CELLS = [
  'Span4Mux_h',
  'Span4Mux_v',
  'Span12Mux_h',
  'Span12Mux_v',
  'Odrv4',
  'Odrv12',
  'Sp12to4',
  'IoSpan4Mux',
  'Glb2LocalMux',
  'ICE_CARRY_IN_MUX',
  'LocalMux',
  'InMux',
  'ClkMux',
  'CEMux',
  'SRMux',
] as const;

/** The length of a row of `HopDelays.run`: more than any distance on a chip. */
export const RUN_ROW = 64;

function hopKind(from: number, to: number, inIoTile: boolean): number {
  if (!isSpan(to)) return CELLS.indexOf('Glb2LocalMux') + to - Role.GlobalTap;
  const long = to >= Role.Span12H;
  if (!isSpan(from)) return CELLS.indexOf(long ? 'Odrv12' : 'Odrv4');
  if (long) return CELLS.indexOf(to === Role.Span12H ? 'Span12Mux_h' : 'Span12Mux_v');
  if (from >= Role.Span12H) return CELLS.indexOf('Sp12to4');
  return CELLS.indexOf(inIoTile ? 'IoSpan4Mux' : to === Role.Span4H ? 'Span4Mux_h' : 'Span4Mux_v');
}

/** The kind of a PIP, by the role of its source times `ROLES` plus that of its target. */
export const hopKinds = memo((inIoTile: boolean) =>
  new Uint8Array(ROLES * ROLES).map((_, at) => hopKind(Math.floor(at / ROLES), at % ROLES, inIoTile)),
);

export interface HopDelays {
  /** By kind: what is charged on entering a wire. */
  readonly entry: Int32Array;
  /** By kind and distance: what is added on leaving that wire so many tiles further on. */
  readonly run: Int32Array;
}

export function hopDelays(figures: Figures, corner: Corner): HopDelays {
  const entry = new Int32Array(CELLS.length);
  const run = new Int32Array(CELLS.length * RUN_ROW);
  CELLS.forEach((cell, kind) => {
    if (!cell.startsWith('Span')) {
      entry[kind] = figures(cell, cell === 'ICE_CARRY_IN_MUX' ? 'carryinitin>carryinitout' : 'I>O')[corner];
      return;
    }
    const length = cell.startsWith('Span4') ? 4 : 12;
    const byDistance = Array.from({ length: length + 1 }, (_, tiles) => figures(`${cell}${tiles}`)[corner]);
    entry[kind] = Math.min(...byDistance);
    for (let tiles = 0; tiles < RUN_ROW; tiles++)
      run[kind * RUN_ROW + tiles] = byDistance[Math.min(tiles, length)] - entry[kind];
  });
  return { entry, run };
}
