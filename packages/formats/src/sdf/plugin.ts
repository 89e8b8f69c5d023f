import fs from 'node:fs';
import path from 'node:path';
import { WeftError } from '@weft/ir';
import { definePass, defineStep, flag, type Plugin } from '@weft/pipeline';
import { z } from 'zod';
import { printSdf } from './print.ts';

const options = z.object({
  file: z.string().min(1).meta({ description: 'The file to write.', positional: true }),
  force: flag('Replace a file that exists.'),
  processCorner: z.enum(['slow', 'fast']).default('slow').describe('The corner whose delays are written.'),
  cell: z.string().min(1).optional().describe('Write only this hierarchical cell.'),
  renameTop: z.string().min(1).optional().describe('The name that write_verilog gave the module.'),
  mode: z
    .enum(['timesim', 'sta'])
    .default('timesim')
    .describe("sta adds each PLL's delay, less its feedback loop's. timesim checks each data edge apart."),
});

const sdf = definePass({
  name: 'sdf',
  version: '1.0.0',
  summary: 'Writes the delays and timing checks of one corner as SDF 3.0.',
  options,
  needs: 'netlist',
  run(design, { file, force, ...choices }, context) {
    if (!force && fs.existsSync(path.resolve(context.cwd, file)))
      throw new WeftError('SDF 1-1', `'${file}' exists. Use -force to replace it.`);
    context.writeFile(file, printSdf(design, context.part(design.part), choices));
    return design;
  },
});

const writeSdf = defineStep({
  name: 'write_sdf',
  summary: 'Writes the delays of the netlist that write_verilog -mode timesim or sta writes.',
  options,
  plan: (given) => [{ pass: 'sdf', options: given }],
});

export const sdfPlugin: Plugin = { passes: [sdf], steps: [writeSdf] };
