import { analyse, busSkews } from '@weft/sta';
import { describe, expect, test } from 'vitest';
import { part } from '../../ice40/test/support.ts';
import { changes, CLOCKS, CROSSINGS, timed } from './timing-fixture.ts';

const both = (end, change) => ({ [`setup ${end}`]: change, [`hold ${end}`]: change });
const shift = (end, setup, hold = -setup) => ({ [`setup ${end}`]: setup, [`hold ${end}`]: hold });
const DIVIDED = 'create_generated_clock -name half -source [get_pins div/C]';
const [INPUT, OUTPUT] = ['set_input_delay -clock clk 1 din', 'set_output_delay -clock clk 1 dout'];

// The clocks are 10 ns and 4 ns, so a path between them has 2 ns.
test.each([
  ['', 'set_false_path -from b -to c', both('c/D clk2', 'cut')],
  ['', 'set_false_path -hold -to [get_clocks clk2]', { 'hold b/D clk': 'cut' }],
  ['', 'set_false_path -setup -from clk2 -th [get_nets m]', { 'setup c/D clk2': 'cut' }],
  ['', 'set_false_path -through mux/I0 -through mux/O', both('c/D clk', 'cut')],
  ['', 'set_false_path -through mux/O -through mux/I0', {}],
  ['', 'set_false_path -through [get_nets u0/i]', both('u0/s[0]/D clk2', 'cut')],
  ['', 'set_false_path -through [get_pins u1/i]', both('u1/s[0]/D clk', 'cut')],
  ['', 'set_false_path -fall_from clk', both('r/D clk', 'cut')],
  ['', 'set_false_path -fall_to clk', both('n/D clk', 'cut')],
  ['', 'set_false_path -rise -to b', {}],
  ['set_false_path -fall -to b', 'set_false_path -rise_through b/D', both('b/D clk', 'cut')],
  ['', 'set_max_delay 3.5 -from a -to b', { 'setup b/D clk': 1500 }],
  ['', 'set_max_delay -to b -.5', { 'setup b/D clk': -2500 }],
  ['', 'set_max_delay -datapath -from a/C -to b/D 3', shift('b/D clk', 1100, 'cut')],
  ['', 'set_min_delay -to b 0.25', { 'hold b/D clk': -250 }],
  ['set_false_path -to b', 'set_max_delay 2 -to b', {}],
  ['set_false_path -to b', 'set_max_delay -reset_path 2 -to b', both('b/D clk', 'new')],
  ['', 'set_multicycle_path 3 -to b', shift('b/D clk', 8000)],
  ['', 'set_multicycle_path 3 -start -to b', shift('b/D clk', 20000)],
  ['', 'set_multicycle_path -hold -to b', { 'hold b/D clk': 10000 }],
  ['', 'set_multicycle_path -hold -end 2 -to b', { 'hold b/D clk': 8000 }],
  ['', 'set_multicycle_path -setup -hold -end 2 -to b', shift('b/D clk', 4000, 4000)],
  ['', 'set_clock_groups -async -group fast', both('p/D clk', 'cut')],
  ['', 'set_clock_groups -logically_exclusive -group clk2 -group fast', {}],
  ['', 'set_clock_groups -asynchronous -allow_paths -group clk2', {}],
  [
    '',
    'set_clock_groups -physically_exclusive -group [get_clocks -include_generated_clocks clk] -group clk2',
    { ...both('b/D clk', 'cut'), ...both('c/D clk2', 'cut'), ...both('u0/s[0]/D clk2', 'cut') },
  ],
  ['', INPUT, both('a/D clk', 'new')],
  [INPUT, 'set_input_delay -clock clk -min -0.5 din', { 'hold a/D clk': -1500 }],
  [INPUT, 'set_input_delay -clock clk -max 0 -add din', {}],
  [INPUT, 'set_input_delay -clock clk -clock_fall 1 din', shift('a/D clk', -5000)],
  [INPUT, 'set_input_delay -clock clk -fall -max 3 din', { 'setup a/D clk': -2000 }],
  [OUTPUT, 'set_output_delay -clock clk 3 [get_ports dout]', shift('dout clk', -2000)],
  [OUTPUT, 'set_logic_unconnected dout', both('dout clk', 'cut')],
  [INPUT, 'set_logic_dc din', both('a/D clk', 'cut')],
  [
    'set_input_delay 1 din',
    'config_timing_analysis -enable_input_delay_default_clock 1',
    both('a/D clk', 'new'),
  ],
  ['', 'set_case_analysis 0 sel', both('c/D clk2', 'cut')],
  ['', 'set_case_analysis one [get_pins mux/I2]', both('c/D clk', 'cut')],
  ['', 'set_logic_zero sel', both('c/D clk2', 'cut')],
  ['', 'set_logic_one sel', both('c/D clk', 'cut')],
  ['', 'set_disable_timing -from I1 -to O mux', both('c/D clk2', 'cut')],
  ['', 'set_disable_timing -from I1 SB_LUT4', both('c/D clk2', 'cut')],
  ['', 'set_disable_timing [get_timing_arcs -from mux/I1 -to mux/O]', both('c/D clk2', 'cut')],
  ['', 'set_disable_timing [get_pins b/D]', both('b/D clk', 'cut')],
  ['', 'set_clock_sense -stop_propagation -clocks clk s/C', both('s/D clk', 'cut')],
  ['', 'set_clock_uncertainty 0.3 clk2', both('b/D clk', -300)],
  ['', 'set_clock_uncertainty -hold -from clk -to fast 0.2', { 'hold p/D clk': -200 }],
  [
    'set_clock_groups -async -group clk -group fast; set_false_path -from clk2',
    'set_input_jitter clk2 0.4',
    both('b/D clk', -200),
  ],
  ['set_false_path -from clk2', 'set_clock_latency -source 0.7 clk2', shift('b/D clk', 700)],
  [
    'set_false_path -from clk2',
    'set_clock_latency -source -early -0.2 [get_ports clk2]',
    { 'setup b/D clk': -200 },
  ],
  ['set_false_path -from clk2; set_clock_latency 1 clk2', 'set_clock_latency 3 clk2', shift('b/D clk', 2000)],
  [
    'set_data_check -from mux/I0 -to mux/I1 -setup 1',
    'set_max_delay 2 -to mux/I1; set_false_path -to mux/I1',
    { 'setup mux/I1 clk2': 'cut' },
  ],
  [
    '',
    'set_units -time ps; set_max_delay -to b [expr {[get_property PERIOD [get_clocks clk2]] + 1}]',
    { 'setup b/D clk': 2001 },
  ],
])('after `%s`, `%s` moves just the slacks that it should', (setting, script, expected) => {
  const { tcl, slacks, log } = timed(CLOCKS + setting);
  const before = slacks();
  tcl(script);
  expect(changes(before, slacks())).toEqual(expected);
  expect(log).toEqual([]);
});

