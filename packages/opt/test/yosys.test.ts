import { spawnSync } from 'node:child_process';
import { library } from '@weft/ice40';
import { CONST0, CONST1, editNetlist, rows, type Design } from '@weft/ir';
import { designs } from '@weft/testing';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { CELL_MODELS, needTools } from '../../../tests/support/tools.ts';
import { adders, harness } from './support.ts';

function verilog(module: string, { netlist }: Design): string {
  const id = (name) => ({ [CONST0]: "1'b0", [CONST1]: "1'b1" })[name] ?? `\\${name} `;
  const list = (table) => Object.entries(table).map(([name, value]) => `.${name}(${value})`);
  const ports = rows(netlist.ports);
  return [
    `module ${module} (${ports.map(({ name, direction }) => `${direction}put ${id(`p_${name}`)}`)});`,
    ...rows(netlist.nets).map(({ name }) => `wire ${id(name)};`),
    ...ports.map(({ name, direction, net }) => {
      const sides = [id(`p_${name}`), id(net)];
      return `assign ${(direction === 'in' ? sides.reverse() : sides).join(' = ')};`;
    }),
    ...rows(netlist.cells).map(({ type, name, params, pins }) => {
      const nets = Object.fromEntries(Object.entries(pins).map(([pin, net]) => [pin, id(net)]));
      return `${type} #(${list(params)}) ${id(name)} (${list(nets)});`;
    }),
    'endmodule',
  ].join('\n');
}

/** Whether each pair agrees for 10 steps from power-up, on all inputs, by Yosys's own cell models. */
function prove(pairs: [Design, Design][]): boolean[] {
  const script = [
    `read_verilog -defer ${CELL_MODELS}`,
    'read_verilog <<END',
    ...pairs.flatMap(([before, after], k) => [verilog(`gold${k}`, before), verilog(`gate${k}`, after)]),
    'END',
    'hierarchy; setattr -mod -unset whitebox =*; proc; flatten; clk2fflogic',
    ...pairs.map(
      (_, k) =>
        `miter -equiv -flatten gold${k} gate${k} m${k}; sat -seq 10 -prove trigger 0 -set-init-zero m${k}`,
    ),
  ];
  const { stdout, stderr, status } = spawnSync('yosys', ['-s', '-'], {
    input: `${script.join('\n')}\n`,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  expect(status, stderr).toBe(0);
  return [...stdout.matchAll(/^SAT proof finished.*(SUCCESS|FAIL)!/gm)].map(
    (match) => match[1] === 'SUCCESS',
  );
}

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
  expect(prove([...pairs, [largest, wrongEdges]])).toEqual([...pairs.map(() => true), false]);
});
