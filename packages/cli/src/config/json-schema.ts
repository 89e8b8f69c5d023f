import { createContainer, createManager } from '@weft/pipeline';
import { z } from 'zod';
import { editForms } from '../extend/edit-forms.ts';
import { plugins } from '../plugins.ts';
import { TOP_LEVEL } from './plan.ts';
import { configSchema, reportSchema } from './schema.ts';

const STEPS = [
  'synth_design',
  'link_design',
  'opt_design',
  'place_design',
  'route_design',
  'write_bitstream',
];

/** The JSON Schema of a config, with the options of each built-in step and report. */
export function configJsonSchema(): object {
  const { steps, reports } = createManager(createContainer(plugins));
  const stepOptions = STEPS.map((name) => {
    const { options, summary } = steps.get(name)!;
    const own = Object.entries(options.shape).filter(([key]) => !Object.hasOwn(TOP_LEVEL, key));
    return [name, z.strictObject(Object.fromEntries(own)).describe(summary).optional()];
  });
  const eachReport = [...reports.values()].map(({ name, summary, options }) =>
    reportSchema.extend({
      report: z.literal(name).describe(summary),
      options: z.strictObject(options.shape).optional(),
    }),
  );
  const { shape } = configSchema;
  const like = (key: keyof typeof shape, schema: z.ZodType): z.ZodType =>
    schema.optional().describe(shape[key].description ?? '');
  const schema = configSchema.extend({
    steps: like('steps', z.strictObject(Object.fromEntries(stepOptions))),
    reports: like('reports', z.array(z.union(eachReport))),
    plugins: like('plugins', z.array(z.string().min(1))),
    pipeline: like('pipeline', z.array(z.union(editForms()))),
  });
  return {
    title: 'Weft config',
    ...z.toJSONSchema(schema, { io: 'input', target: 'draft-7', unrepresentable: 'any' }),
  };
}
