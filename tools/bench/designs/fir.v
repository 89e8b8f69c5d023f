// A transposed FIR filter with loadable coefficients and multipliers in the fabric.
module fir #(
    parameter TAPS  = 10,
    parameter WIDTH = 8
) (
    input                clk,
    input                load,  // shifts `data` into the coefficients
    input  [  WIDTH-1:0] data,
    output [2*WIDTH-1:0] filtered
);
  localparam SUM = 2 * WIDTH + $clog2(TAPS);

  reg signed [WIDTH-1:0] sample;
  reg [WIDTH*TAPS-1:0] coefficients;
  wire [SUM*(TAPS+1)-1:0] sums;

  always @(posedge clk) begin
    sample <= data;
    if (load) coefficients <= {coefficients, sample};
  end

  assign sums[0+:SUM] = 0;
  assign filtered = sums[SUM*(TAPS+1)-1-:2*WIDTH];

  genvar i;
  generate
    for (i = 0; i < TAPS; i = i + 1) begin : tap
      reg signed [2*WIDTH-1:0] product;
      reg signed [SUM-1:0] sum;
      always @(posedge clk) begin
        product <= sample * $signed(coefficients[WIDTH*i+:WIDTH]);
        sum <= $signed(sums[SUM*i+:SUM]) + product;
      end
      assign sums[SUM*(i+1)+:SUM] = sum;
    end
  endgenerate
endmodule
