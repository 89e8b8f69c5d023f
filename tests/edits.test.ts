// Edits to a routed design must give the bitstream that the changed source would.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { choosePins, parsePorts, toXdc } from './support/design.ts';
import { tempFolder } from './support/folders.ts';
import { judge } from './support/judge.ts';
import { succeeded } from './support/process.ts';
import { Random } from './support/random.ts';
import { randomStimulus } from './support/stimulus.ts';
import { JUDGE_TOOLS, needTools } from './support/tools.ts';
import { runScript } from './support/weft.ts';
import { buildDesign, compareBehaviour, needJudge, PART } from './xc7/support/judge.ts';
import { choosePins as chooseXc7Pins } from './xc7/support/pins.ts';

const PORTS = 'input clk, input a, input b, output [3:0] q, output r, output probe';
const ports = parsePorts(PORTS);
const steps = randomStimulus(ports, { clocks: ['clk'], cycles: 100 });

/** Weft builds it with `EDITED` at 0, and the judge simulates it with 1. */
const SOURCE = `
module counter (input clk, input enable, output reg [5:0] count = 0);
  always @(posedge clk) if (enable) count <= count + 1;
endmodule
module top #(parameter EDITED = 0) (${PORTS});
  wire [5:0] count;
  (* KEEP_HIERARCHY = "yes" *) counter u (clk, EDITED ? b : a, count);
  reg late = 0, last = 0, mixed = 0;
  always @(posedge clk) begin
    late <= !count[0];
    last <= EDITED ? late : count[0];
    mixed <= EDITED ? a & b : a ^ b;
  end
  assign q = {count[5:3], mixed}, r = last, probe = EDITED ? count[1] : a;
endmodule`;

function edits(pin: string, lut: string, flipFlop: string, invert: string, and: string): string {
  return `
    proc netOf pin { get_nets -of [get_pins $pin] }
    disconnect_net -net a_IBUF -objects u/enable
    connect_net -net b_IBUF -objects u/enable

    create_cell -reference ${lut} flip
    set_property ${invert} [get_cells flip]
    create_cell -reference ${flipFlop} u/late
    create_net flipped u/delayed
    disconnect_net -objects last_reg/D
    connect_net -hierarchical -net_object_list [list [netOf u/count_reg[0]/Q] flip/I0 \\
      flipped {flip/O u/late/D} [netOf last_reg/C] u/late/C u/delayed {u/late/Q last_reg/D}]

    set_property ${and} [get_cells -of [get_pins -leaf -of [netOf mixed_reg/D] -filter {DIRECTION == OUT}]]

    remove_port probe
    remove_cell probe_OBUF_inst
    create_port -direction OUT probe
    set_property -dict {PACKAGE_PIN ${pin} IOSTANDARD LVCMOS33} [get_ports probe]
    connect_net -hierarchical -net [netOf u/count_reg[1]/Q] -objects [get_ports probe]
    rename_cell -to w u
    puts "Unplaced: [get_cells -hierarchical -filter {IS_PRIMITIVE && LOC == ""}]"
    place_design
    route_design`;
}

function expectFewChanges(output: string): void {
  const [, kept, added, moved] = /Kept (\d+) cells in place, placed (\d+) new, and moved (\d+)/
    .exec(output)
    .map(Number);
  expect([kept > 20, added, moved <= 2]).toEqual([true, 3, true]);
  expect(output).toMatch(/^Unplaced: flip w\/late$/m);
  expect(output).toMatch(/routed \d+, and rerouted 0\./);
}

function designOn(part: string, pins) {
  const folder = tempFolder({ 'top.v': SOURCE });
  return { folder, part, top: 'top', sources: [join(folder, 'top.v')], ports, pins };
}

test('on iCE40, as IceStorm and Icarus judge', async (context) => {
  needTools(context, JUDGE_TOOLS);
  const part = 'ice40hx1k-tq144';
  const design = designOn(part, choosePins(part, ports, new Random('edits')));
  const { folder, pins } = design;
  writeFileSync(join(folder, 'pins.xdc'), toXdc(pins, { clk: 100 }));
  // Synthesis puts a narrow function on the last inputs of a LUT.
  const script = `read_verilog top.v; read_xdc pins.xdc; synth_design -top top -part ${part}
    opt_design; place_design; route_design
    ${edits(pins.probe, 'SB_LUT4', 'SB_DFF', "LUT_INIT 16'h5555", "LUT_INIT 16'hF000")}
    write_bitstream edited.bin`;
  writeFileSync(join(folder, 'edit.tcl'), script);
  const { output } = succeeded(await runScript('edit.tcl', folder), 'weft');
  await judge({ ...design, generics: { EDITED: 1 } }, join(folder, 'edited.bin'), steps, folder);
  expectFewChanges(output);
});

test('on the 7 series, as the bit checker and Icarus judge', async (context) => {
  needJudge(context);
  const design = designOn(PART, chooseXc7Pins(PART, ports, new Random('edits'), { clocks: ['clk'] }));
  const script = edits(design.pins.probe, 'LUT1', 'FDRE', "INIT 2'h1", "INIT 4'h8");
  const built = await buildDesign(design, design.folder, { periods: { clk: 100 }, script });
  await compareBehaviour({ ...built, design: { ...design, generics: { EDITED: 1 } } }, steps);
  expectFewChanges(built.output);
});
