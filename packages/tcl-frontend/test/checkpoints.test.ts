import fs from 'node:fs';
import { join } from 'node:path';
import { withFields } from '@weft/ir';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { COUNTER, realShell } from './real-shell.ts';

const ROUTE = 'open_checkpoint counter; place_design; route_design';

describe('write_checkpoint', () => {
  test('adds the extension, gives the name, and replaces a file only with -force', () => {
    const { tcl } = realShell();
    expect(tcl('open_checkpoint counter; write_checkpoint {état 1}')).toBe('état 1.dcp');
    expect(() => tcl('write_checkpoint {état 1}')).toThrow(/'.*état 1.dcp' exists. Use -force/);
    expect(tcl('write_checkpoint {état 1} -force')).toBe('état 1.dcp');
  });

  test('records the passes, those before an earlier checkpoint too, and none that was undone', () => {
    const { tcl, folder } = realShell();
    tcl(
      'open_checkpoint counter; set_param general.seed 5; place_design; write_checkpoint placed; close_design',
    );
    tcl(
      'set_param general.seed 6; open_checkpoint placed; route_design; undo; route_design; write_checkpoint routed',
    );
    const { passes, stage } = JSON.parse(
      strFromU8(unzipSync(fs.readFileSync(join(folder, 'routed.dcp')))['weft.json']),
    );
    expect(stage).toBe('routed');
    expect(passes.map(({ name, seed }) => `${name} ${seed}`)).toEqual([
      'remap_critical 5',
      'pack 5',
      'global 5',
      'legalise 5',
      'refine 5',
      'route 6',
    ]);
    expect(passes.at(-1)).toMatchObject({ version: expect.stringMatching(/^\d+\.\d+\.\d+$/), options: {} });
  });
});

