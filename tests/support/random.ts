import { createHash } from 'node:crypto';

/** A seeded stream of choices: SHA-256 in counter mode, so that neighbouring seeds are unrelated. */
export class Random {
  private block: Buffer = Buffer.alloc(0);
  private counter = 0;

  constructor(private readonly seed: number | string) {}

  /** An integer from `low` to `high`, both included. */
  int(low: number, high: number): number {
    if (this.block.length === 0) {
      this.block = createHash('sha256').update(`${this.seed}:${this.counter++}`).digest();
    }
    const word = this.block.readUInt32BE(0);
    this.block = this.block.subarray(4);
    return low + (word % (high - low + 1));
  }

  oneIn(n: number): boolean {
    return this.int(1, n) === 1;
  }

  /** A string of binary digits. */
  bits(width: number): string {
    return Array.from({ length: width }, () => this.int(0, 1)).join('');
  }

  pick<T>(items: readonly T[]): T {
    return items[this.int(0, items.length - 1)];
  }

  shuffled<T>(items: readonly T[]): T[] {
    const rest = [...items];
    return items.map(() => rest.splice(this.int(0, rest.length - 1), 1)[0]);
  }
}
