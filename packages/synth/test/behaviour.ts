import { lookup, rows } from '@weft/ir';
import fc from 'fast-check';
import { beforeEach, describe, expect, it } from 'vitest';
import { expectSameBehaviour, needIcarus } from './icarus.ts';
import { brief, count, synthesise } from './support.ts';

const words = (length, width) =>
  Array.from({ length }, (_, n) => (((n + 1) * 2654435761) >>> (32 - width)).toString(16)).join('\n');

const TRISTATES = `
  module pad (inout p, input e, input d, output q); assign p = e ? d : 1'bz; assign q = p; endmodule
  module top (input clk, input [3:0] s, input [3:0] d, inout [5:0] io, output [9:0] y, output [5:0] t);
    pad u (io[0], s[0], d[0], y[0]);
    assign io[1] = 1'bz, y[1] = io[1];
    assign io[2] = 1'b0 ? d[0] : 1'bz, y[2] = !io[2];
    assign io[3] = s[0] ? d[0] : s[1] ? d[1] : 1'bz, y[3] = io[3] ^ d[2];
    reg later = 1'bz; always @(posedge clk) if (s[2]) later <= s[3] ? d[3] : 1'bz;
    assign io[4] = later, y[4] = io[4];
    assign io[5] = s[1:0] == 0 ? d[0] : 1'bz;
    assign io[5] = s[1:0] == 1 ? d[1] : 1'bz;
    wire bus; assign bus = s[0] ? d[0] : 1'bz; assign bus = s[0] ? 1'bz : d[1];
    assign y[5] = bus, y[6] = s[2] & bus, y[9:7] = {io[5], s[1:0]};
    reg [1:0] chosen; always @* case (s[1:0]) 0: chosen = d[1:0]; 1: chosen = {1'bz, d[3]}; default: chosen = 2'bz; endcase
    assign t[1:0] = chosen, t[2] = 1'bz, t[3] = s[3] ? 1'b0 : 1'bz, t[4] = t[3];
    bufif0 (t[5], d[2], s[2]);
  endmodule`;

const ramShape = (k, width, depth, edges = ['posedge', 'posedge']) => `
  reg [${width - 1}:0] m${k} [0:${depth - 1}]; reg [${width - 1}:0] q${k};
  initial $readmemh("m${k}.hex", m${k});
  always @(${edges[0]} clk) if (we) m${k}[wa[${Math.log2(depth) - 1}:0]] <= d;
  always @(${edges[1]} clk) if (re) q${k} <= m${k}[ra[${Math.log2(depth) - 1}:0]];`;

