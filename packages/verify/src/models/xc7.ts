import type { CellModel, Models } from './cell-model.ts';
import { HIGH, LOW, not, type Signal } from './network.ts';
import { XC7_BLOCK_MODELS } from './xc7-blocks.ts';

const CONTROLS: Readonly<Record<string, string>> = { R: 'R', S: 'S', C: 'CLR', P: 'PRE' };

function storage(cell: CellModel, kind: string, control: string): void {
  const value = /[SP]/.test(control) ? 1 : 0;
  const common = {
    init: cell.bit('INIT', 0, value),
    data: cell.input('D'),
    reset: { signal: cell.input(CONTROLS[control]), value, async: /[CP]/.test(control) },
  };
  const timing =
    kind === 'F'
      ? { clock: cell.input('C'), enable: cell.input('CE', 1) }
      : { enable: cell.network.and(cell.input('G'), cell.input('GE', 1)) };
  cell.drive('Q', cell.store({ ...common, ...timing }));
}

function carry(cell: CellModel): void {
  const { network } = cell;
  let carried = network.or(cell.input('CI'), cell.input('CYINIT'));
  for (let bit = 0; bit < 4; bit++) {
    const [select, data] = cell.inputs(`S[${bit}] DI[${bit}]`);
    cell.drive(`O[${bit}]`, network.lut([select, carried], 0b0110));
    carried = network.select([select], [data, carried]);
    cell.drive(`CO[${bit}]`, carried);
  }
}

function twinLut(cell: CellModel): void {
  cell.drive('O5', cell.network.lut(cell.bus('I', 5), cell.bits('INIT')));
  cell.drive('O6', cell.network.lut(cell.bus('I', 6), cell.bits('INIT')));
}

function shiftRegister(cell: CellModel, length: string): void {
  const [clock, enable] = [cell.input('CLK'), cell.input('CE', 1)];
  const taps: Signal[] = [];
  for (let n = 0, data = cell.input('D'); n < Number(length); n++)
    taps.push((data = cell.store({ suffix: `[${n}]`, init: cell.bit('INIT', n), clock, data, enable })));
  cell.drive('Q', cell.network.select(cell.bus('A', Math.log2(taps.length)), taps));
  cell.drive(`Q${taps.length - 1}`, taps[taps.length - 1]);
}

interface RamBit {
  readonly suffix: string;
  readonly output?: string;
  readonly contents: bigint;
  readonly clock: Signal;
  readonly enable: Signal;
  readonly data: Signal;
  readonly written: readonly Signal[];
  readonly read: readonly Signal[];
}

/** One read port of a RAM, as blocks of up to 64 words. So a deep RAM equals the LUTs that it is split into. */
function ramBit(cell: CellModel, ram: RamBit): Signal {
  const { network } = cell;
  const { suffix, output, contents, clock, enable, data, written, read } = ram;
  const top = read.length - 1;
  if (top >= 6) {
    const halves = ['LOW', 'HIGH'].map((half, high) =>
      ramBit(cell, {
        ...ram,
        suffix: `${suffix}.${half}`,
        output: undefined,
        contents: contents >> BigInt(high << top),
        enable: network.and(enable, written[top] ^ high ^ 1),
        written: written.slice(0, top),
        read: read.slice(0, top),
      }),
    );
    return network.select([read[top]], halves);
  }
  const inputs: Record<string, Signal> = { CLK: clock, WE: enable, I: data };
  read.forEach((signal, bit) =>
    Object.assign(inputs, { [`RADR${bit}`]: signal, [`WADR${bit}`]: written[bit] }),
  );
  const INIT = `0x${BigInt.asUintN(2 << top, contents).toString(16)}`;
  return cell.block({ suffix, output, settings: { type: `RAMD${2 << top}`, INIT }, inputs })('O');
}

