// A two-pass assembler for a subset of GNU syntax: labels, RV32I, a few pseudo-instructions, and the
// directives .equ, .word and .asciz. An operand is a number or a symbol. Programs start at address 0.

import { encode, expectOperands, inRange, type Scope } from './encode.ts';

/** One word of the program, which may have to wait until each label is known. */
type Word = (scope: Scope) => number;

/** Pseudo-instructions that stand for one instruction. A digit is the operand of that index. */
const ALIASES = new Map([
  ['nop', 'addi zero zero +0'],
  ['mv', 'addi 0 1 +0'],
  ['j', 'jal zero 0'],
  ['ret', 'jalr zero (ra)'],
  ['beqz', 'beq 0 zero 1'],
  ['bnez', 'bne 0 zero 1'],
]);

const word32 = (value: number): number => inRange(value, -(2 ** 31), 2 ** 32 - 1) >>> 0;
// ADDI extends the sign of the low part, so the high part is rounded to make up for it.
const high = (value: number): string => String((value + 0x800) >>> 12);
const low = (value: number): string => String((value << 20) >> 20);

function instruction(mnemonic: string, ...operands: string[]): Word {
  return (scope) => encode(mnemonic, operands, scope);
}

function loadImmediate(rd: string, value: number): Word[] {
  if (high(value) === '0') return [instruction('addi', rd, 'zero', low(value))];
  const upper = instruction('lui', rd, high(value));
  return low(value) === '0' ? [upper] : [upper, instruction('addi', rd, rd, low(value))];
}

function loadAddress(rd: string, label: string): Word[] {
  return [
    (scope) => encode('auipc', [rd, high(scope.value(label) - scope.pc)], scope),
    (scope) => encode('addi', [rd, rd, low(scope.value(label) - (scope.pc - 4))], scope),
  ];
}

/** A string with its closing zero, padded to whole words. */
function stringWords(literal: string): Word[] {
  if (!/^"([^"\\]|\\["\\nrt])*"$/.test(literal)) throw new Error(`${literal} is not a quoted string`);
  const text = Buffer.from(JSON.parse(literal) as string);
  const bytes = Buffer.concat([text, Buffer.alloc(4 - (text.length % 4))]);
  return Array.from({ length: bytes.length / 4 }, (_, i) => () => bytes.readUInt32LE(4 * i));
}

class Symbols {
  private readonly values = new Map<string, number>();

  define(name: string, value: number): void {
    if (this.values.has(name)) throw new Error(`"${name}" is defined twice`);
    this.values.set(name, value);
  }

  readonly value = (text: string): number => {
    const literal = /^([-+]?)(0x[\da-f]+|0|[1-9]\d*)$/i.exec(text);
    const value = literal ? Number(literal[2]) * (literal[1] === '-' ? -1 : 1) : this.values.get(text);
    if (value === undefined) throw new Error(`"${text}" is not a number or a known symbol`);
    return value;
  };
}

function statementWords(mnemonic: string, rest: string, symbols: Symbols): Word[] {
  if (mnemonic === '.asciz') return stringWords(rest);
  const operands = rest === '' ? [] : rest.split(',').map((operand) => operand.trim());
  if (mnemonic === '.word') return operands.map((text) => (scope) => word32(scope.value(text)));
  if (['.equ', 'li', 'la'].includes(mnemonic)) {
    expectOperands(mnemonic, operands, 2);
    const [name, text] = operands;
    if (mnemonic === 'la') return loadAddress(name, text);
    if (mnemonic === 'li') return loadImmediate(name, word32(symbols.value(text)));
    symbols.define(name, symbols.value(text));
    return [];
  }
  const alias = ALIASES.get(mnemonic)?.split(' ');
  if (!alias) return [instruction(mnemonic, ...operands)];
  const isIndex = (part: string): boolean => /^\d$/.test(part);
  expectOperands(mnemonic, operands, alias.filter(isIndex).length);
  return [instruction(alias[0], ...alias.slice(1).map((part) => (isIndex(part) ? operands[+part] : part)))];
}

/** Gives the words of a program. An error starts with `file` and the line. */
export function assemble(source: string, file: string): number[] {
  const at = <T>(line: number, action: () => T): T => {
    try {
      return action();
    } catch (cause) {
      throw new Error(`${file}:${line}: ${(cause as Error).message}`, { cause });
    }
  };
  const symbols = new Symbols();
  const program: { line: number; word: Word }[] = [];
  source.split('\n').forEach((text, index) =>
    at(index + 1, () => {
      const code = text.replace(/("(?:[^"\\]|\\.)*")|#.*/g, '$1').trim();
      const [, label, mnemonic, rest] = /^(?:([\w.]+):)?\s*(\S*)\s*(.*)$/.exec(code) ?? [];
      if (label) symbols.define(label, 4 * program.length);
      if (!mnemonic) return;
      for (const word of statementWords(mnemonic, rest, symbols)) program.push({ line: index + 1, word });
    }),
  );
  return program.map(({ line, word }, i) => at(line, () => word({ pc: 4 * i, value: symbols.value })));
}

/** The text that `$readmemh` loads into a memory of 32-bit words. */
export function toHex(words: readonly number[]): string {
  return words.map((word) => `${word.toString(16).padStart(8, '0')}\n`).join('');
}