test('the analysis follows the commands that govern it, and reset_timing clears the rest', () => {
  const { tcl, slacks, shell } = timed();
  const before = slacks();
  const movedBy = (script) => (tcl(script), changes(before, slacks()));
  expect(movedBy('set_clock_latency 3 clk2; set_propagated_clock [all_clocks]; update_timing -full')).toEqual(
    {},
  );
  expect(movedBy('set_system_jitter 0.2')).toMatchObject({ 'setup s/D clk': -141, 'hold b/D clk': -141 });
  expect(movedBy('set_system_jitter 0; set_delay_model -interconnect none')['setup s/D clk']).toBeGreaterThan(
    0,
  );
  expect(movedBy('set_delay_model')).toEqual({});
  tcl('config_timing_analysis -enable_preset_clear_arcs true');
  expect(shell.design.constraints.settings).toEqual({ presetClearArcs: true });
  tcl('config_timing_corners -corner Slow -hold');
  expect(
    new Set(
      analyse(shell.design, part)
        .all('setup')
        .map(({ corner }) => corner),
    ),
  ).toEqual(new Set(['fast']));
  tcl('set_false_path -quiet -to {}; reset_timing');
  expect([slacks()['setup s/D clk'], tcl('all_clocks'), shell.design.constraints.timing.length]).toEqual([
    undefined,
    '',
    1,
  ]);
  tcl('reset_timing -invalid');
  expect(shell.design.constraints.timing).toEqual([]);
});

