import { CONST0, CONST1, isConstant, type Cell } from '@weft/ir';
import { controlsOf, MEMORIES, REGISTERS, type MemoryKind, type RegisterKind } from './cells.ts';
import { fixedSeat, lockedInput } from './fixed.ts';
import { readsPin } from './lut.ts';

export const LETTERS = ['A', 'B', 'C', 'D'] as const;
export const [A, B, C, D] = [0, 1, 2, 3];

/** `lut` drives O6 and `lut5` O5. `f7` stands in A or C, `f8` in B, and `carry` in A. */
export type Role = 'lut' | 'lut5' | 'ff' | 'ff5' | 'f7' | 'f8' | 'carry';
export type Quarter = Partial<Record<Role, Cell>>;

/** The signals of a quarter, as its multiplexers name them. */
export type Signal = 'O6' | 'O5' | 'XOR' | 'CY' | 'F7' | 'F8' | 'MC31';

/** The site pins at which an input may arrive. None means that it needs no route. */
export type Feed = readonly string[];
const INSIDE: Feed = [];

/** By quarter, the fastest first. */
const LUT_INPUTS = LETTERS.map((letter) => [6, 5, 4, 3, 2, 1].map((k) => `${letter}${k}`));
const SHARED_INPUTS = LUT_INPUTS.map((pins) => pins.slice(1));
const BYPASS = LETTERS.map((letter): Feed => [`${letter}X`]);
const [SUMS, CARRIES] = ['O', 'CO'].map((name) => LETTERS.map((_, bit) => `${name}[${bit}]`));

export function outputNet(cell: Cell | undefined): string | undefined {
  return cell && (cell.pins.O ?? cell.pins.O6 ?? cell.pins.Q);
}

const lastStage = (cell: Cell | undefined): string | undefined => cell?.pins.Q31 ?? cell?.pins.Q15;

/** The cells of one slice. Every multiplexer in it follows from how they are connected. */
export class Slice {
  readonly quarters: readonly Quarter[] = [{}, {}, {}, {}];

  /** A register that came alone takes the quarter's first flip-flop, or else, or by its BEL, its second. */
  addLoneRegister(quarter: number, cell: Cell): void {
    const isSecond = this.quarters[quarter].ff !== undefined || fixedSeat(cell)?.role === 'ff5';
    this.quarters[quarter][isSecond ? 'ff5' : 'ff'] = cell;
  }

  find(cell: Cell): { quarter: number; role: Role } | undefined {
    for (let quarter = A; quarter <= D; quarter++)
      for (const role in this.quarters[quarter])
        if (this.quarters[quarter][role as Role] === cell) return { quarter, role: role as Role };
    return undefined;
  }

  cells(...roles: Role[]): Cell[] {
    const cells: Cell[] = [];
    for (const quarter of this.quarters)
      for (const role of roles) if (quarter[role]) cells.push(quarter[role]);
    return cells;
  }

  signals(quarter: number): Record<Signal, string | undefined> {
    const { lut, lut5, f7, f8 } = this.quarters[quarter];
    const { carry, lut: first } = this.quarters[A];
    return {
      O6: outputNet(lut),
      O5: outputNet(lut5) ?? lut?.pins.O5,
      XOR: carry?.pins[SUMS[quarter]],
      CY: carry?.pins[CARRIES[quarter]],
      F7: f7?.pins.O,
      F8: f8?.pins.O,
      MC31: quarter === D ? lastStage(first) : undefined,
    };
  }

  /** The signal of the quarter that is this net. */
  signalOf(quarter: number, net: string | undefined): Signal | undefined {
    const signals = this.signals(quarter);
    for (const signal in signals)
      if (net !== undefined && signals[signal as Signal] === net) return signal as Signal;
    return undefined;
  }

  /** The signal that a flip-flop takes, or `undefined` for the bypass pin. */
  registerSource(quarter: number, role: 'ff' | 'ff5'): Signal | undefined {
    const signal = this.signalOf(quarter, this.quarters[quarter][role]?.pins.D);
    return role === 'ff' || signal === 'O5' ? signal : undefined;
  }

  /** The site pin on which an output leaves. */
  exit(quarter: number, role: Role, pin: string): string {
    if (role === 'ff') return `${LETTERS[quarter]}Q`;
    if (role === 'carry') return `${LETTERS[Number(pin.at(-2))]}MUX`;
    if (pin === 'Q31' || pin === 'Q15') return 'DMUX';
    return role === 'lut' && pin !== 'O5' ? LETTERS[quarter] : `${LETTERS[quarter]}MUX`;
  }

