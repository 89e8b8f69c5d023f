// The delays of the IO cells. The device data has those of the registers and delay lines, and none of the rest.

import {
  NO_DELAY,
  otherEdge,
  UNTIMED,
  type CellTiming,
  type Delay,
  type DelayArc,
  type Edge,
  type LaunchArc,
  type TimingCheck,
} from '@weft/device';
import { WeftError, type Cell } from '@weft/ir';
import { isInverted } from '../../library/library.ts';
import { pinList } from '../../library/spec.ts';
import type { Figures } from '../../timing/figures.ts';
import { BUFFERS, type BufferKind } from './buffers.ts';
import { delayLineOf, isDelay } from './delays.ts';
import { deserialiserOf } from './ilogic.ts';
import { serialiserOf } from './ologic.ts';
import { isInputRegister, registerOf } from './registers.ts';

/** In picoseconds: round figures near those of the Artix-7 data sheet for its slowest grade. */
const ESTIMATES = {
  input: 1500,
  output: 3500,
  inputRegister: 660,
  deserialiser: 660,
  serialiser: 560,
  tristateBypass: 1110,
  /** The shortest period of a serial clock. */
  serialPeriod: 1667,
};
/** Pins, their clock, and setup and hold. */
type Checks = readonly (readonly [string, string, number, number])[];
const DESERIALISER_CHECKS: Checks = [
  ['D DDLY OFB', 'CLK', 20, 170],
  ['BITSLIP', 'CLKDIV', 20, 170],
  ['RST', 'CLKDIV', 600, 0],
];
const SERIALISER_CHECKS: Checks = [
  ['D{1..8}', 'CLKDIV', 630, 30],
  ['RST', 'CLKDIV', 850, 0],
  ['OCE TCE', 'CLK', 510, 100],
];

const estimate = (slow: number): Delay => ({ slow, fast: Math.round(slow / 3) });
const margin = (slow: number): Delay => ({ slow, fast: Math.round(slow / 2) });
const edgeOf = (cell: Cell, clock: string): Edge => (isInverted(cell, clock) ? 'fall' : 'rise');
const arc = (from: string, to: string, delay: Delay, inverts = false): DelayArc => ({
  from,
  to,
  delay,
  sense: inverts ? 'negative' : 'positive',
});

function bufferTiming({ type }: Cell, { pads, receives, drives }: BufferKind): CellTiming {
  const outputs = type === 'IBUFDS_DIFF_OUT' ? ['O', 'OB'] : ['O'];
  const arcs = pads.flatMap((pad, side): DelayArc[] => [
    ...(receives ? outputs.map((to, index) => arc(pad, to, estimate(ESTIMATES.input), side !== index)) : []),
    ...(drives ? [arc('I', pad, estimate(ESTIMATES.output), side > 0)] : []),
    ...(/^(IOBUF|OBUFT)/.test(type)
      ? [{ ...arc('T', pad, estimate(ESTIMATES.output)), sense: 'both' as const }]
      : []),
  ]);
  return { ...UNTIMED, arcs, gap: 'its delays are estimates, the same for every IO standard' };
}

/** Looks up the figures of some cell types in the IO logic. */
function lookUp(figures: Figures, cellType: RegExp) {
  return (kind: string, from: string | RegExp): Delay =>
    figures.worst('LIOI3', { cellType, kind, from }) ?? NO_DELAY;
}

function registerTiming(cell: Cell, figures: Figures): CellTiming {
  const { edges, reset, async } = registerOf(cell);
  const isInput = isInputRegister(cell);
  // An ODDR may be on either path, so it gets the worse figures of the two.
  const find = lookUp(figures, isInput ? /^ILOGICE3_IFF(?!_LAT)/ : /^OLOGICE3_(OUTFF|TFF)(?!_LAT)/);
  const [first, second] = [edgeOf(cell, 'C'), otherEdge(edgeOf(cell, 'C'))];
  const check = (pin: string, from: string | RegExp, edge = first): TimingCheck => ({
    clock: 'C',
    edge,
    pin,
    setup: find('SETUP', from),
    hold: find('HOLD', from),
  });
  const delay = isInput ? estimate(ESTIMATES.inputRegister) : find('IOPATH', 'CLK');
  const launch = (to: string, edge: Edge): LaunchArc => ({ clock: 'C', edge, to, delay });
  const late = edges === 'OPPOSITE_EDGE' ? second : first;
  const both = edges ? [first, second] : [first];
  const data = cell.type === 'ODDR' ? [check('D1', 'D1'), check('D2', 'D2', late)] : [];
  return {
    ...UNTIMED,
    launches:
      cell.type === 'IDDR'
        ? [launch('Q1', first), launch('Q2', late)]
        : both.map((edge) => launch('Q', edge)),
    checks: [
      ...data,
      ...both.flatMap((edge) => [
        ...(cell.type === 'ODDR' ? [] : [check('D', /^D1?$/, edge)]),
        check('CE', /CE$/, edge),
        async
          ? { ...check(reset, 'SR', edge), setup: find('RECOVERY', 'SR'), hold: find('REMOVAL', 'SR'), async }
          : check(reset, 'SR', edge),
      ]),
    ],
    ...(isInput && { gap: 'its delay from the clock is an estimate' }),
  };
}

