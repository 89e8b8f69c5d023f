// One design of several levels, through each way of flattening and out through each format.

import { join } from 'node:path';
import { lookup, rows } from '@weft/ir';
import { expect, test } from 'vitest';
import { parsePorts } from '../support/design.ts';
import { compareTraces } from '../support/judge.ts';
import { mustRun } from '../support/process.ts';
import { sample } from '../support/seeds.ts';
import { simulate } from '../support/simulate.ts';
import { randomStimulus } from '../support/stimulus.ts';
import { CELL_MODELS, ICARUS, needTools, XC7_CELL_MODELS } from '../support/tools.ts';
import { ICE40, shellWith, simulateVhdl, XC7 } from './support.ts';

const RTL = `
module flip (input a, b, output y, spare);
  assign {y, spare} = {a ^ b, a & b};
endmodule

(* on_module = "m" *) module stage (input clk, rst, input [0:3] d, input idle, output reg [3:0] q = 5, output odd);
  (* on_register = "r" *) reg [3:0] sum = 0;
  (* on_wire = 7 *) wire [3:0] mixed = d ^ {q[0], q[3:1]};
  always @(posedge clk) begin
    sum <= rst ? 0 : sum + mixed;
    q <= sum;
  end
  flip inner (.a(sum[0]), .b(d[0]), .y(odd), .spare());
endmodule

module delay (input clk, d, output q, through);
  reg [5:0] taps = 0;
  always @(posedge clk) taps <= {taps, d};
  assign {q, through} = {taps[5], d};
endmodule

module store (input clk, we, input [2:0] at, input [1:0] d, output [1:0] q);
  (* on_memory = "w" *) reg [1:0] words [0:7];
  integer i;
  initial for (i = 0; i < 8; i = i + 1) words[i] = i;
  always @(posedge clk) if (we) words[at] <= d;
  assign q = words[at];
endmodule

module driver (input on, d, output seen, inout pad);
  assign pad = on ? ~d : 1'bz;
  assign seen = pad & d;
endmodule

(* on_top = "t" *) module top (input rst, clk, (* on_port = "p" *) input [3:0] d, output [3:0] q, r, output [8:0] y, inout pad);
  (* on_instance = "i" *) stage u (clk, rst, ~d, 1'b0, q, y[0]);
  stage twin (clk, rst, ~d, d[0], r, y[1]);
  wire middle;
  genvar k;
  for (k = 0; k < 1; k = k + 1) begin : g
    delay first (clk, d[1] & d[2], middle, y[2]);
  end
  delay second (.clk(clk), .d(middle), .q(y[3]), .through());
  flip tied (.a(d[3]), .b(1'b1), .y(y[4]), .spare());
  (* keep_hierarchy = "yes" *) flip kept (.a(d[0] | d[1]), .b(d[2]), .y(y[5]), .spare());
  store ram (clk, d[0], q[2:0], d[3:2], y[7:6]);
  driver io (d[0], d[1], y[8], pad);
endmodule`;
const PORTS = parsePorts(
  'input rst, input clk, input [3:0] d, output [3:0] q, output [3:0] r, output [8:0] y, inout pad',
);
const STEPS = randomStimulus(PORTS, {
  clocks: ['clk'],
  cycles: 60,
  drive: { rst: (cycle) => Number(cycle % 23 === 9) },
});

const CASES = [XC7, ICE40].flatMap((part) =>
  ['none', 'rebuilt', 'full'].flatMap((mode) => ['top.v', 'top.sv'].map((file) => ({ part, mode, file }))),
);

