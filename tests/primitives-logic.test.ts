import { expect, test } from 'vitest';
import { BLOCK_STIMULUS, checkCircuit, circuitOfBlocks, instance } from './support/circuit.ts';
import { parsePart, PARTS } from './support/parts.ts';
import { bit, type Block, comparator, constant, rarely, slice } from './support/random-blocks.ts';
import { Random } from './support/random.ts';
import { JUDGE_TOOLS, needTools } from './support/tools.ts';
import { sample } from './support/seeds.ts';

const FLIP_FLOPS = ['', 'E', 'N', 'NE'].flatMap((prefix) =>
  ['', 'SR', 'R', 'SS', 'S'].map((reset) => ({
    type: `SB_DFF${prefix}${reset}`,
    enable: prefix.includes('E'),
    reset,
  })),
);

/** The logic cells in one column of each die, which is as far as a carry can go without the fabric. */
const COLUMN = { '1k': 128, '5k': 240, '8k': 256 };

/** One flip-flop of each kind for each of `variants`, which may replace what its pins read. */
function flipFlops(
  r: Random,
  kind: string,
  variants: (() => { D?: string; E?: string; reset?: string })[],
): Block {
  const count = variants.length * FLIP_FLOPS.length;
  const cells = variants.flatMap((variant, v) =>
    FLIP_FLOPS.map(({ type, enable, reset }, k) => {
      const i = v * FLIP_FLOPS.length + k;
      const pins = {
        D: `p[${i % 64}]`,
        E: 'enable',
        reset: reset.length === 1 ? 'arst' : 'clear',
        ...variant(),
      };
      const control = reset ? { [reset.at(-1)]: pins.reset } : {};
      return instance(
        type,
        `f${i}`,
        {},
        { C: 'clk', D: pins.D, E: enable ? pins.E : undefined, ...control, Q: `q[${i}]` },
      );
    }),
  );
  const body = [`wire enable = ${bit(r)}, clear = ${rarely(r)};`, `wire [${count - 1}:0] q;`, ...cells];
  return { kind, body, results: [['q', count]] };
}

/** An adder that is longer than a column, whose carry often travels all the way. */
function longChain(r: Random, width: number): Block {
  const copies = Math.ceil(width / 31);
  const body = [
    `wire [30:0] left = p[30:0], right = ${rarely(r)} ? ~left : p[62:32];`,
    `wire [${width - 1}:0] a = {${copies}{left}}, b = {${copies}{right}};`,
    `wire [${width}:0] sum = a + b + (${bit(r)} ^ p[63]);`,
  ];
  return { kind: 'long_chain', body, results: [['sum', width + 1]] };
}

interface Stage {
  I0?: string;
  I1?: string;
  /** Whether a LUT adds the same inputs, as it does in an adder. */
  sum?: boolean;
  /** Whether other logic reads the carry too. */
  tap?: boolean;
}

/** A chain of SB_CARRY, with a carry out. */
function chain(r: Random, name: string, carryIn: string, stages: Stage[]): Omit<Block, 'kind'> {
  const carry = (i: number) => `${name}[${i}]`;
  const body = [`wire [${stages.length}:0] ${name}, ${name}_sum;`, `assign ${carry(0)} = ${carryIn};`];
  const results: Block['results'] = [[carry(stages.length), 1]];
  stages.forEach(({ I0 = bit(r), I1 = bit(r), sum, tap }, i) => {
    body.push(instance('SB_CARRY', `${name}_c${i}`, {}, { I0, I1, CI: carry(i), CO: carry(i + 1) }));
    const pins = { I0: "1'b0", I1: I0, I2: I1, I3: carry(i), O: `${name}_sum[${i}]` };
    if (sum) body.push(instance('SB_LUT4', `${name}_l${i}`, { LUT_INIT: "16'h6996" }, pins));
    if (sum) results.push([pins.O, 1]);
    if (tap) results.push([carry(i + 1), 1]);
  });
  return { body, results };
}

function joined(kind: string, parts: Omit<Block, 'kind'>[]): Block {
  return { kind, body: parts.flatMap(({ body }) => body), results: parts.flatMap(({ results }) => results) };
}

const stages = (count: number, make: (i: number) => Stage) =>
  Array.from({ length: count }, (_, i) => make(i));