test('group_path, set_bus_skew, set_data_check and set_load reach the analysis', () => {
  const { tcl, shell, log, slacks } = timed(
    `${CLOCKS}group_path -name mine -weight 2 -from clk2; group_path -default -to c`,
  );
  const groupOf = (pin) => {
    const analysis = analyse(shell.design, part);
    return analysis.all('setup').find(({ node }) => analysis.graph.name(node) === pin).requirement.group;
  };
  expect([groupOf('u0/s[0]/D'), groupOf('c/D')]).toEqual(['mine', 'clk']);
  tcl('set_bus_skew -from b -to {c u0/s[0]} 5; set_units -capacitance fF; set_load 500 dout');
  const [{ endpoints, worst }] = busSkews(analyse(shell.design, part));
  expect([endpoints, worst.slack + worst.actual]).toEqual([2, 5000]);
  expect(shell.design.constraints.timing.at(-1)).toMatchObject({ kind: 'load', picofarads: 0.5 });
  expect(log).toEqual([
    expect.stringMatching(/^INFO.*-weight has no effect/),
    expect.stringMatching(/^INFO.*set_load/),
  ]);
  // Both pins are on one net, so the check leaves only its own time and the family's margin.
  tcl('set_data_check -from b/D -to n/D -setup 0.3');
  expect(slacks()['setup n/D clk']).toBe(-400);
});

test('a group of a clock that has gone cuts no path to the registers that it left unclocked', () => {
  const { tcl, slacks } = timed(
    `${CLOCKS}set_clock_groups -async -group clk -group clk2; set_max_delay 3 -to b`,
  );
  tcl('create_clock -name other -period 6 [get_ports clk2]; set_clock_sense -stop_propagation b/C');
  expect(slacks()).toHaveProperty(['setup b/D clk']);
});

test('a clock that is in two groups stays in the smaller', () => {
  const { tcl, slacks, log } = timed();
  const before = slacks();
  tcl('set_clock_groups -async -group [get_clocks -include_generated_clocks clk] -group fast');
  expect(changes(before, slacks())).toEqual(both('p/D clk', 'cut'));
  expect(log).toEqual([expect.stringMatching(/^WARNING.*smallest: fast/)]);
});

