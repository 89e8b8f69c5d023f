import { library } from '@weft/ice40';
import { editNetlist, rows } from '@weft/ir';
import { designs } from '@weft/testing';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { CELL_MODELS, needTools } from '../../../tests/support/tools.ts';
import { proveWithYosys } from '../../../tests/support/yosys-proof.ts';
import { adders, harness } from './support.ts';

it('Yosys proves optimised designs equal to their originals, and refutes a damaged one', (context) => {
  needTools(context, ['yosys', CELL_MODELS]);
  const numRuns = Number(process.env.WEFT_PROPERTY_RUNS ?? 9);
  const sample = fc.sample(designs({ part: 'ice', library, size: 30, extra: adders }), { seed: 7, numRuns });
  const directives = ['Default', 'ExploreWithRemap', 'ExploreSequentialArea'];
  const pairs = sample.map((before, k) => [
    before,
    harness().run(before, 'opt_design', { directive: directives[k % 3] }),
  ]);
  const count = (side) => pairs.flatMap((pair) => rows(pair[side].netlist.cells)).length;
  expect(count(1)).toBeLessThan(0.8 * count(0));

  const largest = sample.reduce((a, b) =>
    rows(a.netlist.cells).length > rows(b.netlist.cells).length ? a : b,
  );
  const wrongEdges = editNetlist(largest, ({ cells }) => {
    for (const cell of cells.all()) {
      const register = library.register(cell);
      if (register)
        cells.put({ ...cell, ...library.flipFlop({ ...register, fallingEdge: !register.fallingEdge }) });
    }
  });
  expect(proveWithYosys([...pairs, [largest, wrongEdges]], library)).toEqual([
    ...pairs.map(() => true),
    false,
  ]);
});
