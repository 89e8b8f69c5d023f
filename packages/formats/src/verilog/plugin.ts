import fs from 'node:fs';
import path from 'node:path';
import { WeftError } from '@weft/ir';
import { definePass, defineStep, flag, type Plugin } from '@weft/pipeline';
import { z } from 'zod';
import { printVerilog } from './print.ts';
import { moduleOf } from './scope.ts';

const FILE = 'The file to write. A name that ends in neither .v, .ver nor .sv is a folder for TOP.v.';

const options = z.object({
  file: z.string().min(1).meta({ description: FILE, positional: true }),
  force: flag('Replace a file that exists.'),
  cell: z.string().min(1).optional().describe('Write only this hierarchical cell.'),
  mode: z
    .enum(['design', 'funcsim', 'timesim', 'sta'])
    .default('design')
    .describe('funcsim and timesim add a time scale. The netlist is the same in all.'),
  sdfAnno: z
    .enum(['true', 'false', '1', '0'])
    .default('false')
    .describe('With -mode timesim, have the module load its delays with $sdf_annotate.'),
  sdfFile: z.string().min(1).optional().describe('The file that it loads. By default, this one with .sdf.'),
  renameTop: z.string().min(1).optional().describe('Another name for the module.'),
});

function makeFolder(folder: string): void {
  try {
    fs.mkdirSync(folder, { recursive: true });
  } catch {
    throw new WeftError('Verilog 1-2', `'${folder}' does not end in .v, and cannot be made a folder.`);
  }
}

const verilog = definePass({
  name: 'verilog',
  version: '1.0.0',
  summary: 'Writes the netlist as one flat module of structural Verilog.',
  options,
  needs: 'netlist',
  run(design, { file: given, force, cell, mode, sdfAnno, sdfFile, renameTop: newName }, context) {
    const annotates = sdfAnno === 'true' || sdfAnno === '1';
    if (annotates && mode !== 'timesim') throw new WeftError('Verilog 1-5', '-sdf_anno needs -mode timesim.');
    if (sdfFile !== undefined && !annotates)
      throw new WeftError('Verilog 1-5', '-sdf_file needs -sdf_anno true.');
    const { library } = context.part(design.part);
    const { netlist, name: ownName } = moduleOf(design, library, cell);
    const renameTop = newName ?? ownName;
    const isFolder = !/\.(v|ver|sv)$/i.test(given);
    const name = isFolder ? path.join(given, `${renameTop.replace(/[^\w$-]/g, '_')}.v`) : given;
    if (!force && fs.existsSync(path.resolve(context.cwd, name)))
      throw new WeftError('Verilog 1-3', `'${name}' exists. Use -force to replace it.`);
    const module = printVerilog(
      netlist,
      library,
      renameTop,
      annotates ? (sdfFile ?? name.replace(/\.\w+$/, '.sdf')) : undefined,
    );
    if (isFolder) makeFolder(path.resolve(context.cwd, given));
    const scale = mode.endsWith('sim') ? '`timescale 1ps / 1ps\n' : '';
    context.writeFile(name, `// Written by Weft for ${design.part}.\n${scale}\n${module}`);
    return design;
  },
});

const writeVerilog = defineStep({
  name: 'write_verilog',
  summary: 'Writes the netlist of primitives as structural Verilog.',
  options,
  plan: (given) => [{ pass: 'verilog', options: given }],
});

export const verilogPlugin: Plugin = { passes: [verilog], steps: [writeVerilog] };
