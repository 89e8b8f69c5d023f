import type { Part, SynthesisRecipe } from '@weft/device';
import { WeftError } from '@weft/ir';
import { flagName, type Log } from '@weft/pipeline';
import type { z } from 'zod';
import { registerOptions, type mappingOptions } from './options.ts';

type Options = z.output<z.ZodObject<typeof mappingOptions>> & { readonly area: boolean };

function checkRegisterOptions({ controlSetOptThreshold = 'auto', srlStyle = 'srl' }: Options): void {
  const refuse = (option: string, choices: string): never => {
    throw new WeftError('Synth 1-16', `synth_design ${option} is not supported. Use ${choices}.`);
  };
  if (!/^(auto|\d{1,6})$/i.test(String(controlSetOptThreshold)))
    refuse(`-control_set_opt_threshold ${controlSetOptThreshold}`, 'auto or a count');
  if (!/^(auto|register|(reg_)?srl(_reg)?)$/i.test(srlStyle))
    refuse(`-srl_style ${srlStyle}`, 'register, srl, srl_reg, reg_srl or reg_srl_reg');
}

/** The part's recipe, tuned by the options of the `synth` pass. */
export function chooseRecipe(part: Part, options: Options, log: Log): SynthesisRecipe {
  const limit = (count: number): number | undefined => (count < 0 ? undefined : count);
  const threshold = Number(options.controlSetOptThreshold);
  const recipe = part.recipe({
    quick: options.effortLevel === 'quick',
    area: options.area,
    maxBram: limit(options.maxBram),
    maxDsp: limit(options.maxDsp),
    shregMinSize: options.noSrlextract ? Infinity : options.shregMinSize,
    srlStyle: options.srlStyle?.toLowerCase(),
    controlSetThreshold: Number.isNaN(threshold) ? undefined : threshold,
  });
  if (recipe.tunesRegisters) checkRegisterOptions(options);
  for (const [key, field] of recipe.tunesRegisters ? [] : Object.entries(registerOptions)) {
    const given = options[key as keyof typeof registerOptions];
    const text = `synth_design -${flagName(key, field)} has no effect: this part's registers are built in one way.`;
    if (given !== undefined && given !== false) log.info('Flow 1-5', text);
  }
  return recipe;
}
