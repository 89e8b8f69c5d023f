/** A small seeded generator (mulberry32). Integer arithmetic keeps it the same on every machine. */
export class Random {
  private state: number;

  /** `stream` gives each pass its own sequence from one seed. */
  constructor(seed: number, stream = '') {
    this.state = Math.imul(seed, 0x9e3779b1);
    for (let i = 0; i < stream.length; i++)
      this.state = Math.imul(this.state ^ stream.charCodeAt(i), 0x01000193);
  }

  /** In [0, 1). */
  float(): number {
    const state = (this.state = (this.state + 0x6d2b79f5) | 0);
    let mix = Math.imul(state ^ (state >>> 15), state | 1);
    mix ^= mix + Math.imul(mix ^ (mix >>> 7), mix | 61);
    return ((mix ^ (mix >>> 14)) >>> 2) / 0x40000000;
  }

  /** In [0, limit). */
  int(limit: number): number {
    return (this.float() * limit) | 0;
  }
}
