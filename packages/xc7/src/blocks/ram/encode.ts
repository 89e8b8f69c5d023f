import { paramBits, type Cell } from '@weft/ir';
import type { Features } from '../../bits/features.ts';
import { PIP_BITS } from '../../chip/format.ts';
import type { Site } from '../../chip/tiles.ts';
import type { Layout } from '../../fabric/layout.ts';
import { isInverted } from '../../library/library.ts';
import { deal, latchFeatures, PLANES, ROW_BITS, rowName } from './contents.ts';
import { modeOf, SIDES, WIDTHS, type RamMode } from './mode.ts';
import { INVERTIBLE, PORT_PINS, sitesOf } from './pins.ts';

type Setter = ReturnType<Features['under']>;

const FIFO_OFFSET_ONES = 0x1fff;

/** Each half of a RAMB36E1 takes the next narrower width. A port that is not in use has the narrowest. */
function halfWidth(width: number, halves: number): number {
  return WIDTHS.findLast((bits) => bits <= Math.min(width / halves, 18)) ?? 1;
}

function setHalf(set: Setter, cell: Cell, mode: RamMode, half: number): void {
  const { halves, wideRead, wideWrite } = mode;
  set('IN_USE');
  set('SDP_READ_WIDTH_36', wideRead);
  set('SDP_WRITE_WIDTH_36', wideWrite);
  set('RDADDR_COLLISION_HWCONFIG_PERFORMANCE', !mode.delayedWrite);
  for (const pin of INVERTIBLE) set(`ZINV_${pin}`, !isInverted(cell, pin));
  for (const side of SIDES) {
    const port = mode[side];
    const { clock, registerClock } = PORT_PINS[side];
    // Vivado leaves port A's width out of a wide read in a lone lower half, and nowhere else.
    const wide = side === 'A' && halves === 1 && half === 0 ? 1 : 18;
    const [read, write] = [
      wideRead ? wide : halfWidth(port.read, halves),
      wideWrite ? 18 : halfWidth(port.write, halves),
    ];
    if (read > 1) set(`READ_WIDTH_${side}_${read}`);
    if (write > 1) set(`WRITE_WIDTH_${side}_${write}`);
    if (port.writeMode !== 'WRITE_FIRST') set(`WRITE_MODE_${side}_${port.writeMode}`);
    set(`DO${side}_REG`, port.registered);
    set(`RSTREG_PRIORITY_${side}_REGCE`, port.priority === 'REGCE');
    set(`ZINV_${registerClock}`, port.clocksRegister && !isInverted(cell, clock));
  }
}

function setValues(setters: readonly Setter[], cell: Cell, mode: RamMode): void {
  const share = (name: string, values: readonly bigint[]): void =>
    setters.forEach((set, half) => set(name, values[half]));
  for (const side of SIDES)
    for (const name of [`INIT_${side}`, `SRVAL_${side}`])
      share(`Z${name}`, latchFeatures(paramBits(cell, name), mode, side));
  for (const [plane, rows] of PLANES) {
    for (let row = 0; row < rows; row++) {
      let value = 0n;
      for (let part = mode.halves - 1; part >= 0; part--) {
        const bits = paramBits(cell, rowName(plane, mode.halves * row + part));
        value = (value << BigInt(ROW_BITS)) | BigInt.asUintN(ROW_BITS, bits);
      }
      share(rowName(plane, row), deal(value, ROW_BITS, mode.halves));
    }
  }
}

function setWhole(set: Setter, mode: RamMode): void {
  set('EN_ECC_READ', mode.eccRead);
  set('EN_ECC_WRITE', mode.eccWrite);
  for (const side of SIDES) {
    const { read, write, extension } = mode[side];
    set(`RAM_EXTENSION_${side}_LOWER`, extension === 'LOWER');
    // These say that a width is odd, and so they serve 9 as well.
    set(`BRAM36_READ_WIDTH_${side}_1`, read % 2);
    set(`BRAM36_WRITE_WIDTH_${side}_1`, write % 2);
  }
}

/** `site` is the half that holds the cell, which for a RAMB36E1 is the lower. */
export function encodeRam(cell: Cell, site: Site, features: Features): void {
  const { tile } = site;
  const mode = modeOf(cell);
  const halves = mode.halves === 2 ? [0, 1] : [sitesOf(tile).halves.indexOf(site)];
  const setters = halves.map((half) => features.under(tile, `RAMB18_Y${half}`));
  halves.forEach((half, n) => setHalf(setters[n], cell, mode, half));
  setValues(setters, cell, mode);
  if (mode.halves === 2) setWhole(features.under(tile, 'RAMB36'), mode);
  // Vivado gives the lower half's idle FIFO its offsets of zero.
  if (halves[0] === 0)
    for (const level of ['EMPTY', 'FULL']) features.set(tile, `ZALMOST_${level}_OFFSET`, FIFO_OFFSET_ONES);
}

/** Routes that were read from a bitstream may pass an address from tile to tile, which needs a driver. */
export function encodeAddressCascades({ chip, pips }: Layout, features: Features): void {
  for (const id of pips()) {
    if (!chip.tiles[id >> PIP_BITS].type.name.startsWith('BRAM_')) continue;
    const { tile, target } = chip.pip(id);
    const port = /^BRAM_CASCOUT_ADDR(ARD|BWR)/.exec(target)?.[1];
    if (port) features.set(tile, `CASCOUT_${port}_ACTIVE`);
  }
}
