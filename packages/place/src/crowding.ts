import type { Problem } from './problem.ts';

/** What one update adds to the rent of a position whose wire demand is twice its supply, in tiles of wire. */
const RAISE = 1;

/**
 * Keeps room for the router. Where the nets ask for more wire than there is, each pack pays a rent for
 * every other pack at its position, which thins the placement there and nowhere else.
 */
export class Crowding {
  /** By grid position. */
  private readonly rent: Float32Array;
  private readonly packs: Int32Array;
  private readonly demand: Float64Array;

  constructor(
    private readonly problem: Problem,
    x: Int32Array,
    y: Int32Array,
  ) {
    const { width, height } = problem.grid;
    this.rent = new Float32Array(width * height);
    this.packs = new Int32Array(width * height);
    this.demand = new Float64Array((width + 1) * (height + 1));
    x.forEach((column, pack) => this.packs[y[pack] * width + column]++);
  }

  /** Moves one pack between two positions, and returns the change in rent. */
  move(from: number, to: number): number {
    return this.rent[to] * this.packs[to]++ - this.rent[from] * --this.packs[from];
  }

  /** Spreads each net's wire evenly over its box, and moves each rent towards what that demands. */
  update(box: Int32Array, netWeight: Float32Array): void {
    const { demand, rent } = this;
    const { width, height } = this.problem.grid;
    const { wireSupply } = this.problem.geometry;
    const stride = width + 1;
    demand.fill(0);
    for (let net = 0, at = 0; net < netWeight.length; net++, at += 4) {
      const columns = box[at + 1] - box[at] + 1;
      const rows = box[at + 3] - box[at + 2] + 1;
      const share = (netWeight[net] * (columns + rows - 2)) / (columns * rows);
      // Marks at the corners, which the sums below turn into the filled box.
      const corner = box[at + 2] * stride + box[at];
      demand[corner] += share;
      demand[corner + columns] -= share;
      demand[corner + rows * stride] -= share;
      demand[corner + rows * stride + columns] += share;
    }
    for (let y = 0; y < height; y++) {
      for (let x = 0, row = 0; x < width; x++) {
        row += demand[y * stride + x];
        const here = (demand[y * stride + x] = row + (y > 0 ? demand[(y - 1) * stride + x] : 0));
        rent[y * width + x] = Math.max(rent[y * width + x] + RAISE * (here / wireSupply - 1), 0);
      }
    }
  }
}