describe('clocks', () => {
  test.each([
    ['-divide_by 2', '20.000 {0.000 10.000}'],
    ['-divide_by 2 -invert', '20.000 {10.000 20.000}'],
    ['-multiply_by 4 -duty_cycle 20', '2.500 {0.000 0.500}'],
    ['-multiply_by 4 -divide_by 3', '7.500 {0.000 3.750}'],
    ['-edges {1 3 7} -edge_shift {1 -1.5 1}', '30.000 {1.000 8.500}'],
    ['-combinational -quiet', '10.000 {0.000 5.000}'],
  ])('create_generated_clock %s gives %s', (shape, expected) => {
    const { tcl } = timed(`${CLOCKS}${DIVIDED} ${shape} [get_pins div/Q]`);
    expect(
      tcl(
        'set c [get_clocks -of [get_cells e] -filter IS_GENERATED]; list [get_property PERIOD $c] [get_property WAVEFORM $c]',
      ),
    ).toBe(expected);
  });

  test('may have several pulses', () => {
    const { slacks, tcl } = timed();
    const before = slacks();
    tcl('create_clock -name clk -period 10 -waveform {0 1 3 5} [get_ports clk]');
    expect(tcl('get_property WAVEFORM [get_clocks clk]')).toBe('0.000 1.000 3.000 5.000');
    expect(changes(before, slacks())['setup s/D clk']).toBe(-7000);
  });

  test('replace each other on one source, whatever their kind, unless they are added', () => {
    const { tcl, log } = timed(`${CLOCKS}${DIVIDED} -divide_by 2 div/Q`);
    tcl(
      'create_generated_clock -name third -add -master_clock clk -source div/C -divide_by 3 [get_nets half]',
    );
    expect([tcl('get_clocks -of e/C'), log]).toEqual(['half third', []]);
    expect(tcl('create_clock -name own -period 7 [get_nets half]; get_clocks -of e/C')).toBe('own');
    expect(tcl(`${DIVIDED} -divide_by 2 div/Q; all_clocks`)).toBe('clk clk2 fast half');
    expect(log).toHaveLength(3);
  });

  test('that a cell derives keep their constraints under a new name', () => {
    const { tcl, slacks } = timed(
      `${CLOCKS}set_max_delay 9 -to [get_clocks fast]; set_clock_groups -async -group {clk fast}`,
    );
    const before = slacks();
    tcl('create_generated_clock -name core [get_pins pll/PLLOUTGLOBAL]');
    tcl('create_generated_clock -name cpu -source pll/REFERENCECLK -master_clock clk pll/PLLOUTGLOBAL');
    expect([tcl('get_generated_clocks'), slacks()]).toEqual(['cpu', before]);
    const names =
      'IS_RENAMED IS_USER_GENERATED MASTER_CLOCK SOURCE SOURCE_PINS MULTIPLY_BY DIVIDE_BY IS_PROPAGATED';
    expect(tcl(`lmap name {${names}} {get_property $name [get_clocks cpu]}`)).toBe(
      '1 0 clk pll/REFERENCECLK pll/PLLOUTGLOBAL 4 1 1',
    );
  });

  test('may come before their master in a file, and are reported at its end if they have none', () => {
    const early = `${DIVIDED} -master_clock clk -divide_by 2 div/Q\nset_false_path -to half\n`;
    const { tcl, log, slacks } = timed('read_xdc a.xdc', {
      files: { 'a.xdc': early + CLOCKS, 'b.xdc': `\n${early}` },
    });
    expect([log, tcl('get_clocks -include_generated_clocks clk'), slacks()['setup e/D clk']]).toEqual([
      [],
      'clk fast half',
      undefined,
    ]);
    tcl('reset_timing -quiet; read_xdc b.xdc');
    expect(log).toEqual([
      expect.stringMatching(/^CRITICAL WARNING.*'half': clock clk does not reach its source. \[b.xdc:2\]$/),
    ]);
  });
});

describe('a constraint that can apply to nothing', () => {
  const NONE = '[get_pins -quiet nope]';
  test.each([
    [`set_false_path -from ${NONE} -to c`, '-from has no objects'],
    [`set_false_path -from a -through ${NONE}`, '-through has no objects'],
    ['set_max_delay 1 -from a -to nope', "is named 'nope'"],
    ['set_max_delay 1 -from [get_pins a/Q] -to b', "No path starts at pin 'a/Q'"],
    ['set_false_path -to [get_nets qa]', "No path ends at net 'qa'"],
    ['set_multicycle_path 2 -to mux', "No path ends at cell 'mux'"],
    ['set_clock_groups -async -group clk -group [get_clocks -quiet nope]', '-group has no objects'],
    ['set_input_delay -clock nope 3 din', "No clock is named 'nope'"],
    [`set_input_delay -clock clk -reference_pin ${NONE} 3 din`, '-reference_pin has no objects'],
    ['set_output_delay -clock clk 3 din', "'din' is no output"],
    ['set_clock_latency -clock {} 3 [get_pins b/C]', '-clock has no objects'],
    ['set_clock_uncertainty -from {} -to clk 3', '-from has no objects'],
    ['set_clock_sense -stop_propagation -clocks {} b/C', '-clocks has no objects'],
    ['set_data_check -from b/D -to n/D -clock {} 1', '-clock has no objects'],
    ['set_disable_timing -from AX -to O mux', "'mux' has no pin 'AX'"],
    [`set_case_analysis 0 ${NONE}`, 'has no objects'],
  ])('is kept, with a critical warning unless it is quiet: `%s`', (line, text) => {
    const files = { 'a.xdc': `\n${line}\n`, 'b.xdc': `${line} -quiet` };
    const { tcl, log, slacks, shell } = timed(CLOCKS + INPUT, { files });
    const before = slacks();
    tcl('read_xdc a.xdc b.xdc');
    expect(log).toEqual([expect.stringMatching(/^CRITICAL WARNING.*\[a.xdc:2\]$/)]);
    expect(log[0]).toContain(text);
    expect([slacks(), shell.design.constraints.timing.length]).toEqual([before, 3]);
  });
});