function lutRam(cell: CellModel, words: string, form: string): void {
  const width = Math.log2(Number(words));
  const [clock, enable] = cell.inputs('WCLK WE');
  const written = cell.bus(form === 'M' ? 'ADDRD' : 'A', width);
  const port = (name: string, address: string, data: string, output: string, contents: bigint): void => {
    const own = {
      suffix: `/${name}`,
      output,
      contents,
      data: cell.input(data),
      read: cell.bus(address, width),
    };
    cell.drive(output, ramBit(cell, { ...own, clock, enable, written }));
  };
  if (form !== 'M') port('SP', 'A', 'D', form === 'X1S' ? 'O' : 'SPO', cell.bits('INIT'));
  if (form === 'X1D') port('DP', 'DPRA', 'D', 'DPO', cell.bits('INIT'));
  for (const letter of form === 'M' ? 'ABCD' : '') {
    const [name, address, init] = [`RAM${letter}`, `ADDR${letter}`, `INIT_${letter}`];
    if (width === 6) port(name, address, `DI${letter}`, `DO${letter}`, cell.bits(init));
    for (const bit of width === 5 ? [0, 1] : []) {
      let contents = 0n;
      for (let word = 0; word < 32; word++)
        contents |= BigInt(cell.bit(init, 2 * word + bit)) << BigInt(word);
      port(bit ? `${name}_D1` : name, address, `DI${letter}[${bit}]`, `DO${letter}[${bit}]`, contents);
    }
  }
}

function ramElement(cell: CellModel, ports: string, words: string): void {
  const width = Math.log2(Number(words));
  const [clock, data] = cell.inputs('CLK I');
  let enable = cell.input('WE');
  for (const bit of [0, 1].filter((each) => width === 6 && cell.bit('RAM_ADDRESS_MASK', each)))
    enable = cell.network.and(enable, cell.input(`WADR${6 + bit}`) ^ cell.bit('RAM_ADDRESS_SPACE', bit) ^ 1);
  const [read, written] = (ports === 'S' ? ['ADR', 'ADR'] : ['RADR', 'WADR']).map((bus) =>
    cell.bus(bus, width),
  );
  const contents = cell.bits('INIT');
  cell.drive('O', ramBit(cell, { suffix: '', output: 'O', contents, clock, enable, data, written, read }));
}

function bidirectional(cell: CellModel): void {
  cell.driveIf(not(cell.input('T')), 'IO', cell.input('I'));
  cell.drive('O', cell.input('IO'));
}

const gate = (pins: string, table: number) => (cell: CellModel) =>
  cell.drive('O', cell.network.lut(cell.inputs(pins), table));

export const XC7_MODELS: Models = [
  [
    /^LUT([1-6])$/,
    (cell, size) => cell.drive('O', cell.network.lut(cell.bus('I', +size), cell.bits('INIT'))),
  ],
  [/^LUT6_2$/, twinLut],
  [/^MUXF[5-8]$/, gate('I0 I1 S', 0xca)],
  [/^MUXCY$/, gate('DI CI S', 0xca)],
  [/^XORCY$/, gate('CI LI', 0b0110)],
  [/^INV$/, gate('I', 0b01)],
  [/^VCC$/, (cell) => cell.drive('P', HIGH)],
  [/^GND$/, (cell) => cell.drive('G', LOW)],
  [/^CARRY4$/, carry],
  [/^(?=FD[RSCP]|LD[CP])([FL])D(.)E$/, storage],
  [/^SRLC?(16|32)E$/, shiftRegister],
  [/^RAM(32|64|128|256)(X1S|X1D|M)$/, lutRam],
  [/^RAM([DS])(32|64)E?$/, ramElement],
  [/^(?:BUF|BUFG|BUFGP|BUFH|BUFIO|BUFMR|IBUFG?|OBUF)$/, gate('I', 0b10)],
  [/^OBUFT$/, (cell) => cell.driveIf(not(cell.input('T')), 'O', cell.input('I'))],
  [/^IOBUF$/, bidirectional],
  // A pull is a setting of its pad.
  [/^(?:PULLUP|PULLDOWN|KEEPER)$/, () => {}],
  ...XC7_BLOCK_MODELS,
];
