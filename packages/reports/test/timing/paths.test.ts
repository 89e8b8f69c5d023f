import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '@weft/pipeline';
import { analyse, isConstrained } from '@weft/sta';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../../../../tests/support/folders.ts';
import { mustRun } from '../../../../tests/support/process.ts';
import { needTools } from '../../../../tests/support/tools.ts';
import { writeFiles } from '../../../../tests/timing/compare.ts';
import { openSta, readSdf, SETTINGS } from '../../../../tests/timing/opensta.ts';
import { mix } from '../../../../tests/timing/mix.ts';
import { buf, cell, circuit, clock, dff, lut, varied } from '../../../sta/test/support.ts';
import { CLOCK, open, PIPE, rowsOf } from './support.ts';

describe('report_timing', () => {
  test('on random circuits and constraints, the rows of each path add up to its slack', () => {
    const seen = new Set();
    const sum = (rows) => rows.reduce((time, { delay = 0 }) => time + delay, 0);
    for (let seed = 0; seed < 40; seed++) {
      const { design } = mix(seed);
      const pathType = ['full', 'full_clock', 'full_clock_expanded'][seed % 3];
      const { json, text } = open(design, '', varied);
      const command = `report_timing -setup -hold -max_paths 1000 -nworst 2 -path_type ${pathType}`;
      const { paths } = json(`${command} -no_report_unconstrained`);
      for (const { rows, check, slack, start, end, ...path } of paths) {
        const name = `seed ${seed}, ${check} from ${start.name} to ${end.name}`;
        const margin = sum(rows.capture) - sum(rows.launch) - sum(rows.data);
        expect(check === 'setup' ? margin : -margin, name).toBeCloseTo(slack, 1);
        expect(path.logicDelay, name).toBeGreaterThanOrEqual(0);
        for (const { type } of Object.values(rows).flat()) seen.add(type);
      }
      const analysis = analyse(design, varied);
      const worst = Math.min(
        ...analysis
          .all('setup')
          .filter(isConstrained)
          .map(({ slack }) => slack),
      );
      expect(paths.find(({ check }) => check === 'setup')?.slack ?? Infinity).toBeCloseTo(worst, 1);
      if (seed >= 6) continue;
      const sums = text(command).matchAll(/required time +(\S+)\n +arrival time +(\S+)\n.*\n +slack +(\S+)/g);
      for (const [, required, arrival, slack] of sums) expect(+required + +arrival).toBeCloseTo(+slack, 2);
    }
    expect([...seen]).toEqual(
      expect.arrayContaining([
        'input delay',
        'output delay',
        'max delay',
        'min delay',
        'clock source latency',
        'ideal clock network latency',
        'clock uncertainty',
        'time borrowed from endpoint',
        'data check setup time',
      ]),
    );
  });

  test('shows a failing path in full, with the lines of its HDL', () => {
    const script = 'create_clock -period 0.7 [get_ports clk]; set_clock_uncertainty 0.03 clk';
    const text = open(PIPE, script, varied).text('report_timing');
    expect(text).toContain('Slack (VIOLATED) :        -0.070ns  (required time - arrival time)');
    expect(text).toContain('Requirement:            0.700ns  (clk rise@0.700ns - clk rise@0.000ns)');
    expect(text).toContain(
      'Data Path Delay:        0.690ns  (logic 0.650ns (94.203%)  route 0.040ns (5.797%))',
    );
    expect(text).toContain('Clock Pessimism Removal (CPR):    0.020ns');
    expect(text).toContain('User Uncertainty         (UU):    0.030ns');
    expect(rowsOf(text, /HDL:/).map(([, place]) => place)).toEqual([
      'top.v:4',
      'top.v:5',
      'top.v:6',
      'top.v:7',
    ]);
    expect(rowsOf(text, /Prop_lut/)).toEqual([
      ['LUT1 (Prop_lut1_I0_O)', '0.200', '0.450 f', 'flip/O'],
      ['LUT2 (Prop_lut2_I1_O)', '0.300', '0.790 f', 'gate/O'],
    ]);
    expect(text).toContain("Delays are from the cells' parameters.");
  });

  test('follows a generated clock back to its master only when expanded', () => {
    const design = circuit(
      { tree: buf('clk', 'ck'), div: dff('ck', 'd', 'half'), a: dff('half', 'q', 'q') },
      'clk:in d:in',
    );
    const { json } = open(design, `${CLOCK}create_generated_clock -name half -source clk -divide_by 2 div/Q`);
    const launch = (type) => json(`report_timing -to a -path_type ${type}`).paths[0].rows.launch;
    expect(launch('full_clock_expanded').map(({ resource }) => resource)).toContain('tree/O');
    expect(launch('full_clock')[1]).toEqual({ type: 'clock source latency', delay: 200 });
    expect(launch('full')[1]).toEqual({ type: 'clock network delay', delay: 200 });
  });

  test('shows what a latch borrows, and gives to the next path', () => {
    const cells = {
      a: dff('clk', 'd', 'qa'),
      slow: buf('qa', 'n', 600),
      l: cell('LDN', { C: 'clk', D: 'n', Q: 'ql' }),
      b: dff('clk', 'ql', 'q'),
    };
    const { json, text } = open(circuit(cells, 'clk:in d:in q:out'), CLOCK);
    expect(json('report_timing -to l').paths[0]).toMatchObject({ slack: 0, borrowed: 200, maxBorrow: 450 });
    expect(json('report_timing -to b').paths[0]).toMatchObject({ slack: 150, given: 200 });
    expect(text('report_timing -to b')).toMatch(
      /negative level-sensitive latch[^]*time given to startpoint +0.200/,
    );
  });

  test('names the exception of a path, and shows cut paths only on request', () => {
    const script = `${CLOCK}set_false_path -from b; set_multicycle_path 2 -from a -to c`;
    const { json, text } = open(PIPE, script);
    expect(text('report_timing -from a -to c')).toMatch(/Timing Exception: +MultiCycle Path +Setup -end +2/);
    expect(text('report_timing -from b')).toMatch(/Slack: +inf[^]*Timing Exception: +False Path/);
    const starts = (options) =>
      json(`report_timing -nworst 9 ${options}`).paths.map(({ start }) => start.name);
    expect([starts(''), starts('-user_ignored')]).toEqual([['a/C', 'a/C'], ['b/C']]);
    expect(starts('-from b -no_report_unconstrained')).toEqual([]);
  });
});

