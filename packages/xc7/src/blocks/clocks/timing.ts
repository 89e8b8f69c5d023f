import {
  NO_DELAY,
  UNTIMED,
  type CellTiming,
  type ClockOutput,
  type Delay,
  type DelayArc,
  type LaunchArc,
  type TimingCheck,
} from '@weft/device';
import { isConstant, memo, paramInt, type Cell } from '@weft/ir';
import type { Figures } from '../../timing/figures.ts';
import { isSignal, splitPin } from '../hard-cells.ts';
import { LOW, readControl } from './controls.ts';
import { globalBuffer } from './global-buffer.ts';
import { KIND_OF } from './kinds.ts';
import { liveInputs } from './manager/limits.ts';
import { periodRatio, settingsOf } from './manager/settings.ts';
import { bufrDivide, isAsync } from './regional-buffers.ts';

/** The shortest periods in DS181, at the slowest speed grade, which is that of the delays too. */
const SHORTEST = { tree: 2155, io: 1666, regional: 3174, DCLK: 5000, PSCLK: 2222 };

/**
 * The phase error is DS181's bound between outputs. It gives no figure for jitter, so that is an estimate:
 * Vivado finds 100 to 180 ps with a reference near 100 MHz, and more with a slow one.
 */
const MANAGER_NOISE = { jitter: 200, phaseError: 120 };

const through = (from: string, delay: Delay = NO_DELAY): DelayArc => ({
  from,
  to: 'O',
  delay,
  sense: 'positive',
});

/** The launches and checks that the figures give for the pins of a cell. A figure for a bus holds for each bit. */
export function clockedTiming(
  cell: Cell,
  figures: Figures,
  file: string,
  cellType: string | RegExp,
  clocks: RegExp,
): CellTiming {
  const ofBus = memo((bus: string) => ({
    outputs: figures.find(file, { to: bus, cellType, kind: 'IOPATH', from: clocks }),
    inputs: figures.find(file, { from: bus, cellType, kind: 'SETUP', to: clocks }).map(({ to, delay }) => ({
      clock: to,
      setup: delay,
      hold: figures.worst(file, { from: bus, cellType, kind: 'HOLD', to }) ?? NO_DELAY,
    })),
  }));
  const [launches, checks]: [LaunchArc[], TimingCheck[]] = [[], []];
  for (const pin in cell.pins) {
    if (isConstant(cell.pins[pin])) continue;
    const { outputs, inputs } = ofBus(splitPin(pin)[0]);
    for (const { from, delay } of outputs) launches.push({ clock: from, edge: 'rise', to: pin, delay });
    for (const check of inputs) checks.push({ ...check, edge: 'rise', pin });
  }
  const isLive = ({ clock }: { clock: string }): boolean => !isConstant(cell.pins[clock]);
  return { ...UNTIMED, launches: launches.filter(isLive), checks: checks.filter(isLive) };
}

/** The check on a pin that stops a clock, which is made on the edge that would start a pulse. */
function enableCheck(figures: Figures, pin: string, clock: string, restsHigh: boolean): TimingCheck {
  const [setup, hold] = ['SETUP', 'HOLD'].map(
    (kind) => figures.worst('CLK_HROW_TOP_R', { kind, from: 'CE' }) ?? NO_DELAY,
  );
  return { clock, edge: restsHigh ? 'fall' : 'rise', pin, setup, hold };
}

function globalTiming(cell: Cell, figures: Figures): CellTiming {
  const { controls, initOut, preselect } = globalBuffer(cell);
  const delay = figures.worst('CLK_BUFG_TOP_R', { from: 'I', to: 'O' });
  const [arcs, checks]: [DelayArc[], TimingCheck[]] = [[], []];
  for (const n of [0, 1] as const) {
    const [select, enable] = [controls[`S${n}`], controls[`CE${n}`]];
    const isOff = [select, enable].some(({ net, inverted }) => readControl(net, inverted) === LOW);
    const input = n === 0 && 'I' in cell.pins ? 'I' : `I${n}`;
    if (isOff && !(preselect[n] && cell.type === 'BUFGCTRL')) continue;
    const gates = [`S${n}`, `CE${n}`] as const;
    const blockedBy = gates.flatMap((gate) => {
      const { net, inverted } = controls[gate];
      const pin = cell.type === 'BUFGCTRL' ? gate : cell.type.startsWith('BUFGMUX') ? 'S' : 'CE';
      return isConstant(net) ? [] : { pin, level: inverted ? (1 as const) : (0 as const) };
    });
    arcs.push({ ...through(input, delay), blockedBy });
    // A select line may change at any time, but an enable must meet its clock.
    const pin = cell.type === 'BUFGCTRL' ? `CE${n}` : cell.type.startsWith('BUFGMUX') ? 'S' : 'CE';
    if (!isConstant(enable.net)) checks.push(enableCheck(figures, pin, input, initOut));
  }
  const gap = checks.length > 0 ? 'the setup and hold times of its enable are those of a BUFHCE' : undefined;
  const periods = arcs.map(({ from }) => ({ clock: from, period: SHORTEST.tree }));
  return { ...UNTIMED, arcs, checks, periods, gap };
}

