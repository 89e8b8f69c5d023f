import type { Config } from './config.ts';

type StepOptions = NonNullable<Config['steps']>;

/** Each is a set of Vivado's directives, so a script can say the same. */
export const PRESETS: Readonly<Record<NonNullable<Config['preset']>, StepOptions>> = {
  default: {},
  quick: {
    synth_design: { directive: 'RuntimeOptimized' },
    place_design: { directive: 'RuntimeOptimized' },
    route_design: { directive: 'RuntimeOptimized' },
  },
  explore: {
    place_design: { directive: 'Explore' },
    phys_opt_design: { directive: 'Default' },
    route_design: { directive: 'Explore' },
  },
  area: {
    synth_design: { directive: 'AreaOptimized_high' },
    opt_design: { directive: 'ExploreArea' },
  },
};

/** What a config asks of a step. */
export function optionsOf(
  { preset, steps }: Required<Pick<Config, 'preset' | 'steps'>>,
  step: string,
): StepOptions[string] {
  return { ...PRESETS[preset][step], ...steps[step] };
}
