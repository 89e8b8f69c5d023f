import { type Cell, CONST1, lookup, paramBits } from '@weft/ir';
import { xc7 } from '@weft/xc7';
import { beforeEach, describe, expect, test } from 'vitest';
import { Random } from '../support/random.ts';
import { needTools, XC7_CELL_MODELS } from '../support/tools.ts';
import { expectSameBehaviour, synthesise } from './support/netlist.ts';

const range = (length: number) => Array.from({ length }, (_, n) => n);
const seldom = (_: number, random: Random) => Number(random.oneIn(20));
const words = (count: number, width: number) => {
  const random = new Random(`${count} ${width}`);
  return range(count)
    .map(() => BigInt(`0b${random.bits(width)}`).toString(16))
    .join('\n');
};
const NATIVE =
  /^(LUT[1-6]|FD[RSCP]E|LD[CP]E|CARRY4|MUXF[78]|SRL16E|SRLC32E|RAM(32|64|128)X1[SD]|[IO]BUF|BUFG)$/;

describe('inference, by Icarus', () => {
  beforeEach((context) => needTools(context, ['iverilog', 'vvp', XC7_CELL_MODELS]));

  test('builds sums and comparisons of every width and sign', async () => {
    const random = new Random('arithmetic');
    const operand = (name: string, width: number, signed: boolean) =>
      signed ? `$signed(${name}[${width - 1}:0])` : `${name}[${width - 1}:0]`;
    const comparisons = [1, 3, 12, 13, 14, 33, 40].flatMap((width) =>
      ['<', '<=', '>', '>='].flatMap((operator) => {
        const signed = random.oneIn(2);
        const [a, b] = [operand('a', width, signed), operand('near', random.oneIn(3) ? 5 : width, signed)];
        const constant = `${width}'${signed ? 's' : ''}b${random.bits(width)}`;
        return [`${a} ${operator} ${b}`, `${a} ${operator} ${constant}`];
      }),
    );
    comparisons.push('a[9:0] - 100 < b[9:0]', 'a[7:0] + b[7:0] + 3 >= 300', '$signed(a[5:0]) - 7 > -20');
    const made = synthesise({
      ports: `input [39:0] a, input [39:0] b, input s, output [${comparisons.length - 1}:0] c, output [40:0] sum,
        output [19:0] either, output [17:0] three, output [12:0] less, output [8:0] negative, output [3:0] tiny`,
      body: `wire [39:0] near = s ? b : a ^ (b[6] << b[5:0]);
        assign c = {${comparisons}};
        assign sum = a + b + s, either = s ? a[18:0] - b[18:0] : a[18:0] + b[18:0];
        assign three = a[15:0] + b[15:0] + a[31:16], less = $signed(a[11:0]) - 1, negative = -b[8:0];
        assign tiny = a[3:0] + b[3:0];`,
    });
    expect(made.ofType('CARRY4').length).toBeGreaterThan(20);
    await expectSameBehaviour(made, { cycles: 300 });
  });

  test('builds every kind of register and latch, with its initial value', async () => {
    const kinds = [
      'always @(posedge clk) if (rst) R <= 0; else if (e) R <= d;',
      'always @(posedge clk) if (e) R <= rst ? 15 : ~d;',
      'always @(negedge clk) if (!rst) R <= R + d; else R <= 5;',
      'always @(posedge clk, posedge rst) if (rst) R <= 9; else if (!e) R <= d;',
      'always @(negedge clk, negedge low) if (!low) R <= 3; else R <= d;',
      'always @(posedge clk, posedge rst, posedge set) if (rst) R <= 0; else if (set) R <= 15; else R <= d;',
      'always @* if (clk2) R <= d;',
      'always @* if (rst) R <= 6; else if (!clk) R <= held;',
    ];
    const made = synthesise({
      ports: `input clk, input clk2, input rst, input e, input [3:0] d, output [${4 * kinds.length - 1}:0] q`,
      body: `wire low = !rst; reg set = 0; reg [3:0] held = 0;
        always @(posedge clk2) begin set <= &d && !rst; held <= d; end
        ${kinds.map((kind, k) => `reg [3:0] r${k} = 10; ${kind.replace(/\bR\b/g, `r${k}`)}`).join('\n')}
        assign q = {${kinds.map((_, k) => `r${k}`)}};`,
    });
    for (const type of ['FDRE', 'FDSE', 'FDCE', 'FDPE', 'LDCE', 'LDPE'])
      expect(made.ofType(type)).not.toEqual([]);
    expect(made.cells.filter(({ type }) => !NATIVE.test(type))).toEqual([]);
    await expectSameBehaviour(made, { drive: { rst: seldom, d: (_, random) => random.int(0, 14) } });
  });

  test('builds block RAM of each shape and write mode, with its contents', async () => {
    const memories = [
      [1, 16384, 'if (we) M[A] <= d; Q <= M[B];'],
      [4, 4096, 'if (e) begin if (we) M[A] <= d; Q <= M[A]; end'],
      [9, 2048, 'if (we) begin M[A] <= d; Q <= d; end else Q <= M[A];'],
      [18, 1024, 'if (we) M[A] <= d; else Q <= M[A];'],
      [36, 512, "if (we) M[A] <= d; if (e) Q <= rst ? 36'h987654321 : M[B];"],
      [36, 1024, "if (we) M[A] <= d; if (e) Q <= rst ? 36'hA5C3F0961 : M[B];"],
      [72, 512, "if (we) M[A] <= d; if (e) Q <= rst ? 72'hFEDCBA9876543210A5 : M[B];"],
      [
        32,
        1024,
        `${range(4)
          .map((n) => `if (d[${40 + n}]) M[A][${8 * n} +: 8] <= d[${8 * n} +: 8];`)
          .join('')} Q <= M[A];`,
      ],
      [8, 2048, 'if (e) Q <= M[B];'],
    ] as const;
    const declare = ([width, depth, action]: (typeof memories)[number], k: number) => {
      const names = { M: `m${k}`, Q: `r${k}`, A: `(a % ${depth})`, B: `(b % ${depth})` };
      return `reg [${width - 1}:0] m${k} [0:${depth - 1}]; reg [${width - 1}:0] r${k} = 72'h6B1234567890ABCDEF;
        initial $readmemh("m${k}.hex", m${k}); assign q${k} = r${k};
        always @(posedge clk) begin ${action.replace(/\b[MQAB]\b/g, (key) => names[key as 'M'])} end`;
    };
    const made = synthesise({
      ports: `input clk, input we, input e, input rst, input [13:0] a, input [13:0] b, input [71:0] d,
        ${memories.map(([width], k) => `output [${width - 1}:0] q${k}`)}`,
      body: memories.map(declare).join('\n'),
      files: Object.fromEntries(memories.map(([width, depth], k) => [`m${k}.hex`, words(depth, width)])),
    });
    expect(made.ofType('RAMB18E1|RAMB36E1').map(({ name }) => name)).toEqual(
      range(9).map((k) => `m${k}_reg_0_0`),
    );
    expect(new Set(made.ofType('RAMB.*').map(({ type, params }) => type + params.RAM_MODE)).size).toBe(4);
    // Half of the addresses are among a few, so that what is written is read.
    const address = (_: number, random: Random) => random.int(0, random.oneIn(2) ? 3 : 16383);
    await expectSameBehaviour(made, { cycles: 400, drive: { a: address, b: address, rst: seldom } });
  });

  test('builds a block RAM that two clocks read and write', async () => {
    const made = synthesise({
      ports:
        'input clk, input clk2, input [1:0] we, input [3:0] a, input [31:0] d, output reg [15:0] p = 0, output reg [15:0] q = 0',
      body: `reg [15:0] m [0:1023]; initial $readmemh("m.hex", m); wire [9:0] at = {a[3], d[0] & a[2], d[1] & a[2], {7{a[0]}}};
        always @(posedge clk) begin if (we[0]) m[at] <= d[15:0]; p <= m[at]; end
        always @(posedge clk2) begin if (we[1]) m[~at] <= d[31:16]; q <= m[~at]; end`,
      files: { 'm.hex': words(1024, 16) },
    });
    expect(made.ofType('RAM.*')).toMatchObject([
      { params: { WRITE_MODE_A: 'READ_FIRST', WRITE_MODE_B: 'READ_FIRST' } },
    ]);
    await expectSameBehaviour(made, { cycles: 100 });
  });

  test('builds LUT RAM, and keeps to -max_bram and RAM_STYLE', async () => {
    const memory = (name: string, width: number, depth: number, style = '') =>
      `${style && `(* ram_style = "${style}" *)`} reg [${width - 1}:0] ${name} [0:${depth - 1}];
      initial $readmemh("${depth}.hex", ${name}); always @(posedge clk) if (we) ${name}[a % ${depth}] <= d;`;
    const made = synthesise(
      {
        ports:
          'input clk, input we, input [11:0] a, input [11:0] b, input [7:0] d, output [35:0] y, output reg [11:0] q',
        body: `${memory('file', 8, 32)} ${memory('one', 2, 256)} ${memory('two', 2, 128)} ${memory('mid', 4, 64, 'block')}
          ${memory('flops', 4, 4, 'registers')} ${memory('big', 8, 2048)} ${memory('lesser', 4, 512, 'block')}
          assign y = {file[b % 32], file[b >> 7], one[a % 256], two[a % 128], two[b % 128], mid[b % 64], flops[b % 4]};
          always @(posedge clk) q <= {big[b % 2048], lesser[b % 512]};`,
        files: Object.fromEntries([4, 32, 64, 128, 256, 512, 2048].map((n) => [`${n}.hex`, words(n, 2)])),
      },
      { maxBram: 1 },
    );
    expect(made.ofType('RAMB.*').map(({ name }) => name)).toEqual(['big_reg_0_0']);
    for (const type of ['RAM32M', 'RAM64M', 'RAM256X1S']) expect(made.ofType(type)).not.toEqual([]);
    expect(made.ofType('FDRE').filter(({ name }) => name.startsWith('flops_reg['))).toHaveLength(16);
    expect(made.messages.filter(({ id }) => id === 'XC7 2-4')).toMatchObject([
      { text: expect.stringContaining("'mid' cannot have the style 'block'"), location: { line: 5 } },
    ]);
    const address = (_: number, random: Random) => random.int(0, random.oneIn(2) ? 3 : 4095);
    await expectSameBehaviour(made, { drive: { a: address, b: address } });
  });

  // Each case has the signed inputs `a`, `b` and `c`, and gives `y`. `R(e, r, x, v)` is `if (r) x <= 0; else if (e) x <= v`.
  // After it come the settings of its DSPs that are not 0.
  const PRODUCTS = [
    ['assign y = $unsigned(a) * $unsigned(c[23:0]);', '; Z=5'],
    ['reg [39:0] t = 0; R(e, rst, t, t + a[13:0] * b[13:0]) assign y = t;', 'P=1 Z=2'],
    [
      `reg signed [17:0] p = 0, q = 0, r = 0, s = 0; reg signed [35:0] m = 0; reg signed [39:0] k = 0, t = 0;
      R(e, rst, p, a) R(!f, rst, q, p) R(1, 0, r, b) R(f, 0, s, r) R(f, !e, m, q * s) R(e, 0, k, c) R(1, rst, t, k - m)
      assign y = t;`,
      'A=2 B=2 C=1 M=1 P=1 Z=3',
    ],
    // Yosys's model starts the D register only if there is a C register.
    [
      `reg signed [17:0] p = 0, q = 0; reg signed [18:0] s = 0; R(e, 0, p, a) R(f, rst, q, c) R(1, rst, s, q - p)
      reg signed [39:0] k = 0; R(1, 0, k, ~c) wire signed [39:0] t = s * b - k; assign y = t;`,
      'A=1 AD=1 C=1 D=1 DPORT Z=3',
    ],
    [
      `reg signed [39:0] s = 0, t = 0; R(e, 0, s, a * b) R(e, 0, t, s + a * $signed(c[9:0])) assign y = t;`,
      'P=1; P=1 Z=1',
    ],
    ['reg [23:0] t = 0; always @(posedge clk) if (e) t <= rst ? 0 : a[11:0] * b[11:0]; assign y = t;', 'P=1'],
    // A DSP can follow none of the rest whole.
    ['reg [23:0] t = 77; R(1, 0, t, a[12:1] * b[11:0]) assign y = t;', ''],
    ['reg [23:0] t = 0; always @(posedge clk) t <= rst ? 5 : a[13:2] * b[11:0]; assign y = t;', ''],
    ['wire signed [17:0] s = a + b; assign y = s * $signed(c[11:0]);', ''],
    ['wire [16:0] s = a[15:0] - b[15:0]; assign y = s * c[11:0];', ''],
    ['wire signed [19:0] m = a * $signed(c[29:20]); wire signed [39:0] t = m + c; assign y = t;', ''],
    ['wire [35:0] m = a * $signed(c[37:20]); wire [39:0] t = m + c; assign y = t;', ''],
    ['reg signed [17:0] p = 0, q = 0; R(1, rst, p, c) R(1, f, q, p) assign y = q * b;', 'A=1'],
    [
      `reg signed [17:0] p = 0; reg signed [35:0] t = 0; always @(negedge clk) p <= c[19:2]; R(1, 0, t, p * b)
      assign y = t;`,
      'P=1',
    ],
    ['(* use_dsp = "no" *) wire [11:0] m = a[5:0] * b[5:0]; assign y = m;', 'none'],
  ];

  test('builds products in DSP blocks, with the adders and registers that those can follow', async () => {
    const register = /R\((.*?), (.*?), (.*?), (.*?\)?)\)/g;
    const made = synthesise({
      ports: `input clk, input e, input f, input rst, input [63:0] d, ${PRODUCTS.map((_, k) => `output [47:0] y${k}`)}`,
      body: `wire [127:0] w = {d, d};
        ${PRODUCTS.map((_, k) => `m${k} u${k} (clk, e, f, rst, w[${k} +: 18], w[${k + 18} +: 18], w[${k + 36} +: 40], y${k});`).join('\n')}`,
      modules: PRODUCTS.map(
        (
          [body],
          k,
        ) => `module m${k} (input clk, e, f, rst, input signed [17:0] a, b, input signed [39:0] c, output [47:0] y);
        ${body.replace(register, 'always @(posedge clk) if ($2) $3 <= 0; else if ($1) $3 <= $4;')}\nendmodule`,
      ).join('\n'),
    });
    const settings = (cell: Cell) => {
      const z = [4, 5, 6].reduce(
        (sum, bit) => sum + (+(cell.pins[`OPMODE[${bit}]`] === CONST1) << (bit - 4)),
        0,
      );
      const stages = ['A', 'AD', 'B', 'C', 'D', 'M', 'P'].map(
        (stage) => `${stage}=${paramBits(cell, `${stage}REG`)}`,
      );
      const all = [...stages, ...(cell.params.USE_DPORT === 'TRUE' ? ['DPORT'] : []), `Z=${z}`];
      return all.filter((entry) => !entry.endsWith('=0')).join(' ');
    };
    const dsps = made.ofType('DSP48E1');
    const expected = PRODUCTS.flatMap(([, text]) => (text === 'none' ? [] : text.split('; ')));
    expect(dsps.map(settings).sort()).toEqual(expected.sort());
    await expectSameBehaviour(made, { cycles: 100, drive: { rst: seldom } });
  });

  test('builds the products beyond -max_dsp in logic', async () => {
    const made = synthesise(
      {
        ports: 'input [11:0] a, input [11:0] b, output [23:0] large_, output [11:0] small_',
        body: 'assign large_ = a * b, small_ = $signed(a[5:0]) * $signed(b[11:6]);',
      },
      { maxDsp: 1 },
    );
    expect(made.ofType('DSP48E1')).toHaveLength(1);
    await expectSameBehaviour(made, { cycles: 60 });
  });

  const SHIFTS = {
    ports: 'input clk, input e, input [7:0] d, input [5:0] at, output [7:0] q',
    body: `reg [15:0] shared = 16'h1234; always @(posedge clk) shared <= {shared, d[6] & d[4]};
      reg [8:0] short = 9'h1A5; reg [69:0] long = 70'h2F0123456789ABCDEF; reg [2:0] sync = 0;
      (* shreg_extract = "no" *) reg [4:0] plain = 3; (* srl_style = "srl" *) reg [3:0] bare = 9;
      reg [63:0] taps = 64'hFEDCBA9876543210; reg [7:0] tapped = 8'h5C;
      always @(posedge clk) begin
        if (e) begin short <= {short, ^d}; taps <= {taps, d[5]}; end
        sync <= {sync, d[0]}; plain <= {plain, &d[2:1]}; bare <= {bare, d[3]}; tapped <= {tapped, ^d[7:6]};
      end
      always @(negedge clk) long <= {long, ^d[4:0]};
      assign q = {shared[at[3:0]] ^ shared[7], short[8], long[69], sync[2], plain[4], bare[3], taps[at], tapped[7] ^ tapped[3]};`,
  };

  test('builds shift registers, but not from a synchroniser', async () => {
    const made = synthesise(SHIFTS);
    const names = made.ofType('SRL.*').map(({ name }) => name);
    expect(names.filter((name) => /_srl\d+$/.test(name) && !/^(tap|shared)/.test(name))).toEqual([
      'bare_reg[3]_srl4',
      'long_reg[31]_srl32',
      'long_reg[63]_srl32',
      'long_reg[68]_srl5',
      'short_reg[7]_srl8',
    ]);
    expect(made.ofType('FDRE').filter(({ name }) => name.startsWith('taps'))).toEqual([]);
    await expectSameBehaviour(made);
    expect(synthesise(SHIFTS, { noSrlextract: true }).ofType('SRL.*')).toEqual([]);
  });

  test('joins LUTs with the wide multiplexers, and stays right under every optimisation', async () => {
    const made = synthesise({
      ports: 'input [63:0] d, input [3:0] s, output [3:0] y, output [7:0] sum',
      body: "assign y = {d[s], !d[16 + s[2:0]], d[32 +: 16] >> s & 1 ? 1'b1 : 1'b0, d[48 + s[2:0]]}, sum = d[7:0] + d[15:8];",
    });
    expect(made.ofType('MUXF[78]')).not.toEqual([]);
    await expectSameBehaviour(made, { optimise: { directive: 'ExploreSequentialArea' } });
  });

  test('buffers tristates, constants, and ports that only pass through', async () => {
    const made = synthesise({
      ports: 'input [3:0] d, input [1:0] e, input idle, inout [2:0] io, output [1:0] t, output [5:0] y',
      body: `assign io[1:0] = e[0] & e[1] ? d[1:0] : 2'bz, io[2] = e[1] ? 1'bz : 1'b0;
        assign t = {e[0] ? d[2] : 1'bz, 1'bz}, y = {io[1:0], !io[2], d[3], 2'b10};`,
    });
    const buffers = made.ofType('I?O?BUFT?').map(({ name, type }) => `${type} ${name}`);
    expect(buffers).toEqual(expect.arrayContaining(['IOBUF io_IOBUF[0]_inst', 'OBUFT t_OBUFT[0]_inst']));
    expect(buffers).toHaveLength(6 + 3 + 2 + 6);
    // One LUT serves both bits of the bus, and one inverts each of e[0] and io[2].
    expect(made.ofType('LUT.')).toHaveLength(3);
    await expectSameBehaviour(made);
  });

  test('retargets older primitives to native ones that behave as their models do', async () => {
    const [address, shift] = ['.A0(a[0]), .A1(a[1]), .A2(a[2]), .A3(a[3])', '.CLK(clk), .D(d[0])'];
    const ram = `${address}, .WCLK(clk), .WE(e)`;
    const flop = '.C(clk), .D(d[0]), .Q(Y)';
    const instances = [
      'INV u (Y, d[0])',
      'MUXF5 u (.I0(d[0]), .I1(d[1]), .S(e), .O(Y))',
      'MULT_AND u (Y, d[0], d[1])',
      "AND2B1L #(.IS_SRI_INVERTED(1'b1)) u (.DI(d[0]), .SRI(d[1]), .O(Y))",
      'OR2L u (.DI(d[0]), .SRI(d[1]), .O(Y))',
      `ROM16X1 #(.INIT(16'hA5C3)) u (${address}, .O(Y))`,
      `ROM128X1 #(.INIT(128'h${words(1, 128)})) u (${address}, .A4(a[4]), .A5(a[5]), .A6(a[6]), .O(Y))`,
      `ROM256X1 #(.INIT(256'h${words(1, 256)})) u (${address}, .A4(a[4]), .A5(a[5]), .A6(a[6]), .A7(a[7]), .O(Y))`,
      `FDRE #(.IS_D_INVERTED(1'b1), .IS_R_INVERTED(1'b1)) u (${flop}, .CE(e), .R(!rst))`,
      'FDSE u (.C(!clk), .D(d[1]), .Q(Y), .CE(e), .S(rst))',
      `FDPE_1 u (${flop}, .CE(e), .PRE(rst))`,
      `FDRSE u (${flop}, .CE(e), .R(rst), .S(d[1] & d[2]))`,
      `FDCPE #(.INIT(1'b1)) u (${flop}, .CE(e), .CLR(rst), .PRE(set))`,
      `SRL16 #(.INIT(16'h1234)) u (${address}, ${shift}, .Q(Y))`,
      `SRLC16E #(.INIT(16'h8765)) u (${address}, ${shift}, .CE(e), .Q(Y), .Q15(Y))`,
      `CFGLUT5 #(.INIT(32'h89ABCDEF)) u (${range(5).map((k) => `.I${k}(a[${k}])`)}, .CLK(clk), .CE(e), .CDI(d[0]), .O5(Y), .O6(Y), .CDO(Y))`,
      `RAM16X1S #(.INIT(16'h5A0F)) u (${ram}, .D(d[0]), .O(Y))`,
      `RAM32X1S_1 #(.INIT(32'h13579BDF)) u (${ram}, .A4(a[4]), .D(d[0]), .O(Y))`,
      `RAM16X1D #(.INIT(16'hC33C)) u (${ram}, ${range(4).map((k) => `.DPRA${k}(a[${4 + k}])`)}, .D(d[0]), .SPO(Y), .DPO(Y))`,
      `RAM16X2S #(.INIT_00(16'h00FF), .INIT_01(16'h0FF0)) u (${ram}, .D0(d[0]), .D1(d[1]), .O0(Y), .O1(Y))`,
      'FD u (Y, clk, d[2])',
      'FDS u (.C(clk), .D(d[3]), .S(rst), .Q(Y))',
      'LD_1 u (.G(clk), .D(e), .Q(Y))',
      'LUT2_D #(.INIT(6)) u (.I0(d[0]), .I1(d[1]), .O(Y), .LO(Y))',
      'BUF u (Y, d[3])',
    ];
    let used = 0;
    const body = instances.map(
      (text, k) => `${text.replace(' u (', ` u${k} (`).replace(/\bY\b/g, () => `y[${used++}]`)};`,
    );
    const made = synthesise({
      ports: `input clk, input rst, input set, input e, input [7:0] a, input [7:0] d, output [${used - 1}:0] y, output [6:0] sum`,
      body: `${body.join('\n')} wire [6:0] c; VCC one (c[0]); assign sum[6] = c[6];
        ${range(6)
          .map(
            (k) =>
              `MUXCY m${k} (.O(c[${k + 1}]), .CI(c[${k}]), .DI(a[${k}]), .S(d[${k}])); XORCY x${k} (sum[${k}], c[${k}], d[${k}]);`,
          )
          .join('\n')}`,
      models: `module FD (output reg Q = 0, input C, D); always @(posedge C) Q <= D; endmodule
        module FDS (output reg Q = 1, input C, D, S); always @(posedge C) Q <= S | D; endmodule
        module LD_1 (output reg Q = 0, input D, G); always @* if (!G) Q <= D; endmodule
        module LUT2_D #(parameter [3:0] INIT = 0) (output LO, O, input I0, I1); assign O = INIT[{I1, I0}], LO = O; endmodule
        module BUF (output O, input I); assign O = I; endmodule`,
    });
    expect(made.cells.filter(({ type }) => !NATIVE.test(type))).toEqual([]);
    expect(made.ofType('CARRY4')).toHaveLength(2);
    const cell = (name: string) => lookup(made.design.netlist.cells, name);
    expect(cell('u21')).toMatchObject({ type: 'FDSE', properties: { XILINX_LEGACY_PRIM: { value: 'FDS' } } });
    expect(cell('u9')).toMatchObject({ params: { IS_C_INVERTED: "1'h1" }, pins: { C: 'clk_IBUF_BUFG' } });
    expect(xc7.findPart(made.design.part)?.retarget?.(made.design)).toBe(made.design);
    const every = (period: number, phase: number) => (cycle: number) => Number(cycle % period === phase);
    await expectSameBehaviour(made, { drive: { rst: every(14, 5), set: every(14, 11) } });
  });
});
