// Works back from the outputs of a slice, through its multiplexers, to the cells that are in use. Registers and
// LUTs that are set up count as in use even if nothing reads them.

import { bitsParam, CONST0, CONST1 } from '@weft/ir';
import type { Site } from '../chip/tiles.ts';
import type { Reader } from './reader.ts';
import { LutDecoder } from './slice-luts.ts';
import { QUARTERS, SliceSite } from './slice-site.ts';

/** What a quarter makes. `F` is its wide multiplexer: F7 in A and C, and F8 in B. */
type Signal = 'O6' | 'O5' | 'MC31' | 'CY' | 'XOR' | 'F' | '5Q' | 'Q';

const [A, B, C, D] = [0, 1, 2, 3];
const MUX_INPUTS = ['O6', 'O5', 'CY', 'XOR', 'F7', 'F8', 'MC31'];
const OUTPUT_PINS = [...QUARTERS].flatMap((letter) => [letter, `${letter}MUX`, `${letter}Q`]);

/** By whether it resets to zero. Each has its type and its reset pin. */
const REGISTERS = {
  synchronous: [
    ['FDSE', 'S'],
    ['FDRE', 'R'],
  ],
  asynchronous: [
    ['FDPE', 'PRE'],
    ['FDCE', 'CLR'],
  ],
  latch: [
    ['LDPE', 'PRE'],
    ['LDCE', 'CLR'],
  ],
} as const;

class SliceDecoder {
  private readonly slice: SliceSite;
  /** By quarter: the nets of the signals in use. */
  private readonly nets: Partial<Record<Signal, string>>[] = [{}, {}, {}, {}];
  /** The output multiplexer that a signal leaves by, keyed by its quarter's letter and its name. */
  private readonly exits = new Map<string, string>();

  constructor(
    private readonly reader: Reader,
    private readonly site: Site,
  ) {
    this.slice = new SliceSite(reader, site);
  }

  /** Gives the net of the carry that it takes from below. */
  decode(passesCarry: boolean): string | undefined {
    const { reader, site, slice } = this;
    const leaving = [A, B, C, D].flatMap((quarter) => this.outputMux(quarter));
    for (const [quarter, signal] of leaving) this.net(quarter, signal);
    if (passesCarry) this.net(D, 'CY');
    for (const [quarter, letter] of [...QUARTERS].entries()) {
      if (reader.isRead(site, letter)) this.net(quarter, 'O6');
      if (reader.isRead(site, `${letter}Q`)) this.net(quarter, 'Q');
    }
    for (const quarter of [A, B, C, D]) this.unreadRegisters(quarter);
    const carryIn = this.carry();
    this.luts();
    slice.commit();
    return carryIn;
  }

  private outputMux(quarter: number): [number, Signal][] {
    const { reader, site, slice } = this;
    const letter = QUARTERS[quarter];
    const pin = `${letter}MUX`;
    if (!reader.isRead(site, pin)) return [];
    // The device data gives this setting a bit of another one too, which Vivado does not set.
    const shiftsOut = quarter === D && slice.hasApartFrom('DOUTMUX.MC31', 'A5FFMUX.IN_B');
    const input = shiftsOut ? 'MC31' : slice.choice(`${letter}OUTMUX`, [...MUX_INPUTS, `${letter}5Q`]);
    if (input === undefined) return slice.lose(`nothing is selected for ${pin}`) ?? [];
    const [from, signal] = this.muxInput(quarter, input);
    const dedicated = this.dedicatedPin(from, signal);
    if (dedicated) reader.passThrough(site, dedicated, pin);
    else this.exits.set(QUARTERS[from] + signal, pin);
    return [[from, signal]];
  }

  private muxInput(quarter: number, input: string): [number, Signal] {
    if (input === 'MC31') return [A, input];
    return [quarter, input.endsWith('5Q') ? '5Q' : input.startsWith('F') ? 'F' : (input as Signal)];
  }

  private dedicatedPin(quarter: number, signal: Signal): string | undefined {
    if (signal === 'CY') return quarter === D ? 'COUT' : undefined;
    return signal === 'O6' ? QUARTERS[quarter] : signal === 'Q' ? `${QUARTERS[quarter]}Q` : undefined;
  }

  /** Marks a signal as used. The carry and the LUTs wait until all their outputs are known. */
  private net(quarter: number, signal: Signal): string {
    const known = this.nets[quarter][signal];
    if (known !== undefined) return known;
    const name = QUARTERS[quarter] + signal;
    const pin = this.dedicatedPin(quarter, signal) ?? this.exits.get(name);
    const net = pin ? this.reader.output(this.site, pin) : this.reader.innerNet(this.site, name);
    this.nets[quarter][signal] = net;
    if (signal === 'F') this.wideMux(quarter, net);
    else if (signal === 'Q') this.register(quarter, '', this.mainData(quarter), net);
    else if (signal === '5Q') this.register(quarter, '5', this.secondData(quarter), net);
    return net;
  }

  private wideMux(quarter: number, O: string): void {
    const S = this.slice.input(`${QUARTERS[quarter]}X`);
    if (quarter === B) {
      const pins = { I0: this.net(C, 'F'), I1: this.net(A, 'F'), S, O };
      return this.slice.add(B, 'f8', 'F8MUX', { type: 'MUXF8', params: {}, pins });
    }
    const pins = { I0: this.net(quarter + 1, 'O6'), I1: this.net(quarter, 'O6'), S, O };
    this.slice.add(quarter, 'f7', quarter === A ? 'F7AMUX' : 'F7BMUX', { type: 'MUXF7', params: {}, pins });
  }

