import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createDesign, lookup, rows } from '@weft/ir';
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
    await expectSameBehaviour(made, { cycles: 600 });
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

  const PRODUCTS = {
    ports: `input clk, input e, input rst, input [31:0] a, input [31:0] b, output [63:0] wide, output [31:0] plain,
      output reg [39:0] total = 0, output reg [35:0] piped = 0, output reg [23:0] started = 77, output [32:0] added,
      output [31:0] pre, output [15:0] kept`,
    body: `reg signed [17:0] x = 0, y = 0; reg signed [35:0] m = 0; reg [11:0] u = 5;
      wire signed [16:0] both = $signed(a[15:0]) + $signed(a[31:16]);
      (* use_dsp = "no" *) wire [15:0] logical = a[23:16] * b[23:16];
      assign wide = a * b, plain = $signed(a[15:0]) * $signed(b[15:0]), added = a[30:16] * b[30:16] + b;
      assign pre = both * $signed(b[14:0]), kept = logical;
      always @(posedge clk) begin
        if (rst) total <= 0; else if (e) total <= total + a[13:0] * b[13:0];
        if (e) begin x <= a; y <= b; end
        m <= x * y; piped <= rst ? 0 : m; u <= a; started <= u * b[11:0];
      end`,
  };

  test('builds products in DSP blocks, with their adders and registers', async () => {
    const made = synthesise(PRODUCTS);
    expect(made.ofType('DSP48E1')).toHaveLength(10);
    expect(made.ofType('FDRE').filter(({ name }) => /^(x|y|m|piped)_reg/.test(name))).toEqual([]);
    await expectSameBehaviour(made, { drive: { rst: seldom } });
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
    await expectSameBehaviour(made);
  });

  const SHIFTS = {
    ports: 'input clk, input e, input [7:0] d, input [5:0] at, output [6:0] q',
    body: `reg [8:0] short = 9'h1A5; reg [69:0] long = 70'h2F0123456789ABCDEF; reg [2:0] sync = 0;
      (* shreg_extract = "no" *) reg [4:0] plain = 3; (* srl_style = "srl" *) reg [3:0] bare = 9;
      reg [63:0] taps = 64'hFEDCBA9876543210; reg [7:0] tapped = 8'h5C;
      always @(posedge clk) begin
        if (e) begin short <= {short, ^d}; taps <= {taps, d[5]}; end
        sync <= {sync, d[0]}; plain <= {plain, &d[2:1]}; bare <= {bare, d[3]}; tapped <= {tapped, ^d[7:6]};
      end
      always @(negedge clk) long <= {long, ^d[4:0]};
      assign q = {short[8], long[69], sync[2], plain[4], bare[3], taps[at], tapped[7] ^ tapped[3]};`,
  };

  test('builds shift registers, but not from a synchroniser', async () => {
    const made = synthesise(SHIFTS);
    const names = made.ofType('SRL.*').map(({ name }) => name);
    expect(names.filter((name) => /_srl\d+$/.test(name) && !name.startsWith('tap'))).toEqual([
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

describe('the netlist', () => {
  const CLOCKED = `wire feedback, fast, slow, unused;
    localparam real MULTIPLIER = 10.125;
    MMCME2_BASE #(.CLKFBOUT_MULT_F(MULTIPLIER), .CLKIN1_PERIOD(1000.0 / 120), .CLKOUT0_DIVIDE_F(8), .CLKOUT1_DIVIDE(20.0),
      .CLKOUT1_PHASE(-90), .BANDWIDTH("HIGH"))
      mmcm (.CLKIN1(clk), .CLKFBIN(feedback), .CLKFBOUT(feedback), .CLKOUT0(fast), .CLKOUT1(slow), .RST(1'b0));
    reg [3:0] count; reg half, set;
    always @(posedge fast) count <= count + d;
    always @(posedge clk) half <= !half;
    always @(posedge half, posedge d) if (d) set <= 1; else set <= count[3];
    assign q = {slow, set};`;

  test.for([
    ['verilog', ''],
    ['systemverilog', ''],
    ['systemverilog', 'with a reference across the hierarchy'],
  ] as const)("has Vivado's names, buffers and MMCM settings, from %s %s", ([language, reference]) => {
    const { design, ofType, messages } = synthesise({
      language,
      ports: 'input clk, input d, output [1:0] q, output seen',
      body: `${CLOCKED} inner u (d); assign seen = ${reference ? 'u.inverse' : '!d'};`,
      modules: 'module inner (input a); wire inverse = !a; endmodule',
    });
    const cell = (name: string) => lookup(design.netlist.cells, name);
    expect(cell('mmcm')).toMatchObject({
      type: 'MMCME2_BASE',
      params: {
        CLKFBOUT_MULT_F: '10.125000',
        CLKIN1_PERIOD: '8.333333',
        CLKOUT0_DIVIDE_F: '8.000000',
        CLKOUT1_DIVIDE: "32'h00000014",
        CLKOUT1_PHASE: '-90.000000',
        BANDWIDTH: 'HIGH',
      },
      pins: { CLKIN1: 'clk_IBUF', CLKFBIN: 'feedback', CLKFBOUT: 'feedback' },
    });
    expect(cell('mmcm')?.pins.PWRDWN ?? '<const0>').toBe('<const0>');
    expect(
      ofType('BUFG')
        .map(({ pins }) => pins.I)
        .sort(),
    ).toEqual(['clk_IBUF', 'fast', 'half', 'q_OBUF[1]']);
    expect(cell('count_reg[3]')).toMatchObject({ params: { INIT: "1'h0" }, pins: { C: 'fast_BUFG' } });
    expect(cell('set_reg')).toMatchObject({ type: 'FDPE', params: { INIT: "1'h1" } });
    expect(rows(design.netlist.instances).map(({ name }) => name)).not.toContain('mmcm');
    expect(messages.filter(({ severity }) => severity !== 'INFO')).toEqual([]);
  });

  test.for(['verilog', 'systemverilog'] as const)(
    "prefers the user's module to a primitive, in %s",
    (language) => {
      const { cells } = synthesise({
        language,
        ports: 'input clk, input a, input b, output y, output z, output reg q',
        body: 'INV u (.I(a), .O(y)); FDRE v (a, b, z); always @(posedge clk) q <= b;',
        modules: `module INV (input I, output O); assign O = I; endmodule
        module FDRE (input a, b, output y); assign y = a ^ b; endmodule`,
      });
      expect(cells.filter(({ type }) => !type.includes('BUF')).map(({ type }) => type)).toEqual([
        'FDRE',
        'LUT2',
      ]);
    },
  );

  test('takes an empty module for the primitive that it declares', () => {
    const { ofType } = synthesise({
      ports: 'input a, output y',
      body: 'PLLE2_BASE #(.CLKFBOUT_MULT(9)) u (.CLKIN1(a), .LOCKED(y));',
      modules:
        'module PLLE2_BASE (CLKIN1, LOCKED); parameter CLKFBOUT_MULT = 5; input CLKIN1; output LOCKED; endmodule',
    });
    expect(ofType('PLLE2_BASE')).toMatchObject([{ params: { CLKFBOUT_MULT: "32'h00000009" } }]);
  });

  test('finds primitives that only an included file names, and obeys the attributes for buffers', () => {
    const { design, cells, ofType } = synthesise({
      ports: `(* CLOCK_BUFFER_TYPE = "none" *) input clk, (* clock_buffer_type = "BUFH" *) input clk2,
        (* IO_BUFFER_TYPE = "none" *) input d, input p, input n, input key, inout [53:0] mio, output reg [2:0] q`,
      body: `wire pair; wire [3:0] fclk;
        \`include "pads.vh"
        always @(posedge clk) q[0] <= d;
        always @(posedge clk2) q[1] <= pair;
        always @(posedge fclk[0]) q[2] <= key;`,
      files: {
        'pads.vh':
          'IBUFGDS u (.I(p), .IB(n), .O(pair)); PULLUP up (key); PS7 ps (.MIO(mio), .FCLKCLK(fclk));\n',
      },
    });
    expect(ofType('BUF.*').map(({ name }) => name)).toEqual(['clk2_IBUF_BUFH_inst', 'fclk_BUFG[0]_inst']);
    expect(ofType('IBUF.*').map(({ pins }) => pins.I)).toEqual(['clk2', 'clk', 'key', 'p']);
    expect(ofType('IOBUF')).toEqual([]);
    expect(cells.find(({ name }) => name === 'up')?.pins.O).toBe(lookup(design.netlist.ports, 'key')?.net);
  });

  test('turns a control of few registers into logic, unless they are at a port', () => {
    const source = {
      ports: 'input clk, input [3:0] e, input [7:0] d, output y, output reg q',
      body: `reg lone; reg [7:0] bus; assign y = ^{lone, bus};
        always @(posedge clk) begin if (e[0]) lone <= ^d; if (e[1]) bus <= ~d; if (e[2]) q <= &d; end`,
    };
    const enables = (options = {}) =>
      new Set(
        synthesise(source, options)
          .ofType('FDRE')
          .map(({ pins }) => pins.CE),
      );
    expect(enables()).toEqual(new Set(['<const1>', 'e_IBUF[1]', 'e_IBUF[2]']));
    expect(enables({ controlSetOptThreshold: 0 })).toEqual(new Set(range(3).map((k) => `e_IBUF[${k}]`)));
  });

  test('links its own Verilog netlist to the same cells', () => {
    const { design, folder, run, cells } = synthesise({
      ports: 'input clk, input d, output [1:0] q',
      body: CLOCKED,
    });
    run(design, 'write_verilog', { file: 'gates.v' });
    const file = join(folder, 'gates.v');
    writeFileSync(file, readFileSync(file, 'utf8').replace(/\bIBUF /, 'IBUFG '));
    const linked = run(createDesign({ sources: [{ path: file, language: 'verilog' }] }), 'link_design', {
      part: design.part,
    });
    const outline = (all: typeof cells) => all.map(({ name, type, params }) => ({ name, type, params }));
    expect(outline(rows(linked.netlist.cells))).toEqual(outline(cells));
  });

  test.for([
    ['XC7 2-1', 'IBUF u (.I(a), .O(y)); assign z = !a;'],
    ['XC7 2-3', 'ODDR2 u (.C0(a), .C1(b), .D0(1), .D1(0), .Q(y)); assign z = 0;'],
    ['Synth 1-1', 'MMCME2_BASE #(.CLKFBOUT_MULT(5)) u (.CLKIN1(a), .LOCKED(y)); assign z = 0;'],
  ])('is refused with %s for %s', ([id, body]) => {
    const attempt = () => synthesise({ ports: 'input a, input b, output y, output z', body });
    expect(attempt).toThrow(expect.objectContaining({ id, location: expect.objectContaining({ line: 2 }) }));
  });
});
