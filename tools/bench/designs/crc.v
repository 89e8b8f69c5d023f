// Checks framed data with several 32-bit CRCs at once, each taking a word in every cycle.
module crc #(
    parameter LANES = 3,
    parameter WIDTH = 16
) (
    input                  clk,
    input                  start,
    input                  valid,
    input      [WIDTH-1:0] data,
    input      [      3:0] select,
    output reg [      7:0] digest,
    output reg [LANES-1:0] good
);
  // Those of Ethernet, iSCSI, Koopman and AIXM
  localparam [127:0] POLYNOMIALS = {32'h814141ab, 32'h741b8cd7, 32'h1edc6f41, 32'h04c11db7};

  function [31:0] advance(input [31:0] state, input [WIDTH-1:0] word, input [31:0] polynomial);
    integer i;
    begin
      advance = state;
      for (i = 0; i < WIDTH; i = i + 1)
        advance = (advance << 1) ^ ({32{advance[31] ^ word[i]}} & polynomial);
    end
  endfunction

  reg [WIDTH-1:0] word;
  reg [32*LANES-1:0] states;
  reg clear, take;
  integer lane;

  always @(posedge clk) begin
    {clear, take, word} <= {start, valid, data};
    for (lane = 0; lane < LANES; lane = lane + 1) begin
      if (clear) states[32*lane+:32] <= 32'hffffffff;
      else if (take) states[32*lane+:32] <= advance(states[32*lane+:32], word, POLYNOMIALS[32*lane+:32]);
      good[lane] <= states[32*lane+:32] == 0;
    end
    digest <= states >> {select, 3'b000};
  end
endmodule