  private mainData(quarter: number): string | undefined {
    const [mux, bypass] = [`${QUARTERS[quarter]}FFMUX`, `${QUARTERS[quarter]}X`];
    const input = this.slice.choice(mux, [bypass, ...MUX_INPUTS]);
    if (input === undefined) return this.slice.lose(`nothing is selected for ${mux}`);
    return input === bypass ? this.slice.input(bypass) : this.net(...this.muxInput(quarter, input));
  }

  private secondData(quarter: number): string | undefined {
    const letter = QUARTERS[quarter];
    const input = this.slice.choice(`${letter}5FFMUX`, ['IN_A', 'IN_B']);
    if (input === undefined) return this.slice.lose(`no one input is selected for ${letter}5FFMUX`);
    return input === 'IN_A' ? this.net(quarter, 'O5') : this.slice.input(`${letter}X`);
  }

  private register(quarter: number, second: '' | '5', data: string | undefined, Q: string): void {
    const { slice } = this;
    const bel = `${QUARTERS[quarter]}${second}FF`;
    const [isLatch, isSynchronous] = [slice.has('LATCH'), slice.has('FFSYNC')];
    if (isLatch && (second || isSynchronous)) slice.lose(`${bel} cannot be this kind of latch`);
    const kind = isLatch ? 'latch' : isSynchronous ? 'synchronous' : 'asynchronous';
    const [type, reset] = REGISTERS[kind][Number(slice.has(`${bel}.ZRST`))];
    const [clock, enable] = isLatch ? ['G', 'GE'] : ['C', 'CE'];
    // A latch is open while the slice's clock is low.
    const isInverted = slice.has('CLKINV') !== isLatch;
    slice.add(quarter, `ff${second}`, bel, {
      type,
      params: {
        INIT: bitsParam(Number(!slice.has(`${bel}.ZINI`)), 1),
        [`IS_${clock}_INVERTED`]: bitsParam(Number(isInverted), 1),
      },
      pins: {
        [clock]: slice.input('CLK'),
        [enable]: slice.clockEnable(),
        [reset]: slice.setReset(),
        D: data,
        Q,
      },
    });
  }

  private unreadRegisters(quarter: number): void {
    const { slice } = this;
    const letter = QUARTERS[quarter];
    if (this.reader.input(this.site, 'CLK') === undefined) return;
    if (slice.choice(`${letter}FFMUX`, [`${letter}X`, ...MUX_INPUTS])) this.net(quarter, 'Q');
    // A last stage that leaves by DMUX may set this bit too.
    const isShared = quarter === A && slice.has('DOUTMUX.MC31');
    if (!isShared && slice.choice(`${letter}5FFMUX`, ['IN_A', 'IN_B'])) this.net(quarter, '5Q');
  }

  private carry(): string | undefined {
    const { slice, nets } = this;
    const top = nets.findLastIndex(({ CY, XOR }) => CY ?? XOR);
    if (top < 0) return undefined;
    const start =
      slice.choice('PRECYINIT', ['C0', 'C1', 'AX', 'CIN']) ?? slice.lose('the carry has no start');
    const carryIn = start === 'CIN' ? slice.input('CIN') : undefined;
    const pins: Record<string, string | undefined> = {
      CI: carryIn ?? CONST0,
      CYINIT: start === 'AX' ? slice.input('AX') : start === 'C1' ? CONST1 : CONST0,
    };
    for (let bit = A; bit <= top; bit++) {
      const letter = QUARTERS[bit];
      pins[`S[${bit}]`] = this.net(bit, 'O6');
      pins[`O[${bit}]`] = nets[bit].XOR;
      pins[`CO[${bit}]`] = nets[bit].CY;
      if (bit < top || nets[bit].CY)
        pins[`DI[${bit}]`] = slice.has(`CARRY4.${letter}CY0`)
          ? this.net(bit, 'O5')
          : slice.input(`${letter}X`);
    }
    slice.add(A, 'carry', 'CARRY4', { type: 'CARRY4', params: {}, pins });
    return carryIn;
  }

  /** From A up, since a shift register may bring the one above it into use. */
  private luts(): void {
    for (const quarter of [A, B, C, D]) {
      const lut = new LutDecoder(this.slice, quarter);
      const isRead = (): boolean =>
        (['O6', 'O5', 'MC31'] as const).some((signal) => this.nets[quarter][signal]);
      if (!isRead() && lut.isConfigured()) this.net(quarter, 'O6');
      if (isRead()) lut.decode(this.nets[quarter], () => this.net(quarter + 1, 'MC31'));
    }
  }
}

export function decodeSlices(reader: Reader): void {
  const chip = reader.target.chip();
  const sites = [...chip.sitesOfType('SLICEL'), ...chip.sitesOfType('SLICEM')];
  // A carry leaves its slice with no set bits, so only the slice above can say that it is in use.
  const carries = new Set<string | undefined>();
  for (const site of sites.sort((a, b) => b.tile.y - a.tile.y)) {
    const passesCarry = carries.has(reader.output(site, 'COUT'));
    // A LUT that gives a zero has no set bits either.
    if (
      passesCarry ||
      reader.features.byTile.has(site.tile) ||
      OUTPUT_PINS.some((pin) => reader.isRead(site, pin))
    )
      carries.add(new SliceDecoder(reader, site).decode(passesCarry));
  }
}
