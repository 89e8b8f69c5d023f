import {
  NO_DELAY,
  TRISTATE,
  UNTIMED,
  type CellTiming,
  type Delay,
  type DelayArc,
  type Edge,
  type TimingCheck,
  type TimingModel,
} from '@weft/device';
import { memo, CONST1, paramInt, type Cell } from '@weft/ir';
import type { Target } from '../chip/target.ts';
import { kindOf } from '../library/kinds.ts';
import { LUT_INPUTS, lutSenses } from '../library/library.ts';
import { describePll } from '../library/pll.ts';
import { FLIP_FLOPS, PRIMITIVES } from '../library/primitives.ts';
import { dspTiming } from './dsp.ts';
import { sum, type Figures } from './figures.ts';
import { CLOCK_MARGIN, logicCellDelays } from './logic-cell.ts';

const HFOSC_PERIOD = 1e6 / 48;
const LFOSC_PERIOD = 1e8;
/** What the data sheets allow on a global network: 275 MHz, and 185 MHz on an UltraPlus. */
const GLOBAL_LIMITS = { period: 3636, high: 920, low: 920 };
const ULTRAPLUS_GLOBAL_LIMITS = { period: 5405, high: 2000, low: 2000 };

function arc(from: string, to: string, delay: Delay, sense: DelayArc['sense'] = 'positive'): DelayArc {
  return { from, to, delay, sense };
}

function flipFlopTiming(type: string, figures: Figures): CellTiming {
  const { fallingEdge, enable, reset } = FLIP_FLOPS.get(type) ?? {};
  const { dataSetup, dataHold, setup } = logicCellDelays(figures);
  const figure = (key: string): Delay => figures('LogicCell40', key);
  const clock = { clock: 'C', edge: fallingEdge ? 'fall' : 'rise' } as const;
  const checks: TimingCheck[] = [{ ...clock, pin: 'D', setup: dataSetup, hold: dataHold }];
  if (enable) checks.push({ ...clock, pin: 'E', setup: setup('ce'), hold: figure('hold ce') });
  if (reset?.async)
    checks.push({ ...clock, ...reset, setup: figure('recovery sr'), hold: figure('removal sr') });
  else if (reset) checks.push({ ...clock, ...reset, setup: setup('sr'), hold: figure('hold sr') });
  const resets = reset?.async ? [arc(reset.pin, 'Q', figure('sr>lcout'), 'both')] : [];
  return { ...UNTIMED, launches: [{ ...clock, to: 'Q', delay: figure('clk>lcout') }], checks, resets };
}

/** For a block whose pins are all sampled or launched by a clock, and which IceStorm times under `name`. */
function synchronousTiming(
  type: string,
  name: string,
  clockOf: (pin: string) => string,
  figures: Figures,
): CellTiming {
  const pins = Object.entries(PRIMITIVES.get(type)?.pins ?? {}).filter(
    ([pin, { clock }]) => !clock && pin !== 'POWEROFF' && pin !== 'LEDDRST',
  );
  const bus = (pin: string): string => pin.replace(/\[\d+\]$/, '');
  const clock = (pin: string): { clock: string; edge: Edge } => {
    const inverted = PRIMITIVES.get(type)?.pins[`${clockOf(pin)}N`] !== undefined;
    return inverted ? { clock: `${clockOf(pin)}N`, edge: 'fall' } : { clock: clockOf(pin), edge: 'rise' };
  };
  return {
    ...UNTIMED,
    launches: pins
      .filter(([, { direction }]) => direction === 'out')
      .map(([to]) => ({ ...clock(to), to, delay: figures(name, `${clockOf(to)}>${bus(to)}`) })),
    checks: pins
      .filter(([, { direction }]) => direction === 'in')
      .map(([pin]) => ({
        ...clock(pin),
        pin,
        setup: figures(name, `setup ${bus(pin)}`),
        hold: figures(name, `hold ${bus(pin)}`),
      })),
  };
}

