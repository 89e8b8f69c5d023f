import { WeftError } from '@weft/ir';
import { defineStep, flag, flagName, type PassCall } from '@weft/pipeline';
import { z } from 'zod';
import { mappingOptions, sourceOptions, targetOptions } from './options.ts';

type Options = Readonly<Record<string, unknown>>;

const idleFlag = (description: string, noEffect: string): z.ZodType => flag(description, { noEffect });
const idleCount = (description: string, noEffect: string): z.ZodType =>
  z.number().int().optional().meta({ description, noEffect });
const word = (description: string): z.ZodOptional<z.ZodString> => z.string().optional().describe(description);

const NO_RETIMING = 'only phys_opt_design -retime moves registers';
const NO_CASCADES = 'no memories are cascaded';
const NO_RTL_CONTEXT = 'an elaborated design has no IP to leave out';

/** Options that tune something Weft does not do, so that every value gives the same circuit. */
const idleOptions = {
  fanoutLimit: idleCount('A guide for the fanout of a net', 'the placer and router deal with fanout'),
  noLc: idleFlag('Do not pair LUTs', 'synthesis never pairs LUTs'),
  maxUram: idleCount('The most UltraRAMs to infer', 'no supported part has UltraRAM'),
  maxBramCascadeHeight: idleCount('The longest cascade of block RAMs', NO_CASCADES),
  maxUramCascadeHeight: idleCount('The longest cascade of UltraRAMs', NO_CASCADES),
  cascadeDsp: z.enum(['auto', 'tree', 'force']).optional().meta({
    description: 'How to add the results of DSP blocks',
    noEffect: 'the family decides which blocks to cascade',
  }),
  retiming: idleFlag('Move registers across logic', NO_RETIMING),
  globalRetiming: z.enum(['auto', 'on', 'off']).optional().meta({
    description: 'Whether to move registers across logic',
    noEffect: NO_RETIMING,
  }),
  noRetiming: idleFlag('Do not move registers', NO_RETIMING),
  noTimingDriven: idleFlag('Ignore timing constraints', 'synthesis reads no timing constraints'),
  rtlSkipIp: idleFlag('With -rtl, treat IP as black boxes', NO_RTL_CONTEXT),
  rtlSkipMlo: idleFlag(
    'With -rtl, skip mandatory logic optimisation',
    'an elaborated design is not optimised',
  ),
  incrementalMode: z.enum(['default', 'quick', 'aggressive', 'off']).optional().meta({
    description: 'How much of an earlier result to reuse',
    noEffect: 'every run starts from the sources',
  }),
  debugLog: idleFlag('Log more detail', 'there is no further log'),
};

/** An option that Weft refuses, unless its value is one that asks for what Weft does anyway. */
interface Refusal {
  readonly field: z.ZodType;
  readonly reason: string;
  readonly allowed?: readonly string[];
}

const CONSTRAINT_SET: Refusal = {
  field: word('The set of constraint files'),
  reason: 'every constraint file is in constrs_1',
  allowed: ['constrs_1'],
};
const NO_PARTITIONS = 'Weft has no partial reconfiguration';

const synthRefusals: Readonly<Record<string, Refusal>> = {
  constrset: CONSTRAINT_SET,
  gatedClockConversion: {
    field: word('Turn gated clocks into enables. Only off'),
    reason: 'gated clocks stay as written',
    allowed: ['off'],
  },
  sfcu: { field: flag('Not supported'), reason: 'all sources form one compilation unit' },
  lint: { field: flag('Not supported'), reason: 'Weft has no linter' },
  file: { field: word('Not supported'), reason: 'Weft has no linter to report from' },
  dataflow: { field: flag('Not supported'), reason: 'Weft has no dataflow view' },
  rtlSkipConstraints: {
    field: flag('Not supported'),
    reason: 'constraints apply to an elaborated design too',
  },
  vhdlDefine: { field: word('Not supported'), reason: 'it is for VHDL-2019, which Weft does not read' },
};

