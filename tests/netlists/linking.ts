// Black boxes, and the netlists that fill them.

import { join } from 'node:path';
import { printDesign } from '@weft/ir';
import { expect, test } from 'vitest';
import { parsePorts } from '../support/design.ts';
import { compareTraces, judge } from '../support/judge.ts';
import { sample } from '../support/seeds.ts';
import { simulate } from '../support/simulate.ts';
import { randomStimulus } from '../support/stimulus.ts';
import { ICARUS, JUDGE_TOOLS, needTools, XC7_CELL_MODELS } from '../support/tools.ts';
import { ICE40, shellWith, XC7 } from './support.ts';

const PORT_LIST = '(input clk, idle, input [0:1] d, output [5:4] q, output one, inout pad)';
const CORE = `module core ${PORT_LIST};
  reg [1:0] sum = 0;
  always @(posedge clk) sum <= sum + d + pad + (idle === 1'b1);
  assign {q, one, pad} = {sum, 1'b1, d[0] ? sum[0] : 1'bz};
endmodule
`;
const STUB = `module core ${PORT_LIST}; endmodule`;
const TOP = `module top (input clk, input [1:0] d, output [1:0] q, output y, inout pad);
  wire one;
  core u (.clk(clk), .d(d), .q(q), .one(one), .pad(pad));
  assign y = one & q[0] ^ q[1];
endmodule
`;
const PORTS = parsePorts('input clk, input [1:0] d, output [1:0] q, output y, inout pad');
const STEPS = randomStimulus(PORTS, { clocks: ['clk'], cycles: 40 });
const PINS = { clk: '21', 'd[0]': '1', 'd[1]': '2', 'q[0]': '3', 'q[1]': '4', y: '7', pad: '8' };

/** Leaves `core` as netlists, and forgets its source. */
function withCore(part: string, files: Record<string, string>) {
  const first = shellWith({ 'core.v': CORE });
  const shell = shellWith({ 'rtl.v': CORE + TOP, ...files });
  first.tcl(
    `read_verilog core.v; synth_design -top core -part ${part} -mode out_of_context; cd {${shell.folder}}`,
  );
  first.tcl('write_edif core.edf; write_checkpoint core.dcp; write_verilog gates.v; write_json core.json');
  first.tcl('write_verilog -mode synth_stub stub.v');
  const models = part === XC7 ? [XC7_CELL_MODELS] : undefined;
  const trace = (name) =>
    simulate({ top: 'top', sources: [join(shell.folder, name)], ports: PORTS }, STEPS, shell.folder, models);
  const expectRtl = async () => {
    shell.tcl('write_verilog -force out.v');
    compareTraces(await trace('rtl.v'), await trace('out.v'));
  };
  return { ...shell, expectRtl };
}

const WAYS = [
  { top: 'top.v', read: 'read_edif core.edf', part: XC7 },
  { top: 'top.sv', read: 'read_verilog stub.v; read_checkpoint core.dcp', part: ICE40 },
  { top: 'top.sv', read: 'read_edif core.edf', part: ICE40 },
  { top: 'top.v', read: 'read_verilog empty.v; read_edif core.edf', part: ICE40 },
  { top: 'top.sv', read: 'read_verilog empty.v; read_edif core.edf', part: XC7 },
  { top: 'top.v', read: 'read_verilog marked.v; read_edif core.edf', part: XC7 },
  { top: 'top.sv', read: 'read_verilog marked.v; read_edif core.edf', part: XC7 },
  { top: 'including.v', read: 'read_edif core.edf', part: ICE40 },
  { top: 'including.sv', read: 'read_edif core.edf', part: ICE40 },
];

test.for(sample(WAYS, 0, 1))(
  'synth_design of $top fills a black box after $read',
  async ({ top, read, part }, context) => {
    needTools(context, [...ICARUS, XC7_CELL_MODELS]);
    const marked = `(* black_box *) module core ${PORT_LIST}; assign q = d; endmodule`;
    const { tcl, expectRtl, log } = withCore(part, {
      [top]: top.startsWith('top') ? TOP : `\`include "empty.v"\n${TOP}`,
      'empty.v': STUB,
      'marked.v': marked,
    });
    tcl(`read_verilog ${top}; ${read}; synth_design -top top -part ${part}`);
    expect(tcl('get_cells -hier -filter {NAME =~ u/sum_reg* && IS_SEQUENTIAL}')).toBe(
      'u/sum_reg[0] u/sum_reg[1]',
    );
    expect(log.filter((line) => /WARNING/.test(line))).toEqual([]);
    await expectRtl();
  },
);

