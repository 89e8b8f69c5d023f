import { NO_DELAY, type CellTiming, type Delay, type TimingModel } from '@weft/device';
import type { Cell } from '@weft/ir';
import { blockOf } from '../blocks/index.ts';
import type { Target } from '../chip/target.ts';
import { library } from '../library/library.ts';
import { VARIATION } from './figures.ts';

/** A connection a few tiles long. */
const TYPICAL_NET: Delay = { slow: 700, fast: 250 };
/** What Vivado assumes. */
const SYSTEM_JITTER = 50;

const untimed = ({ type }: Cell): CellTiming => ({
  arcs: [],
  launches: [],
  checks: [],
  clocks: [],
  gap: `Weft has no delays for a ${type}.`,
});

/** Pads, carries and wide multiplexers have wires of their own. */
function isDedicated(driver: Cell, load: Cell, pin: string): boolean {
  if (load.type === 'CARRY4') return pin === 'CI' || pin.startsWith('S');
  if (load.type.startsWith('MUXF')) return pin !== 'S';
  return (
    pin === 'D' &&
    library.primitives.get(load.type)?.category === 'register' &&
    /^(LUT|CARRY|MUXF)/.test(driver.type)
  );
}

export function timingModel(target: Target): TimingModel {
  const { series } = target.info;
  const borrowed =
    series === 'kintex7' ? '. It has no cell delays for Kintex-7, so those of Artix-7 stand in' : '';
  return {
    cell: (cell) => blockOf(cell)?.timing(cell, target.figures()) ?? untimed(cell),
    unplacedDelay: (driver, _from, load, to) => (isDedicated(driver, load, to) ? NO_DELAY : TYPICAL_NET),
    clockUncertainty: 0,
    systemJitter: SYSTEM_JITTER,
    variation: VARIATION,
    origin: `Project X-Ray's database, which has one speed grade for all parts${borrowed}`,
  };
}