describe('reading', () => {
  test.each([
    ['open_checkpoint', 'open_checkpoint placed.dcp'],
    ['read_checkpoint alone', 'read_checkpoint placed.dcp'],
    ['read_checkpoint and link_design', 'read_checkpoint placed.dcp; link_design -top top'],
  ])('by %s goes on to the same bitstream', (_, opening) => {
    const { tcl, folder } = realShell();
    tcl(
      'open_checkpoint counter; place_design; write_checkpoint placed; route_design; write_bitstream a.bin',
    );
    tcl(`close_design; ${opening}; route_design; write_bitstream b.bin`);
    expect(fs.readFileSync(join(folder, 'b.bin'))).toEqual(fs.readFileSync(join(folder, 'a.bin')));
  });

  test('-part moves a netlist to another part, and refuses a placed design', () => {
    const { tcl } = realShell();
    tcl('read_checkpoint counter.dcp -part ice40hx8k-ct256');
    expect(tcl('get_property PART [current_design]')).toBe('ice40hx8k-ct256');
    tcl(`${ROUTE}; write_checkpoint routed`);
    expect(() => tcl('open_checkpoint routed -part ice40hx8k-ct256')).toThrow(/is placed on ice40hx1k-tq144/);
  });

  test('a bad file leaves the open design as it was', () => {
    const { tcl, text } = realShell(undefined, { 'bad.dcp': 'PK\x03\x04 and no more' });
    const before = (tcl('open_checkpoint counter'), text());
    for (const command of ['open_checkpoint', 'read_checkpoint', 'diff_designs']) {
      expect(() => tcl(`${command} bad.dcp`)).toThrow(/bad.dcp' is damaged/);
      expect(() => tcl(`${command} none.dcp`)).toThrow(/none.dcp' as a checkpoint: there is no such file/);
    }
    expect([text(), tcl('undo -list')]).toEqual([before, 'open_checkpoint']);
  });
});

test('several designs can be open', () => {
  const { tcl } = realShell({
    counter: COUNTER,
    other: withFields(COUNTER, { name: 'rtl_1', part: 'ice40hx8k-ct256' }),
  });
  tcl('open_checkpoint other; open_checkpoint counter; open_checkpoint counter');
  expect([tcl('get_designs'), tcl('get_designs r*'), tcl('current_design')]).toEqual([
    'rtl_1 top',
    'rtl_1',
    'top',
  ]);
  expect(tcl('get_designs -filter {PART =~ *8k*}')).toBe('rtl_1');
  expect(() => tcl('current_design nope')).toThrow(/No open design is named 'nope'. Open: 'rtl_1', 'top'/);
  expect(tcl('current_design rtl_1; get_property PART [current_design]')).toBe('ice40hx8k-ct256');
  expect(tcl('close_design; list [current_design] [get_designs]')).toBe('top top');
  expect(() => tcl('close_design; close_design')).toThrow(/No design is open/);
});

describe('diff_designs', () => {
  test('lists each kind of difference, and counts them', () => {
    const { tcl, log } = realShell();
    tcl(`open_checkpoint counter; set_property PACKAGE_PIN 98 [get_ports q]; create_clock -period 8 clk
      set_false_path -to q; set_property LUT_INIT 16'h1234 [get_cells sum1]; write_checkpoint changed`);
    expect(tcl('diff_designs counter.dcp changed.dcp')).toBe('4');
    expect(
      log
        .at(-1)
        .match(/^ {2}.*/gm)
        .map((line) => line.trim()),
    ).toEqual([
      '~ q: property PACKAGE_PIN 99 -> 98',
      expect.stringMatching(/^~ sum1: parameter LUT_INIT 16'h6666 -> 16'h1234$/),
      '~ clk: fall 5000 -> 4000; period 10000 -> 8000',
      '+ set_false_path path to objects 0 kind=port, path to objects 0 name=q',
    ]);
  });

  test('tells placement and routes apart from logic', () => {
    const { tcl } = realShell();
    tcl(`${ROUTE}; write_checkpoint one; open_checkpoint counter; set_property PACKAGE_PIN 1 [get_ports q]`);
    tcl('place_design; route_design');
    expect(tcl('diff_designs one -return_string')).toMatch(
      /~ reg\d: LC_X\S+ ff -> LC_X\S+ ff\n.*~ s\d: \d+ PIPs removed/s,
    );
    expect(tcl('diff_designs one -limit 1 -return_string')).toMatch(/\n {2}and \d+ more\n/);
    expect(tcl('diff_designs one -logical')).toBe('1');
    expect(tcl('diff_designs one one -return_string')).toBe('one and one do not differ.\n');
  });
});

describe("a checkpoint in Vivado's layout", () => {
  const XDC = `set_property src_info {type:XDC file:1 line:2} [current_design]
set_property PACKAGE_PIN 21 [get_ports {a[1]}]
set_property DONT_TOUCH true [get_cells inverter]`;
  const EDIF = `(edif top (edifVersion 2 0 0) (edifLevel 0) (keywordMap (keywordLevel 0))
(library cells (edifLevel 0) (technology (numberDefinition))
 (cell SB_LUT4 (cellType GENERIC) (view netlist (viewType NETLIST) (interface (port O (direction OUTPUT)) (port I0 (direction INPUT))))))
(library work (edifLevel 0) (technology (numberDefinition))
 (cell top (cellType GENERIC) (view netlist (viewType NETLIST)
  (interface (port (array (rename a "a[1:0]") 2) (direction INPUT)) (port y (direction OUTPUT)))
  (contents (instance inverter (viewRef netlist (cellRef SB_LUT4 (libraryRef cells))) (property LUT_INIT (string "16'h5555")))
   (net a1 (joined (portRef (member a 0)) (portRef I0 (instanceRef inverter))))
   (net y (joined (portRef y) (portRef O (instanceRef inverter))))))))
(design top (cellRef top (libraryRef work))))`;
  const opened = (netlist, { xdc = XDC, part = 'ice40hx1k-tq144' } = {}) => {
    const entries = {
      EDIF: netlist,
      XDC_LATE: xdc,
      XDEF: 'closed',
      VERILOG_STUB: 'module top(a, y);\n  input [1:0]a;\n  output y;\nendmodule',
    };
    const listed = Object.keys(entries).map(
      (type) => `<File Type="${type}" Name="top.${type}" ModTime="1"/>`,
    );
    const manifest = `<Checkpoint Version="7"><PRODUCT Name="Vivado v2017.2"/><Part Name="${part}"/><Top Name="top"/>${listed.join('\n')}</Checkpoint>`;
    const files = Object.entries(entries).map(([type, text]) => [`top.${type}`, strToU8(text)]);
    const started = realShell(
      {},
      { 'v.dcp': zipSync({ 'dcp.xml': strToU8(manifest), ...Object.fromEntries(files) }) },
    );
    started.tcl('open_checkpoint v.dcp');
    return { ...started, criticals: started.log.filter((line) => line.startsWith('CRITICAL')) };
  };

  test('gives a plain netlist and its constraints, and says that the layout is lost', () => {
    const { tcl, criticals } = opened(EDIF);
    expect(
      tcl(
        'list [get_property PACKAGE_PIN [get_ports a[1]]] [get_property LUT_INIT [get_cells -filter DONT_TOUCH]]',
      ),
    ).toBe("21 16'h5555");
    expect(criticals).toEqual([expect.stringMatching(/1-12.* placement and routing in 'v.dcp' .* not read/)]);
    expect(() => opened(EDIF, { xdc: `${XDC}\nset_max_delay -nonsense 1` })).toThrow(
      /has no option '-nonsense'/,
    );
  });

  test('gives the ports of an encrypted netlist, which cannot be built', () => {
    const { tcl, criticals } = opened('XlxV37EB    7262');
    expect(tcl('list [get_ports] [get_property PACKAGE_PIN [get_ports a[1]]]')).toBe('{a[0] a[1] y} 21');
    expect(criticals[0]).toMatch(/1-11.* netlist in 'v.dcp' is encrypted, so Weft reads only its 3 ports/);
    expect(() => tcl('place_design')).toThrow(/black box/);
  });

  test('for a part that Weft lacks says what it is', () => {
    expect(() => opened(EDIF, { part: 'xcku040-ffva1156-2-e' })).toThrow(
      /checkpoint of 'top' on xcku040.*Vivado v2017.2. Unknown part/,
    );
  });
});
