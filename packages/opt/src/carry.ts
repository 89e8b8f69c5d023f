import type { Node, Wire } from './graph.ts';

export function isCarry(node: Node | undefined): boolean {
  return node?.primitive.category === 'carry';
}

export function touchesCarry({ driver, carries }: Wire): boolean {
  return isCarry(driver) || Boolean(carries?.size);
}

/**
 * Whether a LUT belongs beside a carry cell: it reads a carry's output, or two of a carry's inputs, of which
 * one may be a constant. A family packs such a pair into one slot, by rules about pins that the passes do not
 * know. So they keep the LUT's carry nets on their pins, and fold it into no other LUT.
 */
export function isBesideCarry(lut: Node): boolean {
  const reads = (net: string): boolean => lut.truth?.inputs.includes(net) ?? false;
  for (const { driver, carries } of lut.inputs) {
    if (isCarry(driver)) return true;
    for (const carry of carries ?? []) {
      const operands = carry.truth?.inputs ?? carry.inputs.map(({ name }) => name);
      if (operands.filter(reads).length >= 2) return true;
    }
  }
  return false;
}

/** Whether a LUT drives a wide multiplexer or a block of carries, each input of which needs a LUT to itself. */
export function feedsHardLogic({ outputs }: Node): boolean {
  const isHard = ({ transparent, truth, primitive }: Node): boolean =>
    transparent && !truth && (primitive.category === 'carry' || 'S' in primitive.pins);
  return outputs.some(({ loads }) => [...loads].some(isHard));
}