const linkRefusals: Readonly<Record<string, Refusal>> = {
  constrset: CONSTRAINT_SET,
  prConfig: { field: word('Not supported'), reason: NO_PARTITIONS },
  reconfigPartitions: { field: word('Not supported'), reason: NO_PARTITIONS },
  partitions: { field: word('Not supported'), reason: NO_PARTITIONS },
  ignoreTiming: { field: flag('Not supported'), reason: 'timing constraints always apply' },
};

function fieldsOf(refusals: Readonly<Record<string, Refusal>>): Record<string, z.ZodType> {
  return Object.fromEntries(Object.entries(refusals).map(([key, { field }]) => [key, field]));
}

function refuse(
  id: string,
  step: string,
  refusals: Readonly<Record<string, Refusal>>,
  options: Options,
): void {
  for (const [key, { field, reason, allowed }] of Object.entries(refusals)) {
    const value = options[key];
    if (value === undefined || value === false || allowed?.includes(String(value).toLowerCase())) continue;
    const spelt = `-${flagName(key, field)}${value === true ? '' : ` ${value}`}`;
    throw new WeftError(id, `${step} ${spelt} is not supported: ${reason}.`);
  }
}

/** These name trade-offs that Weft's mapping does not have. */
const IDLE_DIRECTIVES =
  /^(AlternateRoutability|AreaMultThresholdDSP|AreaMapLargeShiftRegToBRAM|FewerCarryChains|LogicCompaction|PowerOptimized_(high|medium))$/i;

/** What each of the other directives changes. */
const DIRECTIVES: Readonly<Record<string, Options>> = {
  default: {},
  runtimeoptimized: { effortLevel: 'quick' },
  areaoptimized_high: { area: true },
  areaoptimized_medium: { area: true },
  performanceoptimized: { resourceSharing: 'off', keepEquivalentRegisters: true },
};

function directive(name = 'default'): Options {
  if (Object.hasOwn(DIRECTIVES, name.toLowerCase())) return DIRECTIVES[name.toLowerCase()];
  if (IDLE_DIRECTIVES.test(name)) return { directive: name };
  const known = 'Default, RuntimeOptimized, AreaOptimized_high, AreaOptimized_medium or PerformanceOptimized';
  throw new WeftError('Synth 1-16', `synth_design -directive ${name} is not supported. Use ${known}.`);
}

function pick(options: Options, ...groups: object[]): Options {
  return Object.fromEntries(groups.flatMap(Object.keys).map((key) => [key, options[key]]));
}

export const synthDesign = defineStep({
  name: 'synth_design',
  summary: 'Synthesise the HDL sources, and open the result',
  options: z.object({
    ...targetOptions,
    ...sourceOptions,
    ...mappingOptions,
    directive: word(
      'Default, RuntimeOptimized, AreaOptimized_high, AreaOptimized_medium or PerformanceOptimized',
    ),
    noIobuf: flag('Add no IO buffers'),
    bufg: z.number().int().min(0).default(12).describe('The most global clock buffers'),
    ...idleOptions,
    ...fieldsOf(synthRefusals),
  }),
  plan(options) {
    refuse('Synth 1-16', 'synth_design', synthRefusals, options);
    const own = {
      ...pick(options, targetOptions, sourceOptions, mappingOptions),
      ...directive(options.directive),
    };
    const calls: PassCall[] = [{ pass: 'synth', options: own }];
    if (options.rtl || options.mode === 'out_of_context') return calls;
    if (!options.noIobuf) calls.push({ pass: 'io_buffers' });
    return [...calls, { pass: 'clock_buffers', options: { limit: options.bufg } }];
  },
});

export const linkDesign = defineStep({
  name: 'link_design',
  summary: 'Open the netlists that have been read',
  options: z.object({ ...targetOptions, ...fieldsOf(linkRefusals) }),
  plan(options) {
    refuse('Link 1-11', 'link_design', linkRefusals, options);
    const buffers =
      options.mode === 'out_of_context' ? [] : [{ pass: 'io_buffers' }, { pass: 'clock_buffers' }];
    return [{ pass: 'link', options: pick(options, targetOptions) }, ...buffers];
  },
});