describe('get_timing_paths', () => {
  test('gives paths with their properties and objects', () => {
    const { tcl, text } = open(PIPE, `${CLOCK}set p [get_timing_paths]`, varied);
    const expected = {
      SLACK: '0.260',
      REQUIREMENT: '1.000',
      DATAPATH_DELAY: '0.690',
      DATAPATH_LOGIC_DELAY: '0.650',
      DATAPATH_NET_DELAY: '0.040',
      SKEW: '0.000',
      CLOCK_PESSIMISM: '0.020',
      ENDPOINT_CLOCK_DELAY: '0.080',
      LOGIC_LEVELS: '2',
      STARTPOINT_PIN: 'b/C',
      ENDPOINT_PIN: 'c/D',
      GROUP: 'clk',
      CORNER: 'Slow',
      DELAY_TYPE: 'max',
      EXCEPTION: '',
    };
    for (const [name, value] of Object.entries(expected))
      expect(tcl(`get_property ${name} $p`), name).toBe(value);
    expect(tcl('get_property PERIOD [get_property ENDPOINT_CLOCK $p]')).toBe('1.000');
    expect(tcl('get_pins -of_objects $p')).toBe('b/C b/Q flip/I0 flip/O gate/I1 gate/O c/D');
    expect(tcl('get_cells -of $p -regexp -filter {REF_NAME =~ LUT.}')).toBe('flip gate');
    expect([tcl('get_nets -of $p'), tcl('get_clocks -of $p')]).toEqual(['qb nb n', 'clk']);
    expect(tcl('list_property $p')).toContain('STARTPOINT_CLOCK_DELAY');
    expect(text('report_property $p')).toMatch(/^SLACK .* 0.260$/m);
    expect(text('report_timing -of_objects $p')).toBe(text('report_timing'));
    expect(tcl('get_property -min SLACK [get_timing_paths -nworst 9]')).toBe('0.260');
  });

  test.each([
    ['-nworst 9', '0.260 0.550 0.850'],
    ['-max_paths 9', '0.260 0.850'],
    ['-setup -hold', '0.260 0.040'],
    ['-nworst 9 -slack_greater_than 0.26 -slack_lesser_than 0.85', '0.550'],
    ['-nworst 9 -filter {LOGIC_LEVELS < 2}', '0.550 0.850'],
    ['-from clk -through gate/I0', '0.550'],
    ['-through nb -through gate', '0.260'],
    ['-through gate -through nb', ''],
    ['-rise_through b/Q -fall_through gate/O', '0.260'],
    ['-rise_through b/Q -rise_through gate/O', ''],
    ['-rise_through b/Q -delay_type max_rise', ''],
    ['-fall_from clk', ''],
    ['-through nb -rise_to c/D -nworst 9', '0.260'],
    ['-nworst 9 -cells flip', '0.260'],
    ['-nworst 9 -cells b', '0.260 0.850'],
  ])('%s', (options, slacks) => {
    expect(open(PIPE, CLOCK).tcl(`lmap p [get_timing_paths ${options}] {get_property SLACK $p}`)).toBe(
      slacks,
    );
  });

  test('-from finds a data check whose related pin has another start', () => {
    const { tcl } = open(PIPE, `${CLOCK}set_data_check -setup 0.1 -from gate/I0 -to gate/I1`);
    expect(tcl('get_property SLACK [get_timing_paths -from b -max_paths 9]')).toBe('-0.390 0.260');
    expect(tcl('get_property SLACK [get_timing_paths -from a -max_paths 9]')).toBe('0.550 0.850');
  });

  test('-unique_pins, -group and -sort_by group', () => {
    const script = `${CLOCK}create_clock -add -name two -period 2 [get_ports clk]; group_path -name g -to b`;
    const { tcl, messages } = open(PIPE, script);
    const count = (options) => tcl(`llength [get_timing_paths -to c -nworst 99 ${options}]`);
    expect([count(''), count('-unique_pins'), count('-group two')]).toEqual(['8', '2', '4']);
    expect(tcl('get_property GROUP [get_timing_paths -sort_by group]')).toBe('clk g two');
    expect([tcl('get_path_groups'), tcl('get_path_groups t*')]).toEqual(['clk g two', 'two']);
    tcl('get_timing_paths -group tow');
    expect(messages[0].text).toBe("There is no path group 'tow'.");
  });

  test.each([
    ['set p [get_timing_paths]; set_false_path -to b; get_property SLACK $p', 'Run get_timing_paths again'],
    ['set p [get_timing_paths]; set_false_path -to b; report_timing -of $p', 'Run get_timing_paths again'],
    ['get_property SLAK [get_timing_paths]', 'timing_path property SLAK'],
    ['report_timing -of_objects [get_cells a]', 'results of get_timing_paths'],
    ['report_timing -of_objects [get_timing_paths] -hold', 'cannot be used with -hold'],
    ['report_timing -from a -rise_from b', 'only one of -from'],
    ['get_timing_paths -from [get_cells -quiet none]', "'-from' of get_timing_paths names no object"],
    ['get_timing_paths -match_style ucf', 'match_style'],
    ['set_false_path -to [get_timing_paths]', 'is a timing_path'],
  ])('refuses %s', (script, message) => {
    expect(() => open(PIPE, CLOCK).tcl(script)).toThrow(message);
  });
});

