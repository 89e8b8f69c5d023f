import type { Cell, Edge } from '@weft/ir';

/** Picoseconds at the two process corners. */
export interface Delay {
  readonly slow: number;
  readonly fast: number;
}

export const NO_DELAY: Delay = { slow: 0, fast: 0 };

export type Corner = keyof Delay;
export type { Edge };

export const otherEdge = (edge: Edge): Edge => (edge === 'rise' ? 'fall' : 'rise');

/** A combinational path through a cell. */
export interface DelayArc {
  readonly from: string;
  readonly to: string;
  readonly delay: Delay;
  /** Whether the output follows the input, inverts it, or may do either. Clocks need to know. */
  readonly sense: 'positive' | 'negative' | 'both';
  /** Levels of other pins, any one of which shuts the path. Case analysis works out a LUT's by itself. */
  readonly blockedBy?: readonly { readonly pin: string; readonly level: 0 | 1 }[];
}

/** An output that changes on a clock edge. */
export interface LaunchArc {
  readonly clock: string;
  readonly edge: Edge;
  readonly to: string;
  readonly delay: Delay;
}

/** An input that is sampled on a clock edge. For an `async` reset, the figures are recovery and removal. */
export interface TimingCheck {
  readonly clock: string;
  readonly edge: Edge;
  readonly pin: string;
  readonly setup: Delay;
  readonly hold: Delay;
  readonly async?: boolean;
  /** For a latch's data, whose `edge` is the closing one: the path through the open latch. */
  readonly transparent?: { readonly to: string; readonly delay: Delay };
}

/** A clock that a cell makes: by scaling the clock on `from`, as a PLL does, or as an oscillator. */
export type ClockOutput =
  | {
      readonly to: string;
      readonly from: string;
      /** Output period over input period. */
      readonly periodRatio: number;
      /** As a fraction of the output period. */
      readonly phase: number;
      /** The share of its period for which it is high, if that is not a half. */
      readonly duty?: number;
      readonly delay?: Delay;
      /** A PLL's own jitter from peak to peak, and its error in phase. */
      readonly jitter?: number;
      readonly phaseError?: number;
      /** The pins of a loop through clock buffers. The cell runs early by the loop's delay, to cancel it. */
      readonly feedback?: { readonly from: string; readonly to: string };
    }
  | { readonly to: string; readonly period: number };

/** What a clock pin asks of its clock, as for the paths that lie wholly inside the cell. */
export interface ClockLimits {
  readonly clock: string;
  /** The shortest period and the longest, and the shortest pulses. */
  readonly period?: number;
  readonly longest?: number;
  readonly high?: number;
  readonly low?: number;
}

export interface CellTiming {
  readonly arcs: readonly DelayArc[];
  readonly launches: readonly LaunchArc[];
  readonly checks: readonly TimingCheck[];
  readonly clocks: readonly ClockOutput[];
  readonly periods?: readonly ClockLimits[];
  /** From asynchronous presets and clears. They are timed only on request. */
  readonly resets?: readonly DelayArc[];
  /** Says what the device data lacks for this cell. Reports list it. */
  readonly gap?: string;
}

export const UNTIMED: CellTiming = { arcs: [], launches: [], checks: [], clocks: [] };

/** Timing that needs no device data, so that a synthesised netlist can be analysed. */
export interface TimingModel {
  cell(cell: Cell): CellTiming;
  /** A typical delay for a net that is not placed yet. */
  unplacedDelay(driver: Cell, driverPin: string, load: Cell, loadPin: string): Delay;
  /** Margin taken from every setup check, for jitter and for skew inside a clock network. */
  readonly clockUncertainty: number;
  /** The jitter that supply noise gives each clock, until `set_system_jitter` says otherwise. */
  readonly systemJitter?: number;
  /**
   * A `slow` figure is the latest at its corner, and a `fast` one the earliest. These scale them to the
   * other end of that corner. Without them, a corner has one delay.
   */
  readonly variation?: { readonly slowEarly: number; readonly fastLate: number };
  /** Where the figures come from, for reports. */
  readonly origin: string;
}
