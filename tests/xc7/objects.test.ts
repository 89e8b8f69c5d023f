// The queries and property commands on a synthesised design, as Vivado's reference and users' scripts use them.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { ask } from './support/ask.ts';
import { needDatabase } from './support/database.ts';

const RTL = `
module sync(input clk, input d, output q);
  (* ASYNC_REG = "TRUE", mr_ff = "true", \\flow.max_delay = "4.0" *) reg [1:0] s;
  always @(posedge clk) s <= {s[0], d};
  assign q = s[1];
endmodule
module core(input clk, input rst, input en, input [1:0] a, output reg [1:0] cnt, output o);
  (* mark_debug = "true" *) wire odd = ^cnt;
  always @(posedge clk) if (rst) cnt <= 0; else if (en) cnt <= cnt + a;
  (* role = "crossing", depth = 2 *) sync u_sync(.clk(clk), .d(odd), .q(o));
endmodule
module top(input pad_clk, input rst, (* colour = "red" *) input en, input [1:0] a, input g,
           output [1:0] led, output [0:1] o, output reg l, output reg n, output x, output [3:0] m);
  wire fast, clk, fb;
  MMCME2_BASE #(.CLKIN1_PERIOD(10), .CLKFBOUT_MULT_F(10), .CLKOUT1_DIVIDE(20))
    mmcm(.CLKIN1(pad_clk), .CLKFBIN(fb), .CLKFBOUT(fb), .CLKOUT1(fast), .RST(1'b0), .PWRDWN(1'b0));
  BUFG spread(.I(fast), .O(clk));
  core u0(.clk(clk), .rst(rst), .en(en), .a(a), .cnt(led), .o(o[0]));
  genvar i;
  for (i = 0; i < 1; i = i + 1) begin : gen
    sync u(.clk(clk), .d(g), .q(o[1]));
  end
  LDCE hold(.G(g), .GE(1'b1), .CLR(1'b0), .D(en), .Q(l));
  always @(negedge clk or posedge rst) if (rst) n <= 0; else n <= a[0];
  LUT2 #(.INIT(4'h8)) lut(.I0(a[0]), .I1(a[1]), .O(x));
  RAM32M narrow(.WCLK(clk), .WE(en), .ADDRA({3'b0, a}), .ADDRB({3'b0, a}), .ADDRC({3'b0, a}), .ADDRD({3'b0, led}),
                .DIA(led), .DIB(led), .DIC(led), .DID(led), .DOB(m[1:0]));
  RAM128X1D deep(.WCLK(clk), .WE(en), .A({a, 3'b0, led}), .DPRA({led, 3'b0, a}), .D(g), .SPO(m[2]), .DPO(m[3]));
endmodule`;

const PINS = { pad_clk: 'E3', rst: 'D9', en: 'C9', 'a[0]': 'A8', 'a[1]': 'C11', g: 'E2', x: 'H5' };
const SETUP = `read_verilog top.v
  synth_design -top top -part xc7a35tcsg324-1
  create_clock -name sys -period 10 [get_ports pad_clk]
  write_checkpoint synth.dcp
  proc pins {} {
    set_property IOSTANDARD LVCMOS33 [get_ports]
    set_property SEVERITY Warning [get_drc_checks UCIO-1]
    foreach {port pin} {${Object.entries(PINS).flat().join(' ')}} {set_property PACKAGE_PIN $pin $port}
  }
  proc classes {objects} {lsort -unique [get_property CLASS $objects]}`;

const CONTENTS = `set_property INIT_B 64'h0123456789ABCDEF [get_cells narrow]
  set_property INIT 128'hF0E1D2C3B4A5968778695A4B3C2D1E0F [get_cells deep]
  set_property INIT 1'b1 [get_cells {u0/cnt_reg[1]}]
  set_property INIT 4'h6 [get_cells lut]
  set_property -dict {SLEW FAST DRIVE 8} [get_ports x]
  set_property PULLUP TRUE [get_ports g]
  set_property BANDWIDTH LOW [get_cells mmcm]`;

const SYNC = 'gen[0].u/s_reg[0] gen[0].u/s_reg[1] u0/u_sync/s_reg[0] u0/u_sync/s_reg[1]';
const FLOPS =
  'gen[0].u/s_reg[0] gen[0].u/s_reg[1] n_reg u0/cnt_reg[0] u0/cnt_reg[1] u0/u_sync/s_reg[0] u0/u_sync/s_reg[1]';