test('timing arcs and delays are objects, and set_disable_timing takes arcs', () => {
  const { tcl } = open(PIPE, CLOCK, varied);
  expect(tcl('get_timing_arcs -of_objects [get_cells a]')).toBe(
    '{a/C --> a/Q [Reg Clk to Q] } {a/C --> a/D [setup] } {a/C --> a/D [hold] }',
  );
  expect(tcl('get_property SENSE [get_timing_arcs -from flip/I0]')).toBe('negative_unate');
  expect(tcl('get_property DELAY_MAX_RISE [get_timing_arcs -from flip/O -to gate]')).toBe('0.040');
  expect(tcl('get_property TO_PIN [get_timing_arcs -to clk -filter {TYPE == hold}]')).toBe('a/D b/D c/D');
  const delays =
    'lmap p {SLOW_MAX SLOW_MIN FAST_MAX FAST_MIN} {get_property $p [get_delays -of [get_nets nb]]}';
  expect(tcl(delays)).toBe('40 32 24 20');
  tcl('set_disable_timing [get_timing_arcs -from gate/I1]');
  expect(tcl('get_property IS_USER_DISABLED [get_timing_arcs -of gate]')).toBe('0 1');
  expect(tcl('get_property SLACK [get_timing_paths]')).toBe('0.550');
});

