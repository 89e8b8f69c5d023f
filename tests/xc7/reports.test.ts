// The reports and queries of one routed design, judged by its source and by what xc7check.py finds in its bits.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { once } from '@weft/ir';
import { beforeEach, describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { needTools } from '../support/tools.ts';
import { ask, namesIn } from './support/ask.ts';
import { DATABASE, needDatabase } from './support/database.ts';
import { xc7check } from './support/xc7check.ts';

const PART = 'xc7a35tcsg324-1';
const PINS =
  'clk E3 en A8 rst C11 a[0] C10 a[1] A10 y[0] H5 y[1] J5 y[2] T9 y[3] T10 y[4] E1 y[5] F6 y[6] G6';
// Each register starts at 0, so each sets a ZINI bit.
const SOURCE = `
module counter #(parameter N = 8) (input clk, en, rst, output reg [N-1:0] q = 0);
  always @(posedge clk) if (rst) q <= 0; else if (en) q <= q + 1;
endmodule
module top (input clk, en, rst, input [1:0] a, output [6:0] y);
  wire [15:0] long, word;
  wire [7:0] short;
  wire old, fell, mixed;
  counter #(16) big (clk, en, rst, long);
  counter #(8) little (clk, a[0], a[1], short);
  LUT3 #(.INIT(8'h96)) mix (.I0(long[0]), .I1(long[9]), .I2(short[3]), .O(mixed));
  FD #(.INIT(0)) legacy (.C(clk), .D(mixed), .Q(old));
  FDCE_1 #(.INIT(0)) falling (.C(clk), .CE(1'b1), .CLR(rst), .D(old), .Q(fell));
  SRLC32E shift (.CLK(clk), .CE(en), .D(fell), .A(short[4:0]), .Q(y[0]));
  RAM64X1S memory (.WCLK(clk), .WE(en), .D(old), .O(y[1]),
    .A0(long[0]), .A1(long[1]), .A2(long[2]), .A3(long[3]), .A4(long[4]), .A5(long[5]));
  RAMB18E1 #(.READ_WIDTH_A(18), .WRITE_WIDTH_A(18))
    block (.CLKARDCLK(clk), .ENARDEN(en), .WEA(a), .DIADI(long), .ADDRARDADDR(long[13:0]), .DOADO(word));
  assign y[6:2] = {long[15], short[7], word[2:0]};
endmodule`;

const REPORTS = {
  utilization: 'report_utilization',
  bare: 'report_utilization -cells big -omit_locs -no_primitives',
  hierarchy: 'report_utilization -hierarchical',
  chain: 'report_carry_chains',
  chains: 'report_carry_chains -max_chains 9',
  clocks: 'report_clock_utilization -write_xdc clocks.xdc',
  sets: 'report_control_sets',
  sorted: 'report_control_sets -verbose -sort_by {clkEn set}',
  ofCell: 'report_control_sets -verbose -cells [get_cells little]',
  unsorted: 'report_control_sets -sort_by clk',
  transformed: 'report_transformed_primitives',
};
const REGISTERS = '[get_cells -hierarchical -filter {PRIMITIVE_GROUP == FLOP_LATCH}]';
const LOAD = '[get_pins falling/D]';
const QUESTIONS = {
  ...Object.fromEntries(Object.entries(REPORTS).map(([key, report]) => [key, `${report} -return_string`])),
  locations: 'read [open clocks.xdc]',
  bels: `get_bels -of_objects ${REGISTERS}`,
  seats: `lmap cell ${REGISTERS} {join [list [get_property LOC $cell] [get_property BEL $cell]] /}`,
  occupied: 'get_sites SLICE* -filter IS_OCCUPIED',
  roundTrip: 'get_cells -of_objects [get_bels -of_objects [get_cells falling]]',
  pips: 'get_pips -of_objects [get_nets -hierarchical] INT_?_X*',
  sitePins: `join [lmap cell ${REGISTERS} {
    get_site_pins -of_objects [get_nets -of_objects [get_pins $cell/Q]] SLICE*}] \\n`,
  lutPins:
    'lmap i {0 1 2} {list [get_site_pins -of [get_pins mix/I$i]] [get_bel_pins -of [get_pins mix/I$i]]}',
  lutDrivers: 'lmap i {0 1 2} {get_site_pins -of [get_nets -of [get_pins mix/I$i]] -filter IS_OUTPUT}',
  branch: `get_nodes -of_objects [get_nets old] -to ${LOAD}`,
  branchEnds: `get_nodes -of_objects [get_site_pins -of_objects [concat [get_pins legacy/Q] ${LOAD}]]`,
  netOfNode: `get_nets -of_objects [get_nodes -of_objects [get_site_pins -of_objects ${LOAD}]]`,
  offRoute: `get_pips -of_objects [get_nets old] -to [get_pins mix/I0]`,
  padSite: 'get_sites -of_objects [get_ports clk]',
  loadRegions:
    'get_clock_regions -of_objects [get_cells -hierarchical -filter {REF_NAME =~ FD* || REF_NAME =~ RAM* || REF_NAME =~ SRL*}]',
};

const built = once(async () => {
  const folder = tempFolder({ 'top.v': SOURCE });
  const setup = `read_verilog top.v
    synth_design -top top -part ${PART}
    foreach {port pin} {${PINS}} { set_property -dict "PACKAGE_PIN $pin IOSTANDARD LVCMOS33" [get_ports $port] }
    create_clock -name main -period 40 [get_ports clk]
    opt_design; place_design; route_design
    set_property BITSTREAM.GENERAL.COMPRESS TRUE [current_design]
    write_bitstream top.bit`;
  const answers = await ask(folder, setup, Object.values(QUESTIONS));
  const { fasm, nets } = await xc7check(join(folder, 'top.bit'), PART, folder);
  const grid = JSON.parse(readFileSync(join(DATABASE, 'artix7/xc7a50t/tilegrid.json'), 'utf8'));
  const column = (site: string) => parseInt(site.slice('SLICE_X'.length));
  // Features of slices under their sites' names, such as `SLICE_X8Y74/AFF.ZINI`.
  const inSlices = fasm.flatMap((line) => {
    const [, tile, x, feature] = /^(\w+)\.SLICE[LM]_X(\d)\.(.*)/.exec(line) ?? [];
    const site = tile && Object.keys(grid[tile].sites).find((name) => column(name) % 2 === Number(x));
    return site ? `${site}/${feature}` : [];
  });
  const having = (suffix: string) =>
    inSlices.flatMap((name) => (name.endsWith(suffix) ? name.slice(0, -suffix.length) : [])).sort();
  const slices = [...new Set(inSlices.map((name) => name.split('/')[0]))].sort();
  const said = Object.fromEntries(Object.entries(QUESTIONS).map(([key, text]) => [key, answers[text]]));
  return { said, fasm, nets, having, slices };
});

/** The cells of each row in the table under a numbered title, but for the heading. */
function table(report: string, title: string): string[][] {
  const section = report
    .split(/\n(?=\d+\.\d? .*\n-+\n)/)
    .find((text) => RegExp(`^\\S+ ${title}\n`).test(text));
  const lines = section?.split('\n').filter((line) => line.startsWith('|')) ?? [];
  return lines.slice(1).map((line) =>
    line
      .slice(1, -1)
      .split('|')
      .map((cell) => cell.trim()),
  );
}
const used = (report: string, title: string) =>
  Object.fromEntries(table(report, title).map(([name, count]) => [name, Number(count)]));

describe('a routed 7-series design', () => {
  beforeEach((context) => {
    needDatabase(context);
    needTools(context, ['python3']);
  });

  test('has its cells on the BELs that the bits configure', async () => {
    const { said, having, slices } = await built();
    expect(having('.ZINI')).toHaveLength(26);
    expect(namesIn(said.bels)).toEqual(having('.ZINI'));
    expect(namesIn(said.seats.replace(/SLICE[LM]\./g, ''))).toEqual(having('.ZINI'));
    expect(namesIn(said.occupied)).toEqual(slices);
    expect([said.roundTrip, said.padSite]).toEqual(['falling', 'IOB_X1Y76']);
  });

  test('has its nets on the site pins that the bits join', async () => {
    const { said, nets } = await built();
    const lines = said.sitePins.split('\n').map((line) => line.split(' '));
    expect(lines).toHaveLength(26);
    for (const [driver, ...loads] of lines) {
      // A route that bounces off a bypass or fan wire also reaches the idle pin on that wire.
      const isLoad = (pin) => pin.startsWith('SLICE') && (loads.includes(pin) || !/[IXE]$/.test(pin));
      expect(loads.sort(), driver).toEqual(nets[driver].filter(isLoad));
    }

    const inputs = [...said.lutPins.matchAll(/\{(\S+) (\S+)\}/g)];
    expect(inputs).toHaveLength(3);
    inputs.forEach(([, sitePin, belPin], at) => {
      expect(nets[said.lutDrivers.split(' ')[at]]).toContain(sitePin);
      expect(belPin).toMatch(RegExp(`^${sitePin.slice(0, -1)}[56]LUT/A${sitePin.at(-1)}$`));
    });
  });

  test('has its nets on the PIPs that the bits turn on', async () => {
    const { said, fasm } = await built();
    const fixed = ['l', 'r']
      .map((side) => readFileSync(join(DATABASE, `artix7/ppips_int_${side}.db`)))
      .join();
    const inBits = new Set(fasm.filter((line) => /^INT_[LR]_/.test(line)));
    const unexplained = namesIn(said.pips).filter((pip) => {
      const [tile, type, from, to] = pip.split(/[/.]|<*->+/);
      const ways = pip.includes('<') ? [`${to}.${from}`, `${from}.${to}`] : [`${to}.${from}`];
      return !ways.some((way) => inBits.delete(`${tile}.${way}`) || fixed.includes(`${type}.${way} `));
    });
    expect(unexplained).toEqual([]);
    // Scripts cannot name the nets of constants.
    expect([...inBits].filter((line) => !/\.(GND_WIRE|GFAN\d|(FAN|BYP)_BOUNCE\w+)$/.test(line))).toEqual([]);

    const branch = said.branch.split(' ');
    expect([branch[0], branch.at(-1)]).toEqual(said.branchEnds.split(' '));
    expect(said.netOfNode).toBe('old');
    expect(said.offRoute).toMatch(/route of net 'old' does not pass through/);
  });

  test('report_utilization counts what the bits use', async () => {
    const { said, having, slices, fasm } = await built();
    expect(used(said.utilization, 'Slice Logic')).toMatchObject({
      'Slice Registers': having('.ZINI').length,
      'LUT as Distributed RAM': having('LUT.RAM').length,
      'LUT as Shift Register': having('LUT.SRL').length,
      'LUT as Memory': 2,
    });
    expect(used(said.utilization, 'Slice Logic Distribution').Slice).toBe(slices.length);
    expect(fasm.filter((line) => /RAMB18_Y\d\.IN_USE/.test(line))).toHaveLength(1);
    // The part's own capacity, from DS180, and not that of the larger die.
    expect(table(said.utilization, 'Memory')[0]).toEqual(['Block RAM Tile', '0.5', '0', '50', '1.00']);
    expect(table(said.utilization, 'IO and GT Specific')[0]).toEqual([
      'Bonded IOB',
      '12',
      '12',
      '210',
      '5.71',
    ]);
    expect(said.utilization).toMatch(/^\| Slice Registers +\| +26 \| +0 \| +41600 \| +0\.06 \|$/m);
    expect(used(said.utilization, 'Primitives')).toMatchObject({ FDRE: 25, FDCE: 1, CARRY4: 6, BUFG: 1 });

    expect(table(said.bare, 'Slice Logic')).toContainEqual(['Slice Registers', '16', '41600', '0.04']);
    expect(said.bare).not.toContain('Primitives');
    const registers = table(said.hierarchy, 'Utilization by Hierarchy').map((row) => `${row[0]} ${row[6]}`);
    expect(registers).toEqual(['top 26', '(top) 2', 'big 16', 'little 8']);
  });

  test('report_carry_chains starts each chain below a slice that takes its carry in', async () => {
    const { said, having } = await built();
    const chains = table(said.chains, 'Carry Chains');
    expect(table(said.chains, 'Summary')).toEqual([['2', '4', '3.00']]);
    expect(table(said.chain, 'Carry Chains')).toEqual([chains[0]]);
    const continued = chains.flatMap(([, length, , , site]) =>
      Array.from({ length: length - 1 }, (_, up) => site.replace(/\d+$/, (y) => Number(y) + up + 1)),
    );
    expect(continued.sort()).toEqual(having('/PRECYINIT.CIN'));
  });

  test('report_clock_utilization gives the buffer and the regions that the bits use', async () => {
    const { said, nets } = await built();
    const drivers = (start: string) => Object.keys(nets).filter((pin) => pin.startsWith(start));
    const [buffer] = drivers('BUFGCTRL').map((pin) => pin.split('/')[0]);
    const [[, , , , site, , regions, loads, others, period, clock]] = table(
      said.clocks,
      'Global Clock Resources',
    );
    expect([site, Number(regions), period, clock]).toEqual([
      buffer,
      drivers('BUFH').length,
      '40.000',
      'main',
    ]);
    // The registers, the two LUT memories and the block RAM.
    expect([loads, others]).toEqual(['29', '0']);
    expect(table(said.clocks, 'Clock Regions : .*').map(([name]) => name)).toEqual(namesIn(said.loadRegions));
    expect(said.locations).toContain(`set_property LOC ${buffer} [get_cells `);
    expect(said.locations).toContain('set_property PACKAGE_PIN E3 [get_ports clk]');
    expect(said.clocks).not.toContain('set_property');
  });

  test('report_control_sets lists the sets of the source', async () => {
    const { said, having } = await built();
    const sets = (report: string) =>
      table(report, 'Detailed .*').map(([clock, enable, reset, , count]) =>
        [clock.startsWith('~'), enable, reset, count].join().replaceAll('_IBUF', ''),
      );
    expect(sets(said.sorted)).toEqual([
      'false,,,1',
      'true,,rst,1',
      'false,a[0],a[1],8',
      'false,en,,2',
      'false,en,rst,16',
    ]);
    expect(sets(said.ofCell)).toEqual(['false,a[0],a[1],8']);
    expect([used(said.sets, 'Summary')['Total control sets'], sets(said.sets)]).toEqual([5, []]);
    const withEnableAndReset = having('/CEUSEDMUX').filter((site) => having('/SRUSEDMUX').includes(site));
    expect(table(said.sets, 'Flip-Flop Distribution').at(-1)).toEqual(
      ['Yes', 'Yes', 'No', 24, withEnableAndReset.length].map(String),
    );
    expect(said.unsorted).toMatch(/-sort_by needs -verbose/);
  });

  test('report_transformed_primitives names the older primitives', async () => {
    const { said } = await built();
    expect(said.transformed.match(/^ {2}\w+ => .*/gm)).toEqual([
      '  FD => FDRE: 1 instance',
      '  FDCE_1 => FDCE: 1 instance',
      expect.stringMatching(/^ {2}RAM64X1S => RAM64X1S \(RAM[SD]64E\): 1 instance/),
    ]);
  });
});