/** In order, since some change what later ones see. */
const QUESTIONS: [question: string, answer: string | RegExp][] = [
  // Cells, pins, nets and ports.
  ['report_property -return_string [lindex [get_cells l*t] end]', /^INIT +hex +false +4'h8$/m],
  [
    'lsort -unique [get_property LIB_CELL [get_cells -hier -filter {IS_PRIMITIVE==1 && NAME =~ *_reg*}]]',
    'FDCE FDRE',
  ],
  ['get_cells -hierarchical *u_sync*', 'u0/u_sync'],
  [
    'get_cells -hierarchical -regexp {.*u_sync(/.*reg.*)?}',
    'u0/u_sync u0/u_sync/s_reg[0] u0/u_sync/s_reg[1]',
  ],
  ['get_cells -hier -regexp {(?i).*/CNT_REG\\[0\\]}', 'u0/cnt_reg[0]'],
  ['get_cells -hier u0/*', ''],
  ['get_cells */u_sync', 'u0/u_sync'],
  ['get_cells -hsc @ u0@u_sync@s_reg*', 'u0/u_sync/s_reg[0] u0/u_sync/s_reg[1]'],
  ['get_cells -match_style ucf *s_reg*', SYNC],
  ['get_cells -regexp {a)(b}', /Object 1-9.*parentheses/],
  ['get_cells -hier -filter {lib_cell =~ FD* && loc != ""}', ''],
  [
    'get_cells -hier -filter {TYPE == "Flop & Latch" && PRIMITIVE_SUBGROUP == latch && !IS_PARTITION}',
    'hold',
  ],
  ['get_pins -of_objects [get_cells lut]', 'lut/I0 lut/I1 lut/O'],
  ['get_pins -hier -filter {PARENT == u0/u_sync && DIRECTION == OUT}', 'u0/u_sync/q'],
  ['get_pins -of [get_cells n_reg] -filter {IS_CLEAR || IS_ENABLE}', 'n_reg/CE n_reg/CLR'],
  ['get_pins -leaf -of [get_nets u0/u_sync/clk] -filter {DIRECTION == OUT}', 'spread/O'],
  ['get_pins -of [get_clocks -of [get_cells n_reg]]', 'mmcm/CLKOUT1'],
  ['get_nets -of_objects [get_cells lut]', 'a_IBUF[0] a_IBUF[1] x_OBUF'],
  ['get_nets -hier -filter {MARK_DEBUG==1}', /^u0\/odd( u0\/u_sync\/d)?$/],
  ['get_nets -segments u0/clk', 'clk gen[0].u/clk u0/clk u0/u_sync/clk'],
  ['get_nets -top_net_of_hierarchical_group u0/u_sync/clk', 'clk'],
  ['get_nets -boundary_type lower -of [get_pins u0/u_sync/clk]', 'u0/u_sync/clk'],
  ['get_nets -boundary_type both -of [get_pins u0/clk]', 'clk u0/clk'],
  ['get_property TYPE [get_nets -of [get_pins {n_reg/C n_reg/CE}]]', 'POWER GLOBAL_CLOCK'],
  ['get_ports * -filter {DIRECTION == IN && NAME!~ "*clk"}', 'a[0] a[1] en g rst'],
  ['get_ports -of_objects [get_cells x_OBUF_inst]', 'x'],
  ['get_ports -of [get_clocks sys]', 'pad_clk'],
  ['get_property BUS_START [get_ports {o[1] led[0]}]', '0 1'],
  ['filter -regexp [get_ports] {NAME =~ le.*\\[[0-9]+\\]}', 'led[0] led[1]'],
  ['lsort -unique [get_property SPEED [filter [get_parts] {speed == -3 || speed == -2}]]', '-2 -3'],
  ['get_designs -filter {PART == xc7a35tcsg324-1}', 'top'],
  ['report_property -return_string [get_designs t*]', /^TOP +string +true +top$/m],

  // A net and a port share these names, so only the class tells them apart.
  ['classes [lindex [get_nets led] 1]', 'net'],
  ['classes [lreverse [lsort [lrange [get_nets led] 0 end]]]', 'net'],
  ['classes [lmap net [get_nets led] {set net}]', 'net'],
  ['classes [concat [get_nets x] [get_ports x]]', 'net port'],
  ['classes [dict get [dict create key [get_nets x]] key]', 'net'],
  ['eval classes [get_nets x]', 'net'],
  ['classes x', 'port'],

  // Attributes, as the constraints of LiteX, Amaranth and FIFO libraries use them.
  ['get_cells -hier -filter {mr_ff == TRUE && ASYNC_REG}', SYNC],
  ['get_property flow.max_delay [get_cells -hier -filter {flow.max_delay != ""}]', '4.0 4.0 4.0 4.0'],
  [
    'list [get_property role u0/u_sync] [get_property DEPTH u0/u_sync] [get_property colour en]',
    'crossing 2 red',
  ],
  ['set inst [lindex [get_cells -hier -filter {(ORIG_REF_NAME == sync || REF_NAME == sync)}] 0]', 'gen[0].u'],
  [
    'get_cells -quiet -hier -regexp ".*/s_reg\\\\\\[\\\\d+\\\\\\]" -filter "PARENT == $inst"',
    'gen[0].u/s_reg[0] gen[0].u/s_reg[1]',
  ],
  [
    'get_property PERIOD [get_clocks -of [all_fanin -flat -startpoints_only [get_pin $inst/s_reg[1]/D]]]',
    '20.000',
  ],

  // The library.
  ['get_libs', 'xt_artix7'],
  ['get_lib_cells [get_libs]/MUXF?', 'MUXF5 MUXF6 MUXF7 MUXF8'],
  ['expr {[llength [get_lib_cells [get_libs]/*]] == [llength [get_lib_cells -regexp {.*/.*}]]}', '1'],
  ['get_lib_cells -of_objects [get_cells lut]', 'LUT2'],
  ['get_lib_pins xt_artix7/LUT2/*', 'LUT2/I0 LUT2/I1 LUT2/O'],
  ['filter [get_lib_pins [get_libs]/*/*] {REF_NAME == FDRE && IS_CLOCK}', 'FDRE/C'],
  ['list_property [get_lib_cells -retarget LUT2] -regexp {^CONFIG\\.\\w+$}', 'CONFIG.INIT'],
  ['get_lib_pins -of [get_pins n_reg/Q]', 'FDCE/Q'],

  // The all_ commands.
  ['all_inputs', 'a[0] a[1] en g pad_clk rst'],
  ['llength [all_outputs]', '11'],
  ['all_ffs', FLOPS],
  ['report_property -return_string [lindex [all_ffs] 2]', /^NAME +string +true +n_reg$/m],
  ['all_latches', 'hold'],
  ['all_rams', 'deep narrow'],
  ['all_registers -fall_clock [all_clocks]', 'n_reg'],
  ['all_registers -fall_clock [all_clocks] -data_pins -clock_pins', /^n_reg\/(D n_reg\/CE|CE n_reg\/D)$/],
  ['all_registers -edge_triggered -no_hierarchy', 'deep n_reg narrow'],
  [
    'all_fanin x',
    'a[0] a[1] a_IBUF[0]_inst/I a_IBUF[0]_inst/O a_IBUF[1]_inst/I a_IBUF[1]_inst/O lut/I0 lut/I1 lut/O x x_OBUF_inst/I x_OBUF_inst/O',
  ],
  ['all_fanin -only_cells -levels 2 x', 'a_IBUF[0]_inst a_IBUF[1]_inst lut x_OBUF_inst'],
  ['all_fanin -to [get_pins u0/cnt_reg[0]/C] -startpoints_only -flat', 'pad_clk'],
  ['all_fanout rst', 'n_reg/CLR rst rst_IBUF_inst/I rst_IBUF_inst/O u0/rst'],
  ['all_fanout -flat -endpoints_only -only_cells rst', 'n_reg u0/cnt_reg[0] u0/cnt_reg[1]'],
  ['all_fanout -flat -only_cells -endpoints_only [get_cells gen[0].u/s_reg[0]]', 'gen[0].u/s_reg[1]'],
  ['all_fanout -only_cells -levels 1 [get_clocks sys]', 'mmcm pad_clk_IBUF_inst'],
  ['list [all_cpus] [all_dsps] [all_hsios]', '{} {} {}'],
  ['foreach type {PS7 DSP48E1 GTPE2_COMMON} {create_cell -reference $type my_$type}', ''],
  ['concat [all_cpus] [all_dsps] [all_hsios]', 'my_PS7 my_DSP48E1 my_GTPE2_COMMON'],
  ['set_false_path -from [all_dsps] -to [all_registers]; set_input_delay 5 -clock sys [all_inputs]', ''],
  [
    'set_output_delay 5 -clock sys [all_outputs]; set_min_delay 2.0 -to [all_registers -clock sys -data_pins]',
    '',
  ],

  // Where names are looked up.
  ['set start [current_instance .]; current_instance u0', 'u0'],
  ['get_cells cnt_reg*', 'u0/cnt_reg[0] u0/cnt_reg[1]'],
  ['set_hierarchy_separator |; get_hierarchy_separator', '|'],
  ['current_instance ..|u0|u_sync; current_instance .', 'u0|u_sync'],
  ['get_pins *reg*|C', 'u0|u_sync|s_reg[0]|C u0|u_sync|s_reg[1]|C'],
  ['current_instance s_reg[0]', /is a primitive/],
  ['current_instance $start; set_hierarchy_separator; get_cells u0/u_*', 'u0/u_sync'],
  ['current_instance', 'top'],
  ['list [current_instance u0] [current_instance top] [current_instance .]', 'u0 {} {}'],
  ['current_instance u0; current_instance {}; get_cells u0', 'u0'],
  ['current_instance [get_cells -quiet nothing]', /holds no cell/],

  // Properties.
  ['get_property NAME [lindex [get_cells u0/cnt_reg*] 1]', 'u0/cnt_reg[1]'],
  ['create_property PURPOSE cell; set_property purpose {a b} lut; get_property PURPOSE lut', 'a b'],
  [
    'create_property -type int COUNT pin; set_property COUNT 3 [get_pins lut/*]; get_pins -filter {COUNT > 2}',
    'lut/I0 lut/I1 lut/O',
  ],
  ['set_property COUNT 1.5 [get_pins lut/O]', /Object 1-5.*whole number/],
  ['create_property -type bool truth cell; lsearch -nocase [list_property [get_cells u0]] truth', '-1'],
  ['set_property truth false [get_cells u0]; report_property -return_string u0', /^truth +bool +false +0$/m],
  ['reset_property PURPOSE [get_cells]; get_property PURPOSE lut', ''],
  ['reset_property ALL_PROPS [get_cells]', ''],
  ['reset_property PULUP [get_ports g]', /Did you mean 'PULLUP'/],
  ['set_property -name INIT -value 14 -objects lut; get_property INIT lut', "4'hE"],
  ['set_property INIT 0010 lut; get_property INIT lut', "4'h2"],
  ['set_property INIT_A 0000000000000010 narrow', /64'h0000000000000010 or 64'd10/],
  ['reset_property INIT lut; get_property INIT lut', "4'h0"],
  ["set_property INIT 8'h1F lut", /a number of 4 bits/],
  ['set_property LOC SLICE_X0Y0 [get_cells u0]', /an instance of a module/],
  ['set_property REF_NAME LUT3 lut', /read-only/],
  ['set_property IS_INVERTED 0 [get_pins n_reg/C]; all_registers -fall_clock [all_clocks]', ''],
  ['set_property PULLTYPE PULLDOWN g; list [get_property PULLDOWN g] [get_property PULLUP g]', '1 0'],
  ['set_property KEEPER 1 g; get_property PULLTYPE g', 'KEEPER'],
  ['set_property internal_vref {0.75} [get_iobanks 14]; get_property INTERNAL_VREF [get_iobanks 14]', '0.75'],
  ['set_property slave_banks {14} [get_iobanks 15]', /no iobank property SLAVE_BANKS/],
  ['list_property [get_cells u0] IS_B*', 'IS_BEL_FIXED IS_BLACKBOX'],
  ['list_property [get_cells]', /takes one object/],
  ['list_property -class pin REF*', 'REF_NAME REF_PIN_NAME'],
  ['list_property_value KEEP_HIERARCHY -class cell', 'TRUE FALSE SOFT'],
  ['list_property_value KEEP_HIERARCHY [get_cells u0]', 'TRUE FALSE SOFT'],
  ['list_property_value -default BANDWIDTH mmcm', 'OPTIMIZED'],
  ['report_property -all -return_string [get_cells u0]', /^DONT_TOUCH +bool +false$/m],
  ['report_utilization -name kept -return_string; delete_utilization_results -name kept', ''],

  // The same settings before placement and after routing.
  [
    'close_design; open_checkpoint synth.dcp; pins; get_property IOBANK [get_ports {pad_clk rst n}]',
    '35 16 {}',
  ],
  [
    'report_high_fanout_nets -return_string -min_fanout 9 -max_nets 100 -load_types',
    /^\| clk +\| +9 \| BUFG +\| +0 \| +0 \| +0 \| +9 \|\n\+/m,
  ],
  [
    'report_high_fanout_nets -return_string -max_fanout 3 -max_nets 1 -cells n_reg -load_types',
    /\+\n\| rst_IBUF +\| +3 \| IBUF +\| +0 \| +[13] \|.*\n\+/,
  ],
  [
    'place_design; route_design; write_bitstream -bin_file plain.bit; get_property PRIMITIVE_LEVEL deep',
    'MACRO',
  ],
  [`${CONTENTS}; write_bitstream -bin_file late.bit; get_property INIT_B narrow`, "64'h0123456789ABCDEF"],
  ['get_property INIT deep', "128'hF0E1D2C3B4A5968778695A4B3C2D1E0F"],
  ['lsort -unique [get_property ROUTE_STATUS [get_nets {clk x_OBUF}]]', 'ROUTED'],
  ['expr {[get_property SITE [get_ports x]] eq [get_property LOC [get_cells x_OBUF_inst]]}', '1'],
  [
    'report_high_fanout_nets -return_string -clock_regions -slr -timing -clocks [all_clocks]',
    /Worst Slack\(ns\) \| Worst Delay\(ns\) \| .*X\dY\d .* SLR0 \|/,
  ],
  [
    'report_high_fanout_nets -return_string -histogram -fanout_lesser_than 2',
    /^\| 1 +\| +\d+ \| 100\.00 \|/m,
  ],
  ...['-to u0/cnt_reg[1]/D', '-through u0/cnt_reg[0]/Q', '-from u0/cnt_reg[0]/C'].flatMap((words) =>
    ['setup', 'hold'].map((check): [string, RegExp] => {
      const [option, pin] = words.split(' ');
      const path = `[get_timing_paths -${check} ${option} [get_pins ${pin}]]`;
      return [
        `list [get_property ${check}_SLACK [get_pins ${pin}]] [get_property SLACK ${path}]`,
        /^(\d+\.\d+) \1$/,
      ];
    }),
  ),
  [`close_design; open_checkpoint synth.dcp; pins; ${CONTENTS}; get_property BANDWIDTH mmcm`, 'LOW'],
  ['place_design; route_design; write_bitstream -bin_file early.bit', /early\.bit$/],
  [
    'set_property LOC SLICE_X2Y90 deep; place_design; lsort -unique [get_property LOC {deep deep/*}]',
    'SLICE_X2Y90',
  ],
  ['set_property CLKOUT1_DIVIDE 25 mmcm; get_property PERIOD [get_clocks -of [get_nets clk]]', '25.000'],
  [
    'set_property IOB TRUE [get_cells u0]; place_design; get_cells -include_replicated_objects u0/cnt_reg[0]',
    'u0/cnt_reg[0] u0/cnt_reg[0]_rep',
  ],
  ['set_property INIT 1 u0/cnt_reg[0]; get_property INIT u0/cnt_reg[0]_rep', "1'b1"],
];

test('objects and properties answer as in Vivado, and a parameter reaches the bitstream at any stage', async (context) => {
  needDatabase(context);
  const folder = tempFolder({ 'top.v': RTL });
  const answers = await ask(
    folder,
    SETUP,
    QUESTIONS.map(([question]) => question),
  );
  for (const [question, wanted] of QUESTIONS) {
    if (typeof wanted === 'string') expect.soft(answers[question], question).toBe(wanted);
    else expect.soft(answers[question], question).toMatch(wanted);
  }
  const [plain, late, early] = ['plain', 'late', 'early'].map((name) =>
    readFileSync(join(folder, `${name}.bin`)),
  );
  expect([late.equals(early), late.equals(plain)]).toEqual([true, false]);
});
