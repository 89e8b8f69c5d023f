import { definePass, defineStep, type Plugin } from '@weft/pipeline';
import { z } from 'zod';
import { implementation } from '../facade.ts';

const options = z.object({
  file: z.string().min(1).meta({ description: 'A .bit, .bin or FASM file.', positional: true }),
  part: z.string().optional().describe('The part. A .bit names its own, but not its speed grade.'),
});

const readback = definePass({
  name: 'readback',
  version: '1.0.0',
  summary: 'Decodes a 7-series bitstream into a placed and routed design.',
  options,
  needs: 'sources',
  yields: () => 'routed',
  run: (_, { file, part }, context) => implementation().readDesign(file, part, context),
});

const readBitstream = defineStep({
  name: 'read_bitstream',
  summary: 'Opens a 7-series bitstream as a placed and routed design of primitives.',
  options,
  plan: (given) => [{ pass: 'readback', options: given }],
});

export const readbackPlugin: Plugin = { passes: [readback], steps: [readBitstream] };
