// What moves into a multiplier block. Yosys's own passes also take registers and adders that a block cannot
// follow, so the recipes decide with this, bit by bit.

import type { YosysCell } from './recipe.ts';
import { extend, rangeOf, same, spells } from './words.ts';
import type { Controls, Level, Range, RegisterBit, Sum, Word, Words } from './words.ts';

export const newWord = ({ module }: Words, width: number): string[] =>
  Array.from({ length: width }, () => module.addWire());

/** A multiplier, and what it has taken in. What follows it moves in only if nothing else reads what that replaces. */
export class Product {
  clock?: Level;
  /** Each bit of the design that the block's output now gives, with its place there. */
  result: ReadonlyMap<string, number>;
  range: Range;
  /** What no longer drives its outputs. */
  private readonly takenBits: RegisterBit[] = [];
  private takenSum?: Sum;

  constructor(
    readonly cell: YosysCell,
    protected readonly words: Words,
    factors: readonly [Word, Word],
    output: Word,
  ) {
    this.result = new Map(output.map((bit, place) => [bit, place]));
    const [a, b] = factors.map(rangeOf);
    // Only the product of two most negative numbers needs the last bit.
    this.range = {
      width: a.width + b.width - Number(a.natural || b.natural),
      natural: a.natural && b.natural,
    };
  }

  /** Gives `output` to the readers of the last thing that the block took in. What it took then drives nothing. */
  redirect(output: Word): void {
    const { module } = this.words;
    for (const { cell, position } of this.takenBits) {
      cell.ports.get('\\Q')?.splice(position, 1, module.addWire());
      cell.ports.get('\\D')?.splice(position, 1, '0');
    }
    this.takenSum?.cell.ports.set('\\Y', newWord(this.words, this.takenSum.result.length));
    for (const [target, place] of this.result) module.assignments.push({ target, value: output[place] });
  }

  protected takeFollowingRegister(suits: (controls: Controls) => boolean = () => true): Controls | undefined {
    const { words } = this;
    const found = words
      .readersOf(this.result.keys())
      .map(({ cell, port, position = 0 }) =>
        cell && port === '\\D' ? words.registers.get(words.port(cell, 'Q')[position]) : undefined,
      );
    const controls = this.sharedControls(found);
    if (!controls || !suits(controls)) return undefined;
    const bits = found.flatMap((bit) => bit ?? []);
    this.result = new Map(bits.map(({ data, output }) => [output, this.result.get(data) ?? 0]));
    for (const { output } of bits) words.registers.delete(output);
    this.takenBits.push(...bits);
    this.clock = controls.clock;
    return controls;
  }

  /** In a form, M is the product and Z the other term. `width` is that of the block's adder. */
  protected takeFollowingSum<Form extends 'Z+M' | 'Z-M' | 'M-Z'>(
    width: number,
    forms: readonly Form[],
  ): { form: Form; term: Word } | undefined {
    const { words } = this;
    const readers = words.readersOf(this.result.keys());
    const { cell, port } = readers.at(0) ?? {};
    const sum = cell && words.sums.get(words.port(cell, 'Y')[0]);
    if (
      !sum ||
      sum.result.length > width ||
      readers.some((other) => other.cell !== cell || other.port !== port)
    )
      return undefined;
    const side = port === '\\A' ? 0 : 1;
    const [own, term] = [side, 1 - side].map((n) => extend(sum.operands[n], sum.result.length));
    const form = forms.find((each) => each === (!sum.subtracts ? 'Z+M' : side === 0 ? 'M-Z' : 'Z-M'));
    if (!form || !spells(own, (bit) => this.result.get(bit), this.range)) return undefined;
    this.result = new Map(sum.result.map((bit, place) => [bit, place]));
    this.range = { width, natural: false };
    this.takenSum = sum;
    for (const bit of sum.result) words.sums.delete(bit);
    return { form, term };
  }

  /** The word that a register of this block would need, to give `word` a cycle later. */
  protected earlier(word: Word): { data: Word; controls: Controls } | undefined {
    const { registers } = this.words;
    const controls = this.sharedControls(word.filter((bit) => bit !== '0').map((bit) => registers.get(bit)));
    return controls && { controls, data: word.map((bit) => registers.get(bit)?.data ?? '0') };
  }

  /** The controls that all of these have, if the block's one clock can serve them and they start at 0. */
  private sharedControls(bits: readonly (RegisterBit | undefined)[]): Controls | undefined {
    const controls = bits.at(0)?.controls;
    if (!controls || !same(controls.clock, this.clock ?? controls.clock)) return undefined;
    return bits.every((bit) => !bit?.startsHigh && same(bit?.controls, controls)) ? controls : undefined;
  }
}
