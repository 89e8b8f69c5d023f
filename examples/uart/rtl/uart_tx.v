// Sends bytes with 8 data bits, no parity and 1 stop bit. Takes `data` when `valid` and `ready` are high.
module uart_tx #(
    parameter BIT_CYCLES = 104
) (
    input        clk,
    input  [7:0] data,
    input        valid,
    output       ready,
    output       tx
);
  reg [$clog2(BIT_CYCLES)-1:0] timer = 0;
  reg [3:0] bits_left = 0;
  // Ones shift in behind the data: they are the stop bit, and then the idle level.
  reg [8:0] frame = 9'h1ff;

  assign ready = bits_left == 0;
  assign tx    = frame[0];

  always @(posedge clk)
    if (ready) begin
      timer <= BIT_CYCLES - 1;
      if (valid) begin
        frame     <= {data, 1'b0};
        bits_left <= 10;
      end
    end else if (timer == 0) begin
      timer     <= BIT_CYCLES - 1;
      frame     <= {1'b1, frame[8:1]};
      bits_left <= bits_left - 1'b1;
    end else begin
      timer <= timer - 1'b1;
    end
endmodule