  feed(quarter: number, role: Role, pin: string): Feed {
    const cell = this.quarters[quarter][role] as Cell;
    const [register, memory] = [REGISTERS[cell.type], MEMORIES[cell.type]];
    if (register) return this.registerFeed(quarter, role as 'ff' | 'ff5', register, pin);
    if (memory) return this.memoryFeed(quarter, role, memory, pin);
    if (role === 'carry') return this.carryFeed(cell, pin);
    if (role === 'f7' || role === 'f8') return pin === 'S' ? BYPASS[quarter] : INSIDE;
    if (!readsPin(cell, pin)) return INSIDE;
    const locked = lockedInput(cell, pin);
    if (locked) return [`${LETTERS[quarter]}${locked}`];
    if (cell.type === 'LUT6_2') return pin === 'I5' ? [LUT_INPUTS[quarter][0]] : SHARED_INPUTS[quarter];
    // With two outputs, the sixth input stays high and so picks the upper half of the table.
    return this.quarters[quarter].lut5 ? SHARED_INPUTS[quarter] : LUT_INPUTS[quarter];
  }

  /** The memory of a quarter that takes its data through DI1, and not through the bypass pin. */
  directMemory(quarter: number): Cell | undefined {
    const { lut, lut5 } = this.quarters[quarter];
    if (lut && MEMORIES[lut.type]?.small === false) return lut;
    return lut5 && MEMORIES[lut5.type] ? lut5 : undefined;
  }

  private registerFeed(quarter: number, role: 'ff' | 'ff5', kind: RegisterKind, pin: string): Feed {
    const net = this.quarters[quarter][role]?.pins[pin];
    if (pin === kind.clock) return ['CLK'];
    if (pin === kind.enable) return net === CONST1 ? INSIDE : ['CE'];
    if (pin === kind.reset) return net === CONST0 ? INSIDE : ['SR'];
    return this.registerSource(quarter, role) ? INSIDE : BYPASS[quarter];
  }

  private carryFeed(carry: Cell, pin: string): Feed {
    if (pin === 'CYINIT') return isConstant(carry.pins[pin]) ? INSIDE : BYPASS[A];
    if (!pin.startsWith('DI')) return INSIDE;
    const quarter = Number(pin[3]);
    return this.signals(quarter).O5 === carry.pins[pin] ? INSIDE : BYPASS[quarter];
  }

  private memoryFeed(quarter: number, role: Role, kind: MemoryKind, pin: string): Feed {
    const net = this.quarters[quarter][role]?.pins[pin];
    if (pin === 'CLK') return ['CLK'];
    if (pin === kind.enable) {
      const isTaken = this.cells('ff', 'ff5').some(
        (register) => ![CONST1, net].includes(controlsOf(register).enable),
      );
      return isTaken ? ['WE'] : ['WE', 'CE'];
    }
    if (pin === kind.data)
      return kind.small && role === 'lut' ? BYPASS[quarter] : this.dataFeed(quarter, kind, net);
    if (pin === 'WADR6' || pin === 'WADR7') return BYPASS[pin === 'WADR6' ? C : B];
    // Every LUT is written at the address on D's inputs.
    if (pin.startsWith('WADR')) return [`D${Number(pin[4]) + 1}`];
    return [`${LETTERS[quarter]}${kind.address.indexOf(pin) + kind.firstInput}`];
  }

  /** Unless it picks its own pin, a RAM takes DI, or in A what B takes. A shift register takes the end of the one above. */
  private dataFeed(quarter: number, kind: MemoryKind, net: string | undefined): Feed {
    const own = `${LETTERS[quarter]}I`;
    if (quarter === D) return [own];
    if (kind.mode === 'SRL') return lastStage(this.quarters[quarter + 1].lut) === net ? INSIDE : [own];
    const dataOf = (other: number): string | undefined => this.directMemory(other)?.pins.I;
    if (quarter === A && dataOf(B) !== undefined)
      return dataOf(B) === net ? [own, ...this.dataFeed(B, kind, net)] : [own];
    return (dataOf(D) ?? net) === net ? [own, 'DI'] : [own];
  }
}
