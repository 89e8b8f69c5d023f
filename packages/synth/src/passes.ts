import type { Part } from '@weft/device';
import { parseYosysJson, isLibraryModule, yosysNetlist, type YosysModule } from '@weft/formats';
import { createDesign, EMPTY_TABLE, rows, tableOf, WeftError, type Design, type Netlist } from '@weft/ir';
import { definePass, flag, readText, type PassContext } from '@weft/pipeline';
import { z } from 'zod';
import { elaborate, type Elaborated } from './elaborate.ts';
import { extractNetlist } from './extract.ts';
import { mapDesign } from './map.ts';
import { mappingOptions, sourceOptions, targetOptions } from './options.ts';
import { chooseRecipe } from './recipe.ts';
import { prepare } from './rtl/prepare.ts';
import type { Shell } from './shell.ts';

const target = z.object(targetOptions);
type Target = z.output<typeof target>;

function findPart(design: Design, { part = design.part }: Target, context: PassContext): Part {
  if (part === '') throw new WeftError('Synth 1-7', 'There is no part to build for. Give -part.');
  return context.part(part);
}

/** A new design from the same sources. Constraints belong to the netlist that they were read for. */
function open(
  design: Design,
  options: Target,
  part: Part,
  fields: Pick<Design, 'top' | 'netlist' | 'stage'>,
): Design {
  return createDesign({
    ...fields,
    name: options.name ?? fields.top,
    part: part.name,
    outOfContext: options.mode === 'out_of_context',
    sources: design.sources,
    properties: design.stage === 'sources' ? design.properties : {},
  });
}

function native(design: Design, part: Part): Design {
  return part.retarget?.(design) ?? design;
}

function reportWarnings(yosys: Shell, context: PassContext): void {
  const distinct = new Map(yosys.warnings.splice(0).map((warning) => [JSON.stringify(warning), warning]));
  for (const { id, text, location } of distinct.values())
    context.log.warning(id ?? 'Synth 1-15', text, location);
}

function withoutInstances(netlist: Netlist): Netlist {
  const cells = rows(netlist.cells).map(({ parent: _parent, ...cell }) => cell);
  return { ...netlist, cells: tableOf(cells), instances: EMPTY_TABLE };
}

/** slang gives no places for ports. */
function withPortSources(netlist: Netlist, { top, outline }: Elaborated): Netlist {
  if (rows(netlist.ports).every(({ source }) => source)) return netlist;
  const ports = rows(netlist.ports).map((port) => {
    const source = port.source ?? outline().locateSignal(top, port.bus ?? port.name);
    return source ? { ...port, source } : port;
  });
  return { ...netlist, ports: tableOf(ports) };
}

export const synth = definePass({
  name: 'synth',
  version: '1',
  summary: 'Elaborate the HDL sources and map them to primitives',
  options: z.object({
    ...targetOptions,
    ...sourceOptions,
    ...mappingOptions,
    area: flag('Prefer fewer LUTs to shorter paths'),
  }),
  cacheable: true,
  needs: 'sources',
  yields: ({ rtl }) => (rtl ? 'rtl' : 'netlist'),
  run(design, options, context) {
    const part = findPart(design, options, context);
    const { library } = part;
    const recipe = chooseRecipe(part, options, context.log);
    context.progress(0, 'elaborating');
    const { generic: generics, verilogDefine: defines, includeDirs } = options;
    const job = {
      sources: design.sources,
      top: options.top ?? (design.top || undefined),
      generics,
      defines,
      includeDirs,
      library,
      recipe,
    };
    const elaborated = elaborate(job, context);
    const { yosys, top } = elaborated;
    reportWarnings(yosys, context);
    prepare(elaborated, library, options.flattenHierarchy === 'none', context.log);

    const { fsmExtraction, keepEquivalentRegisters } = options;
    const settings = {
      lutSize: library.lutSize,
      fsmEncoding: fsmExtraction === 'off' || fsmExtraction === 'user_encoding' ? undefined : fsmExtraction,
      resourceSharing: options.resourceSharing !== 'off',
      keepEquivalentRegisters,
    };
    if (options.rtl) yosys.run('memory_collect');
    const registers = options.rtl ? undefined : mapDesign(yosys, recipe, settings, context);
    context.progress(0.95, 'naming');
    const netlist = extractNetlist(yosys, library, { registers, wordLevel: options.rtl });
    reportWarnings(yosys, context);
    const placed = withPortSources(netlist, elaborated);
    const shaped = options.flattenHierarchy === 'full' ? withoutInstances(placed) : placed;
    if (options.rtl) return open(design, options, part, { top, netlist: shaped, stage: 'rtl' });
    const mapped = open(design, options, part, { top, netlist: shaped, stage: 'netlist' });
    return native(recipe.finish?.(mapped) ?? mapped, part);
  },
});

function linkJson(design: Design, top: string | undefined, part: Part): { top: string; netlist: Netlist } {
  const modules = new Map<string, YosysModule>();
  for (const { path: file } of design.sources) {
    for (const [name, module] of parseYosysJson(readText(file), file)) {
      if (isLibraryModule(module) || part.library.primitives.has(name)) continue;
      if (modules.has(name))
        throw new WeftError('Link 1-10', `Module '${name}' is also in an earlier netlist.`, { file });
      modules.set(name, module);
    }
  }
  const file = design.sources.length === 1 ? design.sources[0].path : undefined;
  return yosysNetlist(modules, { library: part.library, top, file });
}

/** Structural Verilog goes through Yosys's reader, and must need no mapping. */
function linkVerilog(
  design: Design,
  wanted: string | undefined,
  part: Part,
  context: PassContext,
): { top: string; netlist: Netlist } {
  const { library } = part;
  const recipe = part.recipe({ quick: true });
  const job = {
    sources: design.sources,
    top: wanted,
    generics: [],
    defines: [],
    includeDirs: [],
    library,
    recipe,
  };
  const elaborated = elaborate(job, context);
  const { yosys, top } = elaborated;
  reportWarnings(yosys, context);
  prepare(elaborated, library, false, context.log);
  return { top, netlist: extractNetlist(yosys, library, {}) };
}

export const link = definePass({
  name: 'link',
  version: '1',
  summary: 'Open netlists that are already mapped to primitives',
  options: target,
  cacheable: true,
  needs: 'sources',
  yields: () => 'netlist',
  run(design, options, context) {
    const part = findPart(design, options, context);
    if (design.sources.length === 0)
      throw new WeftError('Link 1-9', 'There is no netlist to link. Run read_json first.');
    const top = options.top ?? (design.top || undefined);
    const json = design.sources.every(({ language }) => language === 'json');
    const linked = json ? linkJson(design, top, part) : linkVerilog(design, top, part, context);
    return native(open(design, options, part, { ...linked, stage: 'netlist' }), part);
  },
});

export const ioBuffers = definePass({
  name: 'io_buffers',
  version: '1',
  summary: 'Put an IO buffer on each port that has none',
  options: z.object({}),
  cacheable: true,
  needs: 'netlist',
  run: (design, _options, context) =>
    design.outOfContext ? design : context.part(design.part).insertIoBuffers(design),
});

export const clockBuffers = definePass({
  name: 'clock_buffers',
  version: '1',
  summary: 'Put clocks on global buffers',
  options: z.object({
    limit: z.number().int().min(0).default(12).describe('The most global buffers in the design'),
  }),
  cacheable: true,
  needs: 'netlist',
  run: (design, { limit }, context) =>
    design.outOfContext ? design : context.part(design.part).insertClockBuffers(design, limit),
});
