import type { PackedWiring } from '@weft/device';
import type { Design } from '@weft/ir';
import { drivesGlobal, isClockPin } from '../library/kinds.ts';
import { FLIP_FLOPS } from '../library/primitives.ts';
import type { Figures } from '../timing/figures.ts';
import { logicCellDelays } from '../timing/logic-cell.ts';
import { viewPacks } from './packs.ts';

export function packedWiring(figures: Figures, design: Design): PackedWiring {
  const { byCell } = viewPacks(design);
  const { lut, toOutput } = logicCellDelays(figures);
  const [data, clock, enable, reset] = ['InMux', 'ClkMux', 'CEMux', 'SRMux'].map(
    (cell) => figures(cell).slow,
  );
  const carryMux = figures('ICE_CARRY_IN_MUX', 'carryinitin>carryinitout').slow;
  // The router gives the fastest input to the most critical net, but cannot always.
  const typicalInput = toOutput[2].slow / 2;
  return {
    fixedDelay(driver, load) {
      if (drivesGlobal(driver)) return clock;
      const packed = byCell.get(load.cell.name);
      if (driver.cell.type === 'SB_CARRY')
        return (packed?.pack.macro?.index === 0 ? carryMux : 0) + (load.name === 'CI' ? 0 : data);
      return packed?.lut === driver.cell && packed.ff === load.cell && load.name === 'D' ? 0 : undefined;
    },
    extraDelay(_driver, load) {
      if (load.cell.type === 'SB_LUT4') return typicalInput;
      if (isClockPin(load)) return clock - data;
      if (load.name === 'D' && FLIP_FLOPS.has(load.cell.type)) return lut.slow;
      if (/^(E|[RW]CLKE|CE|CLOCK_ENABLE)$/.test(load.name)) return enable - data;
      return /^([RS]|[RW]E)$/.test(load.name) ? reset - data : 0;
    },
  };
}
