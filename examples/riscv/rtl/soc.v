// A RISC-V system: the core, its RAM, a UART transmitter and LEDs.
//
//   0x0000_0000  RAM, where the core starts
//   0x8000_0000  LEDs 0 to 6 (write). LED 7 lights when the core halts
//   0x8000_0004  UART: write a byte to send it; reads 1 when it can take another
module soc #(
    parameter CLOCK_HZ     = 12_000_000,
    parameter BAUD         = 115_200,
    parameter RAM_WORDS    = 1024,
    parameter RESET_CYCLES = 1024
) (
    input        clk,
    output       tx,
    output [7:0] led
);
  // iCE40 block RAM reads as zero for the first microseconds after configuration, so the core waits.
  reg [$clog2(RESET_CYCLES):0] age = 0;
  wire reset = age != RESET_CYCLES;
  always @(posedge clk) if (reset) age <= age + 1'b1;

  wire [31:0] address, write_data, ram_data;
  wire [3:0] write_lanes;
  wire uart_ready, halted;

  wire is_io = address[31];
  wire io_write = is_io && write_lanes[0];
  reg was_io = 0;
  reg [6:0] lights = 0;

  always @(posedge clk) begin
    was_io <= is_io;
    if (io_write && !address[2]) lights <= write_data[6:0];
  end
  assign led = {halted, lights};

  rv32i_core core (
      .clk        (clk),
      .reset      (reset),
      .address    (address),
      .read_data  (was_io ? {31'b0, uart_ready} : ram_data),
      .write_data (write_data),
      .write_lanes(write_lanes),
      .halted     (halted)
  );

  ram #(.WORDS(RAM_WORDS)) memory (
      .clk        (clk),
      .index      (address[2+:$clog2(RAM_WORDS)]),
      .write_data (write_data),
      .write_lanes(is_io ? 4'b0000 : write_lanes),
      .read_data  (ram_data)
  );

  uart_tx #(.BIT_CYCLES((CLOCK_HZ + BAUD / 2) / BAUD)) uart (
      .clk  (clk),
      .data (write_data[7:0]),
      .valid(io_write && address[2]),
      .ready(uart_ready),
      .tx   (tx)
  );
endmodule
