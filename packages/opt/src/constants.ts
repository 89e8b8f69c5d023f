import type { Register } from '@weft/device';
import { CONST0, CONST1 } from '@weft/ir';
import type { Circuit } from './circuit.ts';
import { isFree, type Node } from './graph.ts';
import type { Truth } from './truth.ts';

// What is known of a net, besides 0 and 1. Knowledge moves only from UNSEEN to a bit to VARIES.
const VARIES = 2;
const UNSEEN = 3;

type Reader = (net: string) => number;

/**
 * Finds the cells whose output never leaves its power-up value. It supposes that of every register, and
 * withdraws the claim wherever the inputs do not bear it out (as in Wegman and Zadeck's conditional constant
 * propagation). So it also finds registers that only hold each other still.
 */
export function findConstants(circuit: Circuit): { node: Node; value: number }[] {
  const [zero, one] = [circuit.wire(CONST0), circuit.wire(CONST1)];
  const values = new Uint8Array(circuit.wireCount).fill(VARIES);
  values[zero.id] = 0;
  values[one.id] = 1;
  const read: Reader = (net) => values[circuit.wire(net).id];

  const suspects = circuit.nodes.filter(
    (node) => isFree(node) && node.outputs.length === 1 && (node.truth ?? node.register),
  );
  const queue = [...suspects];
  const queued = new Uint8Array((circuit.nodes.at(-1)?.id ?? 0) + 1);
  for (const { id, register, outputs } of suspects) {
    values[outputs[0].id] = register?.init ?? UNSEEN;
    queued[id] = 1;
  }

  for (let at = 0; at < queue.length; at++) {
    const { id, truth, register, inputs, outputs } = queue[at];
    queued[id] = 0;
    if (inputs.some((wire) => values[wire.id] === UNSEEN)) continue;
    const value = truth
      ? valueOf(truth, read)
      : register && staysPut(register, read)
        ? register.init
        : VARIES;
    if (value === values[outputs[0].id]) continue;
    values[outputs[0].id] = value;
    for (const load of outputs[0].loads) {
      if (queued[load.id] || load.outputs.length !== 1 || values[load.outputs[0].id] === VARIES) continue;
      queued[load.id] = 1;
      queue.push(load);
    }
  }
  return suspects
    .filter(({ outputs }) => values[outputs[0].id] < VARIES)
    .map((node) => ({ node, value: values[node.outputs[0].id] }));
}

function valueOf({ inputs, rows }: Truth, read: Reader): number {
  let ones = 0;
  let unknown = 0;
  for (let k = 0; k < inputs.length; k++) {
    const value = read(inputs[k]);
    if (value === VARIES) unknown |= 1 << k;
    else ones |= value << k;
  }
  for (let subset = unknown; subset > 0; subset = (subset - 1) & unknown) {
    if (rows[ones | subset] !== rows[ones]) return VARIES;
  }
  return rows[ones];
}

/** Whether nothing can load a register with the opposite of its initial value. */
function staysPut({ clock, data, enable, reset, init }: Register, read: Reader): boolean {
  const clocked = read(clock) === VARIES;
  const enabled = read(enable ?? CONST1) !== 0;
  if (reset && read(reset.net) !== 0) {
    const acts = reset.async || (clocked && (enabled || !reset.needsEnable));
    if (acts && reset.value !== init) return false;
    if (read(reset.net) === 1) return true;
  }
  return !clocked || !enabled || read(data) === init;
}
