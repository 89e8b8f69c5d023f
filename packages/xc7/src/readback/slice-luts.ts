// The three things that a LUT can be: logic, a RAM or a shift register. See UG474.

import { bitsParam, CONST1 } from '@weft/ir';
import { cofactor, digitsOf, reduce, valueOf, type LutFunction } from './lut-table.ts';
import type { DecodedCell } from './reader.ts';
import { QUARTERS, type SliceSite } from './slice-site.ts';

/** The nets on the outputs of a LUT that are in use. */
export interface LutOutputs {
  readonly O6?: string;
  readonly O5?: string;
  readonly MC31?: string;
}

type Body = Omit<DecodedCell, 'name'>;
type Input = { readonly net: string | undefined; readonly pin: string };
type Pins = Record<string, string | undefined>;

const init = (digits: readonly string[]): string => bitsParam(valueOf(digits), digits.length);
const numbered = (name: (bit: number) => string, nets: readonly (string | undefined)[]): Pins =>
  Object.fromEntries(nets.map((net, bit) => [name(bit), net]));

export class LutDecoder {
  readonly mode: 'logic' | 'RAM' | 'SRL';
  private readonly letter: string;
  private readonly digits: readonly string[];

  constructor(
    private readonly slice: SliceSite,
    private readonly quarter: number,
  ) {
    const letter = (this.letter = QUARTERS[quarter]);
    const [isRam, isShifter] = [slice.has(`${letter}LUT.RAM`), slice.has(`${letter}LUT.SRL`)];
    if (isRam && isShifter) slice.lose(`${letter}LUT is both a RAM and a shift register`);
    this.mode = isRam ? 'RAM' : isShifter ? 'SRL' : 'logic';
    this.digits = digitsOf(slice.value(`${letter}LUT.INIT`), 64);
  }

  /** Whether it is a memory, or a function of some signal. */
  isConfigured(): boolean {
    if (this.mode !== 'logic') return true;
    if (!this.digits.includes('1')) return false;
    const { inputs } = reduce({ inputs: this.inputs(), digits: this.digits });
    return inputs.length > 0 && inputs.every(({ net }) => net !== undefined);
  }

  /** `shiftIn` gives the last stage of the shift register in the quarter above. */
  decode(outputs: LutOutputs, shiftIn: () => string | undefined): void {
    const { slice, letter } = this;
    const isSmall = slice.has(`${letter}LUT.SMALL`);
    if (outputs.MC31 && this.mode !== 'SRL') slice.lose(`${letter}LUT is shifted out of, but does not shift`);
    if (this.mode === 'logic') return this.logic(outputs);
    if (isSmall && outputs.O6 && slice.input(`${letter}6`) !== CONST1)
      slice.lose(`${letter}6 is not high for a memory of two halves`);
    if (!isSmall && outputs.O5) slice.lose(`O5 of ${letter}LUT reads half of a memory`);
    if (this.mode === 'SRL') this.shiftRegisters(outputs, isSmall, shiftIn);
    else if (isSmall) this.smallRams(outputs);
    else this.ram(outputs);
  }

  private put(output: 'O6' | 'O5', body: Body): void {
    this.slice.add(this.quarter, output === 'O6' ? 'lut' : 'lut5', `${this.letter}${output[1]}LUT`, body);
  }

  private inputs(): Input[] {
    const { reader, site } = this.slice;
    return [1, 2, 3, 4, 5, 6].map((n) => ({
      pin: this.letter + n,
      net: reader.input(site, this.letter + n),
    }));
  }

  private logic({ O6, O5 }: LutOutputs): void {
    const { slice, digits } = this;
    const inputs = this.inputs();
    const whole = reduce({ inputs, digits });
    const lower = reduce({ inputs: inputs.slice(0, 5), digits: cofactor(digits, 5, 0) });
    if (O6 && O5 && whole.inputs.includes(inputs[5])) {
      // An input that only one output ignores must stay, and a constant one is folded into the table.
      const isUsed = (input: Input): boolean => whole.inputs.includes(input) || lower.inputs.includes(input);
      const held = inputs.reduce((mask, input, bit) => mask | (Number(!isUsed(input)) << bit), 0);
      const levels = inputs.reduce((mask, { net }, bit) => mask | (Number(net === CONST1) << bit), 0);
      const folded = digits.map((_, row) => digits[(row & ~held) | (levels & held)]);
      const nets = inputs.map((input) => (isUsed(input) ? slice.input(input.pin) : undefined));
      const pins = { ...numbered((bit) => `I${bit}`, nets), O6, O5 };
      return this.put('O6', { type: 'LUT6_2', params: { INIT: init(folded) }, pins });
    }
    if (O6) this.put('O6', this.lut(whole, O6));
    if (O5) this.put('O5', this.lut(lower, O5));
  }

