import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openShell, PART, startShell } from './fixture.ts';

describe('options from a schema', () => {
  test('are converted by type, abbreviated and repeated', () => {
    const { tcl, calls } = startShell();
    tcl('synth_design -gen {A="x y"} -generic B=2 -include_dirs {a {b c}} -inc d -dir quick -max_d -1 {}');
    expect(calls[0]).toMatchObject({
      generic: ['A="x y"', 'B=2'],
      includeDirs: ['a', 'b c', 'd'],
      directive: 'Quick',
      maxDsp: -1,
    });
  });

  test.each([
    ['synth_design -max 1', 'could be -max_dsp or -max_bram'],
    ['synth_design -directiv3 x', "no option '-directiv3'. Did you mean '-directive'?"],
    ['synth_design -part', "'-part' of synth_design needs a value"],
    ['synth_design -part a -part b', 'given twice'],
    ['synth_design -max_dsp 1x', `Option 'max_dsp' of synth_design cannot be "1x"`],
    ['synth_design -max_dsp {}', `Option 'max_dsp' of synth_design cannot be ""`],
    ['synth_design -directive Slow', 'cannot be "Slow"'],
    ['synth_design top', "does not expect 'top'"],
    ['synth_design \u2013part x', 'typographic'],
    ['synth_design # note', "starts with ';#'"],
    ['place_design', 'Run synth_design or link_design first'],
    ['read_xdc -nope m x.xdc', "read_xdc has no option '-nope'"],
  ])('`%s` is refused', (script, message) => {
    const { failure, calls } = startShell();
    expect(failure(script)).toContain(message);
    expect(calls).toEqual([]);
  });

  test('one that has no effect says so', () => {
    const { tcl, log } = startShell();
    tcl('synth_design -sfcu');
    expect(log).toContain('INFO: [Flow 1-5] synth_design -sfcu has no effect: it tunes another tool.');
  });

  test('-help and help describe a command, and do not run it', () => {
    const { tcl, calls } = startShell();
    expect(tcl('synth_design -help')).toMatch(/-directive value +How\. One of Default, Quick\./);
    expect(tcl('help synth_design')).toBe(tcl('synth_design -help'));
    expect(tcl('help -syntax set_part')).toBe('set_part [-quiet] [-verbose] part');
    expect(tcl('help all_f*').split('\n')).toHaveLength(3);
    expect(calls).toEqual([]);
  });

  test('-quiet forgives an absent design, but no failure of a step and no misuse', () => {
    const { tcl, log, failure } = startShell();
    expect(tcl('close_design -quiet; get_ports -quiet x')).toBe('');
    expect(log).toEqual([]);
    expect(failure('synth_design -quiet -fail')).toContain('It failed.');
    expect(failure('get_ports -quiet -nosuch')).toContain('-nosuch');
  });
});

describe('reports', () => {
  test('print, return, write and append', () => {
    const { tcl, log, folder } = openShell();
    expect(tcl('report_it -return_string -from [get_nets u0/i]')).toBe('from net:a\n');
    tcl('report_it -file r.txt -from clk; report_it -file r.txt -append -from led');
    expect(log).toEqual([]);
    expect(readFileSync(join(folder, 'r.txt'), 'utf8')).toBe('from port:clk\nfrom port:led[0],port:led[1]\n');
    tcl('report_it -name window');
    expect(log).toEqual([expect.stringContaining('-name has no effect'), 'from \n']);
  });

  test('never take an empty or mistyped list for no list', () => {
    const { failure } = openShell();
    expect(failure('report_it -from [get_ports nope]')).toContain("'-from' of report_it names no object");
    expect(failure('report_it -from [get_cells u0]')).toContain("Expected a port or net, but 'u0' is a cell");
    expect(failure('report_it -append')).toContain('-append needs -file');
  });
});

describe('sources', () => {
  const files = { 'a.v': '', 'b.sv': '', 'c d/é.v': '', 'e.svh': '', 'f.vh': '', 'n.json': '', 'x.vhd': '' };

  test('come as names, lists and nested lists, each once and in order', () => {
    const { tcl, calls, folder } = startShell(files);
    tcl('read_verilog [list a.v [list b.sv {c d/é.v}]] e.svh; read_verilog -library w -sv f.vh');
    tcl('read_verilog "c d/é.v" a.v; read_json n.json; synth_design');
    expect(calls[0].sources).toEqual([
      { path: join(folder, 'a.v'), language: 'verilog' },
      { path: join(folder, 'b.sv'), language: 'systemverilog' },
      { path: join(folder, 'c d/é.v'), language: 'verilog' },
      { path: join(folder, 'e.svh'), language: 'systemverilog' },
      { path: join(folder, 'f.vh'), language: 'systemverilog', library: 'w' },
      { path: join(folder, 'n.json'), language: 'json' },
    ]);
  });

  test('a bad one adds none', () => {
    const { tcl, failure, calls } = startShell(files);
    expect(failure('read_verilog a.v gone.v')).toContain("cannot find the file 'gone.v'");
    expect(failure('read_verilog a.v x.vhd')).toContain('is not a Verilog');
    expect(failure('read_verilog {}')).toContain('empty list');
    expect(failure('read_verilog')).toContain('is required');
    tcl('synth_design');
    expect(calls[0].sources).toEqual([]);
  });
});

describe('the session', () => {
  test('set_part gives the default part, and general.seed the seed', () => {
    const { tcl, failure, calls } = startShell();
    expect(failure('set_part ice40hx1k-tq14')).toContain(`Did you mean '${PART}'?`);
    tcl(`set_part ${PART}; synth_design; set_param general.seed 7; synth_design`);
    tcl('set_param general.seed 1; synth_design');
    expect(calls[0].part).toBe(PART);
    expect(calls[1].draw).not.toBe(calls[0].draw);
    expect(calls[2].draw).toBe(calls[0].draw);
  });

  test('parameters are known by name and range', () => {
    const { tcl, failure } = startShell();
    expect(tcl('set_param general.maxThreads 8; get_param general.maxthreads')).toBe('8');
    expect(failure('set_param general.sead 2')).toContain("Did you mean 'general.seed'?");
    expect(failure('set_param general.seed -2')).toContain('must lie between 0');
    expect(tcl('version -short')).toBe('1.2.3');
  });

  test('a failed step leaves the open design, is printed once, and can be caught', () => {
    const { shell, tcl, failure, log } = openShell();
    tcl('place_design');
    const placed = shell.design;
    expect(failure('synth_design -fail')).toBe('ERROR: [Test 1-2] It failed. [top.v:3]');
    expect(log.filter((line) => line.startsWith('ERROR'))).toHaveLength(1);
    expect(tcl('catch {synth_design -fail} text; set ::errorCode')).toBe('WEFT Test 1-2');
    expect(shell.design).toBe(placed);
    tcl('close_design');
    expect(shell.lastDesign).toBe(placed);
    expect(failure('get_ports')).toContain('No design is open');
  });

  test('a command that is not there is unsupported, shortened or misspelt', () => {
    const { tcl, failure } = openShell({ 's.tcl': 'set x 1\n\nplace_desing\n' });
    expect(failure('create_debug_core u ila')).toContain(
      'does not support the Vivado command create_debug_core',
    );
    expect(tcl('get_pin a_reg/Q')).toBe('a_reg/Q');
    expect(failure('source -notrace s.tcl')).toBe(
      `ERROR: [Tcl 1-10] invalid command name "place_desing". Did you mean 'place_design'? [s.tcl:3]`,
    );
  });
});
