// An unrolled add-rotate-xor hash over a 128-bit window of the input: many 32-bit carry chains.
module hash #(
    parameter ROUNDS = 24
) (
    input             clk,
    input      [31:0] data,
    output reg [31:0] digest
);
  reg [127:0] window;
  wire [127:0] states[0:ROUNDS];
  assign states[0] = window;

  always @(posedge clk) begin
    window <= {window, data};
    digest <= states[ROUNDS][127:96] ^ states[ROUNDS][95:64] ^ states[ROUNDS][63:32] ^ states[ROUNDS][31:0];
  end

  function [31:0] rotate(input [31:0] word, input integer by);
    rotate = word << by | word >> (32 - by);
  endfunction

  genvar i;
  generate
    for (i = 0; i < ROUNDS; i = i + 1) begin : round
      wire [31:0] a, b, c, d;
      assign {a, b, c, d} = states[i];
      wire [31:0] ab = a + b, cd = c + d;
      reg [127:0] state;
      always @(posedge clk) state <= {cd, rotate(b, 5 + i % 7) ^ ab, rotate(ab, 16), rotate(d, 8 + i % 5) ^ cd};
      assign states[i+1] = state;
    end
  endgenerate
endmodule
