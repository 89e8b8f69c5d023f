import { type Port, portBits } from './design.ts';
import { Random } from './random.ts';

/** The binary digits on each input and inout port at one moment. A port left out is X. */
export type Step = Readonly<Record<string, string>>;

export interface StimulusOptions {
  /** Scalar input ports. The first pulses in every cycle, and each other in most. */
  clocks: readonly string[];
  cycles: number;
  seed?: number;
  /** Ports that get other values than uniformly random ones. */
  drive?: Readonly<Record<string, (cycle: number, random: Random) => number>>;
}

/**
 * In each cycle the data changes, and then each clock rises and falls, all in steps of their own, so that
 * no two simulations can differ by a race.
 */
export function randomStimulus(ports: readonly Port[], options: StimulusOptions): Step[] {
  const { clocks, cycles, seed = 1, drive = {} } = options;
  const random = new Random(`stimulus ${seed}`);
  const data = ports.filter((port) => port.direction !== 'output' && !clocks.includes(port.name));
  const steps: Step[] = [];
  const change = (values: Step): number => steps.push({ ...steps.at(-1), ...values });
  for (let cycle = 0; cycle < cycles; cycle++) {
    const values = data.map((port) => {
      const { length } = portBits(port);
      const driven = drive[port.name]?.(cycle, random).toString(2).padStart(length, '0');
      return [port.name, driven ?? random.bits(length)];
    });
    change(Object.fromEntries(values));
    // From X to 0 is a falling edge in Verilog, so clocks stay X until the first data has settled.
    if (cycle === 0) for (const clock of clocks) change({ [clock]: '0' });
    for (const clock of clocks) {
      if (clock !== clocks[0] && random.oneIn(4)) continue;
      change({ [clock]: '1' });
      change({ [clock]: '0' });
    }
  }
  return steps;
}