describe('behaviour, by Icarus', () => {
  beforeEach(needIcarus);

  it.for(['top.v', 'top.sv'])('lowers every kind of tristate in %s', (file) => {
    const made = synthesise({ [file]: TRISTATES });
    expectSameBehaviour(made);
    const pads = rows(made.design.netlist.ports).map(({ net }) => net);
    expect(made.cells.filter(({ type, pins }) => type === '$_TBUF_' && !pads.includes(pins.Y))).toEqual([]);
  });

  it('infers block RAM of every width and edge, with its contents', () => {
    const shapes = [
      [16, 256],
      [8, 512],
      [4, 1024],
      [2, 2048],
      [8, 256, ['negedge', 'posedge']],
    ];
    const files = Object.fromEntries(shapes.map(([width, depth], k) => [`m${k}.hex`, words(depth, width)]));
    const made = synthesise({
      ...files,
      'top.v': `module top (input clk, we, re, input [10:0] wa, ra, input [15:0] d, output [37:0] q, output reg [15:0] b);
        ${shapes.map((shape, k) => ramShape(k, ...shape)).join('')}
        assign q = {q0, q1, q2, q3, q4};
        reg [15:0] bytes [0:255]; integer i; initial for (i = 0; i < 256; i = i + 1) bytes[i] = i * 259;
        always @(posedge clk) begin
          if (we) bytes[wa[7:0]][7:0] <= d[7:0];
          if (re) bytes[wa[7:0]][15:8] <= d[15:8];
          b <= bytes[ra[7:0]];
        end
      endmodule`,
    });
    expect(count(made.cells, 'SB_RAM40_4K')).toBe(6);
    expect(lookup(made.design.netlist.cells, 'm0_reg_0_0').type).toBe('SB_RAM40_4K');
    expectSameBehaviour(made, { cycles: 1500 });
  });

  it('uses DSP blocks, SPRAM and carry chains on an UltraPlus', () => {
    const made =
      synthesise(`module top (input clk, rst, we, input [15:0] a, b, output [31:0] p, output reg [31:0] sum, output reg [15:0] q);
      assign p = $signed(a) * $signed(b);
      always @(posedge clk) sum <= rst ? 0 : sum + a[11:0] * b[9:0];
      reg [15:0] big [0:16383]; wire [13:0] at = {a[3], {10{a[2]}}, a[2:0]};
      always @(posedge clk) if (we) big[at] <= b; else q <= big[at];
    endmodule`);
    expect(['SB_MAC16', 'SB_SPRAM'].map((type) => count(made.cells, type))).toEqual([2, 1]);
    expectSameBehaviour(made);
  });

  it('moves into a DSP block only the registers and sums that it can follow', () => {
    const made = synthesise(
      `module top (input clk, rst, e, input [15:0] a, b, output reg signed [31:0] late = 0, output reg signed [31:0] sum = 0,
          output reg [23:0] down = 0, output signed [32:0] wide);
        reg signed [31:0] early = 0, term = 0; reg [7:0] held = 0;
        always @(posedge clk) begin
          early <= $signed(a) * $signed(b[8:0]); late <= early;
          term <= $signed(a) * $signed(b[5:0]); sum <= sum + term;
          if (rst) down <= 0; else if (e) down <= down - held * b;
        end
        always @(posedge clk, posedge rst) if (rst) held <= 0; else if (!e) held <= a;
        assign wide = $signed(a) * $signed(b) + $signed({b, a});
      endmodule`,
    );
    expect(['SB_MAC16', 'SB_DFF'].map((type) => count(made.cells, type))).toEqual([4, 0]);
    expectSameBehaviour(made);
  });

  it('stays within -max_dsp and -max_bram, largest first', () => {
    const made = synthesise(
      `module top (input clk, we, input [7:0] a, b, output [15:0] p, output [11:0] r, output reg [7:0] x, y);
        assign p = a * b, r = a[5:0] * b[7:2];
        reg [7:0] little [0:15], wide [0:255];
        always @(posedge clk) if (we) begin little[a[3:0]] <= b; wide[a] <= b; end else begin x <= little[b[3:0]]; y <= wide[b]; end
      endmodule`,
      { maxDsp: 1, maxBram: 1 },
    );
    expect(count(made.cells, 'SB_MAC16')).toBe(1);
    expect(made.cells.filter(({ type }) => type === 'SB_RAM40_4K').map(({ name }) => name)).toEqual([
      'wide_reg_0_0',
    ]);
    expectSameBehaviour(made);
  });

  it('starts registers at their initial values, and set-type ones with none at 1', () => {
    const source = (start) => `module top (input clk, rst, e, input [3:0] d, output [11:0] q);
      reg [3:0] a = 4'b1010; reg [1:0] b ${start("2'b01")}, c ${start("2'b10")}, z = 2'b01; reg [1:0] n;
      initial n = 2'b11;
      always @(posedge clk) if (e) a <= a + d;
      always @(posedge clk or posedge rst) if (rst) b <= 2'b01; else if (e) b <= d[1:0];
      always @(posedge clk) if (rst) c <= 2'b10; else if (e) c <= d[3:2];
      always @(posedge clk or posedge rst) if (rst) z <= 2'b10; else z <= d[2:1];
      always @(posedge clk) n <= ~n;
      assign q = {a, b, c, z, n};
    endmodule`;
    expectSameBehaviour(synthesise(source(() => '')), { reference: source((value) => `= ${value}`) });
  });

  it('re-encodes state machines so that they run with no reset pulse', () => {
    const source = (first, second) => `module top (input clk, rst, input [1:0] d, output [3:0] y);
      reg [2:0] s ${first}, t ${second};
      always @(posedge clk) if (rst) s <= 5; else case (s) 5: if (d[0]) s <= 2; 2: s <= d[1] ? 3 : 5; 3: s <= 6; 6: s <= 5; endcase
      always @(posedge clk) if (d == 1) begin if (t == 1) t <= 4; else t <= 1; end else if (d == 2 && t == 4) t <= 7;
      assign y = {s == 5, s == 3, t == 0, t == 7};
    endmodule`;
    const made = synthesise(source('', ''));
    expect(made.messages.filter(({ id }) => id === 'Synth 1-17')).toHaveLength(2);
    expect(lookup(made.design.netlist.cells, 'FSM_onehot_s_reg[0]')).toBeDefined();
    expectSameBehaviour(made, { reference: source('= 5', '= 0') });
  });

  it('builds latches, ties undriven inputs low, and allows a shared loop counter', () => {
    const source = (tie) => `module gate (input a, clear, output y); assign y = clear ? 1'b0 : a; endmodule
      module top (input clk, input [3:0] d, output reg l, k, output reg [3:0] r, f, output y);
        integer i;
        always @* if (clk) l = d[0];
        always @* if (!clk) k = d[1];
        always @(posedge clk) for (i = 0; i < 4; i = i + 1) r[i] <= d[3-i];
        always @(d) for (i = 0; i < 4; i = i + 1) f[i] = ^(d >> i);
        gate g (.a(d[0]), .y(y)${tie});
      endmodule`;
    const made = synthesise(source(''));
    expect(made.messages.map((message) => brief(made, message)).sort()).toEqual([
      'Synth 1-11 Nothing drives g/clear. It reads as 0. @top.v:1',
      'Synth 1-14 Inferred a latch for k_reg. @top.v:5',
      'Synth 1-14 Inferred a latch for l_reg. @top.v:4',
    ]);
    expectSameBehaviour(made, { reference: source(", .clear(1'b0)") });
  });

  it('reads packages, structs, enums, interfaces and Verilog together', () => {
    const made = synthesise({
      'types.sv': `package types; typedef enum logic [1:0] {ADD, SUB, XOR, HOLD} op_t;
          typedef struct packed { op_t op; logic [3:0] value; } command_t; endpackage
        interface link; types::command_t command; modport sink (input command); endinterface`,
      'top.sv': `module unit import types::*; (input logic clk, link.sink in, output logic [3:0] total = 3);
          always_ff @(posedge clk) unique case (in.command.op)
            ADD: total <= total + in.command.value; SUB: total <= total - in.command.value;
            XOR: total <= total ^ in.command.value; default: ; endcase
        endmodule
        module top (input logic clk, input logic [5:0] d, output logic [3:0] q);
          link l (); assign l.command = d; logic [3:0] total;
          unit u (.clk, .in(l), .total); old #(4) o (total, q);
        endmodule`,
      'old.v':
        'module old #(parameter W = 1) (input [W-1:0] bit, output [W-1:0] do); assign do = ~bit; endmodule',
    });
    expect(lookup(made.design.netlist.cells, 'u/total_reg[3]').parent).toBe('u');
    expectSameBehaviour(made, {
      reference: `module top (input clk, input [5:0] d, output [3:0] q); reg [3:0] t = 3; assign q = ~t;
        always @(posedge clk) case (d[5:4]) 0: t <= t + d[3:0]; 1: t <= t - d[3:0]; 2: t <= t ^ d[3:0]; endcase endmodule`,
    });
  });

  it('fills what initial contents leave out with zeros', () => {
    const source = (
      fill,
    ) => `module top (input clk, input [3:0] a, output [3:0] y); integer i; reg [3:0] m [0:15];
      initial begin ${fill} $readmemh("m.hex", m, 0, 2); end assign y = m[a]; endmodule`;
    const made = synthesise({ 'top.v': source(''), 'm.hex': '9 b d' });
    expectSameBehaviour(made, { reference: source('for (i = 0; i < 16; i = i + 1) m[i] = 0;') });
  });

  it('follows a reference into another instance', () => {
    const source = `module inner (input a, b); wire secret = a ^ b; endmodule
      module top (input a, b, output y); inner u (a, b); assign y = u.secret; endmodule`;
    expectSameBehaviour(synthesise(source));
    expect(() => synthesise(source, { flattenHierarchy: 'none' })).toThrow(/none cannot be honoured/);
  });

  it('keeps the meaning of random expressions, in either language and at any setting', () => {
    const operand = fc.constantFrom('a', 'b', 'c', 'r0', 'r1', 'a[2:1]', "4'sd5", "6'd41", '$signed(a)');
    const { expression } = fc.letrec((tie) => ({
      expression: fc.oneof(
        { maxDepth: 3, withCrossShrink: true },
        operand,
        fc
          .tuple(
            tie('expression'),
            fc.constantFrom(...'+ - * & | ^ << >> >>> < >= == && ||'.split(' ')),
            tie('expression'),
          )
          .map((parts) => `(${parts.join(' ')})`),
        fc
          .tuple(fc.constantFrom(...'-~!&|^'), tie('expression'))
          .map(([operator, inner]) => `(${operator}${inner})`),
        fc
          .tuple(tie('expression'), tie('expression'), tie('expression'))
          .map(([s, x, y]) => `(${s} ? ${x} : ${y})`),
      ),
    }));
    const options = fc.record({
      flattenHierarchy: fc.constantFrom('rebuilt', 'none', 'full'),
      effortLevel: fc.constantFrom('med', 'quick'),
      area: fc.boolean(),
    });
    const expressions = fc.array(expression, { minLength: 6, maxLength: 6 });
    fc.assert(
      fc.property(expressions, fc.constantFrom('top.v', 'top.sv'), options, (e, file, settings) => {
        const source = `module inner (input [4:0] a, input signed [5:0] b, input c, input [5:0] r0, input signed [3:0] r1, output [7:0] x, y);
            assign x = ${e[0]}, y = ${e[1]};
          endmodule
          module top (input clk, rst, input [4:0] a, input signed [5:0] b, input c, output [7:0] x, y, output [9:0] r);
            reg [5:0] r0 = 6'd37; reg signed [3:0] r1 = -4'sd3; assign r = {r0, r1};
            inner u (a, b, c, r0, r1, x, y);
            always @(posedge clk) if (rst) r0 <= 6'd9; else if (${e[2]}) r0 <= ${e[3]};
            always @(posedge clk or posedge rst) if (rst) r1 <= 4'd6; else r1 <= ${e[4]} + ${e[5]} + x;
          endmodule`;
        expectSameBehaviour(synthesise({ [file]: source }, settings), { cycles: 100 });
      }),
      {
        numRuns: Number(process.env.WEFT_SYNTH_RUNS ?? 8),
        seed: Number(process.env.WEFT_SYNTH_SEED ?? 1),
        endOnFailure: true,
      },
    );
  });
});
