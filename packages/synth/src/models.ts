// Yosys's simulation models, for a netlist that is to need no library.

import { missingModels, verilogOptions, writeVerilog } from '@weft/formats';
import { definePass } from '@weft/pipeline';
import { yosysFile } from './yosys/resources.ts';

const MODULE = /^(?:\(\*[^\n]*\*\)\s*)*module\s+(\w+)[^]*?^endmodule\b/gm;

/** The models of `types` and of what those use, after the macros and the notice at the head of their file. */
function modelsOf(source: string, types: readonly string[]): string {
  const modules = new Map([...source.matchAll(MODULE)].map(([text, name]) => [name, text]));
  const bodyOf = (type: string): string =>
    (modules.get(type) ?? '').replace(/\/\/.*|\/\*[^]*?\*\/|\bspecify\b[^]*?\bendspecify\b/g, '');
  const uses = (type: string): string[] =>
    (bodyOf(type).match(/\b[A-Z]\w+/g) ?? []).filter((word) => word !== type && modules.has(word));
  // Some only declare their ports and delays.
  const lacking = types.filter(
    (type) => !/\b(always|assign)\b/.test(bodyOf(type)) && uses(type).length === 0,
  );
  if (lacking.length > 0) throw missingModels('write_verilog', lacking);
  const needed = new Set(types);
  for (const type of needed) for (const used of uses(type)) needed.add(used);
  return [
    '// Simulation models from Yosys, under the ISC licence.\n// Default values of ports are SystemVerilog, and the netlist leaves no input open.\n`define NO_ICE40_DEFAULT_ASSIGNMENTS',
    source.slice(0, source.search(MODULE)),
    ...[...needed].map((type) => `${modules.get(type)}\n`),
  ].join('\n');
}

export const verilogWithModels = definePass({
  name: 'verilog_with_models',
  version: '1',
  summary: 'Write the netlist as structural Verilog, with a model of each primitive',
  options: verilogOptions.omit({ includeXilinxLibs: true }),
  needs: 'netlist',
  run(design, options, context) {
    const { models } = context.part(design.part).recipe({ quick: true });
    writeVerilog(design, options, context, (types) => modelsOf(models ? yosysFile(models) : '', types));
    return design;
  },
});
