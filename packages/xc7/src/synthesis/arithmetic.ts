import type { YosysShell } from '@weft/device';

/** Shorter chains than this are faster and no larger in LUTs. */
const MIN_CHAIN = 5;

const CHAIN = `module \\$__CHAIN (S, DI, CI, O, CO);
  parameter WIDTH = 1;
  localparam PADDED = (WIDTH + 3) / 4 * 4;
  input [WIDTH-1:0] S, DI; input CI; output [WIDTH-1:0] O, CO;
  wire [PADDED-1:0] s = S, di = DI, o, co;
  assign O = o, CO = co;
  genvar k;
  for (k = 0; k < PADDED; k = k + 4)
    CARRY4 carry (.CYINIT(k ? 1'b0 : CI), .CI(k ? co[k ? k - 1 : 0] : 1'b0),
      .S(s[k +: 4]), .DI(di[k +: 4]), .O(o[k +: 4]), .CO(co[k +: 4]));
endmodule`;

export const ADDER_MAP = `${CHAIN}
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

/** Comparisons with no more bits than these are left to LUTs. */
const [MAX_FLAT_PAIR, MAX_FLAT_CONSTANT] = [12, 36];

/**
 * Bits that only repeat the one below them are dropped, since operands are often as wide as an integer. A chain
 * takes two bits of each operand to a stage, so that the two functions of a stage can share a LUT site.
 */
const COMPARISON_MAP = `${CHAIN}
(* techmap_celltype = "$lt $le $gt $ge" *) module _80_comparison (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  parameter _TECHMAP_CELLTYPE_ = "", _TECHMAP_BITS_CONNMAP_ = 2, _TECHMAP_CONNMAP_A_ = 0, _TECHMAP_CONNMAP_B_ = 0;
  parameter _TECHMAP_CONSTMSK_A_ = 0, _TECHMAP_CONSTMSK_B_ = 0;
  input [A_WIDTH-1:0] A; input [B_WIDTH-1:0] B; output [Y_WIDTH-1:0] Y;
  wire _TECHMAP_FAIL_ = A_WIDTH == 0 || B_WIDTH == 0;
  localparam SIGNED = A_SIGNED && B_SIGNED, ID = _TECHMAP_BITS_CONNMAP_;
  function integer distinct(input [(A_WIDTH + B_WIDTH) * ID - 1:0] ids, input integer width);
    integer k;
    begin
      distinct = 1;
      for (k = 1; k < width; k = k + 1) if (ids[k * ID +: ID] != ids[(k - 1) * ID +: ID]) distinct = k + 1;
    end
  endfunction
  localparam FULL = A_WIDTH > B_WIDTH ? A_WIDTH : B_WIDTH;
  localparam OF_A = !SIGNED && A_WIDTH < FULL ? A_WIDTH + 1 : distinct(_TECHMAP_CONNMAP_A_, A_WIDTH);
  localparam OF_B = !SIGNED && B_WIDTH < FULL ? B_WIDTH + 1 : distinct(_TECHMAP_CONNMAP_B_, B_WIDTH);
  localparam WIDTH = OF_A > OF_B ? OF_A : OF_B;
  localparam CONSTANT = &_TECHMAP_CONSTMSK_A_ || &_TECHMAP_CONSTMSK_B_;
  localparam FLAT = WIDTH <= (CONSTANT ? ${MAX_FLAT_CONSTANT} : ${MAX_FLAT_PAIR});
  localparam STEP = FLAT ? 1 : CONSTANT ? 5 : 2, STAGES = (WIDTH + STEP - 1) / STEP;
  localparam GREATER = _TECHMAP_CELLTYPE_ == "$gt" || _TECHMAP_CELLTYPE_ == "$ge";
  localparam [0:0] OR_EQUAL = _TECHMAP_CELLTYPE_ == "$ge" || _TECHMAP_CELLTYPE_ == "$le";

  wire [WIDTH-1:0] a = {{WIDTH{SIGNED ? A[A_WIDTH-1] : 1'b0}}, A}, b = {{WIDTH{SIGNED ? B[B_WIDTH-1] : 1'b0}}, B};
  localparam [WIDTH-1:0] SIGN = SIGNED ? 1'b1 << WIDTH - 1 : 0;
  wire [STAGES * STEP - 1:0] high = (GREATER ? a : b) ^ SIGN, low = (GREATER ? b : a) ^ SIGN;
  wire [STAGES * STEP - 1:0] same = high ~^ low, above = high & ~low;
  wire [STAGES-1:0] equal, wins, carry;
  assign Y = carry[STAGES-1];
  genvar k;
  if (FLAT) \\$lcu #(.WIDTH(STAGES)) tree (.P(same), .G(above), .CI(OR_EQUAL), .CO(carry));
  else begin
    for (k = 0; k < STAGES; k = k + 1) begin : stage
      wire [STEP-1:0] ripple;
      \\$lcu #(.WIDTH(STEP)) part (.P(same[k * STEP +: STEP]), .G(above[k * STEP +: STEP]), .CI(1'b0), .CO(ripple));
      assign equal[k] = &same[k * STEP +: STEP], wins[k] = ripple[STEP-1];
    end
    \\$__CHAIN #(.WIDTH(STAGES)) chain (.S(equal), .DI(wins), .CI(OR_EQUAL), .CO(carry));
  end
endmodule`;

export function mapComparisons(yosys: YosysShell): void {
  const comparisons = 't:$lt t:$le t:$gt t:$ge';
  if (yosys.count(comparisons) > 0) yosys.run(`techmap -map ${yosys.provide(COMPARISON_MAP)}`);
}
