import { definePass } from '@weft/pipeline';
import { z } from 'zod';
import type { Circuit } from './circuit.ts';
import { fanIn, type Node } from './graph.ts';
import { commonOptions, optimise } from './netlist-pass.ts';

export const sweep = definePass({
  name: 'sweep',
  version: '1.0.0',
  summary: 'Remove the cells and nets that no output depends on',
  needs: 'netlist',
  cacheable: true,
  options: z.object(commonOptions),
  run: (design, options, context) => optimise('sweep', design, options, context, removeDead),
});

function removeDead(circuit: Circuit): void {
  const needed = fanIn(circuit.nodes.filter(isRoot));
  for (const node of circuit.nodes) if (!needed.has(node)) circuit.remove(node);
  circuit.removeUnusedNets();
}

function isRoot({ cell, primitive, protection, outputs, truth, register }: Node): boolean {
  if (protection || primitive.sideEffects || outputs.some((wire) => wire.observed)) return true;
  // A cell on a pad sets that pin up, and a bidirectional pin may drive its net.
  const reachesOut = (pin: string): boolean =>
    primitive.pins[pin].pad === true || primitive.pins[pin].direction === 'inout';
  return !truth && !register && Object.keys(cell.pins).some(reachesOut);
}
