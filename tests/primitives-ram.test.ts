import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BLOCK_STIMULUS, checkCircuit, circuitOfBlocks, instance } from './support/circuit.ts';
import { unpack } from './support/decode.ts';
import { parsePart, PARTS } from './support/parts.ts';
import { bit, type Block, slice } from './support/random-blocks.ts';
import { Random } from './support/random.ts';
import { JUDGE_TOOLS, needTools } from './support/tools.ts';
import { sample } from './support/seeds.ts';

const SITES = { '1k': 16, '5k': 30, '8k': 32 };
const EDGES = ['', 'NR', 'NW', 'NRNW'];
/** The bits of RDATA that each read mode drives. */
const DATA_BITS = [0xffff, 0x5555, 0x2222, 0x0808];

/** Any sixteen in a row have each pair of read and write widths, and each width with each pair of edges. */
function ram(r: Random, n: number) {
  const [read, write] = [n % 4, (n >> 2) % 4];
  const edges = EDGES[(read + write + (n >> 4)) % 4];
  const contents = Array.from({ length: 16 }, () =>
    BigInt(`0b${r.bits(256)}`)
      .toString(16)
      .padStart(64, '0'),
  );
  const parameters = {
    READ_MODE: read,
    WRITE_MODE: write,
    ...Object.fromEntries(contents.map((row, i) => [`INIT_${i.toString(16).toUpperCase()}`, `256'h${row}`])),
  };
  const pins = {
    [edges.includes('NR') ? 'RCLKN' : 'RCLK']: n % 7 === 3 ? 'clk2' : 'clk',
    [edges.includes('NW') ? 'WCLKN' : 'WCLK']: n % 5 === 2 ? 'clk2' : 'clk',
    RE: r.oneIn(2) ? "1'b1" : `${bit(r)} | d[0]`,
    RCLKE: r.oneIn(2) ? "1'b1" : `${bit(r)} | d[1]`,
    WE: r.oneIn(2) ? "1'b1" : bit(r),
    // An open clock enable reads 1, so this 0 has to be wired.
    WCLKE: n === 4 ? "1'b0" : r.pick(["1'b1", bit(r)]),
    RADDR: slice(r, 11),
    WADDR: slice(r, 11),
    WDATA: slice(r, 16),
    MASK: write > 0 ? "16'h0" : n === 1 ? "16'h0ff0" : slice(r, 16),
    RDATA: `word${n}`,
  };
  const driven = Array.from({ length: 16 }, (_, i) => i).filter((i) => (DATA_BITS[read] >> i) & 1);
  return {
    edges,
    contents: contents.join('\n'),
    body: [`wire [15:0] word${n};`, instance(`SB_RAM40_4K${edges}`, `ram${n}`, parameters, pins)],
    results: driven.map((i): [string, number] => [`word${n}[${i}]`, 1]),
  };
}

test.for(sample(PARTS, 0, 3))(
  'each block RAM of %s works, in all widths and on both edges',
  async (part, context) => {
    needTools(context, JUDGE_TOOLS);
    const r = new Random(`RAM ${part}`);
    const rams = Array.from({ length: SITES[parsePart(part).die] }, (_, n) => ram(r, n));
    const blocks = EDGES.map((edges): Block => {
      const members = rams.filter((member) => member.edges === edges);
      const [body, results] = [members.flatMap((m) => m.body), members.flatMap((m) => m.results)];
      return { kind: `ram40_4k${edges.toLowerCase()}`, body, results };
    });
    const { bitstream, folder } = await checkCircuit(circuitOfBlocks(part, blocks, 6), BLOCK_STIMULUS);

    // Random reads miss some words, so the contents are compared whole as well.
    const asc = readFileSync(await unpack(bitstream, folder), 'latin1');
    const stored = [...asc.matchAll(/^\.ram_data .*((?:\n[\da-f]{64}){16})/gm)].map(([, rows]) =>
      rows.trim(),
    );
    expect(stored.sort()).toEqual(rams.map(({ contents }) => contents).sort());
  },
);
