// Receives bytes with 8 data bits, no parity and 1 stop bit. `valid` is high for one cycle with each.
module uart_rx #(
    parameter BIT_CYCLES = 104
) (
    input            clk,
    input            rx,
    output reg [7:0] data = 0,
    output reg       valid = 0
);
  // The line is not synchronous to the clock, so it passes two flip-flops before any logic reads it.
  reg [1:0] synchroniser = 2'b11;
  wire level = synchroniser[1];

  reg [$clog2(BIT_CYCLES)-1:0] timer = 0;
  reg [3:0] bits_left = 0;

  always @(posedge clk) begin
    synchroniser <= {synchroniser[0], rx};
    valid <= 0;
    if (bits_left == 0) begin
      // Half a bit from the start edge puts each sample in the middle of its bit.
      timer <= BIT_CYCLES / 2 - 1;
      if (!level) bits_left <= 10;
    end else if (timer == 0) begin
      timer     <= BIT_CYCLES - 1;
      bits_left <= bits_left - 1'b1;
      case (bits_left)
        10:      if (level) bits_left <= 0;  // a glitch, not a start bit
        1:       valid <= level;  // a byte with no stop bit is dropped
        default: data <= {level, data[7:1]};
      endcase
    end else begin
      timer <= timer - 1'b1;
    end
  end
endmodule
