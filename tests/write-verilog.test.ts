// Each 7-series test reads its bitstream through write_verilog too.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parsePorts } from './support/design.ts';
import { tempFolder } from './support/folders.ts';
import { compareTraces } from './support/judge.ts';
import { mustRun, succeeded } from './support/process.ts';
import { simulate } from './support/simulate.ts';
import { randomStimulus } from './support/stimulus.ts';
import { CELL_MODELS, ICARUS, needTools } from './support/tools.ts';
import { runScript } from './support/weft.ts';

const RTL = String.raw`
module stage (input clk, input [3:0] a, output reg [3:0] \wire = 5);
  always @(posedge clk) \wire <= \wire + a;
endmodule

module top (input clk, input [0:3] up, input [9:6] high, input [0:0] single, output [0:3] sum,
            output [1:0] fixed, output twin, output through, output [7:0] word, inout pad);
  stage \u.0[1] (clk, up, sum);
  (* keep *) wire \reg = ^high;
  reg [7:0] words [0:255];
  reg [7:0] read;
  integer i;
  initial for (i = 0; i < 256; i = i + 1) words[i] = i * 37;
  always @(posedge clk) begin
    if (pad) words[{high, up}] <= {sum, high};
    read <= words[{up, sum}];
  end
  assign {word, fixed, twin, through} = {read, 2'b10, sum[1], high[6]};
  assign pad = single[0] ? \reg : 1'bz;
endmodule
`;
const PORTS = parsePorts(
  'input clk, input [3:0] up, input [3:0] high, input single, output [3:0] sum, output [1:0] fixed, ' +
    'output twin, output through, output [7:0] word, inout pad',
);

test('Icarus and Yosys read an iCE40 netlist, which equals its RTL', async (context) => {
  needTools(context, [...ICARUS, 'yosys']);
  const folder = tempFolder({
    'top.v': RTL,
    'run.tcl': `read_verilog top.v
      synth_design -top top -part ice40hx8k-ct256
      write_verilog mapped.v
      place_design
      write_verilog -mode funcsim -rename_top packed -file {my nétlist}`,
  });
  succeeded(await runScript('run.tcl', folder));
  const steps = randomStimulus(PORTS, { clocks: ['clk'], cycles: 200 });
  const run = (top: string, file: string) =>
    simulate({ top, sources: [join(folder, file)], ports: PORTS }, steps, folder);
  const expected = await run('top', 'top.v');
  compareTraces(expected, await run('top', 'mapped.v'), { steady: ['fixed'] });
  compareTraces(expected, await run('packed', 'my nétlist/packed.v'), { steady: ['fixed'] });

  const script = `read_verilog -lib ${CELL_MODELS}; read_verilog mapped.v; hierarchy -check -top top; select -assert-count 1 t:SB_RAM40_4K`;
  await mustRun('yosys', ['-q', '-p', script], folder);
  expect(readFileSync(join(folder, 'mapped.v'), 'utf8')).toMatch(
    /input wire \[0:3\] up,\s+input wire \[9:6\] high,/,
  );
});

test('write_verilog refuses by name, and changes no file', async () => {
  const netlist = {
    modules: {
      top: { ports: { a: { direction: 'input', bits: [2] }, y: { direction: 'output', bits: [2] } } },
    },
  };
  const attempts = ['new.v', 'old.v', '-mode pins new.v', '-sdf_anno true new.v', 'top.json', '-force old.v'];
  const [early, ...rest] = attempts.map(
    (words) => `catch {write_verilog ${words}} problem; puts "> $problem"`,
  );
  const folder = tempFolder({
    'top.json': JSON.stringify(netlist),
    'old.v': 'old',
    'run.tcl': [early, 'read_json top.json', 'link_design -top top -part ice40hx1k-tq144', ...rest].join(
      '\n',
    ),
  });
  const { output } = await runScript('run.tcl', folder);
  expect(output.match(/^> .*/gm)).toEqual([
    expect.stringContaining('needs a synthesised design'),
    expect.stringContaining("'old.v' exists. Use -force"),
    expect.stringMatching(/'mode' of write_verilog cannot be "pins"/),
    expect.stringContaining('-sdf_anno needs -mode timesim'),
    expect.stringContaining("top.json' does not end in .v"),
    expect.stringMatching(/^> .*old\.v$/),
  ]);
  expect(readdirSync(folder).sort()).toEqual(['old.v', 'run.tcl', 'top.json']);
  expect(readFileSync(join(folder, 'old.v'), 'utf8')).toContain('module top');
});

test('any name and any text stay one word of Verilog', async (context) => {
  needTools(context, [...ICARUS, 'yosys']);
  const names = ['a /* b', 'a_/__b', '`define x', 'é"', 'module', 'c//d', 'y'];
  const cells = names.map((name, i) => {
    const connections = { I0: [i + 2], O: [i + 3] };
    const attributes = { note: `${name} *) \\ "\n` };
    return [name, { type: 'SB_LUT4', parameters: { LUT_INIT: '01' }, attributes, connections }];
  });
  const ports = {
    a: { direction: 'input', bits: [2] },
    y: { direction: 'output', bits: [names.length + 2] },
  };
  const folder = tempFolder({
    'top.json': JSON.stringify({ modules: { top: { ports, cells: Object.fromEntries(cells) } } }),
    'run.tcl': 'read_json top.json\nlink_design -top top -part ice40hx1k-tq144\nwrite_verilog out.v',
  });
  succeeded(await runScript('run.tcl', folder));
  const model = { top: 'top', sources: [join(folder, 'out.v')], ports: parsePorts('input a, output y') };
  expect(await simulate(model, [{ a: '0' }, { a: '1' }], folder)).toEqual([{ y: '1' }, { y: '0' }]);
  await mustRun(
    'yosys',
    ['-q', '-p', 'read_verilog out.v; select -assert-count 7 t:SB_LUT4 a:NOTE %i'],
    folder,
  );
});
