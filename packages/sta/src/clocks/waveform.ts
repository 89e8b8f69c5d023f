import type { Edge, GeneratedClock } from '@weft/ir';

export interface Waveform {
  readonly period: number;
  /** The edges of one period, from a rising one on. */
  readonly waveform: readonly number[];
}

/** Clocks with no common period are compared over this many cycles, as in Vivado. */
const MAX_CYCLES = 1000;
const TOLERANCE = 0.01;

export function edgeTimes({ waveform }: Waveform, edge: Edge): number[] {
  return waveform.filter((_, at) => at % 2 === (edge === 'rise' ? 0 : 1));
}

/** Moves the first rising edge into the first period. */
export function normalised({ period, waveform }: Waveform): Waveform {
  const shift = period * Math.floor(waveform[0] / period + 1e-9);
  return { period, waveform: waveform.map((time) => time - shift) };
}

export function inverted({ period, waveform }: Waveform): Waveform {
  return { period, waveform: [...waveform.slice(1), waveform[0] + period] };
}

/** The length of the shortest pulse that starts on `edge`. */
export function pulseWidth(clock: Waveform, edge: Edge): number {
  const { waveform } = edge === 'rise' ? clock : inverted(clock);
  return Math.min(...waveform.flatMap((time, at) => (at % 2 === 0 ? waveform[at + 1] - time : [])));
}

export interface Generated extends Waveform {
  /** The master's edges that make its own. */
  readonly causes: Readonly<Record<Edge, Edge>>;
}

/** `undefined` if the edges come out of order. */
export function generate(master: Waveform, rule: GeneratedClock): Generated | undefined {
  const { divideBy = 1, multiplyBy = 1, dutyCycle, edgeShift = [], invert } = rule;
  const count = master.waveform.length;
  const isDivision = multiplyBy === 1 && divideBy > 1 && Number.isInteger(divideBy) && count === 2;
  const edges = rule.edges ?? (isDivision ? [1, divideBy + 1, 2 * divideBy + 1] : undefined);
  const [first] = master.waveform;
  const ratio = divideBy / multiplyBy;
  const times =
    edges?.map(
      (n, at) =>
        master.waveform[(n - 1) % count] + Math.floor((n - 1) / count) * master.period + (edgeShift[at] ?? 0),
    ) ?? [...master.waveform, first + master.period].map((time) => first + (time - first) * ratio);
  if (times.some((time, at) => at > 0 && time <= times[at - 1])) return undefined;
  const period = times[times.length - 1] - times[0];
  const waveform = dutyCycle ? [times[0], times[0] + (period * dutyCycle) / 100] : times.slice(0, -1);
  const [rise, fall] = (edges ?? [1, 2]).map((n): Edge => (n % 2 === 1 ? 'rise' : 'fall'));
  const made = normalised(invert ? inverted({ period, waveform }) : { period, waveform });
  return { ...made, causes: invert ? { rise: fall, fall: rise } : { rise, fall } };
}

export interface ClockEdge {
  readonly clock: Waveform;
  readonly edge: Edge;
}

/** A launching edge's time, and the time from it to a capturing edge. */
export interface EdgePair {
  readonly launch: number;
  readonly gap: number;
}

export interface Relationship {
  /** The least time to a later capturing edge. */
  readonly setup: EdgePair;
  /** The greatest, which is never positive, to one that is not later. */
  readonly hold: EdgePair;
  /** Whether the clocks have a common period within the cycles that are compared. */
  readonly expandable: boolean;
}

export function relationship(launch: ClockEdge, capture: ClockEdge): Relationship {
  const [quick, slow] = [launch.clock.period, capture.clock.period].sort((a, b) => a - b);
  const launchIsSlow = launch.clock.period === slow;
  const wrap = (time: number): number => {
    const rest = ((time % quick) + quick) % quick;
    return rest < TOLERANCE || quick - rest < TOLERANCE ? quick : rest;
  };
  let cycles = 1;
  while (cycles <= MAX_CYCLES && wrap(cycles * slow) !== quick) cycles++;
  let [setup, hold] = [
    { launch: 0, gap: Infinity },
    { launch: 0, gap: -Infinity },
  ];
  for (const from of edgeTimes(launch.clock, launch.edge)) {
    for (const to of edgeTimes(capture.clock, capture.edge)) {
      // Each cycle of the slower clock meets the nearest edges of the quicker one.
      for (let cycle = 0; cycle < Math.min(cycles, MAX_CYCLES); cycle++) {
        const gap = wrap(to - from + cycle * (launchIsSlow ? -slow : slow));
        const pair = (own: number): EdgePair => {
          const time = launchIsSlow ? from + cycle * slow : to + cycle * slow - own;
          return { launch: time < -TOLERANCE ? time + cycles * slow : time, gap: own };
        };
        if (gap < setup.gap - TOLERANCE) setup = pair(gap);
        if (gap - quick > hold.gap + TOLERANCE) hold = pair(gap - quick);
      }
    }
  }
  return { setup, hold, expandable: cycles <= MAX_CYCLES };
}
