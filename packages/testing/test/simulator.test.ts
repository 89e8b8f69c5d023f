import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { library } from '@weft/ice40';
import { createDesign, tableOf } from '@weft/ir';
import { Random } from '@weft/pipeline';
import { expect, it } from 'vitest';
import { CELL_MODELS, ICARUS, needTools } from '../../../tests/support/tools.ts';
import { createSimulator, findDifference } from '../src/index.ts';

function design(bodies, inputs, outputs = []) {
  const port = (direction) => (name) => ({ name, direction, net: name, properties: {} });
  const nets = new Set([...inputs, ...bodies.flatMap(({ pins }) => Object.values(pins))]);
  return createDesign({
    stage: 'netlist',
    netlist: {
      cells: tableOf(bodies.map((body, k) => ({ name: `c${k}`, params: {}, properties: {}, ...body }))),
      nets: tableOf([...nets].map((name) => ({ name, aliases: [], properties: {} }))),
      ports: tableOf([...inputs.map(port('in')), ...outputs.map(port('out'))]),
      instances: tableOf([]),
    },
  });
}

const trace = (simulator, steps, net) => steps.map((inputs) => (simulator.step(inputs), simulator.read(net)));

it('agrees with Icarus on every iCE40 flip-flop', (context) => {
  needTools(context, ICARUS);
  const inputs = ['C', 'D', 'E', 'R', 'S'];
  const bodies = [...library.primitives.values()]
    .filter(({ category }) => category === 'register')
    .map(({ type, pins }, k) => ({
      type,
      pins: Object.fromEntries(Object.keys(pins).map((pin) => [pin, pin === 'Q' ? `q${k}` : pin])),
    }));
  const simulator = createSimulator(design(bodies, inputs), library);
  const outputs = bodies.map(({ pins }) => pins.Q);
  const random = new Random(5);
  const [expected, stimulus] = [[], []];
  simulator.step({});
  // One input at a time, since Verilog leaves a change at a clock edge undefined.
  for (let step = 0; step < 2000; step++) {
    const [input, bit] = [inputs[random.int(5)], random.int(2)];
    simulator.step({ [input]: bit });
    expected.push(outputs.map(simulator.read).join(''));
    stimulus.push(`#1 ${input} = ${bit}; #1 $display("%b", {${outputs}});`);
  }

  const folder = mkdtempSync(join(tmpdir(), 'weft-'));
  context.onTestFinished(() => rmSync(folder, { recursive: true }));
  const cells = bodies.map(
    ({ type, pins }, k) => `${type} c${k} (${Object.entries(pins).map(([pin, net]) => `.${pin}(${net})`)});`,
  );
  const registers = `reg ${inputs.map((name) => `${name} = 0`)}; wire ${outputs};`;
  writeFileSync(
    join(folder, 'tb.v'),
    ['module tb;', registers, ...cells, 'initial begin', ...stimulus, 'end endmodule'].join('\n'),
  );
  execFileSync('iverilog', ['-DNO_ICE40_DEFAULT_ASSIGNMENTS', '-s', 'tb', 'tb.v', CELL_MODELS], {
    cwd: folder,
  });
  const printed = execFileSync('vvp', ['a.out'], { cwd: folder, encoding: 'utf8' });
  expect(printed.trim().split('\n')).toEqual(expected);
});

it('holds a value in a latch made of a LUT', () => {
  const latch = design([library.lut({ inputs: ['q', 'd', 'g'], table: 0xcan, output: 'q' })], ['d', 'g']);
  const steps = [{ d: 1 }, { g: 1 }, { g: 0 }, { d: 0 }, { g: 1 }];
  expect(trace(createSimulator(latch, library), steps, 'q')).toEqual([0, 1, 1, 1, 0]);
});

it('ripples through a derived clock within a step', () => {
  const stage = (clock, q) => [
    library.lut({ inputs: [q], table: 1n, output: `not_${q}` }),
    { type: 'SB_DFF', pins: { C: clock, D: `not_${q}`, Q: q } },
  ];
  const counter = design([...stage('clk', 'q0'), ...stage('q0', 'q1')], ['clk']);
  const steps = [0, 1, 0, 1, 0, 1].map((clk) => ({ clk }));
  expect(trace(createSimulator(counter, library), steps, 'q1')).toEqual([0, 1, 1, 1, 1, 0]);
});

it('refuses a design that oscillates', () => {
  const ring = design([library.lut({ inputs: ['n'], table: 1n, output: 'n' })], []);
  expect(() => createSimulator(ring, library).step({})).toThrow('oscillates');
});

it('treats an unknown cell as a black box, unless a model describes it', () => {
  const buffer = (input) => ({
    type: 'SB_GB',
    pins: { USER_SIGNAL_TO_GLOBAL_BUFFER: input, GLOBAL_BUFFER_OUTPUT: 'y' },
  });
  const [fromA, fromB, wire] = [
    buffer('a'),
    buffer('b'),
    library.lut({ inputs: ['a'], table: 2n, output: 'y' }),
  ].map((body) => design([body], ['a', 'b'], ['y']));
  const models = ({ type, pins }) =>
    type === 'SB_GB'
      ? {
          logic: [
            { inputs: [pins.USER_SIGNAL_TO_GLOBAL_BUFFER], table: 2n, output: pins.GLOBAL_BUFFER_OUTPUT },
          ],
        }
      : undefined;
  expect(findDifference(fromA, fromB, library)).toMatch(/out port 'y'/);
  expect(findDifference(fromA, wire, library)).toMatch(/out port 'y'/);
  expect(findDifference(fromA, wire, library, { models })).toBeUndefined();
});
