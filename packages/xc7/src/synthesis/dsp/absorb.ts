// Which registers and adders move into a DSP. Yosys's `xilinx_dsp` also takes those that a DSP cannot follow,
// such as a register that is reset to ones or a pre-adder that wraps, so Weft decides here, bit by bit.

import type { YosysCell } from '@weft/device';
import {
  extend,
  rangeOf,
  same,
  spells,
  type Controls,
  type Level,
  type Range,
  type RegisterBit,
  type Sum,
  type Word,
  type Words,
} from '../words.ts';

export const WIDTHS = { A: 25, B: 18, C: 48, D: 25, P: 48 } as const;
const CASCADE_SHIFT = 17;
/** The slices of one clock region's column. */
const MAX_CASCADE = 20;

export type Stage = 'A1' | 'A2' | 'B1' | 'B2' | 'C' | 'D' | 'AD' | 'M' | 'P';

/** A multiplier, and what it has taken in. */
export class Dsp {
  readonly inputs: Record<'A' | 'B', Word> & Partial<Record<'C' | 'D', Word>>;
  readonly registers: Partial<Record<Stage, Controls>> = {};
  clock?: Level;
  /** Each bit of the design that P now gives, with its place in P. */
  result: ReadonlyMap<string, number>;
  range: Range;
  preAdder?: '+' | '-';
  /** The sum's other term comes from C unless it has a `source`, which may be this DSP. */
  adder?: { form: 'Z+M' | 'Z-M' | 'M-Z'; source?: Dsp; shifted?: boolean };
  /** The one that takes PCOUT. */
  next?: Dsp;
  /** What no longer drives its outputs. */
  readonly takenBits: RegisterBit[] = [];
  takenSum?: Sum;

  constructor(
    readonly cell: YosysCell,
    private readonly words: Words,
  ) {
    this.inputs = { A: words.port(cell, 'A').slice(0, WIDTHS.A), B: words.port(cell, 'B') };
    this.result = new Map(words.port(cell, 'P').map((bit, place) => [bit, place]));
    const [a, b] = [rangeOf(this.inputs.A), rangeOf(this.inputs.B)];
    // Only the product of two most negative numbers needs the last bit.
    this.range = {
      width: a.width + b.width - Number(a.natural || b.natural),
      natural: a.natural && b.natural,
    };
  }

  /** What follows the product moves in only if nothing else reads what it replaces. */
  absorbOutputs(): void {
    const first = this.takeFollowingRegister();
    this.takeFollowingSum();
    const second = this.takeFollowingRegister();
    const [M, P] = this.adder || second ? [first, second] : [undefined, first];
    Object.assign(this.registers, { M, P });
  }

  /** Takes the other term from its own P, or from that of a neighbour. */
  link(owners: ReadonlyMap<string, Dsp>): void {
    const { adder, inputs } = this;
    const source = owners.get(inputs.C?.[0] ?? '');
    if (!adder || !inputs.C || !source) return;
    const term = inputs.C;
    const shifts =
      source === this ? (this.registers.P ? [0] : []) : this.canFollow(source) ? [0, CASCADE_SHIFT] : [];
    const shift = shifts.find((by) => spells(term, (bit) => source.result.get(bit), source.range, by));
    if (shift === undefined) return;
    Object.assign(adder, { source, shifted: shift > 0 });
    if (source !== this) source.next = this;
    delete inputs.C;
  }

  /** What precedes the product is copied in, and stays outside too if something else reads it. */
  absorbInputs(): void {
    this.takePreAdder();
    for (const operand of ['A', 'B'] as const)
      if (this.takeInputRegister(operand, `${operand}2`))
        this.takeInputRegister(operand, `${operand}1`, `${operand}2`);
    this.takeInputRegister('C', 'C');
    this.takeInputRegister('D', 'D', 'AD');
  }

  private canFollow(source: Dsp): boolean {
    const chain = new Set<Dsp>([this]);
    for (let above = this.next; above; above = above.next) chain.add(above);
    if (source.next || chain.has(source)) return false;
    for (let below: Dsp | undefined = source; below && !chain.has(below); below = below.adder?.source)
      chain.add(below);
    return chain.size <= MAX_CASCADE;
  }

