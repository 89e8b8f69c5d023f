import { NONE, type Demand } from '@weft/device';
import type { Fence } from './floorplan.ts';

/** The route of one net. Each entry is a node, and comes after the entry that feeds it. */
export class Tree {
  size = 0;
  node: Int32Array;
  /** The PIP into the node, and the entry that it comes from. */
  pip: Int32Array;
  parent: Int32Array;
  /** From the source to entering the node. */
  delay: Int32Array;
  /** By sink: the entry at which it is reached, or `NONE`, and its whole delay. */
  readonly sinkEntry: Int32Array;
  readonly sinkDelay: Int32Array;

  /** The first `locked` entries are never ripped up. */
  constructor(
    readonly demand: Demand,
    readonly locked: number,
    readonly fence?: Fence,
  ) {
    const sinks = demand.sinks.length;
    const capacity = 4 * sinks + 4;
    // One buffer for all six: making a buffer costs far more than making a view.
    const store = new Int32Array(4 * capacity + 2 * sinks);
    this.node = store.subarray(0, capacity);
    this.pip = store.subarray(capacity, 2 * capacity);
    this.parent = store.subarray(2 * capacity, 3 * capacity);
    this.delay = store.subarray(3 * capacity, 4 * capacity);
    this.sinkEntry = store.subarray(4 * capacity, 4 * capacity + sinks).fill(NONE);
    this.sinkDelay = store.subarray(4 * capacity + sinks);
  }

  add(node: number, pip: number, parent: number, delay: number): number {
    if (this.size === this.node.length) this.grow();
    this.node[this.size] = node;
    this.pip[this.size] = pip;
    this.parent[this.size] = parent;
    this.delay[this.size] = delay;
    return this.size++;
  }

  /** Drops the entries that lead to no reached sink, and gives their nodes back. `scratch` must hold `size` entries. */
  prune(occupancy: Uint16Array, scratch: Int32Array): void {
    const { node, pip, parent, delay, sinkEntry, size } = this;
    scratch.fill(1, 0, this.locked).fill(0, this.locked, size);
    for (let sink = 0; sink < sinkEntry.length; sink++)
      for (let entry = sinkEntry[sink]; entry !== NONE && !scratch[entry]; entry = parent[entry])
        scratch[entry] = 1;
    let kept = 0;
    for (let entry = 0; entry < size; entry++) {
      if (!scratch[entry]) {
        occupancy[node[entry]]--;
        continue;
      }
      // From here on, `scratch` holds where each entry went.
      scratch[entry] = kept;
      node[kept] = node[entry];
      pip[kept] = pip[entry];
      delay[kept] = delay[entry];
      parent[kept++] = entry === 0 ? NONE : scratch[parent[entry]];
    }
    this.size = kept;
    for (let sink = 0; sink < sinkEntry.length; sink++)
      if (sinkEntry[sink] !== NONE) sinkEntry[sink] = scratch[sinkEntry[sink]];
  }

  pips(): number[] {
    const pips: number[] = [];
    for (let entry = 1; entry < this.size; entry++) pips.push(this.pip[entry]);
    return pips;
  }

  private grow(): void {
    for (const field of ['node', 'pip', 'parent', 'delay'] as const) {
      const larger = new Int32Array(2 * this.size);
      larger.set(this[field]);
      this[field] = larger;
    }
  }
}
