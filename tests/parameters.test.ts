import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buffered, cell, lut, netlist, PART } from '../packages/ice40/test/support.ts';
import { realShell } from '../packages/tcl-frontend/test/real-shell.ts';
import { parsePorts } from './support/design.ts';
import { judge } from './support/judge.ts';
import { randomStimulus } from './support/stimulus.ts';
import { JUDGE_TOOLS, needTools } from './support/tools.ts';

const PINS = { clk: '21', a: '1', b: '2', c: '3', same: '99', fewer: '98', more: '97', word: '96' };
const ports = parsePorts(
  'input clk, input a, input b, input c, output same, output fewer, output more, output word',
);

const BEFORE = buffered(
  netlist(
    {
      same: lut(0x80, ['a', 'b', 'c'], 'same'),
      fewer: lut(0x80, ['a', 'b', 'c'], 'fewer'),
      more: lut(0x88, ['a', 'b', 'c'], 'more'),
      ram: cell('SB_RAM40_4K', {
        RCLK: 'clk',
        RE: '<const1>',
        'RADDR[0]': 'a',
        'RADDR[1]': 'b',
        'RDATA[0]': 'word',
      }),
    },
    ports.map(({ name, direction }) => `${name}:${direction.slice(0, -3)}:${PINS[name]}`).join(' '),
  ),
);

const AFTER = `module top(input clk, a, b, c, output same, fewer, more, output reg word);
  assign same = a ? b : c, fewer = a & !c, more = c ? a : !b;
  always @(posedge clk) word <= a & !b;
endmodule`;

/** A table of three inputs, whatever the fourth is. */
const table = (value: (a: number, b: number, c: number) => unknown) =>
  `16'b${Array.from({ length: 16 }, (_, row) => Number(!!value(row & 1, row & 2, row & 4)))
    .reverse()
    .join('')}`;

test("a LUT's table and a RAM's contents that change after routing are in the bitstream", async (context) => {
  needTools(context, JUDGE_TOOLS);
  const { tcl, shell, folder } = realShell({ before: BEFORE }, { 'after.v': AFTER });
  tcl('open_checkpoint before.dcp; place_design; route_design');

  tcl(`set_property LUT_INIT ${table((a, _b, c) => a && !c)} [get_cells fewer]`);
  expect(shell.design.stage).toBe('routed');

  // It now reads an input that has no route.
  tcl(`set_property LUT_INIT ${table((a, b, c) => (c ? a : !b))} [get_cells more]`);
  expect(() => tcl('write_bitstream stale.bin')).toThrow(/ERROR/);
  tcl('place_design; route_design');

  tcl(`set_property LUT_INIT ${table((a, b, c) => (a ? b : c))} [get_cells same]`);
  tcl("set_property INIT_0 256'h10000 [get_cells ram]; write_bitstream after.bin");

  const design = { part: PART, top: 'top', sources: [join(folder, 'after.v')], ports, pins: PINS };
  await judge(
    design,
    join(folder, 'after.bin'),
    randomStimulus(ports, { clocks: ['clk'], cycles: 60 }),
    folder,
  );
});