function bufhTiming(cell: Cell, figures: Figures): CellTiming {
  const isChecked = cell.type === 'BUFHCE' && !isAsync(cell);
  return {
    ...UNTIMED,
    arcs: [through('I', figures.worst('CLK_HROW_TOP_R', { from: 'I', to: 'O' }))],
    periods: [{ clock: 'I', period: SHORTEST.tree }],
    checks: isChecked ? [enableCheck(figures, 'CE', 'I', paramInt(cell, 'INIT_OUT') !== 0)] : [],
  };
}

function bufrTiming(cell: Cell, figures: Figures): CellTiming {
  const divide = bufrDivide(cell);
  const delay = figures.worst('HCLK_IOI3', { cellType: `BUFR_BUFR_DIVIDE_${divide ?? 'BYPASS'}`, from: 'I' });
  const periods = [
    { clock: 'I', period: SHORTEST.io },
    { clock: 'O', period: SHORTEST.regional },
  ];
  if (!divide || divide === 1) return { ...UNTIMED, periods, arcs: [through('I', delay)] };
  // An odd division is low for one cycle more than it is high.
  const duty = Math.floor(divide / 2) / divide;
  return {
    ...UNTIMED,
    periods,
    clocks: [{ to: 'O', from: 'I', periodRatio: divide, phase: 0, duty, delay }],
  };
}

function managerTiming(cell: Cell, figures: Figures): CellTiming {
  const settings = settingsOf(cell);
  const file = settings.kind === 'MMCME2_ADV' ? 'CMT_TOP_R_LOWER_B' : 'CMT_TOP_R_UPPER_T';
  const isInternal = cell.pins.CLKFBIN === cell.pins.CLKFBOUT;
  const clocks: ClockOutput[] = [];
  for (const to of Object.keys(cell.pins).filter((pin) => /^CLK(FB)?OUT/.test(pin))) {
    const { divide, high, delay } = settings.outputs[to.replace(/B$/, '')];
    const isCascaded = settings.cascade && to === 'CLKOUT4';
    const cycles = divide * (isCascaded ? settings.outputs.CLKOUT6.divide : 1);
    // The loop keeps CLKFBOUT in step with the input, so delaying it advances all the others.
    const rise = (delay - settings.outputs.CLKFBOUT.delay + (to.endsWith('B') ? high : 0)) / cycles;
    const mode = `${isCascaded ? 'TRUE' : '(ADV|FALSE)'}_COMPENSATION_INTERNAL$`;
    for (const from of liveInputs(cell)) {
      clocks.push({
        to,
        from,
        periodRatio: periodRatio(settings, to),
        phase: rise - Math.floor(rise),
        ...MANAGER_NOISE,
        duty: to.endsWith('B') ? 1 - high / divide : high / divide,
        delay:
          isInternal || isCascaded
            ? figures.worst(file, { cellType: new RegExp(mode), from, to })
            : undefined,
        feedback: isInternal ? undefined : { from: 'CLKFBOUT', to: 'CLKFBIN' },
      });
    }
  }
  const gap = 'the jitter and the phase error of its outputs are estimates, the same for all settings';
  // A port that is never enabled may have any clock.
  const periods = (
    [
      ['DCLK', 'DEN'],
      ['PSCLK', 'PSEN'],
    ] as const
  ).flatMap(([clock, enable]) => (isSignal(cell.pins[enable]) ? { clock, period: SHORTEST[clock] } : []));
  return { ...clockedTiming(cell, figures, file, /_ADV$/, /^(DCLK|PSCLK)$/), clocks, periods, gap };
}

export function clockTiming(cell: Cell, figures: Figures): CellTiming {
  switch (KIND_OF.get(cell.type)) {
    case 'BUFGCTRL':
      return globalTiming(cell, figures);
    case 'BUFHCE':
      return bufhTiming(cell, figures);
    case 'BUFR':
      return bufrTiming(cell, figures);
    case 'BUFIO':
      return {
        ...UNTIMED,
        periods: [{ clock: 'I', period: SHORTEST.io }],
        arcs: [through('I', figures.worst('HCLK_IOI3', { cellType: 'BUFIO_DELAY_BYPASS_FALSE' }))],
      };
    default:
      return managerTiming(cell, figures);
  }
}
