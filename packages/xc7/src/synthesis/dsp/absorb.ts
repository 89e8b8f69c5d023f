// Which registers and adders move into a DSP. Yosys's `xilinx_dsp` also takes those that a DSP cannot follow,
// such as a register that is reset to ones or a pre-adder that wraps, so Weft decides here, bit by bit.

import { extend, Product, rangeOf, same, spells } from '@weft/device';
import type { Controls, Word, Words, YosysCell } from '@weft/device';

export const WIDTHS = { A: 25, B: 18, C: 48, D: 25, P: 48 } as const;
const CASCADE_SHIFT = 17;
/** The slices of one clock region's column. */
const MAX_CASCADE = 20;

export type Stage = 'A1' | 'A2' | 'B1' | 'B2' | 'C' | 'D' | 'AD' | 'M' | 'P';

export class Dsp extends Product {
  readonly inputs: Record<'A' | 'B', Word> & Partial<Record<'C' | 'D', Word>>;
  readonly registers: Partial<Record<Stage, Controls>> = {};
  preAdder?: '+' | '-';
  /** The sum's other term comes from C unless it has a `source`, which may be this DSP. */
  adder?: { form: 'Z+M' | 'Z-M' | 'M-Z'; source?: Dsp; shifted?: boolean };
  /** The one that takes PCOUT. */
  next?: Dsp;

  constructor(cell: YosysCell, words: Words) {
    const [A, B] = [words.port(cell, 'A').slice(0, WIDTHS.A), words.port(cell, 'B')];
    super(cell, words, [A, B], words.port(cell, 'P'));
    this.inputs = { A, B };
  }

  absorbOutputs(): void {
    const first = this.takeFollowingRegister();
    const sum = this.takeFollowingSum(WIDTHS.P, ['Z+M', 'Z-M', 'M-Z']);
    if (sum) [this.adder, this.inputs.C] = [{ form: sum.form }, sum.term];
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