function ioTiming(cell: Cell, figures: Figures): CellTiming {
  const type = paramInt(cell, 'PIN_TYPE');
  const [first, second] = paramInt(cell, 'NEG_TRIGGER')
    ? (['fall', 'rise'] as const)
    : (['rise', 'fall'] as const);
  const io = (key: string): Delay => figures('PRE_IO', key);
  const padIn = figures('IO_PAD', 'PACKAGEPIN>DOUT');
  const padOut = figures('IO_PAD', 'DIN>PACKAGEPIN');
  const timing = {
    arcs: [] as DelayArc[],
    launches: [...UNTIMED.launches],
    checks: [] as TimingCheck[],
    clocks: [],
  };
  const check = (clock: string, edge: Edge, pin: string): void => {
    const name = pin === 'PACKAGE_PIN' ? 'PADIN' : pin.replaceAll('_', '');
    const setup = sum(io(`setup ${name}`), name === 'PADIN' ? padIn : NO_DELAY);
    timing.checks.push({ clock, edge, pin, setup, hold: io(`hold ${name}`) });
  };
  const input = (edge: Edge, to: string): void => {
    if (cell.pins[to] === undefined || cell.pins.INPUT_CLK === undefined) return;
    check('INPUT_CLK', edge, 'PACKAGE_PIN');
    check('INPUT_CLK', first, 'CLOCK_ENABLE');
    timing.launches.push({ clock: 'INPUT_CLK', edge, to, delay: io('INPUTCLK>DIN0') });
  };
  const output = (edge: Edge, pin: string): void => {
    check('OUTPUT_CLK', edge, pin);
    check('OUTPUT_CLK', first, 'CLOCK_ENABLE');
    timing.launches.push({
      clock: 'OUTPUT_CLK',
      edge,
      to: 'PACKAGE_PIN',
      delay: sum(io('OUTPUTCLK>PADOUT'), padOut),
    });
  };

  if (type & 1) timing.arcs.push(arc('PACKAGE_PIN', 'D_IN_0', sum(padIn, io('PADIN>DIN0'))));
  else input(first, 'D_IN_0');
  input(second, 'D_IN_1');
  if (type & 2) timing.arcs.push(arc('LATCH_INPUT_VALUE', 'D_IN_0', io('LATCHINPUTVALUE>DIN0'), 'both'));
  const toGlobal = sum(
    padIn,
    figures('PRE_IO_GBUF', 'PADSIGNALTOGLOBALBUFFER>GLOBALBUFFEROUTPUT'),
    figures('GlobalMux'),
  );
  timing.arcs.push(arc('PACKAGE_PIN', 'GLOBAL_BUFFER_OUTPUT', toGlobal));

  const [enable, data] = [(type >> 4) & 3, (type >> 2) & 3];
  if (enable === 0) return timing;
  if (data === 2) timing.arcs.push(arc('D_OUT_0', 'PACKAGE_PIN', sum(io('DOUT0>PADOUT'), padOut)));
  else output(first, 'D_OUT_0');
  if (data === 0) output(second, 'D_OUT_1');
  if (enable === 2)
    timing.arcs.push(arc('OUTPUT_ENABLE', 'PACKAGE_PIN', sum(io('OUTPUTENABLE>PADOEN'), padOut), 'both'));
  if (enable === 3) output(first, 'OUTPUT_ENABLE');
  return timing;
}

function pllTiming(cell: Cell): CellTiming {
  const { reference, outputs } = describePll(cell);
  const clocks = outputs.flatMap(({ suffix, periodRatio, phase }) =>
    ['CORE', 'GLOBAL'].map((route) => ({
      to: `PLLOUT${route}${suffix}`,
      from: reference,
      ...(cell.pins.BYPASS === CONST1 ? { periodRatio: 1, phase: 0 } : { periodRatio, phase }),
    })),
  );
  return {
    ...UNTIMED,
    clocks,
    gap: 'the delay from its reference to its outputs has no figure, and counts as zero',
  };
}

