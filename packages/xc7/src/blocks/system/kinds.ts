// The primitives that have a site of their own in the configuration centre, and the processor of a Zynq.

import { bitsParam, CONST0, type Cell } from '@weft/ir';
import { badParameter, choice, flag, real } from '../clocks/parameters.ts';
import { isSignal } from '../hard-cells.ts';

export interface SystemKind {
  /** The type of its site, and the kind of its slot. */
  readonly site: string;
  /** The sites of that type that any cell can have, if not only the first. */
  readonly indexes?: readonly number[];
  /** Which of several it needs. */
  index?(cell: Cell): number;
  /** The features that a cell turns on. They are all in one tile, wherever its site is. */
  features?(cell: Cell): readonly (string | false)[];
  /** The feature that every cell in a site turns on. */
  inUse?(index: number): string;
  /** The parameters that the features of a site stand for. */
  parameters?(has: (feature: string) => boolean, index: number): Record<string, string>;
}

function jtagChain(cell: Cell): number {
  const chain = real(cell, 'JTAG_CHAIN', 1);
  if (![1, 2, 3, 4].includes(chain)) throw badParameter(cell, 'JTAG_CHAIN', chain, 'it must be 1, 2, 3 or 4');
  if (flag(cell, 'DISABLE_JTAG'))
    throw badParameter(
      cell,
      'DISABLE_JTAG',
      'TRUE',
      'Weft does that only for BITSTREAM.GENERAL.DISABLE_JTAG',
    );
  return chain;
}

const NARROW_ICAP = ['X16', 'X8'];

export const SYSTEM_KINDS: ReadonlyMap<string, SystemKind> = new Map<string, SystemKind>([
  [
    'STARTUPE2',
    {
      site: 'STARTUP',
      features: (cell) => [
        flag(cell, 'PROG_USR') && 'STARTUP.PROG_USR',
        isSignal(cell.pins.USRCCLKO) && 'STARTUP.USRCCLKO_CONNECTED',
        [cell.pins.GSR, cell.pins.GTS].some((net = CONST0) => net !== CONST0) && 'STARTUP.GTS_GSR_ENABLE',
      ],
      parameters: (has) => ({ PROG_USR: has('STARTUP.PROG_USR') ? 'TRUE' : 'FALSE' }),
    },
  ],
  [
    'BSCANE2',
    {
      site: 'BSCAN',
      indexes: [0, 1, 2, 3],
      index: (cell) => jtagChain(cell) - 1,
      inUse: (index) => `BSCAN.JTAG_CHAIN_${index + 1}`,
      parameters: (_, index) => ({ JTAG_CHAIN: bitsParam(index + 1, 32) }),
    },
  ],
  [
    'ICAPE2',
    {
      site: 'ICAP',
      // Of the two, the upper one is in charge after configuration.
      indexes: [1],
      inUse: () => 'ICAP.IN_USE',
      features(cell) {
        const width = choice(cell, 'ICAP_WIDTH', ['X32', ...NARROW_ICAP]);
        return [width !== 'X32' && `ICAP.ICAP_WIDTH_${width}`];
      },
      parameters: (has) => ({
        ICAP_WIDTH: NARROW_ICAP.find((width) => has(`ICAP.ICAP_WIDTH_${width}`)) ?? 'X32',
      }),
    },
  ],
  ['DNA_PORT', { site: 'DNA_PORT', inUse: () => 'DNA_PORT.IN_USE' }],
  ['DCIRESET', { site: 'DCIRESET', inUse: () => 'DCIRESET.ENABLED' }],
  ['USR_ACCESSE2', { site: 'USR_ACCESS' }],
  ['PS7', { site: 'PS7' }],
]);

export const kindOf = ({ type }: Cell): SystemKind => SYSTEM_KINDS.get(type) as SystemKind;

export const indexOf = (cell: Cell): number => kindOf(cell).index?.(cell) ?? kindOf(cell).indexes?.[0] ?? 0;
