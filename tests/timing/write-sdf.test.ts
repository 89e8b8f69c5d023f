import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sdfPlugin, verilogPlugin } from '@weft/formats';
import { createHarness } from '@weft/testing';
import { expect, test } from 'vitest';
import { buf, cell, circuit, clock, dff, varied } from '../../packages/sta/test/support.ts';
import { tempFolder } from '../support/folders.ts';
import { mustRun } from '../support/process.ts';
import { needTools } from '../support/tools.ts';
import { CORNERS, openSta } from './opensta.ts';

function writer(design, files = {}) {
  const folder = tempFolder(files);
  const family = { name: 'toy', partNames: () => ['toy'], findPart: () => varied };
  const { run } = createHarness([{ families: [family] }, verilogPlugin, sdfPlugin], folder);
  const write = (step, file, options = {}) => {
    run(design, step, { file, ...options });
    return readFileSync(join(folder, file), 'utf8');
  };
  return { folder, write };
}

const clocks = [clock('clk', 4000)];

test('a corner has its early and its late figures, and only sta has the delay of a PLL', () => {
  const cells = {
    pll: cell('PLL', { I: 'clk', O: 'made', FBOUT: 'out', FBIN: 'back' }),
    loop: buf('out', 'back', 600),
    r: dff('made', 'q', 'q', { DELAY: 500, WIRE_C: 300, WIRE_D: 200, PULSE: 400 }),
  };
  const { write } = writer(circuit(cells, 'clk:in', { clocks }));
  const slow = write('write_sdf', 'slow.sdf');
  const fast = write('write_sdf', 'fast.sdf', { processCorner: 'fast', mode: 'sta', renameTop: 'other' });
  for (const entry of [
    '(DESIGN "top")',
    '(IOPATH (posedge C) Q (400:500:500))',
    '(INTERCONNECT r/Q r/D (160:200:200))',
    '(INTERCONNECT pll/O r/C (300:300:300))',
    '(SETUPHOLD (negedge D) (posedge C) (50:50:50) (20:20:20))',
    '(WIDTH (negedge C) (400:400:400))',
    '(PERIOD (posedge C) (1200:1200:1200))',
  ])
    expect(slow).toContain(entry);
  expect(slow).not.toContain('"PLL"');
  for (const entry of [
    '(CELLTYPE "other") (INSTANCE)',
    '(IOPATH (posedge C) Q (250:250:300))',
    '(SETUPHOLD D (posedge C) (25:25:25) (10:10:10))',
    '(IOPATH I O (-300:-300:-300))',
  ])
    expect(fast).toContain(entry);
});

test('-cell writes one instance, whose odd names OpenSTA finds in both files', async (context) => {
  needTools(context, ['sta']);
  const cells = {
    tree: buf('clk', 'c'),
    outside: dff('c', 'q', 'x'),
    'u/9 é.x': dff('c', 'x', 'y', { WIRE_D: 800 }),
    'u/v/r[0]': cell('BUF', { I: 'y', O: 'z' }, { WIRE_I: 300 }),
    'u/reg': dff('c', 'z', 'q'),
  };
  // The clock enters past the instance's pins.
  const pins = { 'd[1]': { direction: 'in', net: 'x' }, q: { direction: 'out', net: 'q' } };
  const instances = [
    { name: 'u', module: 'inner', pins },
    { name: 'u/v', parent: 'u', module: 'leaf', pins: {} },
  ];
  const { folder, write } = writer(circuit(cells, 'clk:in', { clocks, instances }));
  expect(write('write_verilog', 'top.v', { cell: 'u', mode: 'sta' })).not.toContain('outside');
  for (const processCorner of CORNERS)
    write('write_sdf', `${processCorner}.sdf`, { cell: 'u', processCorner, mode: 'sta' });
  const sdc = 'create_clock -name c -period 4 [get_ports c]\nset_input_delay -clock c 0 [get_ports d]';
  const slacks = await openSta(folder, varied.library, sdc, 'inner');
  expect(slacks['slow setup 9__.x/D']).toBeCloseTo(4000 - 800 - 50, 1);
  expect(slacks['slow setup reg/D']).toBeCloseTo(4000 - 100 - 300 - 100 - 50, 1);
});

test("with -sdf_anno, Icarus delays a cell by the file's figure", async (context) => {
  needTools(context, ['iverilog', 'vvp']);
  const bench = `\`timescale 1ps / 1ps
    module BUF (input I, output O); buf (O, I); specify (I => O) = 1; endspecify endmodule
    module bench;
      reg a = 0;
      wire y;
      top unit (a, y);
      initial #5000 a = 1;
      always @(posedge y) $display("rose at %0d", $time);
    endmodule`;
  const { folder, write } = writer(circuit({ 'u/slow': buf('a', 'y', 730) }, 'a:in y:out'), {
    'bench.v': bench,
  });
  expect(write('write_verilog', 'net.v', { mode: 'timesim', sdfAnno: 'true' })).toContain(
    '$sdf_annotate("net.sdf")',
  );
  write('write_verilog', 'net.v', { mode: 'timesim', sdfAnno: '1', sdfFile: 'my delays.sdf', force: true });
  write('write_sdf', 'my delays.sdf');
  await mustRun('iverilog', ['-gspecify', '-Ttyp', '-o', 'bench.vvp', 'bench.v', 'net.v'], folder);
  expect((await mustRun('vvp', ['bench.vvp'], folder)).output).toContain('rose at 5730');
});

test('mistakes are refused by name, and change no file', () => {
  const { folder, write } = writer(circuit({ b: buf('a', 'y') }, 'a:in y:out'), { 'old.sdf': 'old' });
  expect(() => write('write_sdf', 'old.sdf')).toThrow("'old.sdf' exists. Use -force");
  expect(() => write('write_sdf', 'new.sdf', { cell: 'b' })).toThrow(
    "-cell needs a hierarchical cell, and 'b'",
  );
  expect(() => write('write_verilog', 'new.v', { sdfFile: 'x.sdf' })).toThrow('-sdf_file needs -sdf_anno');
  expect(readdirSync(folder)).toEqual(['old.sdf']);
  expect(write('write_sdf', 'old.sdf', { force: true })).toContain('(DELAYFILE');
});
