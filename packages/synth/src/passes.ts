import type { Part } from '@weft/device';
import { reportUnfinished } from '@weft/formats';
import { createDesign, WeftError, withFields, type Design } from '@weft/ir';
import { startThreads } from '@weft/kernel';
import { definePass, flag, type PassContext } from '@weft/pipeline';
import { z } from 'zod';
import { aroundBlackBoxes, takesBuffers } from './buffers.ts';
import { withCrossings } from './crossings.ts';
import { elaborate, reportWarnings } from './elaborate.ts';
import { extractNetlist, withPortSources } from './extract.ts';
import { limitFanout } from './fanout.ts';
import { dissolveInstances, withinInstances } from './hierarchy.ts';
import { linkSources } from './link.ts';
import { mapDesign } from './map.ts';
import { Netlists } from './netlists.ts';
import { mappingOptions, sourceOptions, targetOptions } from './options.ts';
import { chooseRecipe } from './recipe.ts';
import { prepare } from './rtl/prepare.ts';
import { findYosys } from './yosys/native.ts';

const target = z.object(targetOptions);
type Target = z.output<typeof target>;

function findPart(design: Design, { part = design.part }: Target, context: PassContext): Part {
  if (part === '') throw new WeftError('Synth 1-7', 'There is no part to build for. Give -part.');
  return context.part(part);
}

/** A new design from the same sources. Constraints belong to the netlist that they were read for. */
function open(design: Design, options: Target, made: Design): Design {
  return withFields(made, {
    name: options.name ?? made.top,
    outOfContext: options.mode === 'out_of_context',
    sources: design.sources,
    properties: { ...made.properties, ...(design.stage === 'sources' && design.properties) },
  });
}

export const synth = definePass({
  name: 'synth',
  version: '2',
  summary: 'Elaborate the HDL sources and map them to primitives',
  options: z.object({
    ...targetOptions,
    ...sourceOptions,
    ...mappingOptions,
    area: flag('Prefer fewer LUTs to shorter paths'),
    directive: z.string().optional().meta({
      description: "One of Vivado's directives that Weft has no counterpart of",
      noEffect: "Weft's mapping has no such trade-off",
    }),
  }),
  cacheable: true,
  needs: 'sources',
  yields: ({ rtl }) => (rtl ? 'rtl' : 'netlist'),
  run(design, options, context) {
    const part = findPart(design, options, context);
    const { library } = part;
    const recipe = chooseRecipe(part, options, context.log);
    const named = options.yosys ?? (context.env('WEFT_YOSYS') || undefined);
    const program = named === undefined || options.rtl ? undefined : findYosys(named, context);
    context.progress(0, 'elaborating');
    const { generic: generics, verilogDefine: defines, includeDirs } = options;
    const job = {
      sources: design.sources,
      top: options.top ?? (design.top || undefined),
      generics,
      defines,
      includeDirs,
      asserts: options.assert,
      part,
      recipe,
      keepsHierarchy: options.flattenHierarchy === 'none',
      netlists: new Netlists(design.sources, context),
      meanwhile(): void {
        if (context.threads === 1 || options.rtl) return;
        part.preload?.();
        // Placement will keep these busy on any design, and starts more if it can use them.
        startThreads(2);
      },
    };
    const elaborated = elaborate(job, context);
    const { yosys, top } = elaborated;
    reportWarnings(yosys, context.log);
    const prepared = prepare(
      elaborated,
      library,
      options.flattenHierarchy === 'none',
      context.log,
      options.attribute,
    );

    const { fsmExtraction, keepEquivalentRegisters } = options;
    const settings = {
      lutSize: library.lutSize,
      fsmEncoding: fsmExtraction === 'off' || fsmExtraction === 'user_encoding' ? undefined : fsmExtraction,
      resourceSharing: options.resourceSharing !== 'off',
      keepEquivalentRegisters,
    };
    // A memory's initial contents must be constants by then.
    if (options.rtl) yosys.run('opt_expr t:$meminit* %ci*', 'memory_collect');
    if (program) yosys.handOver(program);
    const registers = options.rtl ? undefined : mapDesign(yosys, recipe, settings, context);
    context.progress(0.95, 'naming');
    const extracted = extractNetlist(yosys, library, { ...prepared, registers, wordLevel: options.rtl });
    reportWarnings(yosys, context.log);
    const placed = withPortSources(extracted, elaborated);
    const netlist = options.flattenHierarchy === 'full' ? dissolveInstances(placed) : placed;
    const stage = options.rtl ? 'rtl' : 'netlist';
    const mapped = open(
      design,
      options,
      createDesign({ top, part: part.name, properties: prepared.properties, netlist, stage }),
    );
    if (options.rtl) return mapped;
    const finish = (each: Design): Design => recipe.finish?.(each) ?? each;
    const finished = options.flattenHierarchy === 'none' ? withinInstances(mapped, finish) : finish(mapped);
    const native = part.retarget?.(finished) ?? finished;
    const limited = limitFanout(native, library, job.keepsHierarchy, context.log);
    const filled = job.netlists.fill(withCrossings(limited, prepared.crossings, library));
    reportUnfinished(filled, context);
    return filled;
  },
});

export const link = definePass({
  name: 'link',
  version: '1',
  summary: 'Open netlists that are already mapped to primitives',
  options: target,
  cacheable: true,
  needs: 'sources',
  yields: () => 'netlist',
  run(design, options, context) {
    const top = options.top ?? (design.top || undefined);
    const netlists = new Netlists(design.sources, context);
    const named = (options.part ?? design.part) === '' ? netlists.part(top) : undefined;
    const part = named ?? findPart(design, options, context);
    if (design.sources.length === 0)
      throw new WeftError(
        'Link 1-9',
        'There is no netlist to link. Run read_edif, read_json or read_verilog first.',
      );
    const linked = open(design, options, linkSources(design.sources, top, part, netlists, context));
    reportUnfinished(linked, context);
    return linked;
  },
});

export const ioBuffers = definePass({
  name: 'io_buffers',
  version: '1',
  summary: 'Put an IO buffer on each port that has none',
  options: z.object({}),
  cacheable: true,
  needs: 'netlist',
  run(design, _options, context) {
    const part = context.part(design.part);
    if (!takesBuffers(design, part.library)) return design;
    return aroundBlackBoxes(design, part.library, (each) => part.insertIoBuffers(each));
  },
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
  run(design, { limit }, context) {
    const part = context.part(design.part);
    return takesBuffers(design, part.library) ? part.insertClockBuffers(design, limit) : design;
  },
});
