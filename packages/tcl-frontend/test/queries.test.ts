import { expect, test } from 'vitest';
import { openShell } from './fixture.ts';

test.each([
  ['get_ports', 'clk d[0] led[0] led[1] sda'],
  ['get_ports { led[0] }', 'led[0]'],
  ['get_ports led[1]', 'led[1]'],
  ['get_ports "led[1]"', 'led[1]'],
  ['get_ports {led\\[1\\]}', 'led[1]'],
  ['get_ports led[*]', 'led[0] led[1]'],
  ['get_ports led', 'led[0] led[1]'],
  ['get_ports {sda c?k} {{d[0]}} clk', 'sda clk d[0]'],
  ['get_ports -nocase CLK', 'clk'],
  ['get_ports -regexp {led\\[\\d\\]}', 'led[0] led[1]'],
  ['get_ports -regexp -nocase {[[:alpha:]]LK}', 'clk'],
  ['get_ports -filter {DIRECTION == IN && NAME !~ "*clk"}', 'd[0]'],
  ['get_ports -of [get_nets u0/o]', 'led[1]'],
  ['all_inputs', 'clk d[0] sda'],
  ['all_outputs', 'led[0] led[1] sda'],
  ['get_cells', 'a_reg u0'],
  ['get_cells u0/*', 'u0/in u0/x_reg[0] u0/x_reg[1]'],
  ['get_cells */*/*', 'u0/in/y_reg'],
  ['get_cells -hier *_reg', 'a_reg u0/in/y_reg'],
  ['get_cells -hier -regexp u0/.*y.*', 'u0/in/y_reg'],
  ['get_cells -hier -filter {mr_ff == TRUE}', 'a_reg'],
  ['get_cells -hier -filter {!IS_PRIMITIVE && (REF_NAME =~ in* || NAME == x)}', 'u0/in'],
  ['get_cells -hier -filter {NAME =~ u0/*[1]}', 'u0/x_reg[1]'],
  ['get_cells -of [get_nets a]', 'a_reg u0'],
  ['get_cells -of [get_pins u0/in/y_reg/D]', 'u0/in/y_reg'],
  ['get_nets u0/*', 'u0/ck u0/i u0/o u0/x[0]'],
  ['get_nets u0/x', 'u0/x[0]'],
  ['get_nets -hier ck', 'u0/ck u0/in/ck'],
  ['get_nets -segments u0/i', 'a u0/i'],
  ['get_nets -top u0/in/ck', 'clk'],
  ['get_nets -of [get_pins u0/in/y_reg/C]', 'u0/in/ck'],
  ['get_nets -of [get_ports led]', 'led[0] led[1]'],
  ['get_pins a_reg/*', 'a_reg/C a_reg/D a_reg/Q'],
  ['get_pins u0/x_reg[*]/D', 'u0/x_reg[0]/D u0/x_reg[1]/D'],
  ['get_pins -hier y_reg/Q', 'u0/in/y_reg/Q'],
  ['get_pins -of [get_cells a_reg] -filter {REF_PIN_NAME == D || IS_CLOCK}', 'a_reg/C a_reg/D'],
  ['get_pins -of [get_nets a]', 'a_reg/Q u0/i'],
  ['get_pins -leaf -of [get_nets a] -filter {DIRECTION == IN}', 'u0/x_reg[0]/D u0/x_reg[1]/D'],
  ['get_drc_checks {NSTD-1 RTSTAT-2 UC*}', 'NSTD-1 RTSTAT-2 UCIO-1'],
  ['get_property PART [current_design]', 'ice40hx1k-tq144'],
  ['get_property ref_name [get_cells]', 'SB_DFF outer'],
  ['get_property CLASS [lindex [get_nets clk] 0]', 'net'],
  ['foreach n [get_nets led] {lappend k [get_property CLASS $n]}; set k', 'net net'],
])('`%s` gives %s', (script, names) => {
  const { tcl, log } = openShell();
  expect(tcl(script)).toBe(names);
  expect(log).toEqual([]);
});

test.each([
  ['get_ports CLK', "No port matches 'CLK'."],
  ['get_ports -regexp lk', "No port matches 'lk'."],
  ['get_cells *y_reg', "No cell matches '*y_reg'."],
  ['get_cells -hier u0/x*', "No cell matches 'u0/x*'."],
  ['get_cells -filter {REF_NAME == X}', "No cell matches the filter 'REF_NAME == X'."],
])('`%s` warns that it is empty, unless it is quiet', (script, text) => {
  const { tcl, log } = openShell();
  expect([tcl(script), tcl(`${script} -quiet`)]).toEqual(['', '']);
  expect(log).toEqual([`WARNING: [Tcl 1-7] ${text}`]);
});

test.each([
  ['get_cells -filter {NAME = x}', "cannot read '= x'"],
  ['get_cells -filter {(NAME == x}', "a ')' is missing"],
  ['get_cells -filter {NAME ==}', 'a value is missing'],
  [`get_cells -filter {${'('.repeat(5000)}}`, 'limit of 100'],
  ['get_cells -quiet -filter {SLACK < 0}', 'does not support the cell property SLACK'],
  ['get_cells -of [get_nets a] x', 'takes no pattern'],
  ['get_property NAME [get_cells -quiet x]', 'no object'],
])('a bad query is refused (%#)', (script, text) => {
  expect(openShell().failure(script)).toContain(text);
});
