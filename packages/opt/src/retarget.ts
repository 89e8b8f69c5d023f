import { refuseLooseEnds, warnOfBlankLuts } from '@weft/device';
import { definePass } from '@weft/pipeline';
import { z } from 'zod';
import { isBesideCarry, isCarry, touchesCarry } from './carry.ts';
import type { Circuit } from './circuit.ts';
import { isFree, isFreeLut, type Node } from './graph.ts';
import { commonOptions, optimise } from './netlist-pass.ts';
import { express, reduce, type Truth } from './truth.ts';

export const retarget = definePass({
  name: 'retarget',
  version: '1.0.0',
  summary: 'Replace older primitives, remove buffers, and absorb inverters into LUTs and register clocks',
  needs: 'netlist',
  cacheable: true,
  options: z.object(commonOptions),
  run(design, options, context) {
    const part = context.part(design.part);
    refuseLooseEnds(design, part.library);
    warnOfBlankLuts(design, part.library, context.log);
    const native = part.retarget?.(design) ?? design;
    return optimise('retarget', native, options, context, absorbAll);
  },
});

function absorbAll(circuit: Circuit): void {
  circuit.untilStill(() => {
    for (const node of circuit.nodes) {
      if (!isFreeLut(node) || node.outputs.length === 0 || !readsOneNet(node)) continue;
      const truth = reduce(node.truth);
      const [source] = node.inputs;
      if (truth.inputs.length !== 1 || isCarry(source.driver)) continue;
      if (truth.rows[1] === 1) circuit.replace(node, source.name);
      else absorbInverter(circuit, node, truth);
    }
  });
}

function readsOneNet({ inputs }: Node): boolean {
  return inputs.length > 0 && inputs.every((wire) => wire === inputs[0]);
}

function absorbInverter(circuit: Circuit, node: Node, inverter: Truth): void {
  const [source] = inverter.inputs;
  const [inverted] = node.outputs;
  const loads = [...inverted.loads];
  for (const load of loads) {
    const { register } = load;
    if (isFreeLut(load)) {
      // The LUT must go on reading the net that its carry reads.
      if (touchesCarry(inverted) && isBesideCarry(load)) continue;
      const inputs = load.truth.inputs.map((net) => (net === inverted.name ? source : net));
      const definition = (net: string): Truth | undefined => (net === inverted.name ? inverter : undefined);
      circuit.rewriteLut(load, express(load.truth, inputs, definition));
    } else if (register?.clock === inverted.name && isFree(load)) {
      const body = circuit.library.flipFlop({
        ...register,
        clock: source,
        fallingEdge: !register.fallingEdge,
      });
      if (body) circuit.rewrite(load, body);
    }
  }
  if (loads.length > 0) circuit.release(node);
}
