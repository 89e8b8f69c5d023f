import { choosePins, type Design, type Port } from './design.ts';
import { PARTS } from './parts.ts';
import * as blocks from './random-blocks.ts';
import { Random } from './random.ts';
import { randomStimulus, type Step } from './stimulus.ts';

export interface RandomDesign extends Omit<Design, 'sources'> {
  /** `top.v` and the memory files that it reads. */
  files: Record<string, string>;
  steps: Step[];
}

export const CLOCKS = ['clk', 'clk2'];
export const STEADY = ['fixed'];

// 35 pins: the UP5K has 36 to offer.
const PORTS: Port[] = [
  { name: 'clk', direction: 'input' },
  { name: 'clk2', direction: 'input' },
  { name: 'arst', direction: 'input' },
  { name: 'd', direction: 'input', width: 8 },
  { name: 'y', direction: 'output', width: 11 },
  { name: 'm', direction: 'output', width: 4 },
  { name: 'fixed', direction: 'output', width: 2 },
  { name: 'through', direction: 'output' },
  { name: 'twins', direction: 'output', width: 2 },
  { name: 'floating', direction: 'output' },
  { name: 'pad', direction: 'inout', width: 3 },
];

const INPUTS = 'input clk, input clk2, input arst, input [7:0] d, input [63:0] p';
const CONNECTIONS = 'clk, clk2, arst, d, p';

function moduleText(name: string, width: number, body: string[]): string {
  return `module ${name} (${INPUTS}, output [${width - 1}:0] q);\n  ${body.join('\n  ')}\nendmodule\n`;
}

/** Folds a block's results onto `width` bits by XOR, through which any one wrong bit shows. */
function leaf(name: string, block: blocks.Block, width: number): string {
  const folds = Math.ceil(block.results.reduce((sum, [, bits]) => sum + bits, 0) / width);
  return moduleText(name, width, [
    ...block.body,
    `wire [${folds * width - 1}:0] all = {${block.results.map(([signal]) => signal).join(', ')}};`,
    `assign q = ${Array.from({ length: folds }, (_, i) => `all[${i * width} +: ${width}]`).join(' ^ ')};`,
  ]);
}

/** The modules of a random hierarchy over the blocks, whose root is `name`. */
function tree(r: Random, name: string, members: blocks.Block[], width: number): string {
  if (members.length === 1) return `// ${members[0].kind}\n${leaf(name, members[0], width)}`;
  const split = r.int(1, members.length - 1);
  const body = [
    `wire [${width - 1}:0] left, right;`,
    `${name}0 u0 (${CONNECTIONS}, left);`,
    `generate if (1) begin : nested ${name}1 u1 (${CONNECTIONS}, right); end endgenerate`,
    'assign q = left ^ {right[0], right[' + (width - 1) + ':1]};',
  ];
  return [
    tree(r, `${name}0`, members.slice(0, split), width),
    tree(r, `${name}1`, members.slice(split), width),
    moduleText(name, width, body),
  ].join('\n');
}

/** Every kind of block but memories, `rounds` times over for those that vary in width. */
function logicBlocks(r: Random, rounds: number, widest: number): blocks.Block[] {
  const width = (): number => r.int(2, r.oneIn(2) ? widest : 10);
  const round = (): blocks.Block[] => [
    blocks.logic(r, 30),
    blocks.adder(r, width(), '+'),
    blocks.adder(r, width(), '-'),
    blocks.tappedAdder(r, width()),
    blocks.comparator(r, width()),
    blocks.counter(r, width()),
    blocks.multiplier(r, widest / 4),
    blocks.shifter(r, r.int(3, widest / 2)),
  ];
  return r.shuffled([
    blocks.flipFlops(r),
    blocks.clockDomains(r),
    ...Array.from({ length: rounds }, round).flat(),
  ]);
}

export const partOfSeed = (seed: number): string => PARTS[seed % PARTS.length];

/** Any eight seeds in a row give each part a RAM and a ROM of each mode. */
export function randomDesign(seed: number): RandomDesign {
  const r = new Random(`design ${seed}`);
  const part = partOfSeed(seed);
  const logic = part.includes('1k') ? logicBlocks(r, 1, 24) : logicBlocks(r, 2, 40);
  const memories = [0, 1, 2, 3].map((mode) => blocks.memory(r, mode, (mode + (seed >> 2)) % 2 === 0));
  const ports = PORTS.map(
    ({ name, direction, width }) => `${direction} ${width ? `[${width - 1}:0] ` : ''}${name}`,
  );
  // A memory's output is X until its first read, so memories have pins of their own.
  const top = `module top (${ports.join(', ')});
  reg [63:0] p = 64'b${r.bits(64)};
  always @(posedge clk) p <= {p[55:0], d};
  logic_ datapath (${CONNECTIONS}, y);
  memory_ storage (${CONNECTIONS}, m);

  reg heard = 0;
  always @(posedge clk) heard <= heard ^ (^pad);
  assign fixed = 2'b${r.pick(['01', '10'])};
  assign through = d[${r.int(0, 7)}];
  assign twins = {heard, heard};
  assign floating = p[${r.int(0, 31)}] ? p[${r.int(32, 63)}] : 1'bz;
  assign pad[1:0] = p[${r.int(0, 31)}] ? p[${r.int(32, 62)} +: 2] : 2'bzz;
  assign pad[2] = d[${r.int(0, 7)}] ? 1'b0 : 1'bz;
endmodule
`;
  const verilog = [tree(r, 'logic_', logic, 11), tree(r, 'memory_', memories, 4), top].join('\n');
  // The first cycles have no reset, so that initial values show.
  const arst = (cycle: number, random: Random): number => Number(cycle > 3 && random.oneIn(12));
  return {
    part,
    top: 'top',
    ports: PORTS,
    pins: choosePins(part, PORTS, r),
    files: Object.assign({ 'top.v': verilog }, ...memories.map((block) => block.files)),
    steps: randomStimulus(PORTS, { clocks: CLOCKS, cycles: 600, seed, drive: { arst } }),
  };
}
