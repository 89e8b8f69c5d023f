import type { Cell } from '@weft/ir';

/** Picoseconds at the two process corners. */
export interface Delay {
  readonly slow: number;
  readonly fast: number;
}

export type Corner = keyof Delay;
export type Edge = 'rise' | 'fall';

/** A combinational path through a cell. */
export interface DelayArc {
  readonly from: string;
  readonly to: string;
  readonly delay: Delay;
  /** Whether the output follows the input, inverts it, or may do either. Clocks need to know. */
  readonly sense: 'positive' | 'negative' | 'both';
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
      /** The pins of a loop through clock buffers. The cell runs early by the loop's delay, to cancel it. */
      readonly feedback?: { readonly from: string; readonly to: string };
    }
  | { readonly to: string; readonly period: number };

export interface CellTiming {
  readonly arcs: readonly DelayArc[];
  readonly launches: readonly LaunchArc[];
  readonly checks: readonly TimingCheck[];
  readonly clocks: readonly ClockOutput[];
  /** The shortest period on each clock pin, for the paths that lie wholly inside the cell. */
  readonly periods?: readonly { readonly clock: string; readonly period: number }[];
  /** Says what the device data lacks for this cell. Reports list it. */
  readonly gap?: string;
}

/** Timing that needs no device data, so that a synthesised netlist can be analysed. */
export interface TimingModel {
  cell(cell: Cell): CellTiming;
  /** A typical delay for a net that is not placed yet. */
  unplacedDelay(driver: Cell, driverPin: string, load: Cell, loadPin: string): Delay;
  /** Margin taken from every setup check, for jitter and for skew inside a clock network. */
  readonly clockUncertainty: number;
  /** Where the figures come from, for reports. */
  readonly origin: string;
}
