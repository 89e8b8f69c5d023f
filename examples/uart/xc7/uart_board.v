// The echo on a board with a 100 MHz oscillator, whose LEDs light on a high level.
module uart_board #(
    parameter BAUD = 115_200
) (
    input        clk,
    input        rx,
    output       tx,
    output [1:0] led
);
  wire red_n, green_n;

  uart_echo #(
      .CLOCK_HZ(100_000_000),
      .BAUD    (BAUD)
  ) echo (
      .clk    (clk),
      .rx     (rx),
      .tx     (tx),
      .red_n  (red_n),
      .green_n(green_n)
  );

  assign led = ~{green_n, red_n};
endmodule
