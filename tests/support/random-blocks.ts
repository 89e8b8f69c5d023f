// The pieces of a random design. Each is the body of a module with these ports:
//   clk, clk2   unrelated clocks         arst   a reset, straight from a pin
//   d[7:0]      data, straight from pins   p[63:0]   the last eight values of d, registered on clk

import type { Random } from './random.ts';

export interface Block {
  kind: string;
  body: string[];
  /** The signals that must reach an output pin, with their widths. */
  results: [string, number][];
  /** Files for `$readmemh`. */
  files?: Record<string, string>;
}

export const constant = (r: Random, width: number): string => `${width}'b${r.bits(width)}`;
export const slice = (r: Random, width: number): string => `p[${r.int(0, 64 - width)} +: ${width}]`;
export const bit = (r: Random): string => (r.oneIn(4) ? `d[${r.int(0, 7)}]` : `p[${r.int(0, 63)}]`);
export const rarely = (r: Random): string => `(&${slice(r, 3)})`;

/** A graph of random truth tables of one to five inputs, some of them registered. */
export function logic(r: Random, nodes: number): Block {
  const body: string[] = [];
  const results: Block['results'] = [];
  for (let i = 0; i < nodes; i++) {
    const inputs = Array.from({ length: r.int(1, 5) }, () =>
      i > 0 && r.oneIn(2) ? `n${r.int(0, i - 1)}` : bit(r),
    );
    body.push(`localparam T${i} = ${constant(r, 2 ** inputs.length)};`);
    const value = `T${i}[{${inputs.join(', ')}}]`;
    body.push(
      r.oneIn(3)
        ? `reg n${i} = ${constant(r, 1)}; always @(posedge clk) n${i} <= ${value};`
        : `wire n${i} = ${value};`,
    );
    if (r.oneIn(2) || i === nodes - 1) results.push([`n${i}`, 1]);
  }
  return { kind: 'logic', body, results };
}

/** One flip-flop for each mix of edge, enable, kind of set or reset, and initial value. */
export function flipFlops(r: Random): Block {
  const body = [
    `wire enable = ${bit(r)}, clear = ${rarely(r)}, arst_n = !arst;`,
    // Asynchronous resets come from a pin or a register, because logic could glitch.
    `reg pulse = 0; always @(posedge clk2) pulse <= ${rarely(r)};`,
  ];
  const results: Block['results'] = [];
  const resets = ['none', 'sync 0', 'sync 1', 'async 0', 'async 1'].map((reset) => reset.split(' '));
  for (const edge of ['posedge', 'negedge']) {
    for (const enable of ['', 'if (enable) ']) {
      const [event, active] = r.pick([
        ['posedge arst', 'arst'],
        ['negedge arst_n', '!arst_n'],
        ['posedge pulse', 'pulse'],
      ]);
      for (const [kind, level] of resets) {
        for (const initial of [0, 1]) {
          const q = `f${results.length}`;
          const load = `${q} <= p[${results.length}]${r.oneIn(2) ? ` ^ ${bit(r)}` : ''};`;
          let action = enable + load;
          if (kind === 'async') action = `if (${active}) ${q} <= ${level}; else ${action}`;
          else if (kind === 'sync' && r.oneIn(2)) action = `if (clear) ${q} <= ${level}; else ${action}`;
          else if (kind === 'sync') action = `${enable}begin if (clear) ${q} <= ${level}; else ${load} end`;
          const events = `${edge} clk${kind === 'async' ? `, ${event}` : ''}`;
          body.push(`reg ${q} = ${initial}; always @(${events}) ${action}`);
          results.push([q, 1]);
        }
      }
    }
  }
  return { kind: 'flip_flops', body, results: r.shuffled(results) };
}

/** Two operands that are often equal or complementary, so that carries travel the whole chain. */
function operands(r: Random, width: number, near: 'a' | '~a'): string {
  return `wire [${width - 1}:0] a = ${slice(r, width)}, b = ${rarely(r)} ? ${near} : ${slice(r, width)};`;
}

export function adder(r: Random, width: number, operator: '+' | '-'): Block {
  const carryIn = r.pick(['', ` ${operator} 1'b1`, ` ${operator} ${bit(r)}`, ` ${operator} ${bit(r)}`]);
  const sum = `a ${operator} b${carryIn}`;
  const body = [
    operands(r, width, operator === '+' ? '~a' : 'a'),
    r.oneIn(2)
      ? `wire [${width}:0] s = ${sum};`
      : `reg [${width}:0] s = 0; always @(posedge clk) s <= ${sum};`,
  ];
  return { kind: operator === '+' ? 'adder' : 'subtractor', body, results: [['s', width + 1]] };
}

/** An adder in two parts, whose middle carry goes on up the chain and also out to other logic. */
export function tappedAdder(r: Random, width: number): Block {
  const split = r.int(1, width - 1);
  const body = [
    operands(r, width, '~a'),
    `wire [${split}:0] low = a[${split - 1}:0] + b[${split - 1}:0] + ${bit(r)};`,
    `wire [${width - split}:0] high = a[${width - 1}:${split}] + b[${width - 1}:${split}] + low[${split}];`,
    `reg seen = 0; always @(posedge clk) if (low[${split}]) seen <= !seen;`,
  ];
  const results: Block['results'] = [
    ['low', split + 1],
    ['high', width - split + 1],
    ['seen', 1],
  ];
  return { kind: 'tapped_adder', body, results };
}

