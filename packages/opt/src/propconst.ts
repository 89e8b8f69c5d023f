import { definePass } from '@weft/pipeline';
import { z } from 'zod';
import type { Circuit } from './circuit.ts';
import { findConstants } from './constants.ts';
import { commonOptions, optimise } from './netlist-pass.ts';
import { simplify } from './simplify.ts';
import { constantNet } from './truth.ts';

export const propconst = definePass({
  name: 'propconst',
  version: '1.0.0',
  summary: 'Propagate constants through logic and registers, and drop the inputs that no longer matter',
  needs: 'netlist',
  cacheable: true,
  options: z.object(commonOptions),
  run: (design, options, context) => optimise('propconst', design, options, context, propagate),
});

function propagate(circuit: Circuit): void {
  // The local rules and the search each uncover work for the other.
  let touched = circuit.nodes;
  do {
    simplify(circuit, touched);
    touched = findConstants(circuit).flatMap(({ node, value }) => circuit.replace(node, constantNet(value)));
  } while (touched.length > 0);
}
