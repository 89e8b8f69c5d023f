import { otherEdge, type Delay } from '@weft/device';
import type { ClockConstraint, Edge, GeneratedClock } from '@weft/ir';
import type { Waveform } from './waveform.ts';

export interface Clock extends Waveform {
  readonly name: string;
  /** The first two edges of `waveform`. */
  readonly rise: number;
  readonly fall: number;
  /** Made from another clock, or by an oscillator. */
  readonly generated: boolean;
  /**
   * False for a clock that stands in where registers have none. Its period is nominal: it lets their paths
   * be measured and improved, and can never be met.
   */
  readonly constrained: boolean;
  /** The nodes at which it starts. A virtual clock has none. */
  readonly sources: readonly number[];
  /** For a generated clock: its master, where that was taken. */
  readonly master?: ClockReach;
  /** Absent if a cell derives it and the user has not named it. */
  readonly rule?: ClockConstraint | GeneratedClock;
  /** Of the PLL that it comes from. */
  readonly pll?: { readonly jitter: number; readonly phaseError: number };
}

/** One edge of one clock. Each is one object. */
export interface Domain {
  readonly id: number;
  readonly clock: Clock;
  readonly edge: Edge;
}

/** One clock reaching a node one way up. */
export interface ClockReach {
  /** It is greater than that of any reach which feeds it. */
  readonly id: number;
  readonly clock: Clock;
  readonly inverted: boolean;
  /** `NONE` at a primary clock's origin, outside the chip. */
  readonly node: number;
  /** How it gets here. */
  readonly feeds: ClockFeed[];
}

export interface ClockFeed {
  readonly from: ClockReach;
  /** `NONE` from an origin, into a generated clock, and through a register or a cell that makes a clock. */
  readonly edge: number;
  /** The delay of that register. */
  readonly launch?: Delay;
  readonly maker?: MakerDelay;
  /** The edges of `from`'s clock that make those of this one, if they are not the same. */
  readonly causes?: Readonly<Record<Edge, Edge>>;
}

/** A cell's own delay, and the feedback loop whose delay it cancels: edges, and the board's part. */
export interface MakerDelay {
  readonly delay?: Delay;
  readonly loop: readonly number[];
  readonly external: { readonly min: number; readonly max: number };
}

/** The edge of the clock's own waveform that makes `edge` at this point. */
export function sourceEdge({ inverted }: ClockReach, edge: Edge): Edge {
  return inverted ? otherEdge(edge) : edge;
}

/** Whether paths from one clock to the other have a requirement, even a nominal one. */
export function areRelated(launch: Clock, capture: Clock): boolean {
  return launch === capture || (launch.constrained && capture.constrained);
}