export function comparator(r: Random, width: number): Block {
  const order = (): string => r.pick(['<', '<=', '>', '>=']);
  const tests = [
    `a ${order()} b`,
    `$signed(a) ${order()} $signed(b)`,
    'a == b',
    `a ${order()} ${constant(r, width)}`,
  ];
  const body = [operands(r, width, 'a'), `wire [3:0] c = {${tests.join(', ')}};`];
  return { kind: 'comparator', body, results: [['c', 4]] };
}

/** A counter that is loaded near its end, so that its top bits move within a short test. */
export function counter(r: Random, width: number): Block {
  const up = r.oneIn(2);
  const body = [
    `reg [${width - 1}:0] count = ${constant(r, width)};`,
    `wire [${width}:0] next = count ${up ? '+' : '-'} ${r.pick(["1'b1", bit(r), slice(r, 2)])};`,
    `always @(${r.pick(['posedge', 'negedge'])} clk)`,
    `  if (&${slice(r, 4)}) count <= ${up ? '~' : ''}${slice(r, 2)};`,
    `  else ${r.oneIn(2) ? `if (${bit(r)}) ` : ''}count <= next;`,
    `wire wraps = next[${width}];`,
  ];
  return {
    kind: 'counter',
    body,
    results: [
      ['count', width],
      ['wraps', 1],
    ],
  };
}

export function multiplier(r: Random, limit: number): Block {
  const [a, b] = [r.int(2, limit), r.int(2, limit)];
  const cast = r.pick(['$signed', '$unsigned']);
  const body = [`wire [${a + b - 1}:0] product = ${cast}(${slice(r, a)}) * ${cast}(${slice(r, b)});`];
  return { kind: 'multiplier', body, results: [['product', a + b]] };
}

export function shifter(r: Random, width: number): Block {
  const shift = r.pick(['a << n', 'a >> n', '$signed(a) >>> n', '{a, a} >> n']);
  const body = [
    `wire [${width - 1}:0] a = ${slice(r, width)};`,
    `wire [4:0] n = ${slice(r, Math.ceil(Math.log2(width)))};`,
    `wire [${width - 1}:0] shifted = ${shift};`,
  ];
  return { kind: 'shifter', body, results: [['shifted', width]] };
}

/** Registers on a divided clock and on the second clock, with data that crosses between domains. */
export function clockDomains(r: Random): Block {
  const body = [
    'reg [1:0] divider = 0; always @(posedge clk) divider <= divider + 1;',
    // Reading p here would race with the edge that the divider makes.
    `reg [7:0] slow = ${constant(r, 8)}; always @(posedge divider[${r.int(0, 1)}]) slow <= slow + d;`,
    `reg [7:0] other = ${constant(r, 8)}; always @(posedge clk2) other <= {other[0], other[7:1]} ^ slow;`,
    `reg [3:0] back = 0; always @(negedge clk2) back <= other[5:2] ^ ${slice(r, 4)};`,
  ];
  return {
    kind: 'clocks',
    body,
    results: [
      ['slow', 8],
      ['other', 8],
      ['back', 4],
    ],
  };
}

/** A memory with contents, in the shape of one block RAM mode: 256x16, 512x8, 1024x4 or 2048x2. */
export function memory(r: Random, mode: number, writable: boolean): Block {
  const [width, addressWidth] = [16 >> mode, 8 + mode];
  const file = `contents${mode}.hex`;
  const words = Array.from({ length: 2 ** addressWidth }, () => `${r.int(0, 2 ** width - 1).toString(16)}\n`);
  const body = [
    `reg [${width - 1}:0] words [0:${words.length - 1}];`,
    `initial $readmemh("${file}", words);`,
    `reg [${width - 1}:0] word;`,
  ];
  let address = slice(r, addressWidth);
  if (writable) {
    // Each cycle moves p up by eight, so the second slice is the address written one cycle ago.
    const at = r.int(0, 40);
    address = `${bit(r)} ? ${address} : p[${at + 8} +: ${addressWidth}]`;
    const lanes = mode === 0 ? ['[4:0]', '[15:5]'] : [''];
    const clock = r.pick(['posedge clk', 'posedge clk2']);
    body.push(`wire [${width - 1}:0] data = ${slice(r, width)};`);
    for (const lane of lanes) {
      body.push(
        `always @(${clock}) if (${bit(r)}) words[p[${at} +: ${addressWidth}]]${lane} <= data${lane};`,
      );
    }
  }
  const edge = r.oneIn(4) ? 'negedge' : 'posedge';
  body.push(`always @(${edge} clk) ${r.oneIn(2) ? `if (${bit(r)} | d[0]) ` : ''}word <= words[${address}];`);
  return {
    kind: writable ? 'ram' : 'rom',
    body,
    results: [['word', width]],
    files: { [file]: words.join('') },
  };
}
