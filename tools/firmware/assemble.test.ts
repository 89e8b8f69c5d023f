import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { assemble, toHex } from './assemble.ts';

const example = (path: string) =>
  readFileSync(new URL(`../../examples/riscv/${path}`, import.meta.url), 'utf8');

test('the firmware of the RISC-V example is up to date', () => {
  expect(example('rtl/firmware.hex')).toBe(toHex(assemble(example('firmware/hello.s'), 'hello.s')));
});

// The words are those that llvm-mc gives.
test.for([
  ['sub a0, s11, t6', '41fd8533'],
  ['srai x1, x2, 31', '41f15093'],
  ['lbu t0, -1(a0)', 'fff54283'],
  ['sh a5, -1366(sp)', 'aaf11523'],
  ['top: nop\nbgeu a0, a1, top', '00000013 feb57ee3'],
  ['top: nop\njal ra, top', '00000013 ffdff0ef'],
  ['li a0, 0x12345fff', '12346537 fff50513'],
  ['.asciz "a#, b" # comment', '202c2361 00000062'],
])('assembles %j', ([source, words]) => {
  expect(toHex(assemble(source, 'a.s')).trim().split('\n')).toEqual(words.split(' '));
});

test('a BOM and CRLF change nothing', () => {
  const source = example('firmware/hello.s');
  expect(assemble(`\ufeff${source.replaceAll('\n', '\r\n')}`, 'a.s')).toEqual(assemble(source, 'a.s'));
});

test.for([
  ['mul a0, a0, a0', '"mul" is not an instruction'],
  ['add a0, a1', 'add takes 3 operands'],
  ['add a0, a1, x32', '"x32" is not a register'],
  ['addi a0, a0, 2048', '2048 is outside -2048 to 2047'],
  ['j nowhere', '"nowhere" is not a number or a known symbol'],
  ['start: nop', '"start" is defined twice'],
])('refuses %s, naming the line', ([line, message]) => {
  expect(() => assemble(`start: nop\n${line}`, 'a.s')).toThrow(`a.s:2: ${message}`);
});
