import path from 'node:path';
import { WeftError } from '@weft/ir';
import { definePass, defineStep, fileKind, type Plugin } from '@weft/pipeline';
import { z } from 'zod';
import { hierarchyOf } from '../netlist/designs.ts';
import { fileNameOf, fileOptions, writeFiles } from '../netlist/writing.ts';
import { printEdif } from './print.ts';

const options = z.object(
  fileOptions('The file to write. With no extension, .edn is added. With -cell, it may be a folder'),
);

/** With `cell`, what is not the name of a netlist must be a folder, in which the file is called after the cell. */
function fileFor(given: string, cell: string | undefined, cwd: string): string {
  const isFolder = fileKind(path.resolve(cwd, given)) === 'folder';
  if (cell === undefined) return path.extname(given) === '' && !isFolder ? `${given}.edn` : given;
  if (isFolder) return path.join(given, `${fileNameOf(cell)}.edn`);
  if (/\.(edn|edf|edif)$/i.test(given)) return given;
  throw new WeftError(
    'EDIF 1-6',
    `write_edif -cell needs a folder that exists or the name of an EDIF file, not '${given}'.`,
  );
}

const edif = definePass({
  name: 'edif',
  version: '1.0.0',
  summary: 'Writes the netlist as EDIF 2 0 0.',
  options,
  needs: 'netlist',
  run(design, { file, force, cell }, context) {
    const { library } = context.part(design.part);
    const text = printEdif(hierarchyOf(design, context, cell), library, design.part);
    writeFiles(context, [[fileFor(file, cell, context.cwd), text]], { force });
    return design;
  },
});

const step = defineStep({
  name: 'write_edif',
  summary: 'Writes the netlist of primitives as EDIF.',
  differs: '-pblocks is refused, since Weft has no Pblocks.',
  options: options.extend({
    pblocks: z.string().optional().describe('Not supported'),
    securityMode: z
      .enum(['multifile', 'all'])
      .optional()
      .meta({ description: 'Where encrypted cells go', noEffect: 'a design in Weft has none' }),
  }),
  plan({ file, force, cell, pblocks }) {
    if (pblocks !== undefined)
      throw new WeftError(
        'EDIF 1-6',
        'write_edif -pblocks is not supported: Weft has no Pblocks. Use -cell.',
      );
    return [{ pass: 'edif', options: { file, force, cell } }];
  },
});

export const edifPlugin: Plugin = { passes: [edif], steps: [step] };
