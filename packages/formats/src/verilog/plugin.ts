import { WeftError, type Design } from '@weft/ir';
import { definePass, defineStep, type PassContext, type Plugin } from '@weft/pipeline';
import { z } from 'zod';
import { flatModule, hierarchyOf } from '../netlist/designs.ts';
import { modulesUnder, type Module } from '../netlist/module.ts';
import { nameModules, printable } from '../netlist/naming.ts';
import { checkPortOptions, fileOptions, fileOrFolder, hdlOptions, portsOnly } from '../netlist/writing.ts';
import { primitivesFile, primitivesUnder, writeFiles } from '../netlist/writing.ts';
import { printDeclaration, VerilogPrinter } from './print.ts';
import { moduleOf } from './scope.ts';

export const verilogOptions = z.object({
  ...fileOptions('The file to write. A name that ends in neither .v, .ver nor .sv is a folder for TOP.v'),
  mode: z
    .enum(['design', 'funcsim', 'timesim', 'sta', 'port', 'pin_planning', 'synth_stub'])
    .default('design')
    .describe(
      'design and funcsim keep the hierarchy, timesim and sta are flat, and the others give only the ports',
    ),
  sdfAnno: z
    .enum(['true', 'false', '1', '0'])
    .default('false')
    .describe('With -mode timesim, have the module load its delays with $sdf_annotate'),
  sdfFile: z.string().min(1).optional().describe('The file that it loads. By default, this one with .sdf'),
  ...hdlOptions,
});

type Options = Omit<z.output<typeof verilogOptions>, 'includeXilinxLibs'>;

const PORT_MODES = ['port', 'pin_planning'];

function topOf(design: Design, { cell, mode, portDiffBuffers }: Options, context: PassContext): Module {
  const { library } = context.part(design.part);
  if (mode === 'design' || mode === 'funcsim') return hierarchyOf(design, context, cell);
  if (mode === 'synth_stub')
    return { ...portsOnly(hierarchyOf(design, context, cell), library, false), isBlackBox: true };
  const { netlist, name } = moduleOf(design, library, cell);
  const flat = flatModule({ ...design, netlist, top: name, properties: {} }, library);
  return PORT_MODES.includes(mode) ? portsOnly(flat, library, portDiffBuffers) : flat;
}

/** `models` gives the Verilog that simulates some primitives. */
export function writeVerilog(
  design: Design,
  options: Options,
  context: PassContext,
  models?: (types: readonly string[]) => string,
): void {
  const { file: given, force, mode, sdfAnno, sdfFile, renameTop, lib } = options;
  const annotates = sdfAnno === 'true' || sdfAnno === '1';
  if (annotates && mode !== 'timesim') throw new WeftError('Verilog 1-5', '-sdf_anno needs -mode timesim.');
  if (sdfFile !== undefined && !annotates)
    throw new WeftError('Verilog 1-5', '-sdf_file needs -sdf_anno true.');
  checkPortOptions('write_verilog', PORT_MODES.includes(mode), options.portDiffBuffers);
  const { library } = context.part(design.part);
  const { prefix = renameTop && `${renameTop}_` } = options;
  const top = nameModules(topOf(design, options, context), library, {
    top: renameTop,
    prefix,
    spell: printable,
  });
  const file = fileOrFolder(given, top.name, ['.v', '.ver', '.sv']);

  const printer = new VerilogPrinter(library, options.writeAllOverrides);
  const delays = annotates ? (sdfFile ?? file.replace(/\.\w+$/, '.sdf')) : undefined;
  const isSimulated = mode.endsWith('sim');
  const modules = modulesUnder(top).flatMap((module) => {
    const text = printer.print(module, module === top ? delays : undefined);
    // A simulation takes what is in a black box from another file.
    return module.isBlackBox && module !== top && isSimulated ? [] : text;
  });
  const used = primitivesUnder(top, library);
  const primitives = models
    ? [models(used.map(({ type }) => type))]
    : lib
      ? used.map((each) => printDeclaration(each, library))
      : [];
  const head = `// Written by Weft for ${design.part}.\n${isSimulated ? '`timescale 1ps / 1ps\n' : ''}`;
  const textOf = (parts: readonly string[]): string => [head, ...parts].join('\n');
  const files: [string, string][] = lib
    ? [
        [file, textOf(modules)],
        [primitivesFile(file), textOf(primitives)],
      ]
    : [[file, textOf([...modules, ...primitives])]];
  writeFiles(context, files, { force, folder: file === given ? undefined : given });
}

const verilog = definePass({
  name: 'verilog',
  version: '2.0.0',
  summary: 'Writes the netlist as structural Verilog.',
  options: verilogOptions.omit({ includeXilinxLibs: true }),
  needs: 'netlist',
  run(design, options, context) {
    writeVerilog(design, options, context);
    return design;
  },
});

const step = defineStep({
  name: 'write_verilog',
  summary: 'Writes the netlist of primitives as structural Verilog.',
  differs:
    "It holds no placement or routes. -mode timesim and sta are flat. -include_xilinx_libs adds Yosys's models, and is refused for a primitive that has none.",
  options: verilogOptions,
  plan: ({ includeXilinxLibs, ...options }) => [
    { pass: includeXilinxLibs ? 'verilog_with_models' : 'verilog', options },
  ],
});

export const verilogPlugin: Plugin = { passes: [verilog], steps: [step] };
