import { library } from '@weft/ice40';
import { rows } from '@weft/ir';
import { checkLaws, designs } from '@weft/testing';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { adders, blocks, brokenPairs, depthOf, harness, wide } from './support.ts';

const numRuns = Number(process.env.WEFT_PROPERTY_RUNS ?? 30);

describe.each([
  { part: 'ice', library, extra: fc.oneof(adders, adders, blocks) },
  { part: 'wide', library: wide },
])('on the $part library', (family) => {
  it.each([
    ['retarget', {}],
    ['propconst', {}],
    ['sweep', {}],
    ['remap', {}],
    ['remap', { area: true, aggressive: true }],
    ['merge', {}],
    ['merge', { controlsOnly: true, lutsOnly: true }],
    ['opt_design', {}],
    ['opt_design', { directive: 'ExploreSequentialArea' }],
  ])('%s %j keeps the laws and makes nothing worse', (name, options) => {
    const property = fc.property(designs({ ...family, latches: true }), (before) => {
      const { run } = harness();
      // One pass of a step may uncover work for an earlier one.
      const except = name === 'opt_design' ? ['idempotent'] : [];
      const after = checkLaws(before, (design) => run(design, name, options), family.library, { except });
      expect(rows(after.netlist.cells).length).toBeLessThanOrEqual(rows(before.netlist.cells).length);
      expect(depthOf(after, family.library)).toBeLessThanOrEqual(depthOf(before, family.library));
      expect(brokenPairs(before, after)).toEqual([]);
    });
    fc.assert(property, { numRuns });
  });
});
