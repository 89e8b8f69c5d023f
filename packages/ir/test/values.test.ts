import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bitsParam, hasFlag, nameList, paramBits, paramInt, paramText, parseFlag } from '../src/index.ts';
import { gate } from './support.ts';

const withP = (P) => gate('g', {}, { params: { P }, source: { file: 'top.v', line: 3 } });

it('reads back any bit vector, cut to its width', () => {
  fc.assert(
    fc.property(fc.bigInt(), fc.integer({ min: 1, max: 300 }), (value, width) => {
      expect(paramBits(withP(bitsParam(value, width)), 'P')).toBe(BigInt.asUintN(width, value));
    }),
  );
  expect(bitsParam(255, 16)).toBe("16'h00FF");
});

it('reads numbers as they are spelt, and refuses other text at its line', () => {
  expect(['0b0101', '0x1f', ' 12 '].map((text) => paramInt(withP(text), 'P'))).toEqual([5, 31, 12]);
  expect(paramInt(withP('1'), 'ABSENT', 7)).toBe(7);
  expect(() => paramInt(withP('five'), 'P')).toThrow(
    expect.objectContaining({ id: 'Netlist 1-1', location: { file: 'top.v', line: 3 } }),
  );
});

it('reads text that Verilog turned into bits', () => {
  expect(["48'h000041424344", 'ABCD'].map((text) => paramText(withP(text), 'P', ''))).toEqual([
    'ABCD',
    'ABCD',
  ]);
});

it('reads flags', () => {
  expect(['TRUE', 'yes', '1', 'No', '0', 'soft'].map(parseFlag)).toEqual([
    true,
    true,
    true,
    false,
    false,
    undefined,
  ]);
  expect([hasFlag({ KEEP: { value: 'true' } }, 'KEEP'), hasFlag({}, 'KEEP')]).toEqual([true, false]);
});

it('shortens a list of names', () => {
  expect(nameList(['a', 'b', 'c'], 2)).toBe('a, b and 1 more');
});
