import { expect, test } from 'vitest';
import { checkCircuit, type Circuit, fold, HISTORY, instance } from './support/circuit.ts';
import { packagePins, PARTS } from './support/parts.ts';
import { Random } from './support/random.ts';
import { JUDGE_TOOLS, needTools } from './support/tools.ts';
import { sample } from './support/seeds.ts';

const TWO_BITS = ['00', '01', '10', '11'];
/** The upper four bits of PIN_TYPE: no output, or one of three enables with one of four data paths. */
const OUTPUTS = ['0000', ...TWO_BITS.slice(1).flatMap((enable) => TWO_BITS.map((data) => enable + data))];
/** All 52 values of PIN_TYPE. Any thirteen in a row have each output mode and each input mode. */
const PIN_TYPES = Array.from({ length: 52 }, (_, i) => OUTPUTS[i % 13] + TWO_BITS[i % 4]);

// What one register launches, another captures on a different clock, so that the simulations cannot race.
const CLOCKS = ['clk', 'in_clk', 'out_clk', 'latch_clk'];
const CONTROL_PINS = CLOCKS.length + 4 + 3;

/** Fills the package with SB_IO cells, up to one for each PIN_TYPE on each edge. */
function pads(part: string): Circuit & { modes: Set<string> } {
  const r = new Random(`pads ${part}`);
  // Whole tiles are taken in turn, as their two cells share clocks, clock enable and edge.
  const tiles = r.shuffled([...new Set(packagePins(part).map(({ x, y }) => `${x},${y}`))]);
  const room = packagePins(part).length - CONTROL_PINS;
  const used = [0, 0];
  const pins: Record<string, string> = {};
  const modes = new Set<string>();
  const cells: string[] = [];
  const heard: [string, number][] = [];
  for (const tile of tiles) {
    const negative = Number(used[1] < used[0]);
    const members = packagePins(part).filter(({ x, y }) => `${x},${y}` === tile);
    if (cells.length + members.length > room || used[negative] >= PIN_TYPES.length) continue;
    // The two edges start half way apart, so that a small package still gets as many modes as it can hold.
    const types = members.map(() => PIN_TYPES[(used[negative]++ + 26 * negative) % PIN_TYPES.length]);
    // The models of Yosys and icebox_vlog differ on when the second edge of DDR samples the clock enable.
    // On the falling edge, this stimulus would show that.
    const gated = r.oneIn(2) && !(negative && types.some((type) => /^(?!00)..00/.test(type)));
    const enable = gated ? `p[${r.int(0, 63)}]` : r.pick(["1'b1", undefined]);
    members.forEach(({ name }, k) => {
      const i = cells.length;
      const parameters = { PIN_TYPE: `6'b${types[k]}`, NEG_TRIGGER: `1'b${negative}` };
      const [D_OUT_0, D_OUT_1, OUTPUT_ENABLE] = r.shuffled([...Array(64).keys()]).map((n) => `p[${n}]`);
      const connections = {
        ...{ PACKAGE_PIN: `pad[${i}]`, D_OUT_0, D_OUT_1, OUTPUT_ENABLE, CLOCK_ENABLE: enable },
        ...{ INPUT_CLK: 'in_clk', OUTPUT_CLK: 'out_clk', LATCH_INPUT_VALUE: 'hold' },
        ...{ D_IN_0: `first[${i}]`, D_IN_1: `second[${i}]` },
      };
      cells.push(instance('SB_IO', `io${i}`, parameters, connections));
      heard.push([`first[${i}]`, 1]);
      if (!(negative && gated)) heard.push([`second[${i}]`, 1]);
      pins[`pad[${i}]`] = name;
      modes.add(`${types[k]} ${negative}`);
    });
  }
  const range = `[${cells.length - 1}:0]`;
  const ports = [
    ...CLOCKS.map((clock) => `input ${clock}`),
    'input [3:0] noise',
    'output [2:0] heard',
    `inout ${range} pad`,
  ];
  const body = [
    'reg [3:0] earlier = 0; always @(posedge latch_clk) earlier <= noise;',
    'wire [7:0] d = {earlier, noise};',
    ...HISTORY,
    'reg hold = 0; always @(posedge latch_clk) hold <= ^noise;',
    `wire ${range} first, second;`,
    ...cells,
    ...fold('heard', 3, heard),
  ];
  return { part, ports, body, pins, modes };
}