test.each([
  ['set_false_path -setup', 'needs -from, -through or -to'],
  ['set_false_path -form a', "Did you mean '-from'?"],
  ['set_false_path -from a -rise_from b', 'only one of -from and -rise_from'],
  ['set_false_path -through [get_clocks clk]', "'clk' is a clock"],
  ['set_max_delay -to b', "'delay' of set_max_delay is required"],
  ['set_max_delay -to b 1,5', 'cannot be "1,5"'],
  ['set_max_delay -to b 1e30', 'and 1 s'],
  ['set_min_delay -datapath_only -to b 1', "no option '-datapath_only'"],
  ['set_multicycle_path 1.5 -to b', 'cannot be 1.5'],
  ['set_multicycle_path 2 -start -end -to b', 'only one of -start and -end'],
  ['set_bus_skew -from a 1', 'both -from and -to'],
  ['group_path -to b', 'needs -name or -default'],
  ['set_clock_groups -group clk', 'needs -asynchronous'],
  ['set_input_delay -clock [all_clocks] 1 din', 'one object for -clock, not 3'],
  ['set_input_delay -clock_fall 1 din', 'needs -clock'],
  ['set_clock_latency -early 1 clk', 'needs -source with -early'],
  ['set_clock_uncertainty -from clk 1', 'both -from and -to'],
  ['set_clock_sense -pulse rise_triggered_high_pulse a/C', '-pulse is not supported'],
  ['set_input_jitter clk -1', 'between 0 and 1 s'],
  ['set_case_analysis 2 sel', 'cannot be "2"'],
  ['set_disable_timing -from I0 -to O mux/I0', 'for cells'],
  ['set_units -time parsec', 'such as ps'],
  ['config_timing_corners -setup', 'leave hold unchecked'],
  ['config_timing_analysis -enable_preset_clear_arcs maybe', 'true or false'],
  ['create_generated_clock -divide_by 2 div/Q', 'needs -source'],
  [`${DIVIDED} div/Q`, 'no clock is derived'],
  [`${DIVIDED} -edges {1 2} div/Q`, 'odd number of -edges'],
  [`${DIVIDED} -edges {1 2 3} -divide_by 2 div/Q`, 'only one of -edges and -divide_by'],
  [`${DIVIDED} -edges {1 2 3} -edge_shift {1} div/Q`, 'one -edge_shift for each'],
  [`${DIVIDED} -divide_by 2 -duty_cycle 30 div/Q`, 'needs -multiply_by'],
  ['get_clocks -match_style ucf', 'cannot be "ucf"'],
])('`%s` is an error at its line, which changes nothing', (line, text) => {
  const { failure, shell } = timed(CLOCKS, { files: { 'a.xdc': `set_false_path -to c\n${line}\n` } });
  const before = shell.design;
  const message = failure('read_xdc a.xdc');
  expect(message).toContain(text);
  expect(message).toMatch(/^ERROR: \[\w+ 1-\d+\].*\[a.xdc:2\]$/);
  expect(shell.design).toBe(before);
});

