import { join } from 'node:path';
import { withFields } from '@weft/ir';
import { expect, test } from 'vitest';
import { tempFolder } from '../../../tests/support/folders.ts';
import { counter, netlist, pinned, placed } from '../../ice40/test/support.ts';
import { parseCommandLine } from '../src/command-line.ts';
import { runConfig } from '../src/config/run.ts';
import { Output } from '../src/output.ts';
import { plugins } from '../src/plugins.ts';
import { Run } from '../src/run.ts';
import { TclRun } from '../src/tcl-run.ts';

const PLACED = placed(pinned(netlist(counter(4), 'clk:in q:out')));
const clock = (period) => `create_clock -period ${period} [get_ports clk]\n`;

function start(extra = []) {
  const output = new Output(undefined);
  const seen = { text: '' };
  output.out.write = output.err.write = (text) => void (seen.text += text);
  return { run: new Run([...plugins, ...extra], output, false), seen };
}

function batch(script, ...flags) {
  const folder = tempFolder({ 'run.tcl': `cd [file dirname [info script]]\n${script}` });
  const { run, seen } = start();
  const invocation = parseCommandLine(['-mode', 'batch', '-source', join(folder, 'run.tcl'), ...flags]);
  const tcl = new TclRun(run, invocation, '0');
  tcl.shell.session.design = PLACED;
  return { status: tcl.finish(tcl.start().status), text: seen.text };
}

test.each([
  ['meets timing', `${clock(20)}route_design`, 0, /^(?![^]*CRITICAL)[^]*Timing +met: /],
  ['fails setup', `${clock(1)}route_design; exit 0`, 1, /CRITICAL WARNING.* fails setup[^]*Timing +FAILED/],
  [
    'has no clock',
    'route_design',
    1,
    /CRITICAL WARNING: \[Timing 1-2\] 4 registers have no clock[^]*4 registers with no clock/,
  ],
  [
    'is timed without its wires',
    `${clock(20)}route_design; set_delay_model -interconnect none`,
    1,
    /Timing +partly analysed.*\n +wire delays are ignored/,
  ],
  ['fails once, and then meets a looser clock', `${clock(1)}route_design\n${clock(20)}`, 0, /Timing +met: /],
  [
    'was failing when its bitstream was written',
    `${clock(1)}route_design; write_bitstream a.bin\n${clock(20)}`,
    1,
    /Files +.*a\.bin/,
  ],
])('a design that %s', (_, script, status, words) => {
  const [lenient, strict] = [batch(script), batch(script, '-fail_on_timing')];
  expect([lenient.status, strict.status]).toEqual([0, status]);
  expect(lenient.text).toMatch(words);
  expect(strict.text.includes('ERROR: [Timing 1-3]')).toBe(status === 1);
});

test('set_param turns the switch on and off', () => {
  expect(batch('set_param general.failOnTiming 1').status).toBe(1);
  expect(batch('set_param general.failOnTiming 0', '-fail_on_timing').status).toBe(0);
  expect(batch('set_param general.failOnTiming 2').text).toContain('true or false');
});

test('so does a config', () => {
  const pass = plugins.flatMap(({ passes = [] }) => passes).find(({ name }) => name === 'synth');
  const design = pinned(netlist(counter(2), 'clk:in q:out'));
  const shortCut = { passes: [{ ...pass, run: ({ sources }) => withFields(design, { sources }) }] };
  const status = (fields, flag) => {
    const config = { version: 1, part: design.part, top: 'top', sources: ['a.v'], ...fields };
    const folder = tempFolder({ 'a.v': '', 'weft.json': JSON.stringify(config) });
    return runConfig(start([shortCut]).run, join(folder, 'weft.json'), flag);
  };
  expect([status({}), status({ failOnTiming: true }), status({}, true)]).toEqual([0, 1, 1]);
});
