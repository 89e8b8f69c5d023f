/** A four-way heap of integers by cost, which allocates only to grow. */
export class MinHeap {
  size = 0;
  private costs = new Float32Array(1024);
  private items = new Int32Array(1024);

  /** The least cost. The heap must not be empty. */
  get least(): number {
    return this.costs[0];
  }

  push(cost: number, item: number): void {
    if (this.size === this.items.length) this.grow();
    const { costs, items } = this;
    let at = this.size++;
    while (at > 0) {
      const parent = (at - 1) >> 2;
      if (costs[parent] <= cost) break;
      costs[at] = costs[parent];
      items[at] = items[parent];
      at = parent;
    }
    costs[at] = cost;
    items[at] = item;
  }

  pop(): number {
    const { costs, items } = this;
    const top = items[0];
    const size = --this.size;
    const cost = costs[size];
    let at = 0;
    for (let first = 1; first < size; first = 4 * at + 1) {
      let child = first;
      for (let other = first + 1, end = Math.min(first + 4, size); other < end; other++)
        if (costs[other] < costs[child]) child = other;
      if (costs[child] >= cost) break;
      costs[at] = costs[child];
      items[at] = items[child];
      at = child;
    }
    costs[at] = cost;
    items[at] = items[size];
    return top;
  }

  private grow(): void {
    const [costs, items] = [new Float32Array(2 * this.size), new Int32Array(2 * this.size)];
    costs.set(this.costs);
    items.set(this.items);
    [this.costs, this.items] = [costs, items];
  }
}