test.each([
  ['get_clocks -of_objects [get_nets fast]', 'fast'],
  ['get_clocks -of [get_pins u0/ck] -include_generated_clocks', 'clk fast'],
  ['get_clocks -of [get_ports {clk clk2}] *2', 'clk2'],
  ['get_clocks -quiet -of [get_pins e/C]', ''],
  ['get_generated_clocks -of [get_cells pll]', 'fast'],
  ['all_registers -clock clk2', 'b'],
  ['all_registers -fall_clock clk -output_pins', 'n/Q'],
  ['all_registers -async_pins', 'r/R'],
  ['all_registers -no_hierarchy -rise_clock clk -clock_pins', 'a/C c/C div/C r/C s/C'],
  ['list [llength [all_ffs]] [all_rams] [all_dsps] [all_latches]', '13 {} {} {}'],
  ['all_fanin c/D', 'a/C a/Q b/C b/Q c/D mux/I0 mux/I1 mux/I2 mux/O sel'],
  ['all_fanin -levels 1 -only_cells c/D', 'a b c mux'],
  ['all_fanin -pin_levels 1 c/D', 'c/D mux/O'],
  ['all_fanin -flat -startpoints_only -to [get_pins p/C]', 'clk'],
  ['get_clocks -of [all_fanin -flat -startpoints_only u0/s[0]/D]', 'clk2'],
  ['set_case_analysis 1 sel; all_fanin -startpoints_only c/D', 'b/C'],
  ['set_case_analysis 1 sel; all_fanin -startpoints_only -trace_arcs enabled c/D', 'a/C b/C sel'],
  ['all_fanout -flat -endpoints_only b/C', 'c/D u0/s[0]/D'],
  ['all_fanout -endpoints_only -only_cells [get_nets qb]', 'c u0'],
  ['all_fanout -endpoints_only clk2', 'b/C'],
])('`%s` gives `%s`', (script, expected) => {
  expect(timed().tcl(script)).toBe(expected);
});

test('an elaborated design takes constraints, and hands on those that came from files', () => {
  const design = { ...CROSSINGS, stage: 'rtl' };
  const files = { 'a.xdc': `${CLOCKS}set_false_path -from [get_clocks -of [get_nets u0/ck]] -to b` };
  const { tcl, shell, log } = timed('read_xdc a.xdc', { design, files });
  expect(shell.design.constraints.timing).toMatchObject([{ path: { from: { objects: [{ name: 'clk' }] } } }]);
  tcl('synth_design; set_false_path -to c; synth_design');
  expect(log.filter((line) => !line.startsWith('INFO'))).toEqual([
    expect.stringMatching(/^CRITICAL.*drops the timing/),
  ]);
});

describe('a scoped file', () => {
  const files = {
    'sync.xdc':
      'set_max_delay 1 -through [get_ports i] -to [get_pins {s[*]/D}]\nset_property ASYNC_REG TRUE [get_cells]',
    'ask.xdc':
      'set cell [lindex [get_cells -hier s*] 0]\nlappend ::got [all_outputs] [get_ports ck] [get_nets m*] [get_pins $cell/D] [all_registers]',
  };
  test.each([
    ['-ref sync', { 'setup u0/s[0]/D clk2': -1000, 'setup u1/s[0]/D clk': -9000 }, 4],
    ['-cells [get_cells u1]', { 'setup u1/s[0]/D clk': -9000 }, 2],
    ['-unmanaged -ref sync -cells {u0}', { 'setup u0/s[0]/D clk2': -1000 }, 2],
  ])('applies with %s, now and to the next design', (scope, expected, marked) => {
    const { tcl, slacks, log } = timed('read_xdc c.xdc', { files: { ...files, 'c.xdc': CLOCKS } });
    const before = slacks();
    for (const script of [`read_xdc ${scope} sync.xdc`, 'close_design; synth_design -quiet']) {
      tcl(script);
      expect(changes(before, slacks())).toEqual(expected);
      expect(tcl('llength [get_cells -hier -filter ASYNC_REG]')).toBe(`${marked}`);
    }
    expect(log.filter((line) => !line.startsWith('INFO'))).toEqual([]);
  });

  test("sees the instance's own objects, and the design's ports where it is wired to them", () => {
    const { tcl } = timed('read_xdc -ref sync ask.xdc', { files });
    expect(tcl('join $got { }')).toBe(
      'u0/o clk u0/mid u0/s[0]/D u0/s[0] u0/s[1] q1 clk u1/mid u1/s[0]/D u1/s[0] u1/s[1]',
    );
  });

  test.each(['-ref nope', '-cells a', '-cells {}', '-ref other -cells u0'])(
    'applies nowhere with %s, and says so',
    (scope) => {
      const { log, shell } = timed(`read_xdc ${scope} sync.xdc`, { files });
      expect([log, shell.design.constraints.timing]).toEqual([
        [expect.stringMatching(/^CRITICAL.*is not applied/)],
        [],
      ]);
    },
  );
});
