// The encodings of RV32I, from the opcode map of the RISC-V unprivileged specification.

/** Turns the text of operands into numbers. */
export interface Scope {
  /** The address of the instruction. */
  pc: number;
  value(text: string): number;
}

interface Encoding {
  operands: number;
  encode(operands: readonly string[], scope: Scope): number;
}

const ABI_NAMES = (
  'zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 ' + 's2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6'
).split(' ');

function register(name: string): number {
  const index = /^x\d+$/.test(name) ? Number(name.slice(1)) : ABI_NAMES.indexOf(name);
  if (index < 0 || index > 31) throw new Error(`"${name}" is not a register`);
  return index;
}

export function inRange(value: number, low: number, high: number): number {
  if (value < low || value > high) throw new Error(`${value} is outside ${low} to ${high}`);
  return value;
}

const signed = (value: number, width: number): number =>
  inRange(value, -(2 ** (width - 1)), 2 ** (width - 1) - 1);
/** Bits `high` to `low` of a value, moved so that the lowest is at `at`. */
const field = (value: number, high: number, low: number, at: number): number =>
  ((value >> low) & ((1 << (high - low + 1)) - 1)) << at;
const rd = (name: string): number => register(name) << 7;
const rs1 = (name: string): number => register(name) << 15;
const rs2 = (name: string): number => register(name) << 20;

/** Splits `offset(base)` into the offset and the rs1 field. */
function memory(text: string, scope: Scope): [number, number] {
  const match = /^(.*)\((\w+)\)$/.exec(text);
  if (!match) throw new Error(`"${text}" is not an address like 4(sp)`);
  return [signed(scope.value(match[1] || '0'), 12), rs1(match[2])];
}

function distance(target: string, scope: Scope, width: number): number {
  const offset = signed(scope.value(target) - scope.pc, width);
  if (offset % 2 !== 0) throw new Error(`"${target}" is at an odd address`);
  return offset;
}

const FORMATS = {
  bare: { operands: 0, encode: () => 0 },
  register: { operands: 3, encode: ([d, a, b]) => rd(d) | rs1(a) | rs2(b) },
  immediate: { operands: 3, encode: ([d, a, n], s) => rd(d) | rs1(a) | (signed(s.value(n), 12) << 20) },
  shift: { operands: 3, encode: ([d, a, n], s) => rd(d) | rs1(a) | (inRange(s.value(n), 0, 31) << 20) },
  upper: { operands: 2, encode: ([d, n], s) => rd(d) | (inRange(s.value(n), 0, 0xfffff) << 12) },
  load: {
    operands: 2,
    encode([d, address], scope) {
      const [offset, base] = memory(address, scope);
      return rd(d) | base | (offset << 20);
    },
  },
  store: {
    operands: 2,
    encode([source, address], scope) {
      const [offset, base] = memory(address, scope);
      return rs2(source) | base | field(offset, 11, 5, 25) | field(offset, 4, 0, 7);
    },
  },
  branch: {
    operands: 3,
    encode([a, b, target], scope) {
      const n = distance(target, scope, 13);
      const offset = field(n, 12, 12, 31) | field(n, 10, 5, 25) | field(n, 4, 1, 8) | field(n, 11, 11, 7);
      return rs1(a) | rs2(b) | offset;
    },
  },
  jump: {
    operands: 2,
    encode([d, target], scope) {
      const n = distance(target, scope, 21);
      return rd(d) | field(n, 20, 20, 31) | field(n, 10, 1, 21) | field(n, 11, 11, 20) | field(n, 19, 12, 12);
    },
  },
} satisfies Record<string, Encoding>;

/** Mnemonics in the order of their funct3, where `-` is a gap, with their format and other fixed bits. */
const GROUPS: readonly [string, keyof typeof FORMATS, number][] = [
  ['add sll slt sltu xor srl or and', 'register', 0x33],
  ['sub - - - - sra', 'register', 0x40000033],
  ['addi - slti sltiu xori - ori andi', 'immediate', 0x13],
  ['- slli - - - srli', 'shift', 0x13],
  ['- - - - - srai', 'shift', 0x40000013],
  ['lb lh lw - lbu lhu', 'load', 0x03],
  ['sb sh sw', 'store', 0x23],
  ['beq bne - - blt bge bltu bgeu', 'branch', 0x63],
  ['lui', 'upper', 0x37],
  ['auipc', 'upper', 0x17],
  ['jal', 'jump', 0x6f],
  ['jalr', 'load', 0x67],
  ['fence', 'bare', 0x0ff0000f],
  ['ecall', 'bare', 0x73],
  ['ebreak', 'bare', 0x00100073],
];

const INSTRUCTIONS = new Map(
  GROUPS.flatMap(([names, format, fixed]) =>
    names.split(' ').map((name, funct3) => [name, { format, fixed: fixed | (funct3 << 12) }] as const),
  ).filter(([name]) => name !== '-'),
);

export const MNEMONICS: readonly string[] = [...INSTRUCTIONS.keys()];

export function expectOperands(mnemonic: string, operands: readonly string[], count: number): void {
  if (operands.length !== count) throw new Error(`${mnemonic} takes ${count} operands`);
}

export function encode(mnemonic: string, operands: readonly string[], scope: Scope): number {
  const instruction = INSTRUCTIONS.get(mnemonic);
  if (!instruction) throw new Error(`"${mnemonic}" is not an instruction`);
  const format: Encoding = FORMATS[instruction.format];
  expectOperands(mnemonic, operands, format.operands);
  return (instruction.fixed | format.encode(operands, scope)) >>> 0;
}
