// Sends back each byte that it receives, through a queue.
module uart_echo #(
    parameter CLOCK_HZ = 12_000_000,
    parameter BAUD     = 115_200
) (
    input      clk,
    input      rx,
    output     tx,
    output reg red_n = 1,  // changes with each byte received
    output     green_n     // lit while sending
);
  localparam BIT_CYCLES = (CLOCK_HZ + BAUD / 2) / BAUD;

  wire [7:0] rx_data, tx_data;
  wire rx_valid, tx_valid, tx_ready;

  uart_rx #(.BIT_CYCLES(BIT_CYCLES)) receiver (.clk(clk), .rx(rx), .data(rx_data), .valid(rx_valid));

  fifo queue (
      .clk      (clk),
      .in_data  (rx_data),
      .in_valid (rx_valid),
      .out_data (tx_data),
      .out_valid(tx_valid),
      .out_ready(tx_ready)
  );

  uart_tx #(.BIT_CYCLES(BIT_CYCLES)) transmitter (
      .clk  (clk),
      .data (tx_data),
      .valid(tx_valid),
      .ready(tx_ready),
      .tx   (tx)
  );

  always @(posedge clk) if (rx_valid) red_n <= !red_n;
  assign green_n = tx_ready;
endmodule
