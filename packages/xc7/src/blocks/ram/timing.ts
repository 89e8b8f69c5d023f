import {
  NO_DELAY,
  type CellTiming,
  type Delay,
  type DelayArc,
  type Edge,
  type LaunchArc,
  type TimingCheck,
} from '@weft/device';
import { memo, type Cell } from '@weft/ir';
import { isInverted } from '../../library/library.ts';
import { PRIMITIVES } from '../../library/primitives.ts';
import type { Figures } from '../../timing/figures.ts';
import { splitPin } from '../hard-cells.ts';
import { modeOf, SIDES, type RamMode, type Side } from './mode.ts';
import { PORT_PINS } from './pins.ts';

/**
 * The database times neither cascades nor ECC. These are the data sheet's figures (DS181, speed grade -1), without
 * and with the output register.
 */
const SHEET = {
  cascaded: [3300, 1460],
  corrected: [3840, 940],
  errorFlag: [3550, 890],
  errorAddress: [1070, 1080],
  parity: 940,
  encoderSetup: 1170,
  injectSetup: 740,
  /** The part of `cascaded` that lies in the upper block. */
  cascadeMux: 430,
} as const;

/** The shortest period, from the same table. */
function shortestPeriod(mode: RamMode, side: Side): number {
  if (mode.eccRead || mode.eccWrite) return 3361;
  const delays = mode.delayedWrite && SIDES.some((port) => mode[port].writeMode === 'READ_FIRST');
  if (mode[side].extension !== 'NONE') return delays ? 3363 : 2892;
  return delays ? 2944 : 2576;
}

function build(
  type: string,
  mode: RamMode,
  edges: Readonly<Record<Side, Edge>>,
  figures: Figures,
): CellTiming {
  const pins = Object.keys(PRIMITIVES.get(type)?.pins ?? {});
  const pinsOf = (...buses: string[]): string[] => pins.filter((pin) => buses.includes(splitPin(pin)[0]));
  const [arcs, launches, checks]: [DelayArc[], LaunchArc[], TimingCheck[]] = [[], [], []];
  const figure = (kind: string, from: RegExp, cellType: RegExp): Delay => {
    const delay = figures.worst('BRAM_L', { kind, from, cellType });
    if (!delay) throw new Error(`The device data has no ${kind} for ${from} of a block RAM`);
    return delay;
  };
  const clocked = (side: Side): { clock: string; edge: Edge } => ({
    clock: PORT_PINS[side].clock,
    edge: edges[side],
  });
  const check = (side: Side, buses: string[], from: RegExp, cellType = /./, least = 0): void => {
    const [{ slow, fast }, hold] = [figure('SETUP', from, cellType), figure('HOLD', from, cellType)];
    const setup = { slow: Math.max(slow, least), fast: Math.max(fast, least) };
    for (const pin of pinsOf(...buses)) checks.push({ ...clocked(side), pin, setup, hold });
  };
  const toOutput = (registered: boolean): Delay =>
    figure('IOPATH', /^CLKARDCLKU$/, registered ? /DOA_REG_U_1/ : /DOA_REG_U_0/);
  const launch = (side: Side, buses: string[], registered: boolean, slow?: number): void => {
    const delay = { ...toOutput(registered), ...(slow && { slow }) };
    for (const to of pinsOf(...buses)) launches.push({ ...clocked(side), to, delay });
  };

  const hasEcc = mode.eccRead || mode.eccWrite;
  for (const side of SIDES) {
    const { address, writeEnable, enable, reset, registerEnable, registerReset } = PORT_PINS[side];
    check(side, [address], /^ADDR[AB]U$/);
    check(side, [writeEnable], /^WE[AB]U$/);
    check(side, [enable], /^EN/, /ISFIFO_FALSE/);
    check(side, [reset], /^RSTRAM/, /ISFIFO_FALSE/);
    check(side, [registerEnable], /^REGCE/);
    check(side, [registerReset], /^RSTREG/);
    const writer = mode.wideWrite ? 'B' : side;
    const writeMode = mode[writer].writeMode === 'READ_FIRST' && !hasEcc ? /_RF_/ : /_WF_/;
    check(writer, [`DI${side}DI`, `DIP${side}DIP`], /^DI/, writeMode, hasEcc ? SHEET.encoderSetup : 0);

    const reader = mode.wideRead ? 'A' : side;
    const { registered, extension } = mode[reader];
    const stage = Number(registered);
    const slow = mode.eccRead
      ? SHEET.corrected[stage]
      : extension === 'UPPER'
        ? SHEET.cascaded[stage]
        : undefined;
    launch(reader, [`DO${side}DO`, `DOP${side}DOP`], registered, slow);
    launch(side, [`CASCADEOUT${side}`], registered, SHEET.cascaded[stage] - SHEET.cascadeMux);
    const delay = { ...NO_DELAY, slow: SHEET.cascadeMux };
    if (extension === 'UPPER')
      arcs.push({ from: `CASCADEIN${side}`, to: `DO${side}DO[0]`, delay, sense: 'positive' });
  }
  const stage = Number(mode.A.registered);
  launch('A', ['SBITERR', 'DBITERR'], mode.A.registered, SHEET.errorFlag[stage]);
  launch('A', ['RDADDRECC'], true, SHEET.errorAddress[stage]);
  launch('B', ['ECCPARITY'], true, SHEET.parity);
  check('B', ['INJECTSBITERR', 'INJECTDBITERR'], /^DI/, /_WF_/, SHEET.injectSetup);

  const periods = SIDES.map((side) => ({ clock: PORT_PINS[side].clock, period: shortestPeriod(mode, side) }));
  const borrowed = hasEcc ? 'ECC' : SIDES.some((side) => mode[side].extension !== 'NONE') && 'a cascade';
  const gap = borrowed
    ? `${borrowed} has no figures, so those of the Artix-7 data sheet stand in`
    : undefined;
  return { arcs, launches, checks, clocks: [], periods, gap };
}

const timings = memo((figures: Figures) =>
  memo((key: string) => build(...(JSON.parse(key) as [string, RamMode, Record<Side, Edge>]), figures)),
);

export function ramTiming(cell: Cell, figures: Figures): CellTiming {
  const [A, B] = SIDES.map((side): Edge => (isInverted(cell, PORT_PINS[side].clock) ? 'fall' : 'rise'));
  return timings(figures)(JSON.stringify([cell.type, modeOf(cell), { A, B }]));
}
