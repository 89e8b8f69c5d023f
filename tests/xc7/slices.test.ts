// Instances of each slice primitive, wired in ways that no synthesiser would choose.

import { expect, test } from 'vitest';
import { BLOCK_STIMULUS, circuitOfBlocks, instance } from '../support/circuit.ts';
import { bit, type Block, constant, rarely, slice } from '../support/random-blocks.ts';
import { Random } from '../support/random.ts';
import { checkCircuit, needJudge, PART } from './support/judge.ts';

const SEED = process.env.WEFT_RANDOM_SEED ?? '0';

const level = (r: Random) => `1'b${r.bits(1)}`;
const numbered = (name: string, nets: string[]) =>
  Object.fromEntries(nets.map((net, i) => [`${name}${i}`, net]));
const bus = (nets: string[]) => `{${nets.toReversed().join(', ')}}`;
const times = <T>(count: number, make: (i: number) => T) => Array.from({ length: count }, (_, i) => make(i));

/** Collects instances, and lets later ones read the outputs of earlier ones. */
class Netlist {
  readonly body: string[] = [];
  readonly nets: string[] = [];

  constructor(readonly r: Random) {}

  /** Mostly an output made a moment ago, so that cells meet inside slices. */
  input = (): string => {
    const { r, nets } = this;
    if (r.oneIn(10)) return level(r);
    return nets.length === 0 || r.oneIn(3) ? bit(r) : r.pick(nets.slice(-6));
  };

  /** Single wires: Icarus takes quadratic time over a wide vector with many drivers. */
  output = (): string => `n${this.nets.push(`n${this.nets.length}`) - 1}`;

  /** `pins` must name the inputs before it makes the outputs. */
  add(type: string, parameters: Record<string, string>, pins: Record<string, string | undefined>): void {
    this.body.push(
      `(* DONT_TOUCH = "${this.r.oneIn(2)}" *) ${instance(type, `u${this.body.length}`, parameters, pins)}`,
    );
  }

  lut(size = this.r.int(1, 6)): string {
    this.add(
      `LUT${size}`,
      { INIT: constant(this.r, 1 << size) },
      { ...numbered('I', times(size, this.input)), O: this.output() },
    );
    return this.nets.at(-1);
  }

  /** A register on the newest output. */
  register(controls = this.r.int(0, 2), D = this.nets.at(-1) ?? bit(this.r)): void {
    const [type, reset] = this.r.pick(
      controls === 2
        ? [
            ['FDCE', 'CLR'],
            ['FDPE', 'PRE'],
          ]
        : [
            ['FDRE', 'R'],
            ['FDSE', 'S'],
          ],
    );
    const pins = {
      C: 'clk',
      CE: ["1'b1", 'p[9]', 'p[17]'][controls],
      [reset]: ["1'b0", 'clear', 'arst'][controls],
      D,
    };
    this.add(type, { INIT: level(this.r) }, { ...pins, Q: this.output() });
  }

  block(kind: string, observed = this.nets): Block {
    const body = [`wire ${this.nets.join(', ')};`, `wire clear = ${rarely(this.r)};`, ...this.body];
    return { kind, body, results: observed.map((net) => [net, 1]) };
  }
}

function logic(r: Random): Block {
  const n = new Netlist(r);
  const mux = (type: string, I0: string, I1: string) => {
    n.add(type, {}, { I0, I1, S: n.input(), O: n.output() });
    return n.nets.at(-1);
  };
  const muxInput = () => (r.oneIn(4) ? n.input() : n.lut());
  const f7 = () => mux('MUXF7', muxInput(), muxInput());
  const makers = [
    () => n.lut(),
    () =>
      n.add(
        'LUT6_2',
        { INIT: constant(r, 64) },
        { ...numbered('I', times(6, n.input)), O6: n.output(), O5: n.output() },
      ),
    // These two share all their inputs, so they are paired.
    () => {
      const [inputs, controls] = [
        numbered(
          'I',
          times(5, (i) => `p[${8 * i + r.int(0, 7)}]`),
        ),
        r.int(0, 2),
      ];
      for (let i = 0; i < 2; i++) {
        n.add('LUT5', { INIT: constant(r, 32) }, { ...inputs, O: n.output() });
        if (!r.oneIn(4)) n.register(controls);
      }
    },
    f7,
    () => mux('MUXF8', r.oneIn(5) ? n.input() : f7(), f7()),
    () => n.register(r.int(0, 2), n.input()),
  ];
  for (let i = 0; i < 150; i++) {
    r.pick(makers)();
    if (r.oneIn(2)) n.register();
  }
  return n.block(
    'logic_cells',
    n.nets.filter(() => !r.oneIn(3)),
  );
}

