/** A list of integers that grows outside the collected heap. */
export class IntList {
  size = 0;
  values: Int32Array;

  constructor(capacity: number) {
    this.values = new Int32Array(Math.max(capacity, 16));
  }

  push(value: number): void {
    if (this.size === this.values.length) {
      const larger = new Int32Array(2 * this.size);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.size++] = value;
  }

  done(): Int32Array {
    return this.values.subarray(0, this.size);
  }
}
