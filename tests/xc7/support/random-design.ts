// Seeded designs: the blocks that every family shares, and those that suit 7-series memories and multipliers.

import { circuitOfBlocks } from '../../support/circuit.ts';
import * as shared from '../../support/random-blocks.ts';
import { bit, constant, slice, type Block } from '../../support/random-blocks.ts';
import { Random } from '../../support/random.ts';
import type { Circuit } from './judge.ts';

const PARTS = ['xc7a35tcsg324-1', 'xc7z010clg400-1', 'xc7a35tcpg236-1', 'xc7a50tftg256-1'];

const edge = (r: Random): string => r.pick(['posedge clk', 'posedge clk', 'posedge clk2', 'negedge clk2']);

/** Each cycle moves p up by eight, so a read often finds the word that was written one cycle ago. */
function memory(
  r: Random,
  name: string,
  addressWidth: number,
  width: number,
  style: string,
): Omit<Block, 'results'> {
  const at = r.int(0, 40);
  const words = Array.from({ length: 2 ** addressWidth }, () => `${r.bits(width)}\n`);
  const body = [
    `(* ram_style = "${style}" *) reg [${width - 1}:0] words [0:${words.length - 1}];`,
    `initial $readmemb("${name}.mem", words);`,
    `wire [${addressWidth - 1}:0] written = p[${at} +: ${addressWidth}];`,
    `wire [${addressWidth - 1}:0] read = ${bit(r)} ? ${slice(r, addressWidth)} : p[${at + 8} +: ${addressWidth}];`,
    `always @(${edge(r)}) if (${bit(r)}) words[written] <= ${slice(r, width)};`,
  ];
  return { kind: name, body, files: { [`${name}.mem`]: words.join('') } };
}

function lutRam(r: Random, addressWidth: number): Block {
  const width = r.int(1, addressWidth > 6 ? 2 : 7);
  const { kind, body, files } = memory(r, `lut_ram${addressWidth}`, addressWidth, width, 'distributed');
  const ports = r.pick([['read'], ['written'], ['read', 'written']]);
  return { kind, body, files, results: ports.map((address) => [`words[${address}]`, width]) };
}

function blockRam(r: Random, addressWidth: number, width: number): Block {
  const { kind, body, files } = memory(r, `block_ram${addressWidth}`, addressWidth, width, 'block');
  const read = `reg [${width - 1}:0] word = ${constant(r, width)}; always @(posedge clk) if (${bit(r)} | d[0]) word <= words[read];`;
  return { kind, body: [...body, read], files, results: [['word', width]] };
}

/** Two lanes on one enable, so that they can share a LUT. */
function shiftRegister(r: Random, length: number): Block {
  const [clock, enable] = [edge(r), r.oneIn(2) ? `if (${bit(r)} | d[1]) ` : ''];
  const tap = r.oneIn(2) ? slice(r, Math.floor(Math.log2(length))) : `${length - 1}`;
  const body = ['a', 'b'].map(
    (lane) =>
      `reg [${length - 1}:0] ${lane} = ${constant(r, length)}; always @(${clock}) ${enable}${lane} <= {${lane}[${length - 2}:0], ${bit(r)}};`,
  );
  return {
    kind: 'shift',
    body,
    results: [
      [`a[${tap}]`, 1],
      [`b[${tap}]`, 1],
    ],
  };
}

function wideMux(r: Random, selects: number): Block {
  const body = [
    `wire [${2 ** selects - 1}:0] choices = ${slice(r, 2 ** selects)};`,
    `localparam TABLE = ${constant(r, 256)};`,
  ];
  return {
    kind: 'wide_mux',
    body,
    results: [
      [`choices[${slice(r, selects)}]`, 1],
      [`TABLE[${slice(r, 8)}]`, 1],
    ],
  };
}

function multiplyAdd(r: Random): Block {
  const [a, b] = [r.int(10, 30), r.int(10, 20)];
  const cast = r.pick(['$signed', '$unsigned']);
  const body = [
    `reg [${a - 1}:0] a = 0; always @(posedge clk) if (${bit(r)}) a <= ${slice(r, a)};`,
    `wire [${a + b - 1}:0] product = ${cast}(a) * ${cast}(${slice(r, b)});`,
    `reg [${a + b - 1}:0] sum = 0; always @(posedge clk) sum <= ${shared.rarely(r)} ? 0 : product + ${r.pick(['sum', slice(r, 20)])};`,
  ];
  return { kind: 'multiply_add', body, results: [['sum', a + b]] };
}

/** The gate is a clock, so the data is steady when it closes. */
function latches(r: Random): Block {
  const body = ['clk2', '!clk2'].map(
    (gate, i) => `reg [2:0] l${i} = 0; always @* if (${gate}) l${i} <= p[${r.int(0, 60)} +: 3];`,
  );
  return {
    kind: 'latches',
    body,
    results: [
      ['l0', 3],
      ['l1', 3],
    ],
  };
}

export const partOfSeed = (seed: number): string => PARTS[seed % PARTS.length];

/** For `BLOCK_STIMULUS`. */
export function randomCircuit(seed: number): Circuit {
  const r = new Random(`7-series design ${seed}`);
  const width = (): number => r.int(2, r.oneIn(2) ? 40 : 10);
  const blocks = [
    shared.flipFlops(r),
    shared.clockDomains(r),
    shared.logic(r, 60),
    shared.adder(r, width(), '+'),
    shared.adder(r, width(), '-'),
    shared.tappedAdder(r, width()),
    shared.comparator(r, width()),
    shared.counter(r, width()),
    shared.multiplier(r, 12),
    shared.shifter(r, r.int(3, 20)),
    shared.memory(r, seed % 4, false),
    ...[r.int(3, 5), 6, r.int(7, 8)].map((addressWidth) => lutRam(r, addressWidth)),
    blockRam(r, 9, r.int(8, 40)),
    blockRam(r, r.int(10, 12), r.int(2, 12)),
    ...[r.int(4, 16), r.int(17, 32), r.int(33, 140)].map((length) => shiftRegister(r, length)),
    wideMux(r, r.int(3, 5)),
    multiplyAdd(r),
    latches(r),
  ].map((block, index) => ({ ...block, kind: `${block.kind}_${index}` }));
  const files = Object.assign({}, ...blocks.map((block) => block.files));
  return { ...circuitOfBlocks(partOfSeed(seed), blocks, 3), files };
}