/** Each kind of carry in, on chains that end before, at and after the top of a tile. */
function carryIns(r: Random): Block {
  const cases = [
    ["1'b0", 8],
    ["1'b1", 7],
    ['d[0]', 1],
    ['d[1] ^ p[9]', 9],
    ['p[20]', 16],
  ] as const;
  const chains = cases.map(([carryIn, length], i) =>
    chain(
      r,
      `c${i}`,
      carryIn,
      stages(length, () => ({ sum: i < 4 })),
    ),
  );
  return joined('carry_ins', chains);
}

/** Carries that leave in mid-chain: to logic, to a register, to a second chain, and to a carry's operand. */
function taps(r: Random): Block {
  const main = chain(
    r,
    'main',
    "1'b1",
    stages(18, (i) => ({ sum: i % 3 > 0, tap: [0, 3, 4, 7, 15].includes(i) })),
  );
  return joined('taps', [
    main,
    chain(
      r,
      'branch',
      'main[10]',
      stages(3, () => ({ sum: true })),
    ),
    chain(r, 'operand', "1'b0", [
      { I0: 'main[12]', sum: true },
      { I1: 'operand[1]', sum: true },
      { sum: true },
    ]),
    { body: ['reg seen = 0; always @(posedge clk) if (main[6]) seen <= main[14];'], results: [['seen', 1]] },
  ]);
}

/** Constant and repeated operands. An open carry operand reads 0, so a constant 1 has to be wired. */
function constantOperands(r: Random): Block {
  const [zero, one] = ["1'b0", "1'b1"];
  const operands: Stage[] = [
    ...[
      { I0: zero },
      { I0: one },
      { I1: zero },
      { I1: one },
      { I0: zero, I1: one },
      { I0: 'p[5]', I1: 'p[5]' },
    ],
    ...[{}, { I0: one, I1: one }, {}, { I0: zero, I1: zero }, {}],
  ];
  const body = [`wire [11:0] less = ${slice(r, 12)} - 1'b1, more = ${slice(r, 12)} + ${constant(r, 12)};`];
  return joined('constant_operands', [
    chain(
      r,
      'summed',
      'p[0]',
      operands.map((stage) => ({ ...stage, sum: true })),
    ),
    chain(r, 'bare', one, operands.slice(0, 5)),
    {
      body,
      results: [
        ['less', 12],
        ['more', 12],
      ],
    },
  ]);
}

/** One chain whose registers differ in clock, enable and reset, so that they cannot all share its tiles. */
function mixedRegisters(r: Random): Block {
  const body = [
    `wire [7:0] sum = ${slice(r, 8)} + ${slice(r, 8)};`,
    'reg [1:0] a = 0, b = 0, c = 0, e = 0;',
    'always @(posedge clk) if (p[1]) a <= sum[1:0];',
    'always @(negedge clk) b <= sum[3:2];',
    'always @(posedge clk2) c <= sum[5:4];',
    'always @(posedge clk, posedge arst) if (arst) e <= 0; else e <= sum[7:6];',
  ];
  return { kind: 'mixed_registers', body, results: [['{a, b, c, e, sum[0]}', 9]] };
}

test.for(sample(PARTS, 0))('all twenty flip-flops do what their models do on %s', async (part, context) => {
  needTools(context, JUDGE_TOOLS);
  expect(new Set(FLIP_FLOPS.map(({ type }) => type)).size).toBe(20);
  const r = new Random(`flip-flops ${part}`);
  const blocks = [
    flipFlops(r, 'plain', [() => ({}), () => ({ D: `d[${r.int(0, 7)}]` })]),
    flipFlops(r, 'after_logic', [() => ({ D: `^${slice(r, 4)}` })]),
    flipFlops(r, 'constant_data', [() => ({ D: "1'b0" }), () => ({ D: "1'b1" })]),
    flipFlops(r, 'constant_enable', [() => ({ E: "1'b0" }), () => ({ E: "1'b1" })]),
    flipFlops(r, 'constant_reset', [() => ({ reset: "1'b0" }), () => ({ reset: "1'b1" })]),
  ];
  await checkCircuit(circuitOfBlocks(part, blocks, 4), BLOCK_STIMULUS);
});

test.for(sample(PARTS, 3))('carry chains and comparators equal their RTL on %s', async (part, context) => {
  needTools(context, JUDGE_TOOLS);
  const r = new Random(`carries ${part}`);
  const blocks = [
    longChain(r, COLUMN[parsePart(part).die] + 12),
    carryIns(r),
    taps(r),
    constantOperands(r),
    mixedRegisters(r),
    comparator(r, 17),
  ];
  await checkCircuit(circuitOfBlocks(part, blocks, 4), BLOCK_STIMULUS);
});