  /** A constant is a LUT1 with an open input. */
  private lut({ inputs, digits }: LutFunction<Input>, O: string): Body {
    const nets = inputs.map(({ pin }) => this.slice.input(pin));
    return {
      type: `LUT${Math.max(nets.length, 1)}`,
      params: { INIT: init(nets.length > 0 ? digits : [digits[0], digits[0]]) },
      pins: { ...numbered((bit) => `I${bit}`, nets), O },
    };
  }

  private addressPins(letter: string, first: number, count: number): (string | undefined)[] {
    return Array.from({ length: count }, (_, bit) => this.slice.input(`${letter}${first + bit}`));
  }

  private hasOwnData(letter: string): boolean {
    return letter === 'D' || this.slice.has(`${letter}LUT.DI1MUX.${letter}I`);
  }

  /** A takes its data from where B does, and B and C take theirs from DI. */
  private ramData(): string | undefined {
    const owner = [this.letter, ...(this.letter === 'A' ? 'BD' : 'D')].find((letter) =>
      this.hasOwnData(letter),
    );
    return this.slice.input(`${owner}I`);
  }

  private writeControl(enable: string): Pick<Body, 'params' | 'pins'> {
    const { slice } = this;
    return {
      params: { IS_CLK_INVERTED: bitsParam(Number(slice.has('CLKINV')), 1) },
      pins: { CLK: slice.input('CLK'), [enable]: slice.input(slice.has('WEMUX.CE') ? 'CE' : 'WE') },
    };
  }

  private ramPorts(width: number): Pick<Body, 'params' | 'pins'> {
    const { params, pins } = this.writeControl('WE');
    const read = numbered((bit) => `RADR${bit}`, this.addressPins(this.letter, 1, width));
    return {
      params,
      pins: { ...pins, ...read, ...numbered((bit) => `WADR${bit}`, this.addressPins('D', 1, width)) },
    };
  }

  private ram({ O6 }: LutOutputs): void {
    const { slice } = this;
    const { params, pins } = this.ramPorts(6);
    const [wa7, wa8] = [slice.has('WA7USED'), slice.has('WA8USED')];
    const mask = Number(wa7) | (Number(wa8) << 1);
    // The wide multiplexers read A at the highest addresses and D at the lowest.
    const space = (3 - this.quarter) & mask;
    const upper = { WADR6: wa7 ? slice.input('CX') : undefined, WADR7: wa8 ? slice.input('BX') : undefined };
    this.put('O6', {
      type: 'RAMD64E',
      params: {
        ...params,
        INIT: init(this.digits),
        RAM_ADDRESS_MASK: bitsParam(mask, 2),
        RAM_ADDRESS_SPACE: bitsParam(space, 2),
      },
      pins: { ...pins, ...upper, I: this.ramData(), O: O6 },
    });
  }

  private smallRams({ O6, O5 }: LutOutputs): void {
    const { slice, digits } = this;
    if (slice.has('WA7USED') || slice.has('WA8USED'))
      slice.lose(`${this.letter}LUT is a 32-bit RAM with WA7 or WA8`);
    const { params, pins } = this.ramPorts(5);
    const half = (level: number, I: string | undefined, O: string | undefined): Body => ({
      type: 'RAMD32',
      params: { ...params, INIT: init(cofactor(digits, 5, level)) },
      pins: { ...pins, I, O },
    });
    if (O6) this.put('O6', half(1, slice.input(`${this.letter}X`), O6));
    if (O5) this.put('O5', half(0, this.ramData(), O5));
  }

  private shiftRegisters(
    { O6, O5, MC31 }: LutOutputs,
    isSmall: boolean,
    shiftIn: () => string | undefined,
  ): void {
    const { slice, letter } = this;
    // A stage is two latches, which A1 chooses between.
    const stages = cofactor(this.digits, 0, 1);
    if (stages.join() !== cofactor(this.digits, 0, 0).join())
      slice.lose(`the latches of ${letter}LUT's stages differ`);
    if ((O6 || O5) && slice.input(`${letter}1`) !== CONST1)
      slice.lose(`${letter}1 is not high for a shift register`);
    const { params, pins } = this.writeControl('CE');
    const data = (): string | undefined => (this.hasOwnData(letter) ? slice.input(`${letter}I`) : shiftIn());
    const address = this.addressPins(letter, 2, isSmall ? 4 : 5);
    if (!isSmall) {
      const own = { ...numbered((bit) => `A[${bit}]`, address), D: data(), Q: O6, Q31: MC31 };
      return this.put('O6', {
        type: 'SRLC32E',
        params: { ...params, INIT: init(stages) },
        pins: { ...pins, ...own },
      });
    }
    const half = (level: number, own: Pins): Body => ({
      type: own.Q15 ? 'SRLC16E' : 'SRL16E',
      params: { ...params, INIT: init(cofactor(stages, 4, level)) },
      pins: { ...pins, ...numbered((bit) => `A${bit}`, address), ...own },
    });
    if (O6 || MC31) this.put('O6', half(1, { D: slice.input(`${letter}X`), Q: O6, Q15: MC31 }));
    if (O5) this.put('O5', half(0, { D: data(), Q: O5 }));
  }
}
