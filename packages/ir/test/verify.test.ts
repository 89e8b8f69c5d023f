import { expect, it } from 'vitest';
import { CONST1, updateTable, verifyDesign, withFields } from '../src/index.ts';
import { clock, gate, library, routed, sample } from './support.ts';

const netlistWith = (table, put, remove = []) =>
  withFields(sample, {
    netlist: { ...sample.netlist, [table]: updateTable(sample.netlist[table], put, remove) },
  });
const routedWith = (table, put, remove = []) =>
  withFields(routed, { [table]: updateTable(routed[table], put, remove) });
const clockedAt = (target) =>
  withFields(sample, { constraints: { clocks: [clock(target)], timing: [], settings: {}, severities: {} } });
const pack = (name, cell, fields = {}) => ({ name, kind: 'k', cells: { lut: cell }, ...fields });

it('accepts sound designs', () => {
  expect([sample, routed].flatMap((design) => verifyDesign(design, library))).toEqual([]);
});

it.each([
  ["Net 'n' has more than one driver: k/Y, u/g/Y", netlistWith('cells', [gate('k', { Y: 'n' })])],
  ["Net 'a' has more than one driver: a, k/Y", netlistWith('cells', [gate('k', { Y: 'a' })])],
  [`Net '${CONST1}' has more than one driver`, netlistWith('cells', [gate('k', { Y: CONST1 })])],
  ["'k' uses net 'nowhere'", netlistWith('cells', [gate('k', { A: 'nowhere' })])],
  ["'z' uses net 'nowhere'", netlistWith('ports', [{ name: 'z', direction: 'out', net: 'nowhere' }])],
  ["Cell 'k' (GATE) has no pin Z", netlistWith('cells', [gate('k', { Z: 'a' })])],
  ["'u/g' lies in instance 'u'", netlistWith('instances', [], ['u'])],
  ["'u' names both", netlistWith('cells', [gate('u', {})])],
  ["Pin 'u/o' uses net 'n'", netlistWith('nets', [], ['n'])],
  ["Clock 'c' is defined on", clockedAt({ kind: 'port', name: 'n' })],
  ["Clock 'c' is defined on", clockedAt({ kind: 'net', name: 'h' })],
  ["Clock 'c' is defined on", clockedAt({ kind: 'pin', cell: 'u', pin: 'o' })],
  ["Cell 'h' is in no pack", routedWith('packs', [], ['q'])],
  ["Cell 'h' is in two packs", routedWith('packs', [pack('r', 'h')])],
  ["Pack 'r' holds 'k'", routedWith('packs', [pack('r', 'k')])],
  ["The macro of pack 'q' has no root", routedWith('packs', [], ['p'])],
  ["Pack 'p' has no position", withFields(routed, { stage: 'spread' })],
  ["Pack 'q' has no slot", routedWith('placement', [], ['q'])],
  ["'p' and 'q' are both on s0", routedWith('placement', [{ name: 'q', slot: 's0' }])],
  ["Net 'm' is routed but", routedWith('routes', [{ name: 'm', pips: [] }])],
])('finds: %s', (text, design) => {
  expect(verifyDesign(design, library)).toContainEqual(expect.stringContaining(text));
});
