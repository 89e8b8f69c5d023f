import type { Timer } from '@weft/sta';
import type { Problem } from './problem.ts';

/** Turns positions into delays, and delays into a weight for each connection. */
export class ConnectionWeights {
  /** From 0 to 1. It remembers earlier updates, so a path that has just been fixed does not slip back at once. */
  readonly weight: Float32Array;
  /** Without the part that the load pin adds. */
  readonly delay: Float32Array;

  constructor(
    private readonly problem: Problem,
    private readonly timer: Timer,
  ) {
    this.weight = new Float32Array(problem.pin.length);
    this.delay = new Float32Array(problem.pin.length);
  }

  /** Returns the timer's score. `memory` is the share of the old weight that stays. */
  update(x: Int32Array, y: Int32Array, exponent: number, memory: number): number {
    const { from, to, pin, extra, pinToPin, geometry } = this.problem;
    const { weight, delay, timer } = this;
    for (let i = 0; i < pin.length; i++) {
      delay[i] = pinToPin[Math.abs(y[from[i]] - y[to[i]]) * geometry.width + Math.abs(x[from[i]] - x[to[i]])];
      timer.delay[pin[i]] = delay[i] + extra[i];
    }
    const score = timer.update();
    for (let i = 0; i < pin.length; i++) {
      const criticality = timer.criticality[pin[i]];
      let power = 1;
      for (let base = criticality, rest = exponent; rest > 0; rest >>= 1, base *= base)
        if (rest & 1) power *= base;
      weight[i] = memory * weight[i] + (1 - memory) * power;
    }
    return score;
  }
}