function carries(r: Random): Block {
  const n = new Netlist(r);
  const observed: string[] = [];
  for (let chain = 0; chain < 24; chain++) {
    const start = r.pick([
      { CI: "1'b0", CYINIT: n.input() },
      { CI: n.input(), CYINIT: "1'b0" },
      { CI: n.input(), CYINIT: n.input() },
    ]);
    for (let at = r.int(0, 2), pins = start; at >= 0; at--) {
      const feed = () => (r.oneIn(2) ? n.lut() : n.input());
      const [S, DI] = [times(4, feed), times(4, feed)];
      const [O, CO] = [times(4, n.output), times(4, n.output)];
      n.add('CARRY4', {}, { ...pins, S: bus(S), DI: bus(DI), O: bus(O), CO: bus(CO) });
      pins = { CI: CO[3], CYINIT: "1'b0" };
      for (const net of [...O.filter(() => !r.oneIn(3)), ...CO.filter(() => r.oneIn(3))]) {
        if (r.oneIn(2)) n.register(r.int(0, 1), net);
        observed.push(r.oneIn(2) ? net : n.nets.at(-1));
      }
    }
  }
  return n.block('carries', observed);
}

/** An adder taller than a clock region, whose carry often travels all the way. */
function longChain(r: Random): Block {
  const body = [
    `wire [30:0] left = p[30:0], right = ${rarely(r)} ? ~left : p[62:32];`,
    'wire [216:0] a = {7{left}}, b = {7{right}};',
    `wire [217:0] sum = a + b + (${bit(r)} ^ p[63]);`,
  ];
  return { kind: 'long_chain', body, results: [['sum', 218]] };
}

function registers(r: Random): Block {
  const n = new Netlist(r);
  for (const [type, reset] of Object.entries({ FDRE: 'R', FDSE: 'S', FDCE: 'CLR', FDPE: 'PRE' })) {
    const live = reset.length === 1 ? 'clear' : 'arst';
    for (const [CE, control] of [
      [bit(r), live],
      ["1'b1", "1'b0"],
      ["1'b0", live],
      [bit(r), "1'b0"],
    ]) {
      for (const parameters of [{}, { INIT: "1'b0" }, { INIT: "1'b1", IS_C_INVERTED: "1'b1" }])
        n.add(type, parameters, { C: 'clk2', CE, [reset]: control, D: bit(r), Q: n.output() });
    }
  }
  for (const [type, reset] of [
    ['LDCE', 'CLR'],
    ['LDPE', 'PRE'],
  ]) {
    for (const IS_G_INVERTED of ["1'b0", "1'b1"]) {
      for (const D of [bit(r), `${bit(r)} ^ d[0]`])
        n.add(
          type,
          { INIT: level(r), IS_G_INVERTED },
          { G: 'clk2', GE: r.pick(["1'b1", 'd[1]']), [reset]: 'arst', D, Q: n.output() },
        );
    }
  }
  return n.block('registers');
}

