// The RISC-V system on a board with a 100 MHz oscillator. An MMCM gives it 50 MHz.
module soc_board #(
    parameter BAUD         = 115_200,
    parameter RESET_CYCLES = 1024
) (
    input        clk,
    output       tx,
    output [7:0] led
);
  wire feedback, divided, locked, system_clk;

  // The MMCM's own oscillator runs at 100 MHz * 10, within its range of 600 to 1200 MHz.
  MMCME2_BASE #(
      .CLKIN1_PERIOD   (10.0),
      .CLKFBOUT_MULT_F (10.0),
      .CLKOUT0_DIVIDE_F(20.0)
  ) mmcm (
      .CLKIN1  (clk),
      .CLKFBIN (feedback),
      .CLKFBOUT(feedback),
      .CLKOUT0 (divided),
      .LOCKED  (locked),
      .RST     (1'b0),
      .PWRDWN  (1'b0)
  );

  // The system gets no clock until the MMCM's is steady.
  BUFGCE gate (.I(divided), .CE(locked), .O(system_clk));

  soc #(
      .CLOCK_HZ    (50_000_000),
      .BAUD        (BAUD),
      .RESET_CYCLES(RESET_CYCLES)
  ) system (
      .clk(system_clk),
      .tx (tx),
      .led(led)
  );
endmodule
