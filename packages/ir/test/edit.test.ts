import { expect, it } from 'vitest';
import {
  CONST0,
  editDesign,
  editNetlist,
  flatten,
  lookup,
  pinName,
  rows,
  verifyDesign,
} from '../src/index.ts';
import { gate, library, routed, sample } from './support.ts';

it('returns the same design when nothing is edited', () => {
  expect(editNetlist(routed, () => {})).toBe(routed);
});

it('gives frozen results that share what they did not change', () => {
  const after = editNetlist(sample, (editor) => editor.connect('h', 'B', undefined));
  expect(lookup(after.netlist.cells, 'h').pins).toEqual({ A: 'n', Y: 'y' });
  expect(lookup(sample.netlist.cells, 'h').pins.B).toBe('n');
  expect(after.netlist.nets).toBe(sample.netlist.nets);
  expect(() => (lookup(after.netlist.cells, 'h').pins.A = 'a')).toThrow(TypeError);
  const renamed = editDesign(sample, (draft) => (draft.name = 'other'));
  expect([renamed.name, sample.name, renamed.netlist === sample.netlist]).toEqual(['other', 'top', true]);
});

it('moves pins, ports, instance pins, clocks, names and properties with merged nets', () => {
  const after = editNetlist(sample, (editor) => {
    editor.cells.remove('u/g');
    editor.cells.put(gate('h', { A: 'n' }));
    editor.mergeNet('y', 'n');
    editor.mergeNet('n', 'a');
    editor.mergeNet('y', 'a');
  });
  const { nets, ports, cells, instances } = after.netlist;
  expect(rows(nets)).toEqual([{ name: 'a', aliases: ['n', 'u/o', 'y'], properties: { X: { value: '1' } } }]);
  expect([lookup(ports, 'y').net, lookup(cells, 'h').pins.A, lookup(instances, 'u').pins.o.net]).toEqual([
    'a',
    'a',
    'a',
  ]);
  expect(after.constraints.clocks[0].targets).toEqual([{ kind: 'net', name: 'a' }]);
  expect(verifyDesign(after, library)).toEqual([]);
});

it('merges a net into a constant', () => {
  const after = editNetlist(sample, (editor) => {
    editor.cells.remove('u/g');
    editor.mergeNet('n', CONST0);
  });
  expect(lookup(after.netlist.cells, 'h').pins).toEqual({ A: CONST0, B: CONST0, Y: 'y' });
  expect(verifyDesign(after, library)).toEqual([]);
});

it('drops the instance pins of a removed net', () => {
  const after = editNetlist(sample, ({ nets }) => nets.remove('n'));
  expect(lookup(after.netlist.instances, 'u').pins).toEqual({});
});

it('never gives out a name that is in use, or was until a merge', () => {
  editNetlist(sample, (editor) => {
    editor.mergeNet('y', 'n');
    expect(['a', 'a', 'y', 'new'].map((name) => editor.addNet(name))).toEqual(['a_1', 'a_2', 'y_1', 'new']);
    expect(['h', 'u'].map((name) => editor.addCell(gate(name, {})).name)).toEqual(['h_1', 'u_1']);
  });
});

it('discards packing, placement and routing', () => {
  const after = editNetlist(routed, (editor) => editor.addNet('spare'));
  expect([after.stage, ...[after.packs, after.placement, after.routes].map(rows)]).toEqual([
    'netlist',
    [],
    [],
    [],
  ]);
});

it('flattens to drivers, loads and ports, once for each netlist', () => {
  const flat = flatten(sample.netlist, library);
  expect(flat.net('n').drivers.map(pinName)).toEqual(['u/g/Y']);
  expect(flat.net('n').loads.map(pinName)).toEqual(['h/A', 'h/B']);
  expect(flat.pin('h', 'Y').net.ports.map(({ name }) => name)).toEqual(['y']);
  expect(flat.pins.map(({ index }) => index)).toEqual([0, 1, 2, 3, 4]);
  expect(flatten(routed.netlist, library)).toBe(flat);
});
