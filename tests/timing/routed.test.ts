// The UART example behind a PLL, through the real command, with OpenSTA as the judge of every endpoint.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ice40 } from '@weft/ice40';
import { xc7 } from '@weft/xc7';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { succeeded } from '../support/process.ts';
import { needTools } from '../support/tools.ts';
import { ROOT, runScript, tclWord } from '../support/weft.ts';
import { needDatabase } from '../xc7/support/database.ts';
import { differences, openSta } from './opensta.ts';

const UART = join(ROOT, 'examples', 'uart');

/** `clocking` makes `fast` from `clk`. */
const top = (clocking: string, extra = '') => `
module top (input clk, input rx, output tx, output [1:0] led);
  wire fast, red_n, green_n;
  ${clocking}
  uart_echo echo (.clk(fast), .rx(rx), .tx(tx), .red_n(red_n), .green_n(green_n));
  reg [11:0] count = 0;
  reg seen = 0, reset = 0, late = 0;
  always @(posedge clk) {seen, reset} <= {red_n, green_n};
  always @(posedge clk or posedge reset) if (reset) count <= 0; else count <= count + seen;
  always @(negedge fast) late <= count[11];
  ${extra || 'assign led = {late, count[10]};'}
endmodule`;

const CONSTRAINTS = `
set_input_delay -clock clk 2 [get_ports rx]
set_output_delay -clock clk 1 [get_ports {tx led[*]}]
set_multicycle_path -setup 2 -to [get_cells count_reg*]
set_multicycle_path -hold 1 -to [get_cells count_reg*]
set_false_path -hold -from [get_cells seen_reg]`;

const script = (part: string) => `
read_verilog [list top.v ${readdirSync(join(UART, 'rtl'))
  .map((file) => tclWord(join(UART, 'rtl', file)))
  .join(' ')}]
read_xdc top.xdc
synth_design -top top -part ${part}
opt_design
place_design
route_design
write_verilog -force -mode sta top.v
write_xdc -sdc top.sdc
foreach {corner other} {slow fast fast slow} {
  write_sdf -mode sta -process_corner $corner $corner.sdf
  config_timing_corners -corner $corner -delay_type min_max
  config_timing_corners -corner $other -delay_type none
  foreach mode {setup hold} {
    foreach path [get_timing_paths -$mode -max_paths 100000] {
      puts "slack $corner $mode [get_property ENDPOINT_PIN $path] [get_property SLACK $path]"
    }
  }
}`;

/** `restate` puts the judge's own statement of the uncertainties and the derived clocks in place of Weft's. */
async function judge(family, part, verilog, xdc, restate) {
  const folder = tempFolder({ 'top.v': verilog, 'top.xdc': xdc + CONSTRAINTS, 'run.tcl': script(part) });
  const { stdout } = succeeded(await runScript('run.tcl', folder));
  const ours = {};
  for (const [, end, slack] of stdout.matchAll(/^slack (.*) (-?[\d.]+)$/gm))
    ours[end] = Math.min(Math.round(1000 * slack), ours[end] ?? Infinity);
  const sdc = readFileSync(join(folder, 'top.sdc'), 'utf8').replace(/^set_clock_uncertainty .*\n/gm, '');
  const theirs = await openSta(folder, family.findPart(part).library, restate(sdc));
  expect(differences(ours, theirs)).toEqual([]);
  expect(Object.keys(theirs).length).toBeGreaterThan(400);
  return Object.keys(theirs).join('\n');
}

/** Gives the clock on a pin the waveform that the design asks for. */
const derived = (sdc: string, pin: string, form: string): string => {
  const line = new RegExp(
    `^(create_generated_clock .* -master_clock \\S+) .* (\\[get_pins \\{${pin}\\}\\])$`,
    'm',
  );
  expect(sdc).toMatch(line);
  return sdc.replace(line, `$1 ${form} $2`);
};

test('iCE40', async (context) => {
  needTools(context, ['sta']);
  const pll = `SB_PLL40_CORE #(.DIVR(0), .DIVF(63), .DIVQ(4), .FILTER_RANGE(1)) pll
    (.REFERENCECLK(clk), .RESETB(1'b1), .BYPASS(1'b0), .PLLOUTGLOBAL(fast));`;
  const pins = { clk: 21, rx: 9, tx: 8, 'led[0]': 99, 'led[1]': 98 };
  const xdc = Object.entries(pins).map(
    ([name, pin]) => `set_property PACKAGE_PIN ${pin} [get_ports {${name}}]\n`,
  );
  await judge(
    ice40,
    'ice40hx1k-tq144',
    top(pll),
    `${xdc.join('')}create_clock -name clk -period 80 [get_ports clk]`,
    (sdc) =>
      `${derived(sdc, 'pll/PLLOUTGLOBAL', '-multiply_by 4')}set_clock_uncertainty -setup 0.1 [all_clocks]`,
  );
});

/** By the formula in docs/timing.md, for a primary clock and the outputs of one MMCM. */
function jitter(clocks: readonly string[]): string[] {
  const edges = clocks.flatMap((clock) => ['rise', 'fall'].map((edge) => ({ clock, edge })));
  return edges.flatMap((from) =>
    edges.flatMap((to) => {
      const own = from.clock === 'clk' && to.clock === 'clk' ? 0 : 200;
      const total = Math.round(Math.hypot(50, 50, own) / 2) + (from.clock === to.clock ? 0 : 120);
      const between = `-${from.edge}_from [get_clocks ${from.clock}] -${to.edge}_to [get_clocks ${to.clock}]`;
      return [`set_clock_uncertainty ${from === to ? '-setup' : ''} ${between} ${total / 1000}`];
    }),
  );
}

test('7 series', async (context) => {
  needTools(context, ['sta']);
  needDatabase(context);
  const mmcm = `wire out, back, made, moved, shifted;
    MMCME2_BASE #(.CLKIN1_PERIOD(10.0), .CLKFBOUT_MULT_F(10.0), .CLKOUT0_DIVIDE_F(5.0), .CLKOUT1_DIVIDE(10), .CLKOUT1_PHASE(90.0))
      mmcm (.CLKIN1(clk), .CLKFBOUT(out), .CLKFBIN(back), .CLKOUT0(made), .CLKOUT1(moved), .RST(1'b0), .PWRDWN(1'b0));
    BUFG loop (.I(out), .O(back)), tree (.I(made), .O(fast)), other (.I(moved), .O(shifted));`;
  const extra = `wire held;
    reg [11:0] words[0:1023];
    reg [11:0] word;
    reg [23:0] product;
    LDCE latch (.G(shifted), .GE(1'b1), .CLR(1'b0), .D(late), .Q(held));
    always @(posedge shifted) begin
      if (held) words[count[9:0]] <= count;
      word <= words[count[11:2]];
      product <= word * count;
    end
    assign led = {held, ^product};`;
  const ends = await judge(
    xc7,
    'xc7a35tcsg324-1',
    top(mmcm, extra),
    readFileSync(join(UART, 'arty.xdc'), 'utf8'),
    (sdc) => {
      const doubled = derived(sdc, 'mmcm/CLKOUT0', '-multiply_by 2');
      const shifted = derived(doubled, 'mmcm/CLKOUT1', '-edges {1 2 3} -edge_shift {2.5 2.5 2.5}');
      return shifted + jitter(['clk', 'made', 'moved']).join('\n');
    },
  );
  for (const end of [/ latch\/D$/m, /\/CLR$/m, /\/ADDR/, / tx$/m]) expect(ends).toMatch(end);
});
