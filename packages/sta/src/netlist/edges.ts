import { NONE, type Delay } from '@weft/device';
import { IntList } from '../int-list.ts';

/** The edges of a timing graph, as they are gathered. */
export class EdgeList {
  readonly from: IntList;
  readonly to: IntList;
  readonly sense: IntList;
  /** Absent for a wire. */
  readonly delay: (Delay | undefined)[] = [];

  constructor(capacity: number) {
    [this.from, this.to, this.sense] = [capacity, capacity, capacity].map((size) => new IntList(size));
  }

  add(from: number, to: number, sense: number, delay: Delay | undefined): void {
    this.from.push(from);
    this.to.push(to);
    this.sense.push(sense);
    this.delay.push(delay);
  }

  /** A depth-first search towards the inputs. It leaves out the edges that close loops. */
  sort(nodeCount: number): { nodes: Int32Array; order: Int32Array; loops: number[] } {
    const [from, to] = [this.from.done(), this.to.done()];
    const head = new Int32Array(nodeCount).fill(NONE);
    const next = new Int32Array(from.length);
    for (let edge = from.length - 1; edge >= 0; edge--) {
      next[edge] = head[to[edge]];
      head[to[edge]] = edge;
    }
    const [OPEN, DONE] = [1, 2];
    const state = new Uint8Array(nodeCount);
    const cursor = head.slice();
    const order = new IntList(from.length);
    const stack: number[] = [];
    const loops: number[] = [];
    const nodes = new Int32Array(nodeCount);
    let done = 0;
    // Starting from the ends enters each loop at its output, so the cut falls on the feedback edge,
    // and the paths into and out of the loop stay whole.
    const feeds = new Uint8Array(nodeCount);
    for (let edge = 0; edge < from.length; edge++) feeds[from[edge]] = 1;
    for (let i = 0; i < 2 * nodeCount; i++) {
      const root = i % nodeCount;
      if (i < nodeCount && feeds[root]) continue;
      if (state[root] === 0) stack.push(root);
      while (stack.length > 0) {
        const node = stack[stack.length - 1];
        state[node] = OPEN;
        const edge = cursor[node];
        if (edge !== NONE) {
          cursor[node] = next[edge];
          if (state[from[edge]] === 0) stack.push(from[edge]);
          continue;
        }
        for (let incoming = head[node]; incoming !== NONE; incoming = next[incoming]) {
          if (state[from[incoming]] === DONE) order.push(incoming);
          else loops.push(incoming);
        }
        state[node] = DONE;
        nodes[done++] = node;
        stack.pop();
      }
    }
    return { nodes, order: order.done(), loops };
  }
}
