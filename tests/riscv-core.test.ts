import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { assemble, toHex } from '../tools/firmware/assemble.ts';
import { MNEMONICS } from '../tools/firmware/encode.ts';
import { copyExample } from './support/examples.ts';
import { tempFolder } from './support/folders.ts';
import { PASSED, selfCheckProgram } from './support/self-check.ts';
import { simulate } from './support/simulate.ts';
import { randomStimulus } from './support/stimulus.ts';
import { ICARUS, needTools } from './support/tools.ts';

const HALTED = 0x80;

/** Runs a program on the RTL of the RISC-V example, and gives the LEDs at the end. */
async function ledsAfter(program: string): Promise<number> {
  const work = tempFolder();
  const example = copyExample('riscv', join(work, 'riscv'));
  const words = assemble(program, 'program.s');
  writeFileSync(join(example.folder, 'rtl', 'firmware.hex'), toHex(words));
  const steps = randomStimulus(example.ports, { clocks: ['clk'], cycles: 10 + 4 * words.length });
  const trace = await simulate({ ...example, generics: { RAM_WORDS: 16384, RESET_CYCLES: 4 } }, steps, work);
  return Number(`0b${trace.at(-1)?.led}`);
}

test('the core passes a program that checks each RV32I instruction', async (context) => {
  needTools(context, ICARUS);
  const program = selfCheckProgram();
  expect(MNEMONICS).toHaveLength(40);
  expect(MNEMONICS.filter((name) => !new RegExp(`\\b${name}\\b`).test(program))).toEqual([]);
  expect(await ledsAfter(program)).toBe(HALTED | PASSED);
});

test('the program notices an instruction that does the wrong thing', async (context) => {
  needTools(context, ICARUS);
  expect(await ledsAfter(selfCheckProgram().replaceAll('lhu ', 'lh '))).toBe(HALTED);
});

test.for(['.word 0', 'ebreak', 'lw x3, 2(x0)', 'sh x2, 1(x1)', 'jalr x0, 18(x0)'])(
  'the core halts at %s',
  async (line, context) => {
    needTools(context, ICARUS);
    const program = ['li x1, 0x80000000', 'li x2, 1', 'sw x2, 0(x1)', line, 'sw x0, 0(x1)', 'end: j end'];
    expect(await ledsAfter(program.join('\n'))).toBe(HALTED | 1);
  },
);
