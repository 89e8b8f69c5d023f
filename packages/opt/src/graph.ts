import type { Primitive, Register } from '@weft/device';
import type { Cell } from '@weft/ir';
import type { Truth } from './truth.ts';

/** A cell while a pass works on it. */
export interface Node {
  /** Rises in name order. */
  readonly id: number;
  cell: Cell;
  primitive: Primitive;
  /** For a LUT or a carry bit. */
  truth: Truth | undefined;
  register: Register | undefined;
  /** A change at an input may reach an output with no clock. */
  transparent: boolean;
  /** Constants are left out, and a wire stands once for each pin. */
  inputs: Wire[];
  outputs: Wire[];
  /** Why it must stay as it is, even with nothing to drive. */
  protection: string | undefined;
  /** It is on a combinational loop, where delays decide the behaviour. */
  inLoop: boolean;
  removed: boolean;
}

export interface Wire {
  readonly id: number;
  readonly name: string;
  driver: Node | undefined;
  readonly loads: Set<Node>;
  /** The carry cells among the loads, so that asking about them does not cost the whole fanout. */
  carries: Set<Node> | undefined;
  /** A port or a constraint needs its value. */
  observed: boolean;
}

/** Whether a pass may rewrite the cell, and use what it computes to rewrite its loads. */
export function isFree(node: Node): boolean {
  return node.protection === undefined && !node.inLoop && !node.removed;
}

export function isFreeLut(node: Node | undefined): node is Node & { truth: Truth } {
  return node?.truth !== undefined && node.primitive.category === 'lut' && isFree(node);
}

/** In name order, so that no result depends on the order of earlier edits. */
export function loadsOf(wire: Wire): Node[] {
  return [...wire.loads].sort((a, b) => a.id - b.id);
}

const UNSEEN = -1;
const SORTED = 0x7fffffff;

/**
 * Sorts the transparent cells so that drivers come before their loads, and sets `inLoop`. This is Tarjan's
 * algorithm with its own stack, since a carry chain may be longer than the call stack is deep.
 */
export function sortLogic(nodes: readonly Node[]): Node[] {
  const order: Node[] = [];
  const depths = new Int32Array((nodes.at(-1)?.id ?? 0) + 1).fill(UNSEEN);
  const open: Node[] = [];
  const path: { node: Node; next: number; depth: number; low: number }[] = [];
  const enter = (node: Node): void => {
    const depth = open.push(node) - 1;
    depths[node.id] = depth;
    path.push({ node, next: 0, depth, low: depth });
  };

  for (const root of nodes) {
    if (depths[root.id] === UNSEEN && root.transparent) enter(root);
    while (path.length > 0) {
      const top = path[path.length - 1];
      if (top.next < top.node.inputs.length) {
        const { driver } = top.node.inputs[top.next++];
        if (!driver?.transparent) continue;
        if (driver === top.node) driver.inLoop = true;
        const depth = depths[driver.id];
        if (depth === UNSEEN) enter(driver);
        else top.low = Math.min(top.low, depth);
        continue;
      }
      path.pop();
      if (top.low < top.depth) {
        const parent = path[path.length - 1];
        parent.low = Math.min(parent.low, top.low);
        continue;
      }
      const group = open.splice(top.depth);
      for (const member of group) {
        member.inLoop ||= group.length > 1;
        depths[member.id] = SORTED;
        order.push(member);
      }
    }
  }
  return order;
}

/** The cells in `roots`, and those that drive them through cells that `follow` accepts. */
export function fanIn(roots: Iterable<Node>, follow: (node: Node) => boolean = () => true): Set<Node> {
  const found = new Set(roots);
  for (const node of found) {
    for (const { driver } of node.inputs) if (driver && follow(driver)) found.add(driver);
  }
  return found;
}
