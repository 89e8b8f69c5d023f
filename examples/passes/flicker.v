// Makes five LEDs flicker. Synthesis keeps `majority` apart, which leaves LUTs with inputs to spare.
module flicker (
    input            clk,
    output reg [3:0] red = 0,
    output reg       green = 0
);
  reg  [ 7:0] count = 0;
  reg  [15:0] noise = 1;
  wire [ 3:0] vote;

  genvar i;
  for (i = 0; i < 4; i = i + 1) begin : lane
    majority u (noise[i], noise[i+5], noise[i+10], vote[i]);
  end

  always @(posedge clk) begin
    count <= count + 1'b1;
    noise <= {noise[14:0], ^(noise & 16'hb400)};
    red   <= vote ^ count[7:4];
    green <= count < noise[7:0];
  end
endmodule

(* keep_hierarchy = "yes" *)
module majority (
    input  a, b, c,
    output y
);
  assign y = a & b | a & c | b & c;
endmodule