test('named results can be deleted once', () => {
  const { tcl, messages } = open(PIPE, `${CLOCK}report_timing -name t; report_clock_networks -name n`);
  tcl('delete_timing_results -type timing_path -name t; delete_clock_networks_results n');
  expect(messages).toEqual([]);
  tcl('delete_timing_results t');
  expect(messages[0].text).toBe("No timing report has results named 't'.");
});

/** Four registers on two branches of a clock, round layers of gates whose paths part and meet again. */
function lattice() {
  const random = new Random(1);
  const delay = () => 50 + random.int(400);
  const cells = { root: buf('clk', 'ck'), b0: buf('ck', 'ck0', 130), b1: buf('ck', 'ck1', 270) };
  for (let at = 0; at < 4; at++) {
    cells[`r${at}`] = dff(`ck${at % 2}`, `n3_${at}`, `n0_${at}`, { DELAY: delay() });
    for (let layer = 1; layer <= 3; layer++) {
      const inputs = [at, (at + layer) % 4].map((from) => `n${layer - 1}_${from}`);
      const delays = { DELAY_I0: delay(), DELAY_I1: delay(), WIRE_I1: delay() };
      cells[`g${layer}_${at}`] = lut(at % 2 ? 0b0111 : 0b1000, inputs, `n${layer}_${at}`, delays);
    }
  }
  return circuit(cells, 'clk:in q:out:n0_0', { clocks: [clock('clk', 2000)], settings: { fast: [] } });
}

const QUERIES = [
  '-to [get_pins r1/D]',
  '-from [get_pins r2/C]',
  '-through [get_pins g2_1/O]',
  '-through [get_pins {g1_0/O g1_3/O}] -through [get_pins g3_2/O]',
  '-rise_through [get_pins g1_1/O] -rise_through [get_pins g3_1/O]',
  '-fall_through [get_pins g2_3/O] -fall_to [get_pins r0/D]',
  // The gates between allow neither of these.
  '-rise_through [get_pins g1_1/O] -fall_through [get_pins g3_1/O]',
  '-fall_through [get_pins g2_3/O] -rise_to [get_pins r0/D]',
].flatMap((points) => ['max', 'min'].map((type) => [points, type]));

test('OpenSTA finds the same paths, with the same slacks, for each query', async (context) => {
  needTools(context, ['sta']);
  const [design, folder] = [lattice(), tempFolder()];
  const sdc = writeFiles(design, varied, folder, 'sdc');
  await openSta(folder, varied.library, sdc);
  const theirs = QUERIES.map(
    ([points, type]) =>
      `puts [lsort -real [lmap end [find_timing_paths -path_delay ${type} ${points} -group_count 99 -endpoint_count 99 -unique_paths_to_endpoint] {format %.3f [expr {[$end slack] * 1e9}]}]]`,
  );
  const setUp = ['read_liberty judge.lib', 'read_verilog judge.v', 'link_design top', SETTINGS, sdc];
  writeFileSync(join(folder, 'paths.tcl'), [...setUp, readSdf('judge-slow.sdf'), ...theirs].join('\n'));
  const { output } = await mustRun('sta', ['-no_init', '-no_splash', '-exit', 'paths.tcl'], folder);
  const { tcl } = open(design, '', varied);
  const ours = QUERIES.map(([points, type]) =>
    tcl(
      `lmap p [get_timing_paths -delay_type ${type} ${points} -nworst 99 -unique_pins] {get_property SLACK $p}`,
    ),
  );
  expect(ours).toEqual(output.split('\n').slice(0, -1));
  expect(ours.filter((slacks) => slacks === '')).toHaveLength(4);
});
