import type { CellTiming, Delay, DelayArc, LaunchArc, TimingCheck } from '@weft/device';
import { memo, type Cell } from '@weft/ir';
import type { Figure } from '../../compile/delays.ts';
import { isInverted } from '../../library/library.ts';
import { Figures } from '../../timing/figures.ts';
import { isSignal, splitPin } from '../hard-cells.ts';
import { modeOf, PATTERN_OUTPUTS, selectionsOf, type DspMode, type Selections } from './mode.ts';

const FILE = 'DSP_L';

/** A figure's cell type lists the parameters under which it holds, as in `DSP48E1_CREG_0_PREG_1`. */
const CONDITION = /([A-Z]+REG|[AB]_INPUT|USE_DPORT|USE_MULT|USE_PATTERN_DETECT)_(NO_PATDET|[A-Z\d]+)/g;

/** The shortest periods of a full pipeline, without and with the pattern detector (DS181, speed grade -1). */
const PIPELINED = { NO_PATDET: 2154, PATDET: 2545 } as const;
/** How much later than a pin each input register feeds the multiplier, by the figures of their paths to P. */
const REGISTER_LAG = { A: 170, B: 160, D: 250, INMODE: 190 } as const;

const conditionsOf = memo((cellType: string): [string, string][] => {
  // One type names DREG twice, and means the first.
  const matches = [...cellType.replace('DSP48E1', '').matchAll(CONDITION)].reverse();
  return [...new Map(matches.map(([, name, value]) => [name, value]))];
});

/** The figures of one mode. The type `DYNAMIC` lacks some paths, so `paths` names those of the other two. */
function figuresOf(figures: Figures, mode: DspMode, paths: readonly string[]): Figures {
  const holds = ({ cellType }: Figure): boolean =>
    conditionsOf(cellType).every(([name, value]) => {
      if (name === 'USE_MULT') return paths.includes(value);
      // The top bit of INMODE selects among B's registers, and passes no pre-adder.
      if (name === 'USE_DPORT' && value === 'FALSE' && cellType.includes('INMODEREG')) return true;
      return String(mode[name]) === value;
    });
  return new Figures(figures.find(FILE, {}).filter(holds));
}

/** Paths between the slice's own registers have no pins. Each is a path from a pin, less the pin. */
function shortestPeriod(
  figures: Figures,
  mode: DspMode,
  paths: readonly string[],
  buses: ReadonlySet<string>,
): number {
  const setup = (from: string, changes: DspMode): number =>
    figuresOf(figures, { ...mode, A_INPUT: 'DIRECT', B_INPUT: 'DIRECT', ...changes }, paths).worst(FILE, {
      kind: 'SETUP',
      from,
    })?.slow ?? 0;
  const periods: number[] = [PIPELINED[mode.USE_PATTERN_DETECT as keyof typeof PIPELINED]];
  for (const [input, lag] of Object.entries(REGISTER_LAG))
    if (mode[`${input}REG`] !== 0 && (buses.has(input) || buses.has(`${input}CIN`)))
      periods.push(lag + setup(input, { [`${input}REG`]: 0 }));
  if (mode.ADREG === 1) periods.push(setup('A', { AREG: 0, ADREG: 0, USE_DPORT: 'FALSE' }));
  return Math.max(...periods);
}

/**
 * The lowest bit of an output that a bit of an input can change, or `undefined` for none. Sums carry only
 * upwards, and leaving the other arcs out nearly halves their number.
 */
function lowestAffected(
  from: string,
  bit: number,
  selections: Selections,
  mode: DspMode,
): number | undefined {
  const can = (name: Exclude<keyof Selections, 'cascades'>): boolean => selections[name] !== 'never';
  if (selections.cascades[from] === 'never') return undefined;
  if (from === 'C')
    return can('C') ? bit : mode.SEL_MASK === 'MASK' && mode.SEL_PATTERN === 'PATTERN' ? undefined : Infinity;
  if (from === 'PCIN') return can('cascadeSign') ? 0 : can('shift') ? bit - 17 : bit;
  // A multiplier recodes its operand in overlapping groups of three bits.
  return /^([AB](CIN)?|D)$/.test(from) && !can('productSign') ? bit - 2 : 0;
}

interface Shape {
  readonly mode: DspMode;
  readonly selections: Selections;
  readonly isFalling: boolean;
  /** The pins that are neither open nor constant. */
  readonly pins: readonly string[];
}

function build({ mode, selections, isFalling, pins }: Shape, figures: Figures): CellTiming {
  const { product, productSign, concatenation } = selections;
  const multiplies =
    mode.USE_MULT !== 'NONE' ? product !== 'never' || productSign !== 'never' : product === 'always';
  const adds = mode.USE_MULT === 'MULTIPLY' ? concatenation === 'always' : concatenation !== 'never';
  const paths = [...(multiplies ? ['MULTIPLY'] : []), ...(adds ? ['NONE'] : [])];
  const own = figuresOf(figures, mode, paths);
  const worst = memo((key: string): Delay | undefined => {
    const [kind, from, to] = key.split(' ');
    // Overflow has figures only behind the P register.
    return (
      own.worst(FILE, { kind, from, to }) ??
      (to.endsWith('FLOW') ? worst(`${kind} ${from} PATTERNDETECT`) : undefined)
    );
  });

  const clocked = { clock: 'CLK', edge: isFalling ? 'fall' : 'rise' } as const;
  const [arcs, launches, checks]: [DelayArc[], LaunchArc[], TimingCheck[]] = [[], [], []];
  const split = pins.filter((pin) => pin !== 'CLK').map((pin) => [pin, ...splitPin(pin)] as const);
  for (const [pin, bus, bit] of split) {
    const launch = worst(`IOPATH CLK ${bus}`);
    if (launch) launches.push({ ...clocked, to: pin, delay: launch });
    const lowest = lowestAffected(bus, bit, selections, mode);
    if (lowest === undefined) continue;
    const [setup, hold] = [worst(`SETUP ${bus} CLK`), worst(`HOLD ${bus} CLK`)];
    if (setup && hold) checks.push({ ...clocked, pin, setup, hold });
    for (const [to, toBus, toBit] of split) {
      const isAffected = /^[AB]COUT$/.test(toBus)
        ? toBit === bit
        : !/^P(COUT)?$/.test(toBus) || toBit >= lowest;
      const delay = isAffected && worst(`IOPATH ${bus} ${toBus}`);
      if (delay) arcs.push({ from: pin, to, delay, sense: 'both' });
    }
  }
  const period = shortestPeriod(figures, mode, paths, new Set(split.map(([, bus]) => bus)));
  return {
    arcs,
    launches,
    checks,
    clocks: [],
    periods: launches.length + checks.length > 0 ? [{ clock: 'CLK', period }] : [],
  };
}

const timings = memo((figures: Figures) => memo((key: string) => build(JSON.parse(key) as Shape, figures)));

export function dspTiming(cell: Cell, figures: Figures): CellTiming {
  const given = modeOf(cell);
  const detects = given.AUTORESET_PATDET !== 'NO_RESET' || PATTERN_OUTPUTS.some((pin) => pin in cell.pins);
  const shape: Shape = {
    mode: detects ? { ...given, USE_PATTERN_DETECT: 'PATDET' } : given,
    selections: selectionsOf(cell),
    isFalling: isInverted(cell, 'CLK'),
    pins: Object.keys(cell.pins).filter((pin) => isSignal(cell.pins[pin])),
  };
  return timings(figures)(JSON.stringify(shape));
}
