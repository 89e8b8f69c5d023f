import { flagName, optionMeta, type Pass, type PassManager } from '@weft/pipeline';
import type { z } from 'zod';
import { extensionsOf } from './index.ts';
import type { Options } from './plugin.ts';
import { jsonSchemaOf } from './tcl-options.ts';

const STEPS = ['synth_design', 'link_design', 'opt_design', 'place_design', 'route_design'];

function optionLine([key, field]: [string, z.ZodType]): string {
  const schema = jsonSchemaOf(field);
  const types = schema.enum ?? [schema.type ?? schema.anyOf?.map((each) => each.type) ?? 'any'].flat();
  const type = types.join('|');
  const { success, data } = field.safeParse(undefined);
  const fallback = data === undefined ? (success ? '' : ', required') : ` = ${JSON.stringify(data)}`;
  return `  ${key} (-${flagName(key, field)}): ${type}${fallback}  ${optionMeta(field).description}`.trimEnd();
}

function passLines(
  { name, version, summary, needs, yields, irVersions = [1], options }: Pass,
  origin: string,
): string[] {
  const { data } = options.safeParse({});
  const stages = `${needs}${yields && data ? ` -> ${yields(data)}` : ''}`;
  return [
    `${name} ${version}  [${stages}; IR ${irVersions.join(', ')}; ${origin}]`,
    `  ${summary}`,
    ...Object.entries<z.ZodType>(options.shape)
      .map(optionLine)
      .map((line) => `  ${line}`),
  ];
}

/** What `weft passes` prints: each pass, and then what the steps run. */
export function listPasses(manager: PassManager, optionsOf: (step: string) => Options): string {
  const outside = extensionsOf(manager).passes;
  const passes = [...manager.passes.values()].map((pass) =>
    passLines(pass, outside.get(pass.name)?.entry ?? 'built in').join('\n'),
  );
  const namesIn = (step: string): string[] => manager.planStep(step, optionsOf(step)).map(({ pass }) => pass);
  const steps = STEPS.map((step) => `${step}: ${namesIn(step).join(', ')}`);
  return [...passes, steps.join('\n')].join('\n\n');
}