  /** The controls that all of these have, if the DSP's one clock can serve them and they start at 0. */
  private sharedControls(bits: readonly (RegisterBit | undefined)[]): Controls | undefined {
    const controls = bits.at(0)?.controls;
    if (!controls || !same(controls.clock, this.clock ?? controls.clock)) return undefined;
    return bits.every((bit) => !bit?.startsHigh && same(bit?.controls, controls)) ? controls : undefined;
  }

  private takeFollowingRegister(): Controls | undefined {
    const { words } = this;
    const found = words
      .readersOf(this.result.keys())
      .map(({ cell, port, position = 0 }) =>
        cell && port === '\\D' ? words.registers.get(words.port(cell, 'Q')[position]) : undefined,
      );
    const controls = this.sharedControls(found);
    if (!controls) return undefined;
    const bits = found.flatMap((bit) => bit ?? []);
    this.result = new Map(bits.map(({ data, output }) => [output, this.result.get(data) ?? 0]));
    for (const { output } of bits) words.registers.delete(output);
    this.takenBits.push(...bits);
    this.clock = controls.clock;
    return controls;
  }

  private takeFollowingSum(): void {
    const { words } = this;
    const readers = words.readersOf(this.result.keys());
    const { cell, port } = readers.at(0) ?? {};
    const sum = cell && words.sums.get(words.port(cell, 'Y')[0]);
    if (
      !sum ||
      sum.result.length > WIDTHS.P ||
      readers.some((other) => other.cell !== cell || other.port !== port)
    )
      return;
    const side = port === '\\A' ? 0 : 1;
    const [own, other] = [side, 1 - side].map((n) => extend(sum.operands[n], sum.result.length));
    if (!spells(own, (bit) => this.result.get(bit), this.range)) return;
    this.adder = { form: !sum.subtracts ? 'Z+M' : side === 0 ? 'M-Z' : 'Z-M' };
    this.inputs.C = other;
    this.result = new Map(sum.result.map((bit, place) => [bit, place]));
    this.range = { width: WIDTHS.P, natural: false };
    this.takenSum = sum;
    for (const bit of sum.result) words.sums.delete(bit);
  }

  /** The word that a register of this DSP would need, to give `word` a cycle later. */
  private earlier(word: Word): { data: Word; controls: Controls } | undefined {
    const { registers } = this.words;
    const controls = this.sharedControls(word.filter((bit) => bit !== '0').map((bit) => registers.get(bit)));
    return controls && { controls, data: word.map((bit) => registers.get(bit)?.data ?? '0') };
  }

  /** `partner` is a stage that has the same reset pin. */
  private takeInputRegister(input: keyof Dsp['inputs'], stage: Stage, partner?: Stage): boolean {
    const found = this.earlier(this.inputs[input] ?? []);
    const shared = partner && this.registers[partner];
    if (!found || (shared && !same(shared.reset, found.controls.reset))) return false;
    this.inputs[input] = found.data;
    this.registers[stage] = found.controls;
    this.clock = found.controls.clock;
    return true;
  }

  /** The pre-adder never wraps short of its full width, so the operand must be the whole sum. */
  private takePreAdder(): void {
    const register = this.earlier(this.inputs.A);
    const word = register?.data ?? this.inputs.A;
    const sum = this.words.sums.get(word[0]);
    if (!sum) return;
    const [a, b] = sum.operands.map(rangeOf);
    const range = {
      width: Math.max(a.width, b.width) + 1,
      natural: a.natural && b.natural && !sum.subtracts,
    };
    if (!spells(word, (bit) => sum.result.indexOf(bit), range)) return;
    this.preAdder = sum.subtracts ? '-' : '+';
    [this.inputs.D, this.inputs.A] = sum.operands.map((operand) => extend(operand, WIDTHS.D));
    this.registers.AD = register?.controls;
    this.clock = register?.controls.clock ?? this.clock;
  }
}