function delayTiming(cell: Cell, figures: Figures): CellTiming {
  const { side, type, source, taps, tapDelay } = delayLineOf(cell);
  const find = lookUp(figures, /^IDELAYE2/);
  const base = find('IOPATH', source === 'DATAIN' ? source : 'IDATAIN');
  const added = Math.round(taps * tapDelay);
  const edge = edgeOf(cell, 'C');
  const controls = type === 'FIXED' ? [] : pinList(`CE INC LD ${type === 'VARIABLE' ? '' : 'CNTVALUEIN[5]'}`);
  return {
    ...UNTIMED,
    arcs: [
      arc(source, 'DATAOUT', { slow: base.slow + added, fast: base.fast + added }, isInverted(cell, source)),
    ],
    launches: pinList(type === 'FIXED' ? '' : 'CNTVALUEOUT[5]').map((to) => ({
      clock: 'C',
      edge,
      to,
      delay: find('IOPATH', 'C'),
    })),
    checks: controls.map((pin) => {
      const [setup, hold] = ['SETUP', 'HOLD'].map((kind) => find(kind, pin.split('[')[0]));
      return { clock: 'C', edge, pin, setup, hold };
    }),
    ...(side === 'ODELAY' && { gap: 'the delays of an IDELAYE2 stand in' }),
  };
}

/** `outputs` change on `clock`. At the double rate, CLK acts on both edges. */
function serialTiming(
  cell: Cell,
  isDouble: boolean,
  checks: Checks,
  outputs: string,
  clock: string,
): CellTiming {
  const edgesOf = (pin: string, isData: boolean): Edge[] =>
    isDouble && isData && pin === 'CLK' ? ['rise', 'fall'] : [edgeOf(cell, pin)];
  const delay = estimate(clock === 'CLK' ? ESTIMATES.serialiser : ESTIMATES.deserialiser);
  return {
    ...UNTIMED,
    launches: pinList(outputs).flatMap((to) =>
      edgesOf(clock, true).map((edge) => ({ clock, edge, to, delay })),
    ),
    checks: checks.flatMap(([pins, own, setup, hold]) =>
      pinList(pins).flatMap((pin) =>
        edgesOf(own, /^(D|DDLY|OFB)$/.test(pin)).map((edge) => ({
          clock: own,
          edge,
          pin,
          setup: margin(setup),
          hold: margin(hold),
        })),
      ),
    ),
    periods: [{ clock: 'CLK', period: ESTIMATES.serialPeriod }],
    gap: 'its delays are estimates',
  };
}

function deserialiserTiming(cell: Cell): CellTiming {
  const { rate, enables } = deserialiserOf(cell);
  const checks: Checks = [
    ...DESERIALISER_CHECKS,
    enables === 1 ? ['CE1', 'CLK', 720, 0] : ['CE1 CE2', 'CLKDIV', 100, 400],
  ];
  return serialTiming(cell, rate === 'DDR', checks, 'Q{1..8}', 'CLKDIV');
}

function serialiserTiming(cell: Cell): CellTiming {
  const { rate, tristateRate, tristateWidth } = serialiserOf(cell);
  if (tristateRate === 'BUF') {
    const timing = serialTiming(cell, rate === 'DDR', SERIALISER_CHECKS, 'OQ OFB', 'CLK');
    return { ...timing, arcs: [arc('T1', 'TQ', estimate(ESTIMATES.tristateBypass), isInverted(cell, 'T1'))] };
  }
  const controls: Checks = [tristateWidth === 4 ? ['T{1..4}', 'CLKDIV', 390, 0] : ['T1 T2', 'CLK', 880, 0]];
  return serialTiming(cell, rate === 'DDR', [...SERIALISER_CHECKS, ...controls], 'OQ OFB TQ', 'CLK');
}

function timingOf(cell: Cell, figures: Figures): CellTiming {
  const buffer = BUFFERS.get(cell.type);
  if (buffer) return bufferTiming(cell, buffer);
  if (isDelay(cell)) return delayTiming(cell, figures);
  if (cell.type === 'ISERDESE2') return deserialiserTiming(cell);
  if (cell.type === 'OSERDESE2') return serialiserTiming(cell);
  // A pull has no delay, and an IDELAYCTRL answers its reset microseconds later, on no clock.
  return /^([IO]DDR|FD)/.test(cell.type) ? registerTiming(cell, figures) : UNTIMED;
}

/** Settings that packing will refuse leave a cell untimed until then. */
export function ioTiming(cell: Cell, figures: Figures): CellTiming {
  try {
    return timingOf(cell, figures);
  } catch (error) {
    if (!(error instanceof WeftError)) throw error;
    return { ...UNTIMED, gap: error.message };
  }
}
