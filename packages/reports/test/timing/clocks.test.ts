import { join } from 'node:path';
import { CONST0 } from '@weft/ir';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../../../../tests/support/folders.ts';
import { buf, cell, circuit, dff, lut } from '../../../sta/test/support.ts';
import { CLOCK, open, PIPE, rowsOf } from './support.ts';

const CLOCKS = `${CLOCK}create_clock -period 3 [get_ports far]\n`;
const PORTS = 'clk:in far:in d:in';
const marked = (flop) => ({ ...flop, properties: { ASYNC_REG: { value: 'TRUE' } } });

const MIXED = circuit(
  {
    tree: buf('clk', 'ck'),
    pll: cell('PLL', { I: 'ck', O: 'fast' }, { RATIO: 0.5 }),
    a: dff('ck', 'd', 'qa'),
    p: dff('fast', 'qa', 'qp'),
    f: dff('far', 'qa', 'qf'),
    g: dff('far', 'qa', 'qg'),
    lost: dff('qp', 'qf', 'ql'),
  },
  PORTS,
);

test('report_clocks tells kinds of clock apart', () => {
  const script = `${CLOCKS}create_clock -name v -period 2; create_generated_clock -name g -source p/C -divide_by 2 -invert p/Q`;
  const { text } = open(MIXED, script);
  expect(rowsOf(text('report_clocks'), /\{.*\{/)).toEqual([
    ['clk', '1.000', '{0.000 0.500}', 'P', '{clk}'],
    ['far', '3.000', '{0.000 1.500}', 'P', '{far}'],
    ['v', '2.000', '{0.000 1.000}', 'V', '{}'],
    ['fast', '0.500', '{0.000 0.250}', 'P,G,A', '{pll/O}'],
    ['g', '1.000', '{0.500 1.000}', 'P,G,I', '{p/Q}'],
  ]);
  expect(text('report_clocks fas*')).toMatch(/^(?![^]*far)[^]*Master Clock +: clk\nMultiply By +: 2\n/);
});

test('report_clock_networks counts the pins of each clock, and finds nets with none', () => {
  const { text } = open(MIXED, CLOCKS);
  expect(text('report_clock_networks')).toMatch(
    /Clock clk \(1000 MHz\)\(endpoints: 2 clock, 0 nonclock\)\nPort clk[^]*Unconstrained[^]*Clock qp \(endpoints: 1 clock.*\nPin p\/Q/,
  );
  expect(text('report_clock_networks -clocks clk -levels 2 -expand_buckets')).toContain(
    '    tree/O (endpoints: 2 clock, 0 nonclock)\n      a/C\n      pll/I\n',
  );
});

test.each([
  ['', 'No Common Clock', 'Timed (unsafe)'],
  ['set_false_path -to f', 'No Common Clock', 'Partial False Path (unsafe)'],
  ['set_false_path -to far', 'Ignored', 'False Path'],
  ['set_clock_groups -asynchronous -group far', 'Ignored', 'Asynchronous Groups'],
  ['set_max_delay 1 -datapath_only -from clk -to far', 'Ignored', 'Max Delay Datapath Only'],
])('report_clock_interaction after %j', (script, classification, constraints) => {
  const rows = rowsOf(open(MIXED, CLOCKS + script).text('report_clock_interaction'), /^clk /);
  expect(rows[0].slice(-2)).toEqual([classification, constraints]);
  expect(rows[1]).toEqual(['clk', 'fast', 'rise - rise', '0.35', '0.00', '0', '1', '0.50', 'Clean', 'Timed']);
});

describe('report_cdc', () => {
  const pair = (name, input, make = (flop) => flop) => ({
    [`s${name}`]: make(dff('far', input, `m${name}`)),
    [`t${name}`]: make(dff('far', `m${name}`, `o${name}`)),
  });
  const resets = (first, make = (flop) => flop) => ({
    r: make(cell('DFF', { C: 'far', D: first, R: 'qa', Q: 'r1' })),
    s: make(cell('DFF', { C: 'far', D: 'r1', R: 'qa', Q: 'r2' })),
  });
  const sources = { a: dff('clk', 'd', 'qa'), b: dff('clk', 'd', 'qb'), own: dff('far', 'own', 'own') };
  const both = { mix: lut(0b1000, ['qa', 'qb'], 'n') };

  test.each([
    ['one flip-flop', { s: dff('far', 'qa', 'o') }, [1]],
    ['two', pair('', 'qa'), [2]],
    ['two with ASYNC_REG', pair('', 'qa', marked), [3]],
    ['an inverter before two', { flip: lut(0b01, ['qa'], 'n'), ...pair('', 'n', marked) }, [3]],
    ['a first stage that something else reads', { ...pair('', 'qa', marked), x: dff('far', 'm', 'x') }, [1]],
    ['a second stage on another clock', { s: dff('far', 'qa', 'm'), t: dff('d', 'm', 'o') }, [1]],
    ['a bare bus', { 's[0]': dff('far', 'qa', 'o0'), 's[1]': dff('far', 'qb', 'o1') }, [4, 4]],
    ['a synchronised bus', { ...pair('[0]', 'qa'), ...pair('[1]', 'qb') }, [5, 5]],
    ['one with ASYNC_REG', { ...pair('[0]', 'qa', marked), ...pair('[1]', 'qb', marked) }, [6, 6]],
    ['a reset of a data pipeline', resets('own'), [7, 7]],
    ['a reset synchroniser', resets(CONST0), [8, 8]],
    ['one with ASYNC_REG', resets(CONST0, marked), [9, 9]],
    ['logic before a synchroniser', { ...both, ...pair('', 'n', marked) }, [10]],
    ['one bit synchronised twice', { ...pair('x', 'qa', marked), ...pair('y', 'qa', marked) }, [11, 11]],
    ['a latch', { l: cell('LD', { C: 'far', D: 'qa', Q: 'o' }) }, [13]],
    ['data under an enable', { s: cell('DFF', { C: 'far', D: 'qa', E: 'own', Q: 'o' }) }, [15]],
  ])('%s', (_, cells, ids) => {
    const text = open(circuit({ ...sources, ...cells }, PORTS), CLOCKS).text('report_cdc -details');
    expect(rowsOf(text, /^\d+ +CDC/).map(([, id]) => id)).toEqual(ids.map((id) => `CDC-${id}`));
  });

  test('sums up each pair of clocks, cut or not', () => {
    const { text } = open(MIXED, `${CLOCKS}set_clock_groups -asynchronous -group far`);
    expect(rowsOf(text('report_cdc'), /^(Critical|Info)/).map((row) => row.join('|'))).toEqual([
      'Critical|clk|far|No Common Primary Clock|Asynch Clock Groups|2|0|0|2|0',
      'Info|clk|fast|Safely Timed|None|1|1|0|0|0',
    ]);
    expect(text('report_cdc')).toContain('1 registers have no clock');
    expect(text('report_cdc -to fast')).not.toContain('Critical');
    expect(open(PIPE, CLOCK).text('report_cdc')).toContain('All paths are Safely Timed.');
    expect(open(PIPE).text('report_cdc')).not.toContain('Safely Timed');
  });
});

describe('report_exceptions', () => {
  test.each([
    ['set_false_path -to b; set_multicycle_path 2 -to c; set_multicycle_path 1 -hold -to c', ['', '', '']],
    ['set_false_path -to c; set_max_delay 1 -from b', ['', 'Totally overridden path by FP 1']],
    ['set_multicycle_path 2 -from a; set_max_delay 1 -to b', ['Partially overridden path by MXD 2', '']],
    ['set_max_delay 1 -to b; set_max_delay 2 -to b', ['Totally overridden path by MXD 2', '']],
    ['set_false_path -to b; set_max_delay 2 -reset_path -to b', ['Totally overridden path by MXD 2', '']],
    ['group_path -name x -to b; group_path -name y -to b', ['Totally overridden path by GP 2', '']],
    [
      'set_max_delay 2 -quiet -from a/Q; set_false_path -quiet -to [get_nets n]',
      ['Invalid startpoint', 'Invalid endpoint'],
    ],
    ['set_false_path -quiet -from [get_cells -quiet none]', ['No objects in -from']],
    [
      'set_false_path -from c -to a; set_clock_groups -asynchronous -group clk',
      ['Non-existent path', 'Non-existent path'],
    ],
    ['set_false_path -from {a flip}', ['Invalid objects: 1']],
    [
      'create_clock -name v -period 1; set_input_delay -clock v 0 din; set_clock_groups -async -group v; set_max_delay 1 -to a',
      ['', 'Totally overridden path by CG 2'],
    ],
  ])('%s', (script, statuses) => {
    const { json } = open(PIPE, CLOCK + script);
    const { exceptions, otherConstraints } = json('report_exceptions');
    expect([exceptions.map(({ status }) => status), otherConstraints]).toEqual([statuses, []]);
    const idle = statuses.filter((status) => !/^($|Partially|Invalid objects)/.test(status));
    expect(json('report_exceptions -ignored').exceptions.map(({ status }) => status)).toEqual(idle);
  });

  test.each([
    [
      'set_input_delay -clock clk 1 din; set_input_delay -clock clk 2 din',
      'Totally overridden by set_input_delay',
    ],
    [
      'set_clock_uncertainty 0.1 clk; set_clock_uncertainty 0.2 clk',
      'Totally overridden by set_clock_uncertainty',
    ],
    ['set_case_analysis 0 {din a/Q}; set_case_analysis 1 din', 'Partially overridden'],
    ['set_clock_latency 0.1 gate/O', 'Matches nothing'],
    ['set_clock_sense -stop_propagation gate/O', 'Matches nothing'],
    ['set_max_time_borrow 0.1 clk', 'Matches nothing'],
    ['set_disable_timing -from I0 -to I1 gate', 'Matches nothing'],
    ['set_bus_skew 1 -from a -to b', 'Covers fewer than two endpoints'],
    ['create_generated_clock -name g -source din -divide_by 2 c/Q', 'Invalid: no clock reaches its source'],
    ['create_clock -name x -period 1 din', 'Clock x reaches no register'],
  ])('lists %s', (script, status) => {
    expect(open(PIPE, CLOCK + script).json('report_exceptions').otherConstraints).toMatchObject([{ status }]);
  });

  test('gives the file and line of each', () => {
    const lines = `${CLOCK}set_max_delay 2 -quiet -from a/Q\nset_max_time_borrow 0.1 clk\n`;
    const file = join(tempFolder({ 'a.xdc': lines }), 'a.xdc');
    const text = open(PIPE, `read_xdc {${file}}`).text('report_exceptions -ignored');
    expect(rowsOf(text, /set_max/).map((row) => row.at(-1))).toEqual([`${file}:2`, `${file}:3`]);
  });

  test('picks by object, and counts', () => {
    const { text, json } = open(
      PIPE,
      `${CLOCK}set_false_path -from a -to {a b}; set_max_delay 1 -from {b flip}`,
    );
    expect(json('report_exceptions -from b').exceptions).toMatchObject([{ position: 2 }]);
    expect(rowsOf(text('report_exceptions -summary'), /^False/)).toEqual([['False Path', '1', '0', '1']]);
    expect(rowsOf(text('report_exceptions -coverage'), /False/)[0].slice(-2)).toEqual(['1', '50.00']);
    expect(rowsOf(text('report_exceptions -ignored_objects'), /flip/)).toEqual([['2', '-from', 'flip']]);
  });
});
