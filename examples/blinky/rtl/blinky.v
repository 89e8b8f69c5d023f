// Blinks one LED, and walks a light around four more. They are named for their colours on an iCEstick.
module blinky #(
    parameter CLOCK_HZ = 12_000_000,
    parameter STEP_HZ  = 4
) (
    input        clk,
    output [3:0] red,
    output       green
);
  localparam STEP_CYCLES = CLOCK_HZ / STEP_HZ;

  // An FPGA loads initial values with its configuration, so no reset is needed.
  reg [$clog2(STEP_CYCLES)-1:0] count = 0;
  reg [2:0] step = 0;

  always @(posedge clk)
    if (count == STEP_CYCLES - 1) begin
      count <= 0;
      step  <= step + 1'b1;
    end else begin
      count <= count + 1'b1;
    end

  assign red   = 4'b0001 << step[1:0];
  assign green = step[2];
endmodule
