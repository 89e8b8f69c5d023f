import { NONE } from '@weft/device';
import { CONST0, CONST1, isConstant, lookup, paramBits, paramInt, type Cell } from '@weft/ir';
import type { Features } from '../bits/features.ts';
import type { Site } from '../chip/tiles.ts';
import type { Layout } from '../fabric/layout.ts';
import { addressSpace, controlsOf, invertsSliceClock, MEMORIES } from './cells.ts';
import { lowerTruth, LUT_PINS, lutTruth, type Truth } from './lut.ts';
import { A, D, LETTERS, type Signal, type Slice } from './slice.ts';
import { placedSlices } from './slices.ts';

const INPUT_PINS = Object.fromEntries(
  LETTERS.map((letter) => [letter, LUT_PINS.map((_, k) => `${letter}${k + 1}`)]),
);
const HALF = 32n;
const LOWER = (1n << HALF) - 1n;

/** A shift register keeps each bit twice, in a master and a slave. */
function doubled(bits: bigint): bigint {
  return BigInt(`0b${bits.toString(2).replace(/./g, '$&$&')}`);
}

class SliceEncoder {
  private readonly set: ReturnType<Features['under']>;

  constructor(
    private readonly layout: Layout,
    private readonly reached: Int32Array,
    private readonly site: Site,
    private readonly slice: Slice,
    features: Features,
  ) {
    this.set = features.under(site.tile, `${site.type}_${site.local.slice(0, 2)}`);
  }

  encode(): void {
    for (let quarter = A; quarter <= D; quarter++) {
      this.table(quarter);
      this.outputMux(quarter);
    }
    this.registers();
    this.memories();
    this.carry();
  }

  private reaches(cell: Cell, pin: string, sitePin: string): boolean {
    return (
      this.reached[this.layout.flat.pin(cell.name, pin)?.index ?? NONE] ===
      this.layout.chip.pinNode(this.site, sitePin)
    );
  }

  /** A LUT's function over the inputs at which the router reached it. */
  private permuted(cell: Cell, { rows, senses }: Truth, letter: string): bigint {
    // By site pin: the cell's inputs that it carries.
    const inputs = [0, 0, 0, 0, 0, 0];
    const nodes = INPUT_PINS[letter].map((pin) => this.layout.chip.pinNode(this.site, pin));
    senses.forEach((sense, k) => {
      if (sense === 0) return;
      const at = nodes.indexOf(this.reached[this.layout.flat.pin(cell.name, LUT_PINS[k])?.index ?? NONE]);
      if (at < 0) throw new Error(`${cell.name}/${LUT_PINS[k]} has no route`);
      inputs[at] |= 1 << k;
    });
    const halves = [0, 0];
    for (let row = 0; row < 64; row++) {
      let own = 0;
      for (let pin = 0; pin < 6; pin++) if (row & (1 << pin)) own |= inputs[pin];
      halves[row >> 5] |= rows[own] << (row & 31);
    }
    return (BigInt(halves[1] >>> 0) << HALF) | BigInt(halves[0] >>> 0);
  }

  /** All 64 bits. Of a cell that fills half of the LUT, both halves are alike. */
  private contents(cell: Cell, letter: string): bigint {
    const memory = MEMORIES[cell.type];
    if (!memory) return this.permuted(cell, lutTruth(cell), letter);
    const init = BigInt.asUintN(1 << memory.address.length, paramBits(cell, 'INIT'));
    const bits = memory.mode === 'SRL' ? doubled(init) : init;
    return memory.small ? (bits << HALF) | bits : bits;
  }

  private table(quarter: number): void {
    const { lut, lut5 } = this.slice.quarters[quarter];
    const letter = LETTERS[quarter];
    let bits = lut ? this.contents(lut, letter) : 0n;
    const lower = lut5
      ? this.contents(lut5, letter)
      : lut?.type === 'LUT6_2'
        ? this.permuted(lut, lowerTruth(lut), letter)
        : undefined;
    if (lower !== undefined) bits = (bits & ~LOWER) | (lower & LOWER);
    this.set(`${letter}LUT.INIT`, bits);
  }

