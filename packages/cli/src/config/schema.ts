import { WeftError } from '@weft/ir';
import { DEFAULT_MAX_THREADS } from '@weft/pipeline';
import { DEFAULT_SEED, MAX_SEED, suggestion } from '@weft/tcl-frontend';
import { z } from 'zod';
import { FLOW_STAGES, type Config } from './config.ts';
import type { ConfigDocument, JsonPath } from './document.ts';
import { PRESETS } from './presets.ts';

const CONFIG_VERSION = 1;

const text = z.string().min(1);
const texts = z.array(text).default([]);
const name = z.string().regex(/^[A-Za-z_][\w$]*$/, 'Expected a Verilog name');
const settings = z.record(name, z.union([z.string(), z.number(), z.boolean()])).default({});
const options = z.record(z.string(), z.unknown()).default({});
const stage = z.enum(FLOW_STAGES);

export const reportSchema = z.strictObject({
  report: text.describe("The report's command"),
  file: text.optional().describe('Without it, the report is printed'),
  options,
  at: stage.optional().describe('Without it, the report is made where the flow stops'),
});

const shape = {
  version: z.literal(CONFIG_VERSION).describe('The version of this format'),
  part: text.optional().describe('The part to build for'),
  top: text.optional().describe('The top module'),
  sources: z
    .array(text)
    .min(1)
    .optional()
    .describe('Files or glob patterns: HDL, Yosys JSON, EDIF or checkpoints'),
  checkpoint: text.optional().describe('A checkpoint to go on from, in place of sources'),
  constraints: texts.describe('Files or glob patterns: XDC or PCF'),
  generics: settings.describe('Parameters of the top module'),
  defines: settings.describe('Verilog macros'),
  includeDirs: texts.describe('Folders to search for included files'),
  vhdl: z
    .strictObject({
      standard: z.enum(['93', '2008']).optional().describe('That of all the VHDL sources'),
      libraries: z
        .record(text, z.array(text))
        .optional()
        .describe('Files or glob patterns among the sources, by library'),
    })
    .optional()
    .describe('How to read VHDL'),
  seed: z.int().min(0).max(MAX_SEED).default(DEFAULT_SEED).describe('As general.seed'),
  threads: z.int().min(1).default(DEFAULT_MAX_THREADS).describe('As general.maxThreads'),
  incremental: text
    .optional()
    .describe('A checkpoint of the last build, which guides this one and is then replaced'),
  preset: z
    .enum(Object.keys(PRESETS) as (keyof typeof PRESETS)[])
    .default('default')
    .describe('The directives to start from'),
  steps: z.record(z.string(), options).default({}).describe('Options by step'),
  // These two are checked as they are added to the run.
  plugins: z.array(z.unknown()).default([]).describe('Files or packages that hold passes'),
  pipeline: z.array(z.unknown()).default([]).describe('Edits to the passes that steps run'),
  start: stage.optional().describe('Skips all up to this stage, and takes the design from a checkpoint'),
  stop: stage.optional().describe('Ends at this stage, with no bitstream'),
  checkpoints: z
    .strictObject(Object.fromEntries(FLOW_STAGES.map((key) => [key, text.optional()])))
    .default({})
    .describe('The files in which to keep the design, by stage'),
  reports: z.array(reportSchema).default([]).describe('Reports to print or write'),
  bitstream: text.optional().describe('The file to write or replace'),
  record: text.optional().describe('A file for the JSON record of the run'),
  failOnTiming: z
    .boolean()
    .default(false)
    .describe('Fails the run if timing fails or a register has no clock'),
  verify: z.boolean().default(false).describe('Checks the result of each pass'),
  cache: z.boolean().default(true).describe('False turns the pass cache off'),
} satisfies Record<keyof Config, z.ZodType>;

export const configSchema = z.strictObject({
  $schema: z.string().optional().describe('For editors'),
  ...shape,
});

/** With its defaults filled in. */
export type ParsedConfig = z.output<typeof configSchema>;

export function spell(path: JsonPath): string {
  return path
    .map((key, i) => (typeof key === 'number' ? `[${key}]` : `${i ? '.' : ''}${String(key)}`))
    .join('');
}

export function parseConfig(document: ConfigDocument): ParsedConfig {
  const refuse = (message: string, path: JsonPath): never => {
    throw new WeftError('Config 1-2', message, document.locate(path));
  };
  const parsed = configSchema.safeParse(document.value, { reportInput: true, jitless: true });
  if (parsed.success) return parsed.data;
  const { issues } = parsed.error;
  // A newer version explains any other fault, and a misspelt key explains a missing one.
  if (issues.some(({ path }) => path[0] === 'version')) {
    refuse(`This Weft reads configs that have "version": ${CONFIG_VERSION}.`, ['version']);
  }
  const stray = issues.find((issue) => issue.code === 'unrecognized_keys');
  if (stray) {
    const path = [...stray.path, stray.keys[0]];
    const known =
      path[0] === 'checkpoints' && path.length > 1
        ? FLOW_STAGES
        : Object.keys(path.length > 1 ? reportSchema.shape : shape);
    const hint = suggestion(stray.keys[0], known) || ` The settings are ${known.join(', ')}.`;
    refuse(`A config has no setting '${spell(path)}'.${hint}`, path);
  }
  const [{ path, input, message }] = issues;
  if (path.length === 0) refuse('A config is a JSON object.', path);
  return refuse(`'${spell(path)}' ${input === undefined ? 'is required' : `is wrong. ${message}`}.`, path);
}