test.for(sample(PARTS, 0))(
  'SB_IO does what its model does in each mode that %s has pins for',
  async (part, context) => {
    needTools(context, JUDGE_TOOLS);
    const circuit = pads(part);
    const modes = [...circuit.modes];
    expect(new Set(modes.map((mode) => mode.slice(0, 4))).size, 'output modes').toBe(13);
    expect(new Set(modes.map((mode) => mode.slice(4))).size, 'input modes on both edges').toBe(8);
    if (part === 'ice40hx8k-ct256') expect(modes).toHaveLength(2 * 52);
    await checkCircuit(circuit, { clocks: CLOCKS, cycles: 300 });
  },
);

test.for(sample(PARTS, 2))(
  'constant, pass-through and inferred tristate pins work on %s',
  async (part, context) => {
    needTools(context, JUDGE_TOOLS);
    const io = (i: number, type: string, pins: Record<string, string>) =>
      instance('SB_IO', `io${i}`, { PIN_TYPE: `6'b${type}01` }, { PACKAGE_PIN: `tied[${i}]`, ...pins });
    // The clocked ones are in different tiles, since the two cells of a tile share one clock enable.
    const [gated, free] = [0, 1].map(
      (side) =>
        packagePins(part)
          .filter(({ z }) => z === 0)
          .at(-side).name,
    );
    const circuit: Circuit = {
      part,
      ports: [
        ...[
          'input clk',
          'input [3:0] d',
          'input ignored',
          'inout [1:0] bus',
          'inout open_drain',
          'inout [5:0] tied',
        ],
        ...['output low', 'output high', 'output released', 'output floating'],
        ...['output [2:0] through', 'output inverted', 'output [1:0] twins', 'output echo'],
      ],
      body: [
        "assign {low, high, released} = 3'b01z;",
        'assign through = {d[0], d[0], d[3]}, inverted = !d[0];',
        'reg q = 1; always @(posedge clk) q <= ^{d, bus, open_drain};',
        'assign twins = {q, q}, echo = bus[1];',
        "assign floating = d[1] ? q : 1'bz;",
        "assign bus = d[2] ? d[1:0] : 2'bzz;",
        "assign open_drain = d[3] ? 1'b0 : 1'bz;",
        io(0, '1010', { OUTPUT_ENABLE: "1'b0", D_OUT_0: 'd[0]' }),
        io(1, '1010', { OUTPUT_ENABLE: "1'b1", D_OUT_0: 'd[1]' }),
        io(2, '1010', { OUTPUT_ENABLE: 'd[2]', D_OUT_0: "1'b1" }),
        io(3, '0110', { D_OUT_0: "1'b0" }),
        // The usual way to send a clock off the chip
        io(4, '0100', { OUTPUT_CLK: 'clk', D_OUT_0: "1'b1", D_OUT_1: "1'b0" }),
        io(5, '0111', { OUTPUT_CLK: 'clk', D_OUT_0: 'd[3]', CLOCK_ENABLE: 'd[0]' }),
      ],
      pins: { 'tied[4]': free, 'tied[5]': gated },
    };
    await checkCircuit(circuit, { clocks: ['clk'], cycles: 200 }, { steady: ['low', 'high', 'released'] });
  },
);

test('a falling-edge register keeps its edge beside a plain pin, in either half of a tile', async (context) => {
  needTools(context, JUDGE_TOOLS);
  const falling = (i: number) =>
    instance(
      'SB_IO',
      `io${i}`,
      { PIN_TYPE: "6'b010101", NEG_TRIGGER: "1'b1" },
      { PACKAGE_PIN: `late[${i}]`, OUTPUT_CLK: 'clk', D_OUT_0: `d[${i}]` },
    );
  const circuit: Circuit = {
    part: 'ice40hx1k-tq144',
    ports: ['input clk', 'input [1:0] d', 'output [1:0] late', 'output plain'],
    body: [falling(0), falling(1), 'assign plain = ^d;'],
    // Pins 1 and 2 share a tile, as do 3 and 4. The odd ones are their second cells.
    pins: { 'late[0]': '1', plain: '2', 'd[0]': '3', 'late[1]': '4' },
  };
  await checkCircuit(circuit, { clocks: ['clk'], cycles: 50 });
});