  private outputMux(quarter: number): void {
    const { layout, slice } = this;
    const letter = LETTERS[quarter];
    const isRouted = (net?: string): boolean =>
      net !== undefined && lookup(layout.design.routes, net) !== undefined;
    const signals = slice.signals(quarter);
    for (const signal in signals)
      if (signal !== 'O6' && isRouted(signals[signal as Signal])) this.set(`${letter}OUTMUX.${signal}`);
    if (isRouted(slice.quarters[quarter].ff5?.pins.Q)) this.set(`${letter}OUTMUX.${letter}5Q`);
    if (layout.passesThrough(this.site, letter, `${letter}MUX`)) this.set(`${letter}OUTMUX.O6`);
  }

  private registers(): void {
    const { slice, set } = this;
    const registers = slice.cells('ff', 'ff5');
    const [clocked] = [...registers, ...slice.cells('lut', 'lut5').filter(({ type }) => MEMORIES[type])];
    if (clocked) set(invertsSliceClock(clocked) ? 'CLKINV' : 'NOCLKINV');
    if (registers.length === 0) return;
    const { enable, reset, kind } = controlsOf(registers[0]);
    set('CEUSEDMUX', enable !== CONST1);
    set('SRUSEDMUX', reset !== CONST0);
    set('FFSYNC', kind.mode === 'sync');
    set('LATCH', kind.mode === 'latch');
    slice.quarters.forEach((cells, quarter) => {
      const letter = LETTERS[quarter];
      for (const role of ['ff', 'ff5'] as const) {
        const cell = cells[role];
        if (!cell) continue;
        const [name, source] = [
          `${letter}${role === 'ff' ? '' : '5'}FF`,
          slice.registerSource(quarter, role),
        ];
        const { resetsTo } = controlsOf(cell).kind;
        set(`${name}.ZINI`, paramInt(cell, 'INIT', resetsTo) === 0);
        set(`${name}.ZRST`, resetsTo === 0);
        set(`${name}MUX.${role === 'ff' ? (source ?? `${letter}X`) : source ? 'IN_A' : 'IN_B'}`);
      }
    });
  }

  private memories(): void {
    const { slice, set } = this;
    slice.quarters.forEach(({ lut, lut5 }, quarter) => {
      const cell = lut ?? lut5;
      const kind = cell && MEMORIES[cell.type];
      if (!cell || !kind) return;
      const letter = LETTERS[quarter];
      // D holds the write address, so it is a RAM even where nothing reads it.
      for (const own of kind.mode === 'RAM' && !slice.quarters[D].lut && !slice.quarters[D].lut5
        ? [letter, 'D']
        : [letter]) {
        set(`${own}LUT.${kind.mode}`);
        set(`${own}LUT.SMALL`, kind.small);
      }
      set('WEMUX.CE', this.reaches(cell, kind.enable, 'CE'));
      const { mask } = addressSpace(cell);
      set('WA7USED', (mask & 1) !== 0);
      set('WA8USED', (mask & 2) !== 0);
      const direct = quarter === D ? undefined : slice.directMemory(quarter);
      if (direct) set(`${letter}LUT.DI1MUX.${letter}I`, this.reaches(direct, kind.data, `${letter}I`));
    });
  }

  private carry(): void {
    const { carry } = this.slice.quarters[A];
    if (!carry) return;
    const { CI = CONST0, CYINIT = CONST0 } = carry.pins;
    const start = !isConstant(CI)
      ? 'CIN'
      : !isConstant(CYINIT)
        ? 'AX'
        : CYINIT === CONST1 || CI === CONST1
          ? 'C1'
          : 'C0';
    this.set(`PRECYINIT.${start}`);
    LETTERS.forEach((letter, quarter) => {
      const data = carry.pins[`DI[${quarter}]`];
      this.set(`CARRY4.${letter}CY0`, data !== undefined && data === this.slice.signals(quarter).O5);
    });
  }
}

export function encodeSlices(layout: Layout, features: Features, reached: Int32Array): void {
  for (const [site, slice] of placedSlices(layout).bySite)
    new SliceEncoder(layout, reached, site, slice, features).encode();
}
