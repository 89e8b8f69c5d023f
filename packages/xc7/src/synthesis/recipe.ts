import type { RecipeOptions, SynthesisRecipe, YosysShell } from '@weft/device';
import type { PartInfo } from '../data/parts.ts';
import { mapAddressedShifts } from './addressed-shifts.ts';
import { ADDER_MAP, mapComparisons } from './arithmetic.ts';
import { declarations } from './declarations.ts';
import { mapMultipliers } from './dsp/multipliers.ts';
import { finish } from './finish.ts';
import { INSTANTIATED } from './mapped.ts';
import { mapMemories } from './memories.ts';
import { mapRegisters } from './registers.ts';

const CONTROL_SET_THRESHOLD = 4;

function abcScript({ quick, area }: RecipeOptions): string {
  const map = area ? 'if -a' : 'if';
  return quick
    ? `strash; ${map}`
    : `strash; &get -n; &fraig -x; &put; dc2; dch -f; ${map}; mfs2; lutpack -S 1`;
}

function mapCells(yosys: YosysShell, options: RecipeOptions): void {
  mapRegisters(yosys, options.controlSetThreshold ?? CONTROL_SET_THRESHOLD);
  yosys.run(
    'opt_expr -mux_undef',
    'simplemap',
    `abc -lut 6 -script ${yosys.provide(abcScript(options))}`,
    'opt_merge t:$lut',
  );
}

export function recipe({ capacity }: PartInfo, options: RecipeOptions): SynthesisRecipe {
  return {
    models: '+/xilinx/cells_sim.v',
    latchInit: true,
    tunesRegisters: true,
    modulesHidePrimitives: true,
    declarations,
    mapMultipliers(yosys) {
      yosys.run(`setattr -set ${INSTANTIATED} 1 t:* t:$* %d t:weft_* %d`);
      // Each run narrows one more link of a sum whose terms are as wide as an integer.
      if (yosys.count('t:$add t:$sub t:$mul %% r:Y_WIDTH>=32 %i') > 0)
        yosys.run('wreduce', 'wreduce', 'opt_clean');
      mapAddressedShifts(yosys, options);
      mapMultipliers(yosys, capacity.dsps, options.maxDsp ?? Infinity);
      mapComparisons(yosys);
    },
    mapMemories: (yosys) => mapMemories(yosys, 2 * capacity.ramb36, options.maxBram ?? Infinity),
    mapGates: (yosys) => yosys.run(`techmap -map +/techmap.v -map ${yosys.provide(ADDER_MAP)}`, 'opt -fast'),
    mapCells: (yosys) => mapCells(yosys, options),
    finish: (design) => finish(design, options),
  };
}
