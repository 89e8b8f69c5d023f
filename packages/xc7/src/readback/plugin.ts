import path from 'node:path';
import { rows, WeftError } from '@weft/ir';
import { definePass, defineStep, type Plugin } from '@weft/pipeline';
import { z } from 'zod';
import { findPartInfo } from '../data/parts.ts';
import { decodeDesign } from './design.ts';
import { loadConfiguration } from './load.ts';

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
  run(_, { file, part: written }, context) {
    const given = written === undefined ? undefined : findPartInfo(context.part(written).name);
    if (written !== undefined && !given)
      throw new WeftError(
        'Readback 1-3',
        `read_bitstream reads only 7-series bitstreams, not one for ${written}.`,
      );
    const configuration = loadConfiguration(path.resolve(context.cwd, file), given, context.log);
    const design = decodeDesign(configuration, context.part(configuration.target.info.name), context.log);
    const [cells, ports] = [rows(design.netlist.cells).length, rows(design.netlist.ports).length];
    context.log.info('Readback 1-5', `Read ${cells} cells and ${ports} ports for ${design.part}.`);
    return design;
  },
});

const readBitstream = defineStep({
  name: 'read_bitstream',
  summary: 'Opens a 7-series bitstream as a placed and routed design of primitives.',
  options,
  plan: (given) => [{ pass: 'readback', options: given }],
});

export const readbackPlugin: Plugin = { passes: [readback], steps: [readBitstream] };
