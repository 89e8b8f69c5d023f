import { library } from '@weft/ice40';
import { designs } from '@weft/testing';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { editNetlist, parseDesign, printDesign } from '../src/index.ts';
import { gate, net, routed, sample } from './support.ts';

it('round-trips generated designs', () => {
  const property = fc.property(designs({ part: 'p', library }), (design) => {
    expect(parseDesign(printDesign(design))).toEqual({ ...design });
  });
  fc.assert(property, { numRuns: 30 });
});

it('round-trips a routed design, also with CRLF or a byte order mark', () => {
  const text = printDesign(routed);
  for (const stored of [text, text.replaceAll('\n', '\r\n'), `\uFEFF${text}`])
    expect(parseDesign(stored)).toEqual(routed);
});

it('keeps any text in names and values', () => {
  const text = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom('a\nb', '\r', '\u2028', '"', '__proto__'),
  );
  const property = fc.property(text, text, (name, value) => {
    const design = editNetlist(sample, ({ nets }) =>
      nets.put(net(name, { properties: { [name]: { value } } })),
    );
    expect(parseDesign(printDesign(design))).toEqual(design);
  });
  fc.assert(property, { numRuns: 50 });
});

it('prints equal designs alike, whatever the order of their keys', () => {
  const reordered = editNetlist(sample, ({ cells }) => cells.put(gate('h', { Y: 'y', A: 'n', B: 'n' })));
  expect(printDesign(reordered)).toBe(printDesign(sample));
});

it('reads version 1 as it was first written', () => {
  const stored = [
    'weft-ir 1',
    'design {"name":"top","part":"p","stage":"netlist"}',
    'cell {"name":"g","params":{},"pins":{"Y":"y"},"properties":{},"type":"GATE"}',
    'net {"aliases":[],"name":"y","properties":{}}',
  ];
  const printed = printDesign(parseDesign(stored.join('\n'))).split('\n');
  expect(printed.slice(2, 4)).toEqual(stored.slice(2));
  expect(printed[1]).toContain('"part":"p"');
});

const HEAD = 'weft-ir 1\ndesign {"name":"top"}\n';

it.each([
  ['', 'Netlist 1-4', 1],
  ['weft-ir 2\n', 'Netlist 1-4', 1],
  ['weft-ir 1\n', 'Netlist 1-5', 2],
  [`${HEAD}wire {"name":"n"}`, 'Netlist 1-5', 3],
  [`${HEAD}net {"name":"n"`, 'Netlist 1-5', 3],
  [`${HEAD}net null`, 'Netlist 1-5', 3],
  [`${HEAD}net {"name":"n"}\nnet {"name":"n"}`, 'Netlist 1-5', 4],
  [`${HEAD}design {"name":"other"}`, 'Netlist 1-5', 3],
])('refuses %j', (text, id, line) => {
  expect(() => parseDesign(text, 'f')).toThrow(
    expect.objectContaining({ id, location: { file: 'f', line } }),
  );
});
