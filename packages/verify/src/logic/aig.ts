import { Random } from '@weft/pipeline';

/** Twice a node's number, plus one for its complement. */
export type Literal = number;
export const FALSE: Literal = 0;
export const TRUE: Literal = 1;

/** Values of input nodes. Those that are absent do not matter. */
export type Assignment = ReadonlyMap<number, 0 | 1>;

/** How many words of 32 random patterns each node carries. */
const WORDS = 4;
const INPUT = -1;

/** A literal's value in 32 patterns, given that of each node. */
export function wordOf(values: Int32Array, literal: Literal): number {
  return values[literal >> 1] ^ -(literal & 1);
}

/** 32 random bits: fair, or for a `lean` of 1 or -1 mostly ones or mostly zeros, which wide gates need. */
export function randomWord(random: Random, lean = 0): number {
  const fair = (): number => (random.int(0x10000) << 16) | random.int(0x10000);
  if (lean === 0) return fair();
  const sparse = fair() & fair() & fair() & fair();
  return lean > 0 ? ~sparse : sparse;
}

/** An and-inverter graph with structural hashing. Each node is simulated as it is made. */
export class Aig {
  readonly left: number[] = [INPUT];
  readonly right: number[] = [INPUT];
  readonly inputs: number[] = [];
  private readonly words: number[] = new Array<number>(WORDS).fill(0);
  private buckets = new Int32Array(256);
  private readonly chain: number[] = [0];
  private readonly random = new Random(1, 'aig');

  get size(): number {
    return this.left.length;
  }

  isInput(node: number): boolean {
    return this.left[node] === INPUT;
  }

  input(): Literal {
    for (let k = 0; k < WORDS; k++) this.words.push(randomWord(this.random, k < 2 ? 0 : 2 * k - 5));
    const node = this.add(INPUT, INPUT);
    this.inputs.push(node);
    return 2 * node;
  }

  and(a: Literal, b: Literal): Literal {
    if (a > b) return this.and(b, a);
    if (a === FALSE || a === (b ^ 1)) return FALSE;
    if (a === TRUE || a === b) return b;
    for (let node = this.buckets[this.bucketOf(a, b)]; node !== 0; node = this.chain[node])
      if (this.left[node] === a && this.right[node] === b) return 2 * node;
    for (let k = 0; k < WORDS; k++) this.words.push(this.word(a, k) & this.word(b, k));
    return 2 * this.add(a, b);
  }

  or(a: Literal, b: Literal): Literal {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  /**
   * A truth table, by Shannon expansion in the order of the inputs' nodes. So a function has one form, whatever
   * the order of its pins and whichever of them are inverted, repeated, tied or ignored.
   */
  table(inputs: readonly Literal[], rows: Uint8Array): Literal {
    const nodes: number[] = [];
    let base = 0;
    inputs.forEach((literal, k) => {
      base |= (literal & 1) << k;
      if (literal > TRUE && !nodes.includes(literal >> 1)) nodes.push(literal >> 1);
    });
    nodes.sort((a, b) => a - b);
    const flips = nodes.map((node) =>
      inputs.reduce((mask, each, k) => mask | (+(each >> 1 === node) << k), 0),
    );
    const expand = (count: number, row: number): Literal =>
      count === 0
        ? rows[row]
        : this.choose(
            2 * nodes[count - 1],
            expand(count - 1, row),
            expand(count - 1, row ^ flips[count - 1]),
          );
    return expand(nodes.length, base);
  }

  /** Equal for literals that agree in all the patterns. */
  fingerprint(literal: Literal): number {
    let hash = 0;
    for (let k = 0; k < WORDS; k++) hash = mix(hash, this.word(literal, k));
    return hash;
  }

  /** The value of each input in a pattern that tells two literals apart, if there is one. */
  patternBetween(a: Literal, b: Literal): ((input: number) => number) | undefined {
    for (let k = 0; k < WORDS; k++) {
      const difference = this.word(a, k) ^ this.word(b, k);
      if (difference !== 0) return (input) => (this.word(2 * input, k) >>> (31 - Math.clz32(difference))) & 1;
    }
    return undefined;
  }

  /** The value of every node in 32 patterns. */
  evaluate(ofInput: (node: number) => number, values: Int32Array = new Int32Array(this.size)): Int32Array {
    const { left, right } = this;
    for (let node = 1; node < left.length; node++)
      values[node] =
        left[node] === INPUT ? ofInput(node) : wordOf(values, left[node]) & wordOf(values, right[node]);
    return values;
  }

  private choose(select: Literal, low: Literal, high: Literal): Literal {
    if (low === high) return low;
    // A function and its complement share their nodes.
    if (low & 1) return this.choose(select, low ^ 1, high ^ 1) ^ 1;
    if (high === TRUE) return this.or(select, low);
    return this.or(this.and(select, high), this.and(select ^ 1, low));
  }

  private word(literal: Literal, k: number): number {
    return this.words[(literal >> 1) * WORDS + k] ^ -(literal & 1);
  }

  private bucketOf(a: Literal, b: Literal): number {
    return mix(mix(0, a), b) & (this.buckets.length - 1);
  }

  private add(a: Literal, b: Literal): number {
    const node = this.left.push(a) - 1;
    this.right.push(b);
    this.chain.push(0);
    const isFull = node > this.buckets.length;
    if (isFull) this.buckets = new Int32Array(4 * this.buckets.length);
    for (let each = isFull ? 1 : node; each <= node; each++) {
      if (this.isInput(each)) continue;
      const bucket = this.bucketOf(this.left[each], this.right[each]);
      this.chain[each] = this.buckets[bucket];
      this.buckets[bucket] = each;
    }
    return node;
  }
}

export function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1) + 0x7f4a7c15;
  return product ^ (product >>> 15);
}
