// Edits to a routed design.

import fs from 'node:fs';
import { join } from 'node:path';
import { formerOf } from '@weft/device';
import { flatten, lookup, rows } from '@weft/ir';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { THOROUGH } from '../../../tests/support/seeds.ts';
import { library } from '../../ice40/src/index.ts';
import { buffered, netlists, pinned } from '../../ice40/test/support.ts';
import { editShell } from './edit-support.ts';
import { realShell } from './real-shell.ts';

const FLOW = 'place_design; route_design';
const SPLICE = `create_cell -reference SB_LUT4 flip; set_property LUT_INIT 16'h5555 [get_cells flip]; create_net flipped
  disconnect_net -objects u/a; connect_net -dict {s1 flip/I0 flipped {flip/O u/a}}`;

/** The cells that have left their slots, and the nets whose routes have changed. */
function changes(before, after): { cells: string[]; nets: string[] } {
  const [old, now] = [formerOf(before), formerOf(after)];
  const names = (table) => rows(table).map(({ name }) => name);
  const pips = ({ routes }, net: string) => lookup(routes, net)?.pips.toSorted().join();
  return {
    cells: names(after.netlist.cells).filter((cell) => old.slotOf(cell) !== now.slotOf(cell)),
    nets: names(after.netlist.nets).filter((net) => pips(before, net) !== pips(after, net)),
  };
}

function redone(script: string, flow = FLOW) {
  const { tcl, shell, log } = editShell(FLOW);
  const before = shell.design;
  tcl(`set_param general.seed 77; ${script}; ${flow}`);
  expect(shell.design.stage).toBe('routed');
  return { ...changes(before, shell.design), log };
}

test('a new cell is placed, and only its nets are routed', () => {
  const { cells, nets, log } = redone(SPLICE);
  expect({ cells, nets }).toEqual({ cells: ['flip'], nets: ['flipped', 's1'] });
  expect(log.join('\n')).toMatch(/placed 1 new, and moved 0\.\n.*routed 2, and rerouted 0\./);
});

test('rewiring needs no place_design, and a new cell does', () => {
  const rewired = redone('disconnect_net -objects u/a; connect_net -net s2 -objects u/a', 'route_design');
  expect(rewired).toMatchObject({ cells: [], nets: ['s1', 's2'] });
  expect(() => redone(SPLICE, 'route_design')).toThrow(/no place yet: flip. Run place_design first/);
});

test.each([
  "set_property LUT_INIT 16'hAAAA [get_cells u/v/not]",
  'create_net unused',
  'set_property PULLUP true [get_ports clk]',
  'rename_ref -prefix_all my_; write_checkpoint edited; close_design; open_checkpoint edited',
])('the layout stays through %s', (script) => {
  expect(redone(script)).toMatchObject({ cells: [], nets: [] });
});

test('renamed objects keep their places and routes, so the bitstream is the same', () => {
  const { tcl, folder } = editShell(`${FLOW}; write_bitstream a.bin`);
  tcl('rename_cell -to w u; rename_cell -to r reg1; rename_net -to one s1; write_bitstream b.bin');
  tcl(`${FLOW}; write_bitstream c.bin`);
  const [a, b, c] = ['a', 'b', 'c'].map((name) => fs.readFileSync(join(folder, `${name}.bin`), 'hex'));
  expect([b === a, c === a]).toEqual([true, true]);
});

test('with no edit, or after -unplace, place_design starts afresh', () => {
  const resumes = (script: string) => redone(script).log.some((line) => line.includes('Place 1-6'));
  expect(['', SPLICE, `${SPLICE}; place_design -unplace`].map(resumes)).toEqual([false, true, false]);
});

test('unplace_cell frees the cells of an instance, and they alone are placed again', () => {
  const { tcl, log } = editShell(`${FLOW}; unplace_cell u`);
  expect(tcl('lmap cell {u/v/not reg0} {expr {[get_property LOC [get_cells $cell]] ne ""}}')).toBe('0 1');
  expect(() => tcl('route_design')).toThrow(/no place yet: u\/v\/not\./);
  tcl(FLOW);
  expect(log.join()).toMatch(/placed 1 new, and moved 0/);
});

test('no bitstream or routed timing outlives an edit', () => {
  const { tcl, shell } = editShell(`set_output_delay -clock clk 0 y; ${FLOW}`);
  const levels = () => tcl('get_property LOGIC_LEVELS [get_timing_paths -to y]');
  const before = Number(levels());
  tcl(SPLICE);
  expect(() => tcl('write_bitstream a.bin')).toThrow(/needs a fully routed design/);
  expect(rows(shell.design.routes)).toEqual([]);
  expect(Number(levels())).toBe(before + 1);
  tcl('place_design');
  expect(() => tcl('write_bitstream a.bin')).toThrow(/needs a fully routed design/);
});

test('in any design, an edit that comes to nothing moves nothing, and rewiring a LUT spares the rest', () => {
  fc.assert(
    fc.property(netlists(), fc.nat(), (design, choice) => {
      const { tcl, shell } = realShell({ any: buffered(pinned(design)) });
      tcl('open_checkpoint any; place_design -effort_level low; route_design');
      const before = shell.design;
      tcl(`create_cell -reference GND gone; remove_cell gone; ${FLOW}`);
      expect(changes(before, shell.design)).toEqual({ cells: [], nets: [] });

      const { pins, cells } = flatten(before.netlist, library);
      const alone = (cell) => Object.keys(formerOf(before).packOf(cell.name).cells).join() === 'lut';
      const isPlain = ({ type, parent, properties }) =>
        type === 'SB_LUT4' && !parent && !properties.DONT_TOUCH;
      const loads = pins.filter(
        ({ cell, direction, net }) =>
          isPlain(cell) && alone(cell) && direction === 'in' && !net.record?.properties.DONT_TOUCH,
      );
      const source = cells.find(({ type, pins }) => type === 'SB_IO' && pins.D_IN_0?.startsWith('d'))?.pins
        .D_IN_0;
      if (loads.length === 0 || !source) return;
      const { cell, name } = loads[choice % loads.length];
      tcl(`set_property DONT_TOUCH false [get_nets -segments {${source}}]; disconnect_net -objects {{${cell.name}/${name}}}
        connect_net -net {{${source}}} -objects {{${cell.name}/${name}}}; ${FLOW}`);
      expect(changes(before, shell.design).cells.length).toBeLessThanOrEqual(4);
    }),
    THOROUGH ? { numRuns: 150 } : { numRuns: 6, seed: 1 },
  );
});