export function timingModel({ figures, grade, chip }: Target): TimingModel {
  const limits = chip.die === '5k' ? ULTRAPLUS_GLOBAL_LIMITS : GLOBAL_LIMITS;
  const periods = ['GLOBAL_BUFFER_OUTPUT', 'PLLOUTGLOBAL', 'PLLOUTGLOBALA', 'PLLOUTGLOBALB'].map((clock) => ({
    clock,
    ...limits,
  }));
  const { lut } = logicCellDelays(figures);
  const logicCell = (key: string): Delay => figures('LogicCell40', key);
  const lutTiming = memo((senses: string): CellTiming => {
    const arcs = LUT_INPUTS.flatMap((pin, k) => {
      const sense = ({ 1: 'positive', 2: 'negative', 3: 'both' } as const)[senses[k] as '1' | '2' | '3'];
      return sense ? [arc(pin, 'O', lut, sense)] : [];
    });
    return { ...UNTIMED, arcs };
  });
  const byType = memo((type: string): CellTiming => {
    if (FLIP_FLOPS.has(type)) return flipFlopTiming(type, figures);
    if (type === TRISTATE)
      return { ...UNTIMED, arcs: [arc('A', 'Y', NO_DELAY), arc('E', 'Y', NO_DELAY, 'both')] };
    if (type === 'SB_CARRY') {
      // The router picks each operand's input, so the route holds what the slower one adds.
      const keys = { I0: 'in2', I1: 'in2', CI: 'carryin' };
      return {
        ...UNTIMED,
        arcs: Object.entries(keys).map(([pin, key]) => arc(pin, 'CO', logicCell(`${key}>carryout`))),
      };
    }
    if (type === 'SB_GB') {
      const delay = sum(
        figures('ICE_GB', 'USERSIGNALTOGLOBALBUFFER>GLOBALBUFFEROUTPUT'),
        figures('GlobalMux'),
      );
      return {
        ...UNTIMED,
        arcs: [arc('USER_SIGNAL_TO_GLOBAL_BUFFER', 'GLOBAL_BUFFER_OUTPUT', delay)],
        periods,
      };
    }
    if (type.startsWith('SB_RAM40'))
      return synchronousTiming(
        type,
        'SB_RAM40_4K',
        (pin) => (pin.startsWith('R') ? 'RCLK' : 'WCLK'),
        figures,
      );
    if (type === 'SB_LFOSC') return { ...UNTIMED, clocks: [{ to: 'CLKLF', period: LFOSC_PERIOD }] };
    if (type === 'SB_WARMBOOT' || type === 'SB_RGBA_DRV') return UNTIMED;
    if (type === 'SB_SPRAM256KA' && chip.die === '5k')
      return synchronousTiming(type, type, () => 'CLOCK', figures);
    if (type === 'SB_LEDDA_IP' && chip.die === '5k')
      return synchronousTiming(type, type, () => 'LEDDCLK', figures);
    return { ...UNTIMED, gap: 'it has no figures, so paths into and out of it are not timed' };
  });

  const nearby = sum(figures('Odrv4'), figures('LocalMux'), figures('InMux'));
  return {
    clockUncertainty: CLOCK_MARGIN,
    origin: `Project IceStorm's timing tables for the ${grade.toUpperCase()}`,
    cell(cell) {
      if (cell.type === 'SB_LUT4') return lutTiming(lutSenses(cell).join(''));
      switch (kindOf(cell)) {
        case 'IO':
          return { ...ioTiming(cell, figures), periods };
        case 'PLL':
          return { ...pllTiming(cell), periods };
        case 'HFOSC':
          return {
            ...UNTIMED,
            clocks: [{ to: 'CLKHF', period: HFOSC_PERIOD * 2 ** paramInt(cell, 'CLKHF_DIV') }],
          };
        case 'MAC16':
          return chip.die === '5k' ? dspTiming(cell, figures) : byType(cell.type);
        default:
          return byType(cell.type);
      }
    },
    unplacedDelay(driver, _driverPin, load, loadPin) {
      if (driver.type === 'SB_CARRY' && loadPin === 'CI') return NO_DELAY;
      return driver.type === 'SB_LUT4' && loadPin === 'D' && FLIP_FLOPS.has(load.type) ? NO_DELAY : nearby;
    },
  };
}
