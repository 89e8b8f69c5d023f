// A packet switch with a round-robin arbiter at each output: much wiring for its logic.
// Ports are bit-serial at the pins. A word's low bits name its destination. PORTS is a power of two.
module crossbar #(
    parameter PORTS = 8,
    parameter WIDTH = 32
) (
    input              clk,
    input  [PORTS-1:0] serial_in,
    input  [PORTS-1:0] send,
    output [PORTS-1:0] serial_out,
    output [PORTS-1:0] delivered
);
  localparam INDEX = $clog2(PORTS);

  wire [WIDTH-1:0] words[0:PORTS-1];
  wire [PORTS-1:0] waiting;

  genvar i, j;
  generate
    for (i = 0; i < PORTS; i = i + 1) begin : ingress
      reg [WIDTH-1:0] word;
      reg request;
      always @(posedge clk) begin
        request <= send[i];
        if (!request) word <= {word, serial_in[i]};
      end
      assign words[i]   = word;
      assign waiting[i] = request;
    end

    for (i = 0; i < PORTS; i = i + 1) begin : egress
      wire [PORTS-1:0] requests;
      for (j = 0; j < PORTS; j = j + 1) begin : match
        assign requests[j] = waiting[j] && words[j][INDEX-1:0] == i;
      end

      reg [INDEX-1:0] winner = 0;
      reg [WIDTH-1:0] word;
      reg granted;
      integer n;
      always @(posedge clk) begin
        // The lowest request above the last winner wins, or else the lowest of all.
        for (n = PORTS - 1; n >= 0; n = n - 1) if (requests[n]) winner <= n;
        for (n = PORTS - 1; n >= 0; n = n - 1) if (requests[n] && n > winner) winner <= n;
        granted <= |requests;
        word <= granted ? words[winner] : word >> 1;
      end
      assign serial_out[i] = word[0];
      assign delivered[i]  = granted;
    end
  endgenerate
endmodule
