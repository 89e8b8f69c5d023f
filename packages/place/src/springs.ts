import { NONE } from '@weft/device';

/** A system of springs along one axis, solved by conjugate gradients with a diagonal preconditioner. */
export class Springs {
  private count = 0;
  private readonly a: Int32Array;
  private readonly b: Int32Array;
  private readonly stiffness: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly pull: Float64Array;
  private readonly residual: Float64Array;
  private readonly direction: Float64Array;
  private readonly product: Float64Array;

  constructor(size: number, maxSprings: number) {
    this.a = new Int32Array(maxSprings);
    this.b = new Int32Array(maxSprings);
    this.stiffness = new Float64Array(maxSprings);
    [this.diagonal, this.pull, this.residual, this.direction, this.product] = [0, 1, 2, 3, 4].map(
      () => new Float64Array(size),
    );
  }

  clear(): void {
    this.count = 0;
    this.diagonal.fill(0);
    this.pull.fill(0);
  }

  /** Joins two points, each at an offset from a variable. A variable of `NONE` stands at zero. */
  join(a: number, offsetA: number, b: number, offsetB: number, stiffness: number): void {
    if (a === b) return;
    if (a !== NONE) {
      this.diagonal[a] += stiffness;
      this.pull[a] += stiffness * (offsetB - offsetA);
    }
    if (b !== NONE) {
      this.diagonal[b] += stiffness;
      this.pull[b] += stiffness * (offsetA - offsetB);
    }
    if (a === NONE || b === NONE) return;
    this.a[this.count] = a;
    this.b[this.count] = b;
    this.stiffness[this.count++] = stiffness;
  }

  /** Improves `values` in place. Every variable must have a spring to a fixed point. */
  solve(values: Float64Array, maxSteps: number, tolerance: number): void {
    const { diagonal, pull, residual, direction, product } = this;
    const size = values.length;
    this.multiply(values);
    let energy = 0;
    for (let i = 0; i < size; i++) {
      residual[i] = pull[i] - product[i];
      direction[i] = residual[i] / diagonal[i];
      energy += residual[i] * direction[i];
    }
    const goal = energy * tolerance + 1e-12;
    for (let step = 0; step < maxSteps && energy > goal; step++) {
      this.multiply(direction);
      let curvature = 0;
      for (let i = 0; i < size; i++) curvature += direction[i] * product[i];
      const length = energy / curvature;
      let next = 0;
      for (let i = 0; i < size; i++) {
        values[i] += length * direction[i];
        residual[i] -= length * product[i];
        next += (residual[i] * residual[i]) / diagonal[i];
      }
      for (let i = 0; i < size; i++)
        direction[i] = residual[i] / diagonal[i] + (next / energy) * direction[i];
      energy = next;
    }
  }

  private multiply(vector: Float64Array): void {
    const { a, b, stiffness, diagonal, product, count } = this;
    for (let i = 0; i < vector.length; i++) product[i] = diagonal[i] * vector[i];
    for (let i = 0; i < count; i++) {
      product[a[i]] -= stiffness[i] * vector[b[i]];
      product[b[i]] -= stiffness[i] * vector[a[i]];
    }
  }
}
