// How Vivado classes each primitive.

import type { CellClass, CellFacts, ControlSet } from '@weft/device';
import { CONST0, CONST1, memo, type Cell } from '@weft/ir';
import { inputNet, isInverted, STORAGE } from '../library/library.ts';
import { isRouteThrough, lutRole } from './slice-use.ts';

const CLASSES: readonly (readonly [types: RegExp, category: string, group: string, subgroup: string])[] = [
  [/^FD/, 'Flop & Latch', 'FLOP_LATCH', 'flop'],
  [/^LD/, 'Flop & Latch', 'FLOP_LATCH', 'latch'],
  [/^LUT/, 'LUT', 'LUT', 'others'],
  [/^MUXF/, 'MuxFx', 'MUXFX', 'others'],
  [/^CARRY/, 'CarryLogic', 'CARRY', 'other'],
  [/^RAMB/, 'Block Memory', 'BMEM', 'bram'],
  [/^FIFO/, 'Block Memory', 'BMEM', 'fifo'],
  [/^RAM/, 'Distributed Memory', 'DMEM', 'dram'],
  [/^(SRL|CFGLUT)/, 'Distributed Memory', 'DMEM', 'srl'],
  [/^DSP/, 'Block Arithmetic', 'MULT', 'dsp'],
  [/^(BUFG|MMCM|PLL)/, 'Clock', 'CLK', 'gclk'],
  [/^BUF/, 'Clock', 'CLK', 'rclk'],
  [/^IBUF/, 'IO', 'IO', 'ibuf'],
  [/^OBUF/, 'IO', 'IO', 'obuf'],
  [/^IOBUF/, 'IO', 'IO', 'iobuf'],
  [/^[IO]DDR/, 'IO', 'IO', 'ddr'],
  [/^[IO]SERDES/, 'IO', 'IO', 'serdes'],
  [/^[IO]DELAY/, 'IO', 'IO', 'iodelay'],
  [/^PS7/, 'Specialized Resource', 'OTHERS', 'others'],
];

const classOfType = memo((type: string): CellClass => {
  const [, category = 'Others', group = 'OTHERS', subgroup = 'others'] =
    CLASSES.find(([types]) => types.test(type)) ?? [];
  return { category, group, subgroup };
});

/** The clock, enable and reset of a register, a LUT RAM or a shift register. */
export function controlsOf(cell: Cell): ControlSet | undefined {
  const storage = STORAGE.get(cell.type);
  const role = lutRole(cell);
  if (!storage && role !== 'ram' && role !== 'shift') return undefined;
  const memoryClock = 'WCLK' in cell.pins ? 'WCLK' : 'CLK';
  const clock = storage ? (storage.latch ? 'G' : 'C') : memoryClock;
  const enable = inputNet(cell, storage?.latch ? 'GE' : role === 'ram' ? 'WE' : 'CE');
  const reset = storage && inputNet(cell, storage.reset);
  return {
    clock: inputNet(cell, clock),
    inverted: isInverted(cell, clock),
    enable: enable === CONST1 ? undefined : enable,
    reset: reset === CONST0 ? undefined : reset,
    register: storage && { value: storage.value, async: storage.async },
  };
}

export const cellFacts: CellFacts = {
  classOf: ({ type }) => classOfType(type),
  controls: controlsOf,
  isFiller: isRouteThrough,
};
