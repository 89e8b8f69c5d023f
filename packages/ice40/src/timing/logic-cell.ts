import { NO_DELAY, type Delay } from '@weft/device';
import { less, type Figures } from './figures.ts';

/** Taken from every setup check, as icetime does, for jitter and for skew inside a global network. */
export const CLOCK_MARGIN = 100;

export interface LogicCellDelays {
  /** Through the LUT from its fastest input. */
  readonly lut: Delay;
  /** What each of the four inputs adds to that, when the LUT drives the cell's output. */
  readonly toOutput: readonly Delay[];
  /** The same when it drives the flip-flop. */
  readonly toRegister: readonly Delay[];
  /** What inputs 1 and 2 add to the delay through the carry from the faster of them. */
  readonly toCarry: Readonly<Record<number, Delay>>;
  /** The checks at the flip-flop's D, behind the LUT. */
  readonly dataSetup: Delay;
  readonly dataHold: Delay;
  setup(pin: string): Delay;
}

/**
 * IceStorm times a logic cell as a whole, from each physical input. The router picks the input, so the
 * LUT's arcs hold the least figure, and the route holds the rest.
 */
export function logicCellDelays(figures: Figures): LogicCellDelays {
  const figure = (key: string): Delay => figures('LogicCell40', key);
  // The margin covers the longer setup of rising data as far as it goes, so the sum is never below
  // icetime's figure, nor below the data's worst.
  const setup = (pin: string): Delay => {
    const [falling, worst] = [figure(`falling setup ${pin}`), figure(`setup ${pin}`)];
    return {
      slow: Math.max(falling.slow, worst.slow - CLOCK_MARGIN),
      fast: Math.max(falling.fast, worst.fast - CLOCK_MARGIN),
    };
  };
  const inputs = ['in0', 'in1', 'in2', 'in3'];
  const lut = figure('in3>lcout');
  const toRegister = inputs.map((pin) => ({ ...NO_DELAY, slow: setup(pin).slow - setup('in3').slow }));
  return {
    lut,
    toOutput: inputs.map((pin) => less(figure(`${pin}>lcout`), lut)),
    toRegister,
    toCarry: { 1: less(figure('in1>carryout'), figure('in2>carryout')), 2: NO_DELAY },
    // Each check takes the worst input wherever one figure has to serve all four.
    dataSetup: less({ slow: setup('in3').slow, fast: setup('in0').fast }, lut),
    dataHold: {
      slow: lut.slow + toRegister[0].slow + figure('hold in0').slow,
      fast: lut.fast + figure('hold in0').fast,
    },
    setup,
  };
}
