// The equivalence check, judged by Yosys on designs with one random change each.

import { bitsParam, CONST0, CONST1, createDesign, editNetlist, paramBits, rows, tableOf } from '@weft/ir';
import { Random } from '@weft/pipeline';
import { createHarness, createTestKit } from '@weft/testing';
import { compareLogic } from '@weft/verify';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { plugins } from '../../packages/cli/src/plugins.ts';
import { Solver } from '../../packages/verify/src/logic/sat.ts';
import { seeds, THOROUGH } from '../support/seeds.ts';
import { CELL_MODELS, needTools, XC7_CELL_MODELS } from '../support/tools.ts';
import { proveWithYosys } from '../support/yosys-proof.ts';

const { designs } = createTestKit(plugins);
const { manager } = createHarness(plugins);

/** Flips a bit of one cell's contents, or moves one of its inputs. */
function mutated(design, library, random) {
  const pick = (items) => items[random.int(items.length)];
  const cell = pick(rows(design.netlist.cells));
  const name = Object.keys(cell.params).find((key) => key.includes('INIT'));
  const pin = pick(Object.keys(cell.pins).filter((each) => library.direction(cell.type, each) === 'in'));
  return editNetlist(design, (editor) => {
    if (pin && (!name || random.int(2)))
      return editor.connect(cell.name, pin, pick([CONST0, CONST1, 'd[0]', 'd[1]']));
    const width = parseInt(cell.params[name]);
    const flipped = bitsParam(paramBits(cell, name) ^ (1n << BigInt(random.int(width))), width);
    editor.cells.put({ ...cell, params: { ...cell.params, [name]: flipped } });
  });
}

test.for([
  ['ice40hx1k-tq144', CELL_MODELS],
  ['xc7a35tcpg236-1', XC7_CELL_MODELS],
])('passes nothing on %s that Yosys refutes', ([part, models], context) => {
  needTools(context, ['yosys', models]);
  const { library } = manager.part(part);
  const [seed] = seeds(1);
  const random = new Random(seed);
  // Yosys's prover takes no memories, and the check does not see into them.
  const isLogic = ({ netlist }) =>
    rows(netlist.cells).length > 2 && !rows(netlist.cells).some(({ type }) => type.includes('RAM'));
  const sample = fc.sample(designs({ part, size: 8 }).filter(isLogic), {
    seed,
    numRuns: THOROUGH ? 150 : 6,
  });
  const pairs = sample.map((design) => [design, mutated(design, library, random)]);
  const ours = pairs.map(
    ([before, after]) => !compareLogic(before, after, library, { portsOnly: true }).fault,
  );
  const verdicts = proveWithYosys(pairs, library, models).map((theirs, at) => `${ours[at]} ${theirs}`);
  expect(verdicts).not.toContain('true false');
  expect(verdicts).toEqual(expect.arrayContaining(['true true', 'false false']));
});

test('sees no loop through an input that a LUT ignores', () => {
  const { library } = manager.part('ice40hx1k-tq144');
  const port = (name, direction) => ({ name, direction, net: name, properties: {} });
  const buffer = (inputs) => {
    const cell = { name: 'lut', properties: {}, ...library.lut({ inputs, table: 0b1010n, output: 'y' }) };
    const ports = tableOf([port('a', 'in'), port('y', 'out')]);
    return createDesign({
      stage: 'netlist',
      netlist: { ...createDesign().netlist, ports, cells: tableOf([cell]) },
    });
  };
  const comparison = compareLogic(buffer(['a', CONST0]), buffer(['a', 'y']), library);
  expect(comparison).toEqual({ proved: 1, simulated: [], unchecked: [] });
});

test('the solver agrees with a search of all assignments', () => {
  const VARIABLES = 10;
  const clause = fc.uniqueArray(fc.noBias(fc.nat(2 * VARIABLES - 1)), {
    minLength: 3,
    maxLength: 3,
    selector: (literal) => literal >> 1,
  });
  const answers = fc
    .sample(fc.array(clause, { minLength: 40, maxLength: 60 }), { seed: 1, numRuns: 60 })
    .map((clauses) => {
      const holds = (valueOf) =>
        clauses.every((each) => each.some((literal) => valueOf(literal >> 1) !== (literal & 1)));
      const solver = new Solver(VARIABLES);
      for (const each of clauses) solver.add(...each);
      const answer = solver.solve(Infinity);
      if (answer) expect(holds((variable) => solver.valueOf(variable))).toBe(true);
      else
        for (let bits = 0; bits < 1 << VARIABLES; bits++)
          if (holds((n) => (bits >> n) & 1)) expect.fail('It has a solution');
      return answer;
    });
  expect(new Set(answers)).toEqual(new Set([true, false]));
});
