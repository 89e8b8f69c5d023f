import { CONST0, CONST1, isConstant } from '@weft/ir';
import { isBesideCarry, isCarry, touchesCarry } from './carry.ts';
import type { Circuit } from './circuit.ts';
import { isFree, type Node } from './graph.ts';
import { constantNet, express, isReduced, reduce, type Truth } from './truth.ts';

/** Applies the local rules to `nodes`, and to every cell that reads a net which they replace. */
export function simplify(circuit: Circuit, nodes: Iterable<Node>): void {
  const pending = new Set(nodes);
  for (const node of pending) {
    pending.delete(node);
    if (!isFree(node)) continue;
    if (node.register) simplifyRegister(circuit, node);
    const net = node.truth && simplifyLogic(circuit, node, node.truth);
    if (net !== undefined) for (const load of circuit.replace(node, net)) pending.add(load);
  }
}

/** Drops the inputs that a LUT does not need. Returns the net that the cell merely repeats, if there is one. */
function simplifyLogic(circuit: Circuit, node: Node, truth: Truth): string | undefined {
  if (node.inputs.length > 1 && isReduced(truth)) return undefined;
  const reduced = reduce(truth);
  const { inputs, rows } = reduced;
  if (inputs.length === 0) return constantNet(rows[0]);
  // A carry bit that repeats an input still links its chain, and a buffer on a carry is its way out.
  if (node.primitive.category !== 'lut') return undefined;
  if (inputs.length === 1 && rows[1] === 1 && !isCarry(circuit.wire(inputs[0]).driver)) return inputs[0];
  if (isBesideCarry(node)) {
    const stays = (net: string): boolean =>
      isConstant(net) || inputs.includes(net) || touchesCarry(circuit.wire(net));
    const inPlace = truth.inputs.map((net) => (stays(net) ? net : CONST0));
    if (!truth.inputs.every(stays)) circuit.rewriteLut(node, express(reduced, inPlace));
  } else if (!isReduced(truth)) {
    circuit.rewriteLut(node, reduced);
  }
  return undefined;
}

/** Drops an enable that is always on and a reset that is always off. */
function simplifyRegister(circuit: Circuit, node: Node): void {
  const { register } = node;
  if (!register || (register.enable !== CONST1 && register.reset?.net !== CONST0)) return;
  const body = circuit.library.flipFlop({
    ...register,
    enable: register.enable === CONST1 ? undefined : register.enable,
    reset: register.reset?.net === CONST0 ? undefined : register.reset,
  });
  // A family whose registers all have these pins gives the same cell back.
  if (body && body.type !== node.cell.type) circuit.rewrite(node, body);
}
