import type { Register } from '@weft/device';
import { CONST0, CONST1 } from '@weft/ir';
import type { Circuit } from './circuit.ts';
import { isFree, sortLogic, type Node } from './graph.ts';
import type { Truth } from './truth.ts';

/** The nets that never change, and their values. */
type Constants = Map<string | undefined, number>;

/**
 * Finds the cells whose output never leaves its power-up value. It supposes that of every register, and
 * withdraws the claim wherever the inputs do not bear it out (as in Wegman and Zadeck's conditional constant
 * propagation). So it also finds registers that only hold each other still.
 */
export function findConstants(circuit: Circuit): Map<Node, number> {
  const known: Constants = new Map([
    [CONST0, 0],
    [CONST1, 1],
  ]);
  const free = circuit.nodes.filter((node) => isFree(node) && node.outputs.length === 1);
  const registers = free.filter((node) => node.register);
  for (const { register } of registers) if (register) known.set(register.output, register.init);
  for (const node of sortLogic(free)) {
    const value = node.truth && isFree(node) ? valueOf(node.truth, known) : undefined;
    if (value !== undefined) known.set(node.outputs[0].name, value);
  }

  const pending = new Set(registers);
  for (const node of pending) {
    pending.delete(node);
    const { truth, register, outputs } = node;
    if (truth ? valueOf(truth, known) !== undefined : register && staysPut(register, known)) continue;
    known.delete(outputs[0].name);
    for (const load of outputs[0].loads) {
      if (load.outputs.length === 1 && known.has(load.outputs[0].name)) pending.add(load);
    }
  }

  const constants = new Map<Node, number>();
  for (const node of free) {
    const value = known.get(node.outputs[0].name);
    if (value !== undefined) constants.set(node, value);
  }
  return constants;
}

/** The value of a function, if the known inputs decide it. */
function valueOf({ inputs, rows }: Truth, known: Constants): number | undefined {
  let ones = 0;
  let unknown = 0;
  for (let k = 0; k < inputs.length; k++) {
    const value = known.get(inputs[k]);
    if (value === undefined) unknown |= 1 << k;
    else ones |= value << k;
  }
  for (let subset = unknown; subset > 0; subset = (subset - 1) & unknown) {
    if (rows[ones | subset] !== rows[ones]) return undefined;
  }
  return rows[ones];
}

/** Whether nothing can load a register with the opposite of its initial value. */
function staysPut({ clock, data, enable, reset, init }: Register, known: Constants): boolean {
  const clocked = !known.has(clock);
  const enabled = known.get(enable ?? CONST1) !== 0;
  if (reset && known.get(reset.net) !== 0) {
    const acts = reset.async || (clocked && (enabled || !reset.needsEnable));
    if (acts && reset.value !== init) return false;
    if (known.get(reset.net) === 1) return true;
  }
  return !clocked || !enabled || known.get(data) === init;
}
