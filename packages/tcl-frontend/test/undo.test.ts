import { createDesign, tableOf } from '@weft/ir';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { History, MAX_RECORDS } from '../src/designs/history.ts';
import { realShell } from './real-shell.ts';

const XDC = { 'a.xdc': 'set_false_path -to q\nset_property PULLUP true [get_ports clk]' };

test('any commands followed by as many undos give the first design, and redos give each later one', () => {
  const command = fc.constantFrom(
    'opt_design',
    'place_design',
    'place_design; route_design',
    'read_xdc a.xdc',
    'create_clock -period 7 clk',
    'set_max_delay 3 -to q',
    'set_property PACKAGE_PIN 98 [get_ports q]',
    'set_property DONT_TOUCH true [get_cells reg1]',
    'close_design; open_checkpoint counter',
  );
  fc.assert(
    fc.property(fc.array(command, { maxLength: 7 }), (script) => {
      const { tcl, text } = realShell(undefined, XDC);
      const steps = ['open_checkpoint counter', ...script.flatMap((line) => line.split('; '))];
      const designs = [undefined, ...steps.map((step) => (tcl(step), text()))];
      expect(tcl('undo -list')).toBe(
        steps
          .map((step) => step.split(' ')[0])
          .reverse()
          .join(' '),
      );
      for (const design of designs.toReversed().slice(1)) expect((tcl('undo'), text())).toBe(design);
      for (const design of designs.slice(1)) expect((tcl('redo'), text())).toBe(design);
    }),
    { numRuns: 15, seed: 1 },
  );
});

test('queries, writes and failures are no steps, and a new step ends what could be redone', () => {
  const { tcl } = realShell();
  tcl(
    'open_checkpoint counter; place_design; route_design; get_cells; write_bitstream a.bin; write_checkpoint b',
  );
  tcl('catch {set_property PACKAGE_PIN 1 [get_ports nope]}; undo');
  expect([tcl('undo -list'), tcl('redo -list')]).toEqual(['place_design open_checkpoint', 'route_design']);
  expect(() => tcl('write_bitstream b.bin')).toThrow(/Run route_design first/);
  tcl('set_false_path -to q');
  expect(() => tcl('redo')).toThrow('There is nothing to redo.');
  expect(tcl('redo -quiet')).toBe('');
});

test('a group is one step, and groups do not nest', () => {
  const { tcl, text, log } = realShell();
  tcl('open_checkpoint counter');
  const first = text();
  expect(tcl('list [startgroup] [startgroup -try]')).toBe('1 0');
  expect(log).toEqual([]);
  tcl('set_false_path -to q; place_design');
  expect(() => tcl('undo')).toThrow(/Run endgroup first/);
  const last = (tcl('endgroup'), text());
  expect(tcl('undo -list')).toBe('{set_false_path place_design} open_checkpoint');
  expect((tcl('undo'), text())).toBe(first);
  expect((tcl('redo'), text())).toBe(last);
});

test('undoing read_xdc also takes the file from later designs', () => {
  const { tcl, shell } = realShell(undefined, XDC);
  const falsePaths = () => (
    tcl('read_checkpoint counter; link_design'),
    shell.design.constraints.timing.length
  );
  tcl('open_checkpoint counter; read_xdc a.xdc; undo');
  expect(falsePaths()).toBe(0);
  tcl('read_xdc a.xdc');
  expect(falsePaths()).toBe(1);
});

test('past its limit the history drops the oldest steps, and keeps the rest sound', () => {
  const size = MAX_RECORDS / 50;
  const stateOf = (slot) => {
    const placement = tableOf(Array.from({ length: size }, (_, n) => ({ name: `p${n}`, slot })));
    return { design: createDesign({ placement }), instance: '' };
  };
  const [history, states] = [new History(), [stateOf('a'), stateOf('b')]];
  for (let n = 0; n < 60; n++) history.note(`step${n}`, states[n % 2], states[(n + 1) % 2]);
  expect([history.isCut, history.list('undo').length, history.list('undo')[0]]).toEqual([
    true,
    49,
    ['step59'],
  ]);
  expect(history.travel('undo', states[0]).state.design).toEqual(states[1].design);
});