test.for(sample(CASES, 0, 11))(
  '-flatten_hierarchy $mode of $file on $part',
  async ({ part, mode, file }, context) => {
    needTools(context, [...ICARUS, XC7_CELL_MODELS, 'ghdl', 'yosys']);
    const { tcl, design, folder, read } = shellWith({ [file]: RTL, 'rtl.v': RTL });
    tcl(`read_verilog ${file}; synth_design -top top -part ${part} -flatten_hierarchy ${mode}`);

    const { cells, instances } = design().netlist;
    const inside = (parent) => rows(cells).filter((cell) => cell.parent === parent);
    const levels = [
      'g[0].first',
      'io',
      'kept',
      'ram',
      'second',
      'tied',
      'twin',
      'twin/inner',
      'u',
      'u/inner',
    ];
    expect(rows(instances).map(({ name }) => name)).toEqual(mode === 'full' ? ['kept'] : levels);
    // Its two outputs, and nothing of the gate before it.
    expect(inside('kept').map(({ name }) => name)).toEqual(['kept/spare_INST_0', 'kept/y_INST_0']);
    const registers = tcl(
      'llength [get_cells -hier -filter {NAME =~ *sum_reg* && REF_NAME =~ *F*D* || NAME =~ *sum_reg* && REF_NAME =~ SB_DFF*}]',
    );
    expect(Number(registers)).toBeGreaterThanOrEqual(mode === 'none' ? 8 : 4);
    if (mode === 'none') {
      expect(
        inside('twin')
          .map(({ type }) => type)
          .sort(),
      ).toEqual(
        inside('u')
          .map(({ type }) => type)
          .sort(),
      );
      expect(inside('second').length).toBe(inside('g[0].first').length);
      expect(inside('tied')).toHaveLength(2);
      expect(Object.keys(lookup(instances, 'u').pins)).toContain('idle');
    }

    const property = (name, objects) => tcl(`lsort -unique [get_property ${name} ${objects}]`);
    expect(property('ON_TOP', '[current_design]')).toBe('t');
    if (part === XC7) expect(property('ON_MEMORY', '[get_cells -hier -filter {REF_NAME =~ RAM*}]')).toBe('w');
    expect(property('ON_PORT', '[get_ports d[*]]')).toBe('p');
    expect(property('IS_SEQUENTIAL', '[get_cells -hier -filter {ON_REGISTER == r}]')).toBe('1');
    if (mode !== 'full')
      expect([property('ON_MODULE', '[get_cells twin]'), property('ON_INSTANCE', '[get_cells u]')]).toEqual([
        'm',
        'i',
      ]);

    tcl('write_verilog gates.v; write_verilog -include_xilinx_libs -mode funcsim whole.v');
    tcl('write_vhdl -include_xilinx_libs gates.vhd; write_json gates.json; write_edif gates.edf');
    if (mode === 'none') {
      // Nothing has passed a boundary but through its ports.
      const headers = [...read('gates.v').matchAll(/^module (?:stage|delay|flip|store)\w* \(([^;]*)\);/gm)];
      const ports = headers.flatMap(([, list]) =>
        list.split(',').map((port) => port.trim().split(' ').at(-1)),
      );
      expect(new Set(ports)).toEqual(new Set('a at b clk d idle odd q rst spare through we y'.split(' ')));
    }
    expect(read('gates.v')).toMatch(/module top \(\n.* rst,\n.* clk,\n.* d,\n.* q,\n.* r,\n.* y,\n.* pad\n/);

    const models = part === XC7 ? [XC7_CELL_MODELS] : [CELL_MODELS];
    const trace = (name, library = models) =>
      simulate({ top: 'top', sources: [join(folder, name)], ports: PORTS }, STEPS, folder, library);
    const expected = await trace('rtl.v', []);
    compareTraces(expected, await trace('gates.v'));
    compareTraces(expected, await trace('whole.v', []));
    await mustRun('ghdl', ['-a', '--std=93', 'gates.vhd'], folder);
    compareTraces(expected, await simulateVhdl(['gates.vhd'], 'top', PORTS, STEPS, folder));
    await mustRun('yosys', ['-q', '-p', 'read_json gates.json; write_verilog -noattr yosys.v'], folder);
    compareTraces(expected, await trace('yosys.v'));

    for (const [command, name] of [
      ['read_edif', 'gates.edf'],
      ['read_json', 'gates.json'],
    ]) {
      const again = shellWith({ [name]: read(name) });
      again.tcl(
        `${command} ${name}; link_design -part ${part}; opt_design; write_verilog {${folder}/again.v} -force`,
      );
      expect(
        rows(again.design().netlist.instances).map(({ name, module }) => [name, module.replace(/_\d+$/, '')]),
      ).toEqual(rows(instances).map(({ name, module }) => [name, module]));
      compareTraces(expected, await trace('again.v'));
    }
  },
);