test('a black box is refused by the placer, and every kind of netlist fills it', async (context) => {
  needTools(context, JUDGE_TOOLS);
  const constraints = Object.entries(PINS).map(
    ([port, pin]) => `set_property PACKAGE_PIN ${pin} [get_ports {${port}}]`,
  );
  const { tcl, expectRtl, log, design, folder, read } = withCore(ICE40, {
    'top.v': TOP + STUB,
    'pins.xdc': constraints.join('\n'),
  });
  tcl(`read_verilog top.v; synth_design -top top -part ${ICE40}; opt_design; write_edif shell.edf`);
  expect(log.join('\n')).toMatch(
    /CRITICAL WARNING: \[Link 1-14\] Nothing defines 'core', so 'u' is a black box.*top.v:3/,
  );
  expect(() => tcl('place_design')).toThrow(/black box .* 'u' \(core\)/);

  for (const file of ['core.edf', 'core.dcp', 'core.json', 'gates.v']) {
    tcl(`update_design -cells u -strict -from_file ${file}`);
    await expectRtl();
  }
  tcl('set_false_path -to [get_cells {u/sum_reg[0]}]');
  const filled = printDesign(design());
  tcl('update_design -cells [get_cells u] -black_box');
  expect(tcl('list [get_property IS_BLACKBOX [get_cells u]] [get_cells -quiet u/*]')).toBe('1 {}');
  expect(log.at(-1)).toMatch(/CRITICAL WARNING.*Timing constraints name u\/sum_reg\[0\]/);
  tcl('undo');
  expect(printDesign(design())).toBe(filled);

  // Two EDIF files, with no -top and no -part, to a bitstream.
  const linker = shellWith({
    'a.edf': read('core.edf'),
    'b.edf': read('shell.edf'),
    'pins.xdc': read('pins.xdc'),
  });
  linker.tcl('read_edif {a.edf b.edf}; read_xdc pins.xdc; link_design -name whole');
  linker.tcl('opt_design; place_design; route_design; write_bitstream top.bin');
  const rtl = { part: ICE40, top: 'top', sources: [join(folder, 'rtl.v')], ports: PORTS, pins: PINS };
  await judge(rtl, join(linker.folder, 'top.bin'), STEPS, folder);

  linker.tcl('link_design -name empty -top top; update_design -cells u -black_box');
  linker.tcl(
    `update_design -cells u -from_design whole -from_cell u; write_verilog -force {${folder}/again.v}`,
  );
  expect(linker.tcl('llength [get_cells u/sum_reg*]')).not.toBe('0');
});

test('a netlist that no Verilog declares cannot be connected by position', () => {
  const edif = `(edif n (edifVersion 2 0 0) (library work (cell n (view v (interface (port a (direction INPUT))
    (port y (direction OUTPUT))) (contents (net a (joined (portRef a) (portRef y))))))) (design n (cellRef n (libraryRef work))))`;
  const { tcl } = shellWith({
    'n.edf': edif,
    'top.v': 'module top (input a, output y);\nn u (a, y); endmodule',
  });
  tcl('read_verilog top.v; read_edif n.edf');
  expect(() => tcl(`synth_design -top top -part ${ICE40}`)).toThrow(
    /Instance 'u' of the netlist 'n' is connected by position/,
  );
});

test('a netlist that a script reads back takes the place of the files before it', () => {
  const { tcl, log } = shellWith({
    'top.v': 'module top (input a, b, output y); assign y = a & b; endmodule',
  });
  tcl(
    `set_part ${ICE40}; read_verilog top.v; synth_design; write_edif a.edf; write_edif b.edf; write_json a; write_verilog a.v`,
  );
  for (const [command, file, options] of [
    ['read_edif', 'a.edf', '-top top'],
    ['read_edif', 'b.edf', ''],
    ['read_json', 'a.json', ''],
    ['read_verilog', 'a.v', ''],
  ]) {
    expect(tcl(`close_design; ${command} ${file}; link_design ${options}; llength [get_cells]`)).toBe('4');
    expect(log.findLast((line) => line.includes('Link 1-26'))).toContain(`It comes from '${file}'`);
  }
});
