// The nets that carry clocks, for report_clock_utilization.

import type { Library } from '@weft/device';
import { isConstant, type FlatNet, type FlatNetlist, type FlatPin } from '@weft/ir';

/** By the cell that drives it: a buffer of the whole chip, a buffer of a region, or anything else. */
export type Reach = 'global' | 'regional' | 'local';

export interface ClockNet {
  readonly net: FlatNet;
  readonly reach: Reach;
  /** For a buffered clock, the nets that enter its buffer. */
  readonly sources: readonly FlatNet[];
}

const BUFFER_INPUT = /^(I[01]?|USER_SIGNAL_TO_GLOBAL_BUFFER|PACKAGE_PIN|PACKAGEPIN)$/;

function reachOf(driver: FlatPin | undefined): Reach {
  if (!driver) return 'local';
  if (driver.cell.type.startsWith('BUFG') || driver.name.includes('GLOBAL')) return 'global';
  return /^BUF(H|R|IO|MR)/.test(driver.cell.type) ? 'regional' : 'local';
}

/** Whether it clocks its cell, or takes a clock into a buffer or a PLL. */
export function isClockLoad(library: Library, { cell, name }: FlatPin): boolean {
  const primitive = library.primitives.get(cell.type);
  if (primitive?.pins[name]?.clock) return true;
  return (
    primitive?.category === 'clock' &&
    (BUFFER_INPUT.test(name) || /^(CLK(FB)?IN\d?|REFERENCECLK)$/.test(name))
  );
}

export function clockNets(flat: FlatNetlist, library: Library): ClockNet[] {
  return flat.nets.flatMap((net): ClockNet[] => {
    const [driver] = net.drivers;
    const reach = reachOf(driver);
    if (reach === 'local') {
      const clocksCells = net.loads.some(
        ({ cell, name }) => library.primitives.get(cell.type)?.pins[name]?.clock,
      );
      return clocksCells && !isConstant(net.name) ? [{ net, reach, sources: [] }] : [];
    }
    const inputs = flat.pinsOf(driver.cell.name).filter(({ name }) => BUFFER_INPUT.test(name));
    return [{ net, reach, sources: inputs.map((pin) => pin.net).filter(({ name }) => !isConstant(name)) }];
  });
}
