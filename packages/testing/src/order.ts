import type { Logic } from '@weft/device';

/**
 * Groups gates into strongly connected components (Tarjan), each after those that it reads. A loop
 * keeps the order of `gates`, so how it settles does not depend on the logic around it.
 */
export function evaluationOrder(gates: readonly Logic[]): number[][] {
  const driver = new Map(gates.map((gate, index) => [gate.output, index]));
  const entered = new Map<number, number>();
  const stack: number[] = [];
  const groups: number[][] = [];

  const visit = (gate: number): number => {
    const known = entered.get(gate);
    if (known !== undefined) return known;
    const depth = stack.push(gate) - 1;
    entered.set(gate, depth);
    let low = depth;
    for (const net of gates[gate].inputs) {
      const source = driver.get(net);
      if (source !== undefined) low = Math.min(low, visit(source));
    }
    if (low < depth) return low;
    const group = stack.splice(depth).sort((a, b) => a - b);
    for (const member of group) entered.set(member, Infinity);
    groups.push(group);
    return Infinity;
  };
  gates.forEach((_, gate) => visit(gate));
  return groups;
}
