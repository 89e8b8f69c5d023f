/** Many short lists of integers in one array. List `i` runs from `start[i]` to `start[i + 1]`. */
export class Lists {
  constructor(
    readonly start: Int32Array,
    readonly items: Int32Array,
  ) {}

  /** For each key, the positions at which it stands in `keys`. Negative keys are left out. */
  static grouping(keys: Int32Array, keyCount: number): Lists {
    const start = new Int32Array(keyCount + 2);
    for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) start[keys[i] + 2]++;
    for (let key = 2; key < start.length; key++) start[key] += start[key - 1];
    const items = new Int32Array(start[keyCount + 1]);
    for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) items[start[keys[i] + 1]++] = i;
    return new Lists(start.subarray(0, keyCount + 1), items);
  }

  get count(): number {
    return this.start.length - 1;
  }

  size(list: number): number {
    return this.start[list + 1] - this.start[list];
  }

  at(list: number): Int32Array {
    return this.items.subarray(this.start[list], this.start[list + 1]);
  }

  /** For each item, the lists that hold it. */
  inverse(itemCount: number): Lists {
    const owner = new Int32Array(this.items.length);
    for (let list = 0; list < this.count; list++) owner.fill(list, this.start[list], this.start[list + 1]);
    const { start, items } = Lists.grouping(this.items, itemCount);
    for (let i = 0; i < items.length; i++) items[i] = owner[items[i]];
    return new Lists(start, items);
  }
}
