import { NONE } from '@weft/device';

/** The edges of a timing graph, as they are gathered. */
export class EdgeList {
  readonly from: number[] = [];
  readonly to: number[] = [];
  readonly sense: number[] = [];
  readonly isWire: number[] = [];
  readonly slow: number[] = [];
  readonly fast: number[] = [];

  add(from: number, to: number, sense: number, isWire: number, slow: number, fast: number): void {
    this.from.push(from);
    this.to.push(to);
    this.sense.push(sense);
    this.isWire.push(isWire);
    this.slow.push(slow);
    this.fast.push(fast);
  }

  /** A depth-first search towards the inputs. It leaves out the edges that close loops. */
  sort(nodeCount: number): { nodes: Int32Array; order: number[]; loops: number[] } {
    const { from, to } = this;
    const head = new Int32Array(nodeCount).fill(NONE);
    const next = new Int32Array(from.length);
    for (let edge = from.length - 1; edge >= 0; edge--) {
      next[edge] = head[to[edge]];
      head[to[edge]] = edge;
    }
    const [OPEN, DONE] = [1, 2];
    const state = new Uint8Array(nodeCount);
    const cursor = head.slice();
    const order: number[] = [];
    const stack: number[] = [];
    const loops: number[] = [];
    const nodes = new Int32Array(nodeCount);
    let done = 0;
    // Starting from the ends enters each loop at its output, so the cut falls on the feedback edge,
    // and the paths into and out of the loop stay whole.
    const feeds = new Uint8Array(nodeCount);
    for (const node of from) feeds[node] = 1;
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
    return { nodes, order, loops };
  }
}
