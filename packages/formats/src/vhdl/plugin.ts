import { WeftError } from '@weft/ir';
import { definePass, defineStep, flag, type Plugin } from '@weft/pipeline';
import { z } from 'zod';
import { flatModule, hierarchyOf } from '../netlist/designs.ts';
import { modulesUnder } from '../netlist/module.ts';
import { nameModules } from '../netlist/naming.ts';
import {
  checkPortOptions,
  fileOptions,
  fileOrFolder,
  hdlOptions,
  missingModels,
} from '../netlist/writing.ts';
import { portsOnly, primitivesFile, primitivesUnder, writeFiles } from '../netlist/writing.ts';
import { printPrimitive, VhdlPrinter } from './print.ts';

const options = z.object({
  ...fileOptions('The file to write. A name that ends in neither .vhd nor .vhdl is a folder for TOP.vhd'),
  mode: z
    .enum(['funcsim', 'port', 'pin_planning', 'synth_stub'])
    .default('funcsim')
    .describe('All but funcsim give only the ports'),
  archOnly: flag('Leave out the entity declaration of the top'),
  ...hdlOptions,
});

const vhdl = definePass({
  name: 'vhdl',
  version: '1.0.0',
  summary: 'Writes the netlist as structural VHDL.',
  options,
  needs: 'netlist',
  run(design, { file: given, force, cell, mode, archOnly, lib, renameTop, ...choices }, context) {
    const { portDiffBuffers, includeXilinxLibs, prefix = renameTop && `${renameTop}_` } = choices;
    checkPortOptions('write_vhdl', mode === 'port' || mode === 'pin_planning', portDiffBuffers);
    if (archOnly && mode !== 'funcsim')
      throw new WeftError('Verilog 1-5', 'write_vhdl -arch_only needs -mode funcsim.');
    const { library } = context.part(design.part);
    const whole =
      mode !== 'funcsim' && cell === undefined
        ? flatModule(design, library)
        : hierarchyOf(design, context, cell);
    const shown = mode === 'funcsim' ? whole : portsOnly(whole, library, portDiffBuffers);
    const top = nameModules(shown, library, { top: renameTop, prefix });

    const printer = new VhdlPrinter(library, choices.writeAllOverrides);
    printer.nameOf(top);
    const units = modulesUnder(top).flatMap((module) => {
      const { entity, architecture } = printer.print(module);
      if (module === top) return archOnly ? architecture : [entity, architecture];
      return module.isBlackBox ? [] : [entity, architecture];
    });
    const used = lib || includeXilinxLibs ? primitivesUnder(top, library) : [];
    const models = used.map(({ type }) => (includeXilinxLibs ? library.vhdlModel?.(type) : undefined));
    const lacking = includeXilinxLibs ? used.filter((_, at) => models[at] === undefined) : [];
    if (lacking.length > 0)
      throw missingModels(
        'write_vhdl',
        lacking.map(({ type }) => type),
      );
    const primitives = used.map((primitive, at) => printPrimitive(primitive, library, models[at]));

    const file = fileOrFolder(given, top.name, ['.vhd', '.vhdl']);
    const textOf = (parts: readonly string[]): string =>
      [`-- Written by Weft for ${design.part}.\n`, ...parts].join('\n');
    const files: [string, string][] = [[file, textOf(lib ? units : [...primitives, ...units])]];
    // A file with no design unit is not VHDL.
    if (lib && primitives.length > 0) files.push([primitivesFile(file), textOf(primitives)]);
    writeFiles(context, files, { force, folder: file === given ? undefined : given });
    return design;
  },
});

const step = defineStep({
  name: 'write_vhdl',
  summary: 'Writes the netlist of primitives as structural VHDL.',
  differs:
    "It declares the primitives as components, and names no UNISIM library. -include_xilinx_libs adds Weft's models, and is refused for a primitive that has none.",
  options,
  plan: (given) => [{ pass: 'vhdl', options: given }],
});

export const vhdlPlugin: Plugin = { passes: [vhdl], steps: [step] };
