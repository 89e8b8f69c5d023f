import { join } from 'node:path';
import { expect, test } from 'vitest';
import { build } from './support/build.ts';
import { tempFolder } from './support/folders.ts';
import { judge } from './support/judge.ts';
import { CLOCKS, partOfSeed, randomDesign, STEADY } from './support/random-design.ts';
import { seeds, THOROUGH } from './support/seeds.ts';
import { JUDGE_TOOLS, needTools } from './support/tools.ts';

const HURRIED = [
  'place_design',
  'phys_opt_design -directive AddRetime',
  'route_design',
  'phys_opt_design -retime -rewire -fanout_opt',
  'if {![llength [get_cells -hier -filter {PHYS_OPT_MODIFIED == REWIRE}]]} {error "Nothing was rewired"}',
];

/** Odd seeds get clocks that they cannot meet, so that physical optimisation changes their logic. */
for (const seed of seeds(THOROUGH ? 8 : 2)) {
  test(`the bitstream of random design ${seed} on ${partOfSeed(seed)} equals its RTL`, async (context) => {
    needTools(context, JUDGE_TOOLS);
    const { files, steps, ...rest } = randomDesign(seed);
    const folder = tempFolder(files);
    const design = { ...rest, sources: [join(folder, 'top.v')] };
    const bitstream = await build(design, folder, {
      periods: Object.fromEntries(CLOCKS.map((clock) => [clock, seed % 2 ? 2 : 200])),
      layout: seed % 2 ? HURRIED : undefined,
    });
    const trace = await judge(design, bitstream, steps, folder, { steady: STEADY });
    // The judge lets X in the RTL pass, so make sure that the logic has none to hide behind.
    expect(trace.filter(({ y }) => !/^[01]+$/.test(y))).toEqual([]);
  });
}
