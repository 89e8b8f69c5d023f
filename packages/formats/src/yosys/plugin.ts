import path from 'node:path';
import { definePass, defineStep, type Plugin } from '@weft/pipeline';
import { z } from 'zod';
import { nameModules } from '../netlist/naming.ts';
import { hierarchyOf } from '../netlist/designs.ts';
import { fileOptions, writeFiles } from '../netlist/writing.ts';
import { printYosysJson, yosysName } from './print.ts';

const options = z.object(fileOptions('The file to write. With no extension, .json is added'));

const json = definePass({
  name: 'json',
  version: '1.0.0',
  summary: "Writes the netlist as Yosys's JSON.",
  options,
  needs: 'netlist',
  run(design, { file, force, cell }, context) {
    const { library } = context.part(design.part);
    const top = nameModules(hierarchyOf(design, context, cell), library, { spell: yosysName });
    writeFiles(context, [[path.extname(file) === '' ? `${file}.json` : file, printYosysJson(top, library)]], {
      force,
    });
    return design;
  },
});

const step = defineStep({
  name: 'write_json',
  summary: 'Writes the netlist of primitives as JSON, for Yosys, nextpnr or read_json.',
  options,
  plan: (given) => [{ pass: 'json', options: given }],
});

export const jsonPlugin: Plugin = { passes: [json], steps: [step] };
