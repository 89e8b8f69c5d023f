import { expect, test } from 'vitest';
import { parsePcf } from '../src/pcf.ts';

const at = (line: number) => ({ file: 'a.pcf', line });

test('reads pins, their options and frequencies, around comments and blank lines', () => {
  const text = [
    '# a board',
    '',
    '\tset_io  clk\tJ3 # 12 MHz',
    'set_io -nowarn -pullup yes -pullup_resistor 3p3k led[0] 39',
    'set_io --warn-no-port rx 6 -pullup no',
    'set_frequency clk 12.5',
  ];
  expect(parsePcf(text.join('\n'), 'a.pcf')).toEqual({
    pins: [
      { port: 'clk', pin: 'J3', optional: false, source: at(3) },
      { port: 'led[0]', pin: '39', optional: true, pullup: true, pullupResistor: '3P3K', source: at(4) },
      { port: 'rx', pin: '6', optional: false, pullup: false, source: at(5) },
    ],
    clocks: [{ net: 'clk', megahertz: 12.5, source: at(6) }],
  });
});

test('a port that is listed twice on one pin keeps its options', () => {
  const { pins } = parsePcf('set_io -pullup yes a 1\nset_io a 1', 'a.pcf');
  expect(pins).toMatchObject([{ port: 'a', pin: '1', pullup: true }]);
});

test.each([
  ['set_io b', 'takes a port and a pin'],
  ['set_io b 2 3', 'takes a port and a pin'],
  ['set_io -pulldown yes b 2', "no option '-pulldown'"],
  ['set_io -pullup b 2', 'takes yes or no'],
  ['set_io b 2 -pullup_resistor', '3P3K'],
  ['set_io a 2', 'already on pin 1, from line 1'],
  ['set_frequency clk', 'frequency in MHz'],
  ['set_frequency clk 12,5', 'frequency in MHz'],
  ['set_frequency clk 0', 'frequency in MHz'],
  ['set_location x 1 2 3', "not 'set_location'"],
])('refuses `%s` at its line', (line, message) => {
  expect(() => parsePcf(`set_io a 1\n${line}\n`, 'a.pcf')).toThrow(
    expect.objectContaining({ message: expect.stringContaining(message), location: at(2) }),
  );
});
