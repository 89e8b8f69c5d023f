// A program for the RISC-V example that checks each instruction against results worked out here.

import { Random } from './random.ts';

export const PASSED = 0x55;

type Operation = (a: number, b: number) => number | boolean;

const OPERATIONS: Record<string, Operation> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  sll: (a, b) => a << b,
  slt: (a, b) => a < b,
  sltu: (a, b) => a >>> 0 < b >>> 0,
  xor: (a, b) => a ^ b,
  srl: (a, b) => a >>> b,
  sra: (a, b) => a >> b,
  or: (a, b) => a | b,
  and: (a, b) => a & b,
};

const BRANCHES: Record<string, Operation> = {
  beq: (a, b) => a === b,
  bne: (a, b) => a !== b,
  blt: OPERATIONS.slt,
  bge: (a, b) => a >= b,
  bltu: OPERATIONS.sltu,
  bgeu: (a, b) => a >>> 0 >= b >>> 0,
};

const EDGES = [0, 1, -1, 0x7fffffff, -0x80000000];

class Program {
  readonly lines: string[] = [];
  private labels = 0;

  emit(...lines: string[]): void {
    this.lines.push(...lines);
  }

  label(): string {
    return `l${this.labels++}`;
  }

  /** Halts unless the register holds the value. Uses x31. */
  expect(register: string, value: number | boolean): void {
    const next = this.label();
    this.emit(`li x31, ${Number(value) | 0}`, `beq ${register}, x31, ${next}`, 'ebreak', `${next}:`);
  }
}

function pairs(r: Random): [number, number][] {
  const word = (): number => parseInt(r.bits(32), 2) | 0;
  const random = Array.from({ length: 8 }, (): [number, number] => [word(), word()]);
  return [...EDGES.flatMap((a) => EDGES.map((b): [number, number] => [a, b])), ...random];
}

/** Both ways out of each branch are checked without `expect`, which itself relies on BEQ. */
function branches(p: Program, r: Random): void {
  for (const [name, taken] of Object.entries(BRANCHES)) {
    for (const [a, b] of pairs(r)) {
      const [target, next] = [p.label(), p.label()];
      p.emit(`li x1, ${a}`, `li x2, ${b}`, `${name} x1, x2, ${target}`);
      if (taken(a, b)) p.emit('ebreak', `${target}:`);
      else p.emit(`j ${next}`, `${target}: ebreak`, `${next}:`);
    }
  }
}

function arithmetic(p: Program, r: Random): void {
  const registers = Array.from({ length: 30 }, (_, i) => `x${i + 1}`);
  for (const [name, operation] of Object.entries(OPERATIONS)) {
    for (const [a, b] of pairs(r)) {
      const [rs1, rs2, rd] = r.shuffled(registers);
      p.emit(`li ${rs1}, ${a}`, `li ${rs2}, ${b}`, `${name} ${rd}, ${rs1}, ${rs2}`);
      p.expect(rd, operation(a, b));
      if (name === 'sub') continue;
      const immediate = /^s(ll|rl|ra)$/.test(name) ? b & 31 : (b << 20) >> 20;
      p.emit(`${name === 'sltu' ? 'sltiu' : `${name}i`} ${rs1}, ${rs1}, ${immediate}`);
      p.expect(rs1, operation(a, immediate));
    }
  }
  p.emit('addi x0, x0, 5', 'lui x0, 1', 'fence', 'sltiu x1, x0, 1', 'add x1, x1, x1');
  p.expect('x1', 2);
}

/** Each size and alignment, at offsets of both signs, against a copy of the memory kept here. */
function loadsAndStores(p: Program, r: Random): void {
  const copy = Buffer.alloc(8);
  const sizes = Object.entries({ b: 1, h: 2, w: 4 });
  const at = (offset: number): string => {
    const displacement = r.int(-2000, 2000);
    p.emit('la x1, scratch', `addi x1, x1, ${offset - displacement}`);
    return `${displacement}(x1)`;
  };
  for (const [suffix, size] of sizes) {
    for (let offset = 0; offset < 8; offset += size) {
      const value = parseInt(r.bits(32), 2);
      copy.writeUIntLE(value % 2 ** (8 * size), offset, size);
      p.emit(`li x2, ${value}`, `s${suffix} x2, ${at(offset)}`);
      p.emit(`lw x3, ${at(offset & 4)}`);
      p.expect('x3', copy.readInt32LE(offset & 4));
    }
  }
  for (const value of [0x807f7f80, 0x7f80807f]) {
    copy.writeUInt32LE(value);
    p.emit(`li x2, ${value}`, `sw x2, ${at(0)}`);
    for (const [suffix, size] of sizes.slice(0, 2)) {
      for (let offset = 0; offset < 4; offset += size) {
        p.emit(`l${suffix} x3, ${at(offset)}`);
        p.expect('x3', copy.readIntLE(offset, size));
        p.emit(`l${suffix}u x3, ${at(offset)}`);
        p.expect('x3', copy.readUIntLE(offset, size));
      }
    }
  }
}

/** These are the first instructions, so their addresses are known. */
function jumps(p: Program): void {
  p.emit('jal x1, linked', 'ebreak', 'linked: auipc x2, 0xfffff');
  // JALR clears the lowest bit of its target, which is 20.
  p.emit('jalr x3, 17(x1)', 'ebreak', 'lui x4, 0xabcde', 'srli x4, x4, 12');
  p.expect('x1', 4);
  p.expect('x2', 8 - 0x1000);
  p.expect('x3', 16);
  p.expect('x4', 0xabcde);
  // Far enough, both ways, to use the upper bits of the offsets.
  const gap = Array<string>(600).fill('ebreak');
  p.emit('beq x0, x0, ahead', 'behind: j beyond', ...gap, 'ahead: beq x0, x0, behind', ...gap);
  p.emit('back: j onward', ...gap, 'beyond: j back', 'onward:');
}

/** Lights PASSED on the LEDs and halts by ECALL. A failed check halts with the LEDs off. */
export function selfCheckProgram(): string {
  const p = new Program();
  const r = new Random('self check');
  jumps(p);
  branches(p, r);
  arithmetic(p, r);
  loadsAndStores(p, r);
  p.emit(
    'li x1, 0x80000000',
    `li x2, ${PASSED}`,
    'sw x2, 0(x1)',
    'ecall',
    'sw x0, 0(x1)',
    'scratch: .word 0, 0',
  );
  return `${p.lines.join('\n')}\n`;
}
