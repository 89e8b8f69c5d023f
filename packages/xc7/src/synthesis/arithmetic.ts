import type { YosysShell } from '@weft/device';

const DSP_SIZES =
  'A_MAXWIDTH=25 B_MAXWIDTH=18 A_MAXWIDTH_PARTIAL=18 A_MINWIDTH=2 B_MINWIDTH=2 Y_MINWIDTH=9 SIGNEDONLY=1 NAME=$__MUL25X18';

/** `capacity` is that of the part, and `most` the user's limit on what is inferred. */
export function mapMultipliers(yosys: YosysShell, capacity: number, most: number): void {
  if (most === 0 || yosys.count('t:$mul') === 0) return;
  const defines = DSP_SIZES.replace(/\S+/g, '-D DSP_$&');
  // Memories claim their read registers first, or the multipliers would.
  yosys.run('memory_dff', 'wreduce t:$mul', 'select -set instantiated t:DSP48E1');
  const limit = Math.min(most, capacity - yosys.count('t:DSP48E1'));
  yosys.mapWithin(limit, 't:$mul', 't:DSP48E1', (selection) =>
    yosys.run(`techmap -map +/mul2dsp.v -map +/xilinx/xc7_dsp_map.v ${defines} ${selection}`),
  );
  yosys.run(
    'opt_expr -fine a:mul2dsp',
    'wreduce a:mul2dsp',
    'setattr -unset mul2dsp',
    'xilinx_dsp -family xc7 t:* @instantiated %d',
    'chtype -map $__soft_mul $mul',
  );
}

/** Two bits of each operand to a stage of the chain, so that its two functions can share a LUT site. */
export function mapComparisons(yosys: YosysShell): void {
  const comparisons = 't:$lt t:$le t:$gt t:$ge';
  if (yosys.count(comparisons) > 0) yosys.run(`techmap -map +/cmp2lcu.v -D LUT_WIDTH=5 ${comparisons}`);
}

/** Shorter chains than this are faster and no larger in LUTs. */
const MIN_CHAIN = 5;

export const CARRY_MAP = `module \\$__CHAIN (S, DI, CI, O, CO);
  parameter WIDTH = 1;
  localparam PADDED = (WIDTH + 3) / 4 * 4;
  input [WIDTH-1:0] S, DI; input CI; output [WIDTH-1:0] O, CO;
  wire [PADDED-1:0] s = S, di = DI, o, co;
  assign O = o, CO = co;
  genvar k;
  for (k = 0; k < PADDED; k = k + 4)
    CARRY4 carry (.CYINIT(k ? 1'b0 : CI), .CI(k ? co[k ? k - 1 : 0] : 1'b0),
      .S(s[k +: 4]), .DI(di[k +: 4]), .O(o[k +: 4]), .CO(co[k +: 4]));
endmodule

(* techmap_celltype = "$lcu" *) module _80_lookahead (P, G, CI, CO);
  parameter WIDTH = 1;
  input [WIDTH-1:0] P, G; input CI; output [WIDTH-1:0] CO;
  wire _TECHMAP_FAIL_ = WIDTH < ${MIN_CHAIN};
  \\$__CHAIN #(.WIDTH(WIDTH)) chain (.S(P & ~G), .DI(G), .CI(CI), .CO(CO));
endmodule

(* techmap_celltype = "$alu" *) module _80_adder (A, B, CI, BI, X, Y, CO);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  (* force_downto *) input [A_WIDTH-1:0] A;
  (* force_downto *) input [B_WIDTH-1:0] B;
  input CI, BI;
  (* force_downto *) output [Y_WIDTH-1:0] X, Y, CO;
  wire _TECHMAP_FAIL_ = Y_WIDTH < ${MIN_CHAIN};
  (* force_downto *) wire [Y_WIDTH-1:0] a, b;
  \\$pos #(.A_SIGNED(A_SIGNED), .A_WIDTH(A_WIDTH), .Y_WIDTH(Y_WIDTH)) widen_a (.A(A), .Y(a));
  \\$pos #(.A_SIGNED(B_SIGNED), .A_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH)) widen_b (.A(B), .Y(b));
  assign X = a ^ (BI ? ~b : b);
  \\$__CHAIN #(.WIDTH(Y_WIDTH)) chain (.S(X), .DI(a), .CI(CI), .O(Y), .CO(CO));
endmodule`;