function memories(r: Random): Block {
  const n = new Netlist(r);
  // Each address bit comes from the stimulus's history, so a write is often read back.
  const address = (width: number) =>
    times(width, (i) => (r.oneIn(12) ? level(r) : `p[${(3 * i + r.int(0, 2)) % 64}]`));
  const maybe = (make: () => string) => (r.oneIn(4) ? undefined : make());
  for (let round = 0; round < 3; round++) {
    const write = { WCLK: 'clk2', WE: round === 2 ? "1'b1" : bit(r) };
    const edge = { IS_WCLK_INVERTED: `1'b${round & 1}` };
    for (const width of [5, 6, 7, 8]) {
      // Several at one address, so that they share slices.
      const [A, size] = [address(width), 1 << width];
      for (let copy = 0; copy < 3; copy++) {
        const [parameters, D] = [{ INIT: constant(r, size), ...edge }, copy === 1 ? 'd[0]' : bit(r)];
        n.add(`RAM${size}X1S`, parameters, {
          ...write,
          ...(width === 8 ? { A: bus(A) } : numbered('A', A)),
          D,
          O: n.output(),
        });
        if (width === 8) continue;
        const read = address(width);
        const addresses =
          width === 7 ? { A: bus(A), DPRA: bus(read) } : { ...numbered('A', A), ...numbered('DPRA', read) };
        n.add(`RAM${size}X1D`, parameters, {
          ...write,
          ...addresses,
          D,
          SPO: maybe(n.output),
          DPO: n.output(),
        });
        if (copy === 0)
          n.add('FDRE', {}, { C: 'clk2', CE: bit(r), R: "1'b0", D: n.nets.at(-1), Q: n.output() });
      }
    }
    for (const [type, width, bits] of [
      ['RAM32M', 5, 2],
      ['RAM64M', 6, 1],
    ] as const) {
      const ports = [...'ABCD'].flatMap((port) => [
        [`ADDR${port}`, bus(address(width))],
        [`DI${port}`, bus(times(bits, () => (r.oneIn(2) ? 'd[1]' : bit(r))))],
        [`DO${port}`, maybe(() => bus(times(bits, n.output)))],
      ]);
      const contents = Object.fromEntries([...'ABCD'].map((port) => [`INIT_${port}`, constant(r, 64)]));
      n.add(type, { ...contents, ...edge }, { ...write, ...Object.fromEntries(ports) });
    }
  }
  return n.block('memories');
}

function shifters(r: Random): Block {
  const n = new Netlist(r);
  for (let round = 0; round < 4; round++) {
    const shift = { CLK: 'clk2', CE: round === 0 ? "1'b1" : bit(r) };
    const edge = { IS_CLK_INVERTED: `1'b${round & 1}` };
    const A = numbered(
      'A',
      times(4, () => (round === 1 ? level(r) : bit(r))),
    );
    for (let copy = 0; copy < 3; copy++)
      n.add('SRL16E', { INIT: constant(r, 16), ...edge }, { ...shift, ...A, D: bit(r), Q: n.output() });
    for (let link = 0, D = bit(r); link < 3; link++, D = n.nets.at(-1))
      n.add(
        'SRLC32E',
        { INIT: constant(r, 32), ...edge },
        { ...shift, A: slice(r, 5), D, Q: link === round ? undefined : n.output(), Q31: n.output() },
      );
  }
  return n.block('shifters');
}

const check = (makers: ((r: Random) => Block)[]) => {
  const blocks = makers.map((make) => make(new Random(`${make.name} ${SEED}`)));
  return checkCircuit(circuitOfBlocks(PART, blocks, 16), { ...BLOCK_STIMULUS, cycles: 200 });
};

const settings = (fasm: readonly string[]) =>
  new Set(
    fasm.flatMap((line) => /SLICE._X.\.(.*)/.exec(line)?.[1].replace(/^[A-D](?=5?FF|OUT|LUT)/, '') ?? []),
  );

test('LUTs, multiplexers, carries, flip-flops and latches equal their models', async (context) => {
  needJudge(context);
  const { fasm } = await check([logic, carries, longChain, registers]);
  const inputs = ['O6', 'O5', 'XOR', 'CY', 'F7', 'F8', 'AX'].map((source) => `FFMUX.${source}`);
  const outputs = ['O5', 'XOR', 'CY', 'F7', 'F8'].map((source) => `OUTMUX.${source}`);
  const rest = [
    '5FFMUX.IN_A',
    '5FFMUX.IN_B',
    'CARRY4.ACY0',
    'PRECYINIT.AX',
    'PRECYINIT.CIN',
    'LATCH',
    'CLKINV',
  ];
  expect([...inputs, ...outputs, ...rest].filter((setting) => !settings(fasm).has(setting))).toEqual([]);
});

test('every LUT RAM and shift register equals its model', async (context) => {
  needJudge(context);
  const { fasm } = await check([memories, shifters]);
  const wanted = ['LUT.RAM', 'LUT.SRL', 'LUT.SMALL', 'LUT.DI1MUX.AI', 'WA7USED', 'WA8USED', 'CLKINV'];
  expect(wanted.filter((setting) => !settings(fasm).has(setting))).toEqual([]);
});
