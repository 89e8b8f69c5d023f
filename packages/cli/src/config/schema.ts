import { WeftError } from '@weft/ir';
import { DEFAULT_SEED, MAX_SEED, suggestion } from '@weft/tcl-frontend';
import { z } from 'zod';
import type { JsonDocument, JsonPath } from './document.ts';

const CONFIG_VERSION = 1;

const text = z.string().min(1);
const name = z.string().regex(/^[A-Za-z_][\w$]*$/, 'Expected a Verilog name');
const settings = z.record(name, z.union([z.string(), z.number(), z.boolean()])).default({});
const options = z.record(z.string(), z.unknown()).default({});
const report = z.strictObject({ report: text, file: text.optional(), options });

const schema = z.strictObject({
  version: z.literal(CONFIG_VERSION),
  part: text,
  top: text,
  sources: z.array(text).min(1),
  constraints: z.array(text).default([]),
  generics: settings,
  defines: settings,
  includeDirs: z.array(text).default([]),
  seed: z.int().min(0).max(MAX_SEED).default(DEFAULT_SEED),
  failOnTiming: z.boolean().default(false),
  steps: z.record(z.string(), options).default({}),
  reports: z.array(report).default([]),
  bitstream: text.optional(),
});

export type Config = z.output<typeof schema>;

function spell(path: JsonPath): string {
  return path
    .map((key, i) => (typeof key === 'number' ? `[${key}]` : `${i ? '.' : ''}${String(key)}`))
    .join('');
}

export function parseConfig(document: JsonDocument): Config {
  const refuse = (message: string, path: JsonPath): never => {
    throw new WeftError('Config 1-2', message, document.locate(path));
  };
  const parsed = schema.safeParse(document.value, { reportInput: true });
  if (parsed.success) return parsed.data;
  const { issues } = parsed.error;
  // A newer version explains any other fault, and a misspelt key explains a missing one.
  if (issues.some(({ path }) => path[0] === 'version')) {
    refuse(`This Weft reads configs that have "version": ${CONFIG_VERSION}.`, ['version']);
  }
  const stray = issues.find((issue) => issue.code === 'unrecognized_keys');
  if (stray) {
    const path = [...stray.path, stray.keys[0]];
    const known = Object.keys((stray.path.length === 0 ? schema : report).shape);
    refuse(`A config has no setting '${spell(path)}'.${suggestion(stray.keys[0], known)}`, path);
  }
  const [{ path, input, message }] = issues;
  if (path.length === 0) refuse('A config is a JSON object.', path);
  return refuse(`'${spell(path)}' ${input === undefined ? 'is required' : `is wrong. ${message}`}.`, path);
}
