import { describe, expect, test } from 'vitest';
import { mix } from '../../../../tests/timing/mix.ts';
import { buf, cell, circuit, dff, lut, toyPart, toy, varied } from '../../../sta/test/support.ts';
import { timingReports } from '../../src/index.ts';
import { CLOCK, open, PIPE, rowsOf } from './support.ts';

const MET = 'All user specified timing constraints are met.';
const FAILED = 'Timing constraints are not met.';
const verdictOf = (text) => /Endpoints\n.*\n.*\n\n\n([^]*?)\n\n/.exec(text)[1].split('\n');

const BUS = circuit(
  {
    'a[0]': dff('clk', 'q0', 'x0'),
    'a[1]': dff('clk', 'q1', 'x1', { DELAY: 400 }),
    'b[0]': dff('clk', 'x0', 'q0'),
    'b[1]': dff('clk', 'x1', 'q1'),
  },
  'clk:in',
);
const skew = (limit) => `${CLOCK}set_bus_skew ${limit} -from [get_cells a*] -to [get_cells b*]`;

test('every report says whose delays it used, and comes as JSON with a version', () => {
  for (const seed of [1, 2, 3, 4, 5, 6]) {
    const { text, json } = open(mix(seed).design, '', varied);
    for (const { name } of timingReports) {
      expect(json(name)).toMatchObject({ report: name, version: 1, delayData: "the cells' parameters" });
      for (const own of [text(name), text(`${name} -no_header`)]) {
        expect(own).toContain("Delays are from the cells' parameters");
        expect(own, name).not.toMatch(/undefined|NaN|Infinity|\[object/);
      }
    }
  }
});

describe('report_timing_summary', () => {
  test('has the twelve figures that scripts read', () => {
    const text = open(PIPE, CLOCK).text('report_timing_summary');
    const figures = '0.260 0.000 0 2 0.040 0.000 0 2 0.300 0.000 0 1'.split(' ');
    expect(rowsOf(text, /^ +0.260 /)).toEqual([figures]);
    expect(rowsOf(text, /^clk +0.260/)).toEqual([['clk', ...figures]]);
    expect(verdictOf(text)).toEqual([MET]);
  });

  test.each([
    ['setup', PIPE, 'create_clock -period 0.739 [get_ports clk]', []],
    ['hold', PIPE, `${CLOCK}set_min_delay 0.2 -to b`, []],
    [
      'a pulse width',
      PIPE,
      'create_clock -period 1 -waveform {0 0.199} [get_ports clk]',
      ['High Pulse Width: c/C needs 0.200 ns, and clk has 0.199 ns.'],
    ],
    ['bus skew', BUS, skew(0.369), ['Bus Skew: a bus allows 0.369 ns, and the bus has 0.370 ns.']],
    [
      'a path delay with no clock',
      circuit({ b: buf('a', 'q') }, 'a:in q:out'),
      'set_max_delay 0.099 -from a',
      [],
    ],
  ])('fails for %s, whichever checks it shows', (_, design, script, lines) => {
    const { text, messages } = open(design, script);
    for (const options of ['', '-setup', '-hold -warn_on_violation'])
      expect(verdictOf(text(`report_timing_summary ${options}`))).toEqual([FAILED, ...lines]);
    expect(messages).toMatchObject([{ severity: 'CRITICAL WARNING', id: 'Timing 1-1' }]);
  });

  test.each([
    ['config_timing_corners -corner Fast -delay_type max', 'hold is checked at the slow corner only'],
    ['set_delay_model -interconnect none', 'wire delays are ignored'],
    ['create_generated_clock -name g -source din -divide_by 2 c/Q', 'generated clock g is faulty'],
  ])('says no bare "met" after %s', (script, caveat) => {
    const lines = verdictOf(open(PIPE, CLOCK + script).text('report_timing_summary'));
    expect(lines).toEqual([MET, expect.stringContaining(`The analysis is partial: ${caveat}`)]);
  });

  test('sorts paths into its tables', () => {
    const script = `${CLOCK}create_clock -name v -period 2; set_input_delay -clock v 0.3 din
      group_path -name g -to b; set_false_path -from b`;
    const { json, text } = open(PIPE, script);
    const { sections } = json('report_timing_summary -report_unconstrained');
    expect(
      sections.map(({ table, group, from, to, setup }) => [table, group, from, to, setup.worst]),
    ).toEqual([
      ['intra', 'clk', 'clk', 'clk', 550],
      ['inter', 'clk', 'v', 'clk', 700 - 25 + 50],
      ['other', 'g', 'clk', 'clk', 850],
      ['ignored', '(none)', 'clk', 'clk', undefined],
      ['unconstrained', '(none)', 'clk', '', undefined],
    ]);
    expect(text('report_timing_summary')).not.toContain('User Ignored');
    expect(text('report_timing_summary -datasheet -no_detailed_paths')).toMatch(
      /^(?![^]*Slack \()[^]*Clock-to-out/,
    );
  });
});

describe('check_timing', () => {
  const found = (design, script, name, part = toy) =>
    open(design, script, part)
      .json(`check_timing -override_defaults ${name}`)
      .checks[0].findings.map(({ objects }) => objects);
  const odd = circuit(
    {
      stuck: dff('tied', 'd', 'q'),
      ring: lut(0b0110, ['d', 'r'], 'r'),
      l: cell('LD', { C: 'clk', D: 'back', Q: 'ql' }),
      turn: buf('ql', 'back'),
      pll: cell('PLL', { I: 'clk', O: 'fast' }),
      forward: buf('clk', 'out'),
    },
    'clk:in tied:in d:in q:out out:out',
  );

  test.each([
    ['no_clock', PIPE, '', [['a/C', 'b/C', 'c/C']]],
    ['no_clock', PIPE, CLOCK, [[]]],
    ['unconstrained_internal_endpoints', PIPE, '', [['a/D', 'b/D', 'c/D'], []]],
    ['unconstrained_internal_endpoints', PIPE, `${CLOCK}set_false_path -to b`, [[], []]],
    ['unconstrained_endpoints', PIPE, CLOCK, [[], [], ['dout']]],
    ['no_input_delay', PIPE, CLOCK, [['din'], []]],
    ['no_input_delay', PIPE, `${CLOCK}set_false_path -to a`, [[], ['din']]],
    ['no_input_delay', PIPE, `${CLOCK}set_max_delay 1 -from din`, [[], []]],
    ['no_output_delay', PIPE, `${CLOCK}set_false_path -to dout`, [[], ['dout'], []]],
    ['no_output_delay', odd, CLOCK, [['q'], [], ['out']]],
    ['partial_input_delay', PIPE, `${CLOCK}set_input_delay -clock clk -max 0.1 din`, [['din']]],
    [
      'partial_input_delay',
      PIPE,
      `${CLOCK}foreach b {-min -max} {set_input_delay -clock clk $b 0.1 din}`,
      [[]],
    ],
    ['partial_output_delay', PIPE, `${CLOCK}set_output_delay -clock clk -rise 0.1 dout`, [['dout']]],
    ['multiple_clock', PIPE, `${CLOCK}create_clock -add -name x -period 2 clk`, [['a/C', 'b/C', 'c/C']]],
    ['constant_clock', odd, 'set_case_analysis 0 tied', [['stuck/C']]],
    ['loops', odd, '', [[expect.stringContaining('ring/')]]],
    ['latch_loops', odd, CLOCK, [['l/D']]],
    [
      'generated_clocks',
      PIPE,
      'create_generated_clock -name g -source din -divide_by 2 c/Q',
      [[expect.stringContaining('g: no clock reaches its source')]],
    ],
    [
      'unexpandable_clocks',
      PIPE,
      'create_clock -period 10.001 clk; create_clock -name v -period 10; set_input_delay -clock v 1 din',
      [['v to clk']],
    ],
  ])('%s, case %#', (name, design, script, objects) => {
    expect(found(design, script, name)).toEqual(objects);
  });

  test('lists what the device data lacks, and the pins whose pulses go unchecked', () => {
    const gappy = toyPart({
      cell: (each) => ({
        ...toy.timing.cell(each),
        ...(each.type === 'PLL' && { gap: 'no delay', periods: [{ clock: 'I', period: 10 }] }),
      }),
    });
    expect(found(odd, '', 'pulse_width_clock', gappy)).toEqual([['pll/I']]);
    expect(open(odd, CLOCK, gappy).text('check_timing')).toContain('\npll (PLL): no delay\n');
  });

  test("keeps Vivado's titles, and takes its options", () => {
    const { text, tcl } = open(PIPE, CLOCK);
    expect(text('check_timing')).toContain(
      '4. checking unconstrained_internal_endpoints (0)\n5. checking no_input_delay (1)',
    );
    expect(text('check_timing -verbose')).toContain(
      ' There is 1 input port with no input delay specified.\n\ndin\n',
    );
    expect(text('check_timing -exclude {loops no_clock} -include unconstrained_endpoints')).toMatch(
      /1. checking constant_clock[^]*13. checking unconstrained_endpoints \(1\)/,
    );
    expect(() => tcl('check_timing -include lops')).toThrow('include');
  });
});

test('report_bus_skew gives the row that scripts read', () => {
  const text = open(BUS, skew(0.3)).text('report_bus_skew');
  expect(rowsOf(text, /^ +(Slow|Fast) /)).toEqual([['Slow', '0.300', '0.370', '-0.070']]);
  expect(text).toMatch(/Slack \(VIOLATED\)[^]*Endpoint Source: +a\[1\]\/C[^]*Reference Source: +a\[0\]\/C/);
  const [{ pairs }] = open(BUS, skew(0.3)).json('report_bus_skew -max_paths 5').skews;
  expect(pairs.map(({ actual }) => actual)).toEqual([370, -115]);
  expect(open(BUS, CLOCK).text('report_bus_skew')).toContain('No bus skew constraints');
});

test('report_pulse_width picks checks', () => {
  const { json, tcl } = open(PIPE, 'create_clock -period 1 -waveform {0 0.15} [get_ports clk]');
  const slacks = (options) =>
    json(`report_pulse_width ${options}`).clocks.flatMap(({ checks }) => checks.map(({ slack }) => slack));
  expect(['', '-all_violators', '-low_pulse', 'a/C', '-min_period c/C'].map(slacks)).toEqual([
    [400, 650, -50],
    [-50],
    [650],
    [],
    [400],
  ]);
  expect(() => tcl('report_pulse_width -max_skew')).toThrow('-max_skew');
});

test('report_datasheet gives the port delays at which slack is zero', () => {
  const script = `${CLOCK}set_clock_latency -source 0.3 clk; set_false_path -from din`;
  const { inputs, outputs, betweenClocks } = open(PIPE, script, varied).json('report_datasheet');
  expect(inputs).toMatchObject([
    { port: 'din', setup: { slow: -30, fast: -25 }, hold: { slow: 120, fast: 70 } },
  ]);
  expect(outputs).toMatchObject([
    { port: 'dout', setup: { slow: 200, fast: 120 }, hold: { slow: 160, fast: 100 } },
  ]);
  expect(betweenClocks).toMatchObject([{ from: 'clk', to: 'clk', setup: 740 }]);
  const { tcl } = open(
    PIPE,
    `${CLOCK}set_input_delay -clock clk 0.12 din; set_output_delay -clock clk 0.8 dout`,
    varied,
  );
  expect(
    tcl('get_property SLACK [list [get_timing_paths -hold -from din] [get_timing_paths -to dout]]'),
  ).toBe('0.000 0.000');
  const text = open(circuit({ b: buf('a', 'q') }, 'a:in q:out')).text('report_datasheet');
  expect(rowsOf(text, /^a /)).toEqual([['a', 'q', '0.100', 'SLOW', '0.050', 'FAST']]);
});

test('create_slack_histogram counts each endpoint once', () => {
  const { json, text } = open(PIPE, CLOCK);
  expect(json('create_slack_histogram -num_bins 2 -report_unconstrained').histograms).toEqual([
    {
      check: 'setup',
      bins: [
        { from: 260, to: 555, count: 1 },
        { from: 555, to: 850, count: 1 },
      ],
      unconstrained: 2,
    },
  ]);
  expect(rowsOf(text('create_slack_histogram -slack_less_than 0.5'), /#/)).toEqual([
    ['0.260', '0.260', '1', '#'.repeat(50)],
  ]);
});

test('report_config_timing and report_disable_timing show what was switched off', () => {
  const script = `config_timing_corners -corner Fast -delay_type min; set_disable_timing flip; set_case_analysis 0 a/Q`;
  const { text } = open(PIPE, CLOCK + script);
  expect(rowsOf(text('report_config_timing'), /Fast/)).toEqual([['Fast', 'No', 'Yes']]);
  expect(rowsOf(text('report_disable_timing -user_disabled'), /flip/)).toEqual([
    ['flip', 'I0', 'O', 'constraint'],
  ]);
  expect(rowsOf(text('report_disable_timing -cells a'), /^a /)).toEqual([
    ['a', 'C', 'Q', 'Q = 0', 'constant'],
  ]);
});
